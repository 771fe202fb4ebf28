@ggsn @pgw @user-plane @upf @should @basis=policy
Feature: TS 29.061 clause 11.3, mobiles' addresses
  No standard demands these of every node; most do them.

  @29.061/11.3-1 @clause=8A @needs=tunnels,ping
  Rule: A packet with another mobile's source address is dropped

    Scenario: IPv4 source of another tunnel
      Given an active context
      And another active context
      And a G-PDU
      And its payload is a ping from the second context's address
      When it is sent
      Then the packet is not delivered

    @ggsn @pgw @upf @needs=ipv6,ping6
    Scenario: IPv6 source of another tunnel
      Given an active IPv6 context
      And another active IPv6 context
      And a G-PDU
      And its payload is a ping from the second context's address
      When it is sent
      Then the packet is not delivered

  @29.061/11.3-2 @clause=8A @ggsn @pgw @upf @needs=ipv6,ping,ping6
  Rule: A packet of the family that the context lacks is dropped

    Scenario Outline: <other> packet on an <own> context
      Given an active <own> context
      And another active <other> context
      And a G-PDU
      And its payload is a ping from the second context's address
      When it is sent
      Then the packet is not delivered

      Examples:
        | own  | other |
        | IPv4 | IPv6  |
        | IPv6 | IPv4  |

  @29.061/11.3-3 @ggsn @pgw @upf @needs=mobile-to-mobile
  Rule: One mobile can reach another, where the operator allows it

    Scenario Outline: Ping between two <type> mobiles
      Given an active <type> context
      And another active <type> context
      And a G-PDU
      And its payload is a ping to the second context
      When it is sent
      Then the packet is delivered to the second context

      Examples:
        | type |
        | IPv4 |

      @needs=ipv6
      Examples:
        | type |
        | IPv6 |

  @29.061/11.3-4 @user-plane @needs=second-network,ping
  Rule: Two APNs can use the same addresses

    Scenario: One address in two networks
      Given an active context
      And another active context with the same address on another APN
      Then the first context is alive
      And the second context is alive

  @29.061/11.3-5 @needs=tunnels
  Rule: Where ICMP and UDP echo get from one mobile to another, other ordinary packets do too, unchanged

    Scenario Outline: <change> between mobiles on <kind>
      Given a context of kind <kind> that another mobile can reach
      When the other mobile sends it <change>
      Then each comes down the first context
      And life goes on

      Examples: each ordinary packet, between mobiles, on each kind of session
        | change | kind |
