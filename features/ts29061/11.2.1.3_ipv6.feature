@ggsn @pgw @upf @needs=ipv6
Feature: TS 29.061 clause 11.2.1.3, IPv6 access
  A UPF carries the same packets, but leaves router discovery to its SMF.

  @29.061/11.2.1.3-1 @shall @ggsn @pgw @interface=s5
  Rule: A Router Solicitation gets an advertisement with one prefix of 64 bits

    Scenario Outline: Solicitation on an <type> context
      Given an active <type> context
      And a G-PDU
      And its payload is a Router Solicitation
      When it is sent
      Then a Router Advertisement comes with a /64 prefix

      @proves=advertisement
      Examples:
        | type |
        | IPv6 |

      @needs=ipv4v6 @since=9
      Examples:
        | type   |
        | IPv4v6 |

  @29.061/11.2.1.3-2 @should @ggsn @pgw @basis=policy @needs=mtu @interface=s5
  Rule: A Router Advertisement has the link MTU

    Scenario: MTU option
      Given an active IPv6 context
      And a G-PDU
      And its payload is a Router Solicitation
      When it is sent
      Then a Router Advertisement comes with the link MTU

  @29.061/11.2.1.3-3 @shall @needs=ping6
  Rule: Packets are carried for any global address under the mobile's prefix
    TS 29.244 clause 8.2.62 gives a UPF the same prefix of 64 bits.

    @ggsn @pgw @proves=delivery6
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

    Scenario: IPv6 ping from an interface identifier of the mobile's own choice
      Given an active IPv6 context
      And a G-PDU
      And its payload is a ping from another interface identifier
      When it is sent
      Then the packet is delivered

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
  Rule: What a mobile sends to or from another's link-local address does not reach that mobile
    An answer down the sender's own tunnel is right.

    Scenario Outline: The first mobile sends <payload>
      Given an active IPv6 context
      And another active IPv6 context
      And a G-PDU
      And its payload is <payload>
      When it is sent
      Then the packet is not delivered to the second context

      Examples:
        | payload                                                 |
        | a Router Solicitation from the second context's address |
        | a link-local ping to the second context                 |

  @29.061/11.2.1.3.2-1 @shall @ggsn @pgw @interface=s5
  Rule: The advertised prefix is the one that the Create response gave

    Scenario Outline: Prefix of <kind> after <history>
      Given a context of kind <kind>
      And the context has been through <history>
      And another active IPv6 context
      And a G-PDU
      And its payload is a Router Solicitation
      When it is sent
      Then a Router Advertisement comes with the context's prefix

      Examples:
        | kind   | history                     |
        | IPv6   | nothing                     |
        | IPv4v6 | a new TEID                  |
        | IPv6   | a new QoS                   |
        | IPv4v6 | a new TEID, then a new TEID |
        | IPv6   | a new user address          |
        | IPv4v6 | a new peer                  |
        | IPv6   | a sibling made              |
        | IPv4v6 | a sibling deleted           |
        | IPv6   | being made anew             |

  @29.061/11.2.1.3.2-2 @shall @ggsn @pgw @sender
  Rule: A Router Advertisement has M clear, and its prefix has A set and L clear

  @29.061/11.2.1.3.2-3 @shall @ggsn @pgw @sender
  Rule: A Router Advertisement is one that a host takes
    RFC 4861 asks for a link-local source, a hop limit of 255, a right checksum and well-formed options.

  @29.061/11.2.1.3.2-4 @shall @ggsn @pgw @needs=advertisement-wait @interface=s5
  Rule: Router Advertisements start unasked once the context is there
    No time is set. RFC 4861 allows 16 s for the first.

    Scenario: A mobile that does not solicit
      Given an active IPv6 context
      Then a Router Advertisement comes unasked

  @29.061/11.2.1.3.2-5 @shall @ggsn
  Rule: A GGSN does not answer duplicate address detection
    This is from TS 23.060 clause 9.2.1.1. An answer would make the mobile give its address up.

    Scenario: The mobile probes for its link-local address
      Given an active IPv6 context
      And a G-PDU
      And its payload is a Neighbour Solicitation
      When it is sent
      Then no Neighbour Advertisement comes

  @29.061/11.2.1.3.2a-1 @shall @ggsn @pgw @interface=s5
  Rule: A Neighbour Solicitation for the router gets a Neighbour Advertisement
    TS 23.060 clause 9.2.1.1 says the same of a GGSN. On S2b the PGW is not the mobile's router.

    Scenario Outline: Unreachability detection on <kind>
      Given a context of kind <kind>
      When the mobile asks whether its router is reachable
      Then a Neighbour Advertisement comes

      Examples:
        | kind   |
        | IPv6   |
        | IPv4v6 |

  @29.061/11.2.1.3.4-1 @shall @ggsn @pgw @basis=reading @sender
  Rule: The advertised prefix has infinite lifetimes
    The clause also lets the operator set them for each APN.
