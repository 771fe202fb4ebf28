@gateway @mme
Feature: TS 29.274 clause 6.1, message types and the presence of IEs

  @29.274/6.1-1 @shall @sender
  Rule: Only message types of table 6.1-1 are sent

    @mme @needs=activate
    Scenario: The mobile attaches
      Given an active context
      Then the node's messages keep this rule

  @29.274/6.1.1-1 @shall @sender
  Rule: A rejection holds only its Cause, and at most PCO, Recovery, ULI, load information, Bearer Contexts and LDN
    Table 7.2.2-1 adds Indication flags to overload information.

  @29.274/6.1.1-2 @shall @sender
  Rule: Each Bearer Context holds its mandatory IEs

  @29.274/6.1.1-3 @shall @gateway
  Rule: A conditional IE whose condition the node cannot know is not demanded
    A subscription may have no MSISDN, and the MME may not know the handset.

    Scenario Outline: Create Session Request without <ie>
      Given a Create Session Request
      And it lacks <ie>
      When it is sent
      Then the request is carried out, or refused on grounds of policy

      Examples:
        | ie           |
        | MSISDN       |
        | UE Time Zone |

  @29.274/6.1.3-1 @shall
  Rule: An IE is told from others of its type by its instance

    @gateway
    Scenario Outline: <request> with a further <ie> first
      Given a <request>
      And it also carries <ie> with value "<value>"
      And its IEs are in reverse order
      When it is sent
      Then the request is carried out
      And the context is alive

      Examples:
        | request                | ie                                       | value            |
        | Create Session Request | F-TEID instance 9                        | {foreign F-TEID} |
        | Create Session Request | F-TEID instance 12 in the Bearer Context | {foreign F-TEID} |
        | Modify Bearer Request  | F-TEID instance 12 in the Bearer Context | {foreign F-TEID} |

    @mme @needs=activate
    Scenario: Create Session Response with a further F-TEID first
      Given the node is told to activate a context
      And a Create Session Response
      And it also carries F-TEID instance 9 with value "{foreign F-TEID}"
      And its IEs are in reverse order
      When it is sent
      Then the node goes on with the attach

    @mme @needs=activate
    Scenario: Delete Bearer Request with a further EBI first
      Given an active context
      And a secondary context
      And a Delete Bearer Request for the second context
      And it also carries EBI instance 7 with value "05"
      And its IEs are in reverse order
      When it is sent
      Then the request is carried out
      And the first context is alive
