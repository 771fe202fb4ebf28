@gsn
Feature: TS 29.060 clause 7.4, location management
  These messages are optional, and run between a GGSN and a node that converts GTP to MAP.

  @29.060/7.4-1 @shall @sgsn @needs=location-management
  Rule: A converting node answers routeing queries and failure reports

    Scenario Outline: <request> is answered
      Given a valid <request>
      When it is sent
      Then the request is carried out

      Examples:
        | request                                    |
        | Send Routeing Information for GPRS Request |
        | Failure Report Request                     |

  @29.060/7.4-2 @shall @ggsn @needs=location-management
  Rule: A GGSN answers the news that a mobile is present

    Scenario: Note MS GPRS Present
      Given a Note MS GPRS Present Request
      When it is sent
      Then the request is carried out

  @29.060/7.4-3 @shall @sgsn @needs=location-management @sender
  Rule: A refusal in location management has no MAP Cause, GSN Address or reason for absence

    @invalid
    Scenario: Failure Report without its IMSI
      Given a Failure Report Request
      And it lacks IMSI
      When it is sent
      Then the node's messages keep this rule
