@gsn
Feature: TS 29.060 clause 11.1.7, invalid mandatory information elements

  @29.060/11.1.7-1 @shall
  Rule: A request with a reserved value in an IE that it needs is refused with cause 201
    For End User Address the more specific cause 220 passes as well.

    @ggsn
    Scenario Outline: Create with the reserved PDP type organisation <number>
      Given a Create PDP Context Request
      And its End User Address has value "<value>"
      When it is sent
      Then the node answers with cause "Mandatory IE incorrect" or "Unknown PDP address or PDP type"

      Examples:
        | number | value |
        | 2      | f221  |
        | 15     | ff21  |

    @ggsn @basis=reading @since=6
    Scenario: Create with the reserved control TEID 0
      Given a Create PDP Context Request for an active context
      And its TEID Control Plane has value "00000000"
      When it is sent
      Then the node answers with cause "Mandatory IE incorrect"
      And nothing has changed

    @ggsn @basis=reading
    Scenario: Create with an IMSI that is not digits
      Given a Create PDP Context Request
      And its IMSI has value "0001 01ab cdea bcfa"
      When it is sent
      Then the node answers with cause "Mandatory IE incorrect"

    Scenario Outline: <message>, <change>
      Given a <message> in its procedure
      And it has the change "<change>"
      When it is sent
      Then the node refuses it with cause "Mandatory IE incorrect" or "Unknown PDP address or PDP type"
      And life goes on

      Examples: the tables of TS 29.060, with each reserved PDP type in a request that needs one
        | message | change |
