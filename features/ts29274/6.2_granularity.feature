@gateway @interface=s5
Feature: TS 29.274 clause 6.2, messages for one connection and for the whole mobile

  @29.274/6.2-1 @shall @sgw
  Rule: A Release Access Bearers Request covers all connections of the mobile

    Scenario Outline: Downlink for the <which> connection beside <count> others
      Given an active context
      And <count> further connections of the same subscriber
      And a Release Access Bearers Request
      And it is sent
      And the node accepts it
      And a G-PDU for the <which> context
      And it goes down
      When it is sent
      Then the packet is not delivered

      Examples:
        | which  | count |
        | first  | 1     |
        | second | 1     |
        | sixth  | 5     |

  @29.274/6.2-2 @shall @sgw
  Rule: A Delete Session Request with the Scope Indication ends all connections of the mobile

    Scenario Outline: A change of SGW with <count> further connections
      Given an active context
      And <count> further connections of the same subscriber
      And a Delete Session Request
      And it lacks EBI
      And its Indication has value "000200"
      When it is sent
      And the node accepts it
      Then the <last> context is gone
      And the first context is gone

      Examples:
        | count | last   |
        | 1     | second |
        | 5     | sixth  |

  @29.274/6.2-3 @shall
  Rule: Any other request concerns only the connection that it names

    @sgw
    Scenario Outline: <request> for the <which> of three connections
      Given an active context
      And 2 further connections of the same subscriber
      And a valid <request> for the <which> context
      When it is sent
      Then it is passed on
      And the node answers
      And every active context works
      And life goes on

      Examples:
        | request                 | which  |
        | Delete Session Request  | second |
        | Modify Bearer Command   | third  |
        | Bearer Resource Command | second |
        | Create Bearer Request   | third  |
        | Update Bearer Request   | second |
        | Delete Bearer Request   | third  |
        | Delete Bearer Request   | first  |

    @sgw @since=11
    Scenario: A new time zone for the last of three connections
      Given an active context
      And 2 further connections of the same subscriber
      And a Modify Bearer Request for the first context
      And its UE Time Zone has value "8001"
      And it is sent
      And it is passed on
      And the node accepts it
      And a Modify Bearer Request for the third context
      And its UE Time Zone has value "8001"
      When it is sent
      Then it is passed on
      And the request is carried out
      And every active context works

    Scenario Outline: Deletion of the <which> connection beside <count> others
      Given an active context
      And <count> further connections of the same subscriber
      And a Delete Session Request for the <which> context
      When it is sent
      Then the request is carried out
      And every active context works
      And life goes on

      Examples:
        | which | count |
        | third | 3     |
        | first | 10    |
