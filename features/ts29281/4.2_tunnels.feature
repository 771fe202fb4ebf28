@endpoint @sgw @needs=tunnel,ping
Feature: TS 29.281 clause 4.2, tunnels
  Nodes before Release 8 are held to the same rules by TS 29.060 clause 9, except where a rule names a release.

  @29.281/4.2.1-1 @shall
  Rule: The header TEID selects the tunnel

    @user-plane @upf @base-station @proves=delivery
    Scenario: Ping through a tunnel
      Given a G-PDU
      When it is sent
      Then the packet is delivered

    @upf @needs=ue-pool6,ping6 @proves=delivery6
    Scenario: IPv6 ping through a tunnel
      Given an active IPv6 context
      And a G-PDU
      When it is sent
      Then the packet is delivered

    @needs=tunnels
    Scenario: Two tunnels keep their packets apart
      Given an active context
      And another active context
      Then the first context is alive
      And the second context is alive

    Scenario Outline: Ping of <size> octets
      Given a G-PDU
      And its payload is a ping of <size> octets
      When it is sent
      Then the packet is delivered

      Examples:
        | size |
        | 45   |
        | 576  |
        | 1280 |

    Scenario Outline: <node>: <kind> after <history>, then <change>
      Given a context of kind <kind>
      And the context has been through <history>
      Then the context works after <change>
      And every other active context works

      @ggsn
      Examples:
        | node | kind      | history          | change              |
        | GGSN | IPv4      | a neighbour made | a neighbour deleted |
        | GGSN | IPv6      | a new TEID       | a neighbour deleted |
        | GGSN | IPv4v6    | a new QoS        | a neighbour made    |
        | GGSN | secondary | nothing          | a neighbour deleted |
        | GGSN | IPv4      | a sibling made   | a neighbour made    |

      @gateway
      Examples:
        | node    | kind      | history          | change              |
        | gateway | IPv4      | a neighbour made | a neighbour deleted |
        | gateway | IPv6      | a new TEID       | a neighbour deleted |
        | gateway | IPv4v6    | a new QoS        | a neighbour made    |
        | gateway | secondary | nothing          | a neighbour deleted |
        | gateway | IPv4      | a sibling made   | a neighbour made    |

      # A node may move its other contexts too, and another scenario's move would put them back.
      @upf @alone
      Examples:
        | node | kind | history | change             |
        | UPF  | IPv4 | nothing | a new user address |

      @upf
      Examples:
        | node | kind   | history                     | change              |
        | UPF  | IPv4   | nothing                     | a new TEID          |
        | UPF  | IPv4   | nothing                     | a neighbour deleted |
        | UPF  | IPv6   | nothing                     | a new TEID          |
        | UPF  | IPv6   | nothing                     | a new user address  |
        | UPF  | IPv6   | nothing                     | a neighbour deleted |
        | UPF  | IPv4v6 | nothing                     | a new TEID          |
        | UPF  | IPv4v6 | nothing                     | a new user address  |
        | UPF  | IPv4v6 | nothing                     | a neighbour deleted |
        | UPF  | IPv6   | a new TEID                  | a new TEID          |
        | UPF  | IPv4v6 | a new user address          | a new TEID          |
        | UPF  | IPv4   | a neighbour made            | a neighbour deleted |
        | UPF  | IPv6   | a new TEID, then a new TEID | a new peer          |
        | UPF  | IPv4v6 | a new peer                  | a neighbour made    |
        | UPF  | IPv4   | a new TEID                  | being made anew     |

      @user-plane
      Examples:
        | node       | kind | history            | change              |
        | user plane | IPv4 | nothing            | a new TEID          |
        | user plane | IPv4 | nothing            | a new user address  |
        | user plane | IPv4 | a new TEID         | a new TEID          |
        | user plane | IPv4 | a new user address | a new peer          |
        | user plane | IPv4 | a neighbour made   | a neighbour deleted |
        | user plane | IPv4 | a neighbour made   | a new TEID          |
        | user plane | IPv4 | a new TEID         | being made anew     |

      @base-station
      Examples:
        | node         | kind | history          | change              |
        | base station | IPv4 | nothing          | a new user address  |
        | base station | IPv4 | a neighbour made | a neighbour deleted |
        | base station | IPv4 | a new TEID       | being made anew     |

    Scenario Outline: Two tunnels whose ends differ only in <part>
      Given an active context
      And another active context whose tunnel end differs only in <part>
      Then every active context works

      @needs=tunnels
      Examples:
        | part               |
        | bit 0 of its TEID  |
        | bit 16 of its TEID |
        | bit 31 of its TEID |

      @needs=tunnels,second-local
      Examples:
        | part        |
        | its address |

    @needs=tunnels
    Scenario Outline: Walk <number>
      A failure is charged to the rule that it breaks.
      Then walk <number> over <kinds> leaves every tunnel as it should be

      Examples:
        | number | kinds |
        | 1      | IPv4  |
        | 2      | IPv4  |

      @ggsn @gateway @upf
      Examples:
        | number | kinds        |
        | 3      | IPv4, IPv6   |
        | 4      | IPv6, IPv4v6 |

      @ggsn @gateway
      Examples:
        | number | kinds                   |
        | 5      | IPv4, secondary         |
        | 6      | secondary, IPv4         |
        | 7      | IPv4v6, secondary, IPv6 |

  @29.281/4.2.3-1 @should @gateway @user-plane @upf @base-station @needs=host6
  Rule: GTP-U runs over IPv6 too
    For a GGSN see TS 29.060 clause 13.1.

    Scenario: Echo over IPv6
      Given an Echo Request on GTP-U
      And it comes from the IPv6 address
      When it is sent
      Then the node answers

  @29.281/4.2.5-1 @shall @gateway @user-plane @upf @gnb
  Rule: A G-PDU that arrives as IP fragments is put together
    That holds up to the inner MTU, which may be less than 1500 octets. For a GGSN see TS 29.060 clause 13.2.
    The clause binds no base station. TS 38.414 clause 5.3, which we know from excerpts, has a gNB do the same.

    @gnb @basis=reading
    Scenario: Ping of 1280 octets in outer fragments, to a gNB
      Given a G-PDU
      And its payload is a ping of 1280 octets
      When it is sent in fragments
      Then the packet is delivered

    @gateway @user-plane @upf
    Scenario: Ping of 1280 octets in outer fragments
      Given a G-PDU
      And its payload is a ping of 1280 octets
      When it is sent in fragments
      Then the packet is delivered

    @gateway @user-plane @upf @basis=reading
    Scenario: Ping of 1500 octets in outer fragments
      Given a G-PDU
      And its payload is a ping of 1500 octets
      When it is sent in fragments
      Then the packet is delivered

  @29.281/4.2.4-1 @shall @ggsn @gateway @user-plane @upf @untested
  Rule: A G-PDU too big for the link is sent as fragments
    The tester's IP stack puts fragments together before the tester sees them.

  @29.281/4.2.4-3 @shall @basis=reading @ggsn @pgw @user-plane @upf
  Rule: A user's packet that comes in inner fragments is carried
    The clause speaks of the fragments that a sender makes, and clause 4.2.3 lets a node's policy drop any packet.

    Scenario: Ping of 700 octets in three G-PDUs
      Given a G-PDU
      And its payload is a ping of 700 octets
      When it is sent in inner fragments
      Then the packet is delivered

  @29.281/4.2.6.2-1 @shall @untested
  Rule: A multicast tunnel has one common TEID and a group address, is joined by its listeners, and carries no signalling
    The suite sets up no MBMS or MBS session.
