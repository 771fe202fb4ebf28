@ggsn @needs=ipv6
Feature: TS 29.061 clause 11.2.1.3, IPv6 access
  We have not read this standard's wording, so its rules warn.

  @29.061/11.2.1.3-1 @shall @basis=recalled
  Rule: A Router Solicitation gets an advertisement with one prefix of 64 bits

    Scenario Outline: Solicitation on an <type> context
      Given an active <type> context
      And a G-PDU
      And its payload is a Router Solicitation
      When it is sent
      Then a Router Advertisement comes with a /64 prefix

      Examples:
        | type |
        | IPv6 |

      @needs=ipv4v6 @since=9
      Examples:
        | type   |
        | IPv4v6 |

  @29.061/11.2.1.3-2 @should @basis=policy @needs=mtu
  Rule: The advertisement has the link MTU

    Scenario: MTU option
      Given an active IPv6 context
      And a G-PDU
      And its payload is a Router Solicitation
      When it is sent
      Then a Router Advertisement comes with the link MTU

  @29.061/11.2.1.3-3 @shall @basis=recalled @needs=ping6
  Rule: Packets from the mobile's global address are carried

    @proves=delivery6
    Scenario: IPv6 ping on an IPv6 context
      Given an active IPv6 context
      And a G-PDU
      When it is sent
      Then the packet is delivered

    @needs=ipv4v6,ping @since=9
    Scenario Outline: <family> ping on a dual-stack context
      Given an active IPv4v6 context
      And a G-PDU
      And its payload is <payload>
      When it is sent
      Then the packet is delivered

      Examples:
        | family | payload             |
        | IPv4   | a ping of 64 octets |
        | IPv6   | an IPv6 ping        |

  @29.061/11.2.1.3-4 @should @basis=policy @needs=ping6
  Rule: Link-local traffic does not harm the context
    It may be answered or not.

    Scenario Outline: The mobile sends <payload>
      Given an active IPv6 context
      And a G-PDU
      And its payload is <payload>
      When it is sent
      Then the node keeps working
      And the context is alive

      Examples:
        | payload                  |
        | a Neighbour Solicitation |
        | a link-local ping        |

  @29.061/11.2.1.3-5 @should @basis=policy
  Rule: One mobile's link-local address is of no use to another

    Scenario Outline: The first mobile sends <payload>
      Given an active IPv6 context
      And another active IPv6 context
      And a G-PDU
      And its payload is <payload>
      When it is sent
      Then the packet is not delivered

      Examples:
        | payload                                                 |
        | a Router Solicitation from the second context's address |
        | a link-local ping to the second context                 |
