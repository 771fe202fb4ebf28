@ggsn @pgw
Feature: TS 29.061 clause 8A, prevention of spoofing

  @29.061/8A-1 @shall @since=13 @needs=anti-spoofing,ping
  Rule: Where spoofing is to be prevented, a packet from any address but the mobile's is dropped

    Scenario Outline: Another mobile's address on <kind> after <history>
      Given a context of kind <kind>
      And the context has been through <history>
      And another active context
      And a G-PDU
      And its payload is a ping from the second context's address
      When it is sent
      Then the packet is not delivered

      Examples:
        | kind      | history                     |
        | IPv6      | nothing                     |
        | IPv4v6    | a new TEID                  |
        | secondary | a new QoS                   |
        | IPv4      | a new TEID, then a new TEID |
        | IPv6      | a new user address          |
        | IPv4v6    | a new peer                  |
        | secondary | a sibling made              |
        | IPv4      | a sibling deleted           |
        | IPv6      | being made anew             |

    @needs=ipv6,ping6
    Scenario: Another mobile's prefix
      Given an active IPv6 context
      And another active IPv6 context
      And a G-PDU
      And its payload is a ping from the second context's address
      When it is sent
      Then the packet is not delivered
