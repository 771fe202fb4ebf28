@gtp-u
Feature: TS 29.281 clause 5.2.2, extension header types

  @29.281/5.2.2-1 @shall @sender
  Rule: A defined header is sent with its defined length and zero spare bits, and no control-plane type is sent

  @29.281/5.2.2-2 @shall @basis=reading @endpoint @sgw @needs=tunnel,ping
  Rule: A defined header that needs no comprehension does not stop delivery
    The standard gives no reaction to a known type in the wrong place, so a drop only warns.

    Scenario Outline: G-PDU with <name>
      Given a G-PDU
      And it carries extension header <type>
      When it is sent
      Then the packet is delivered

      # A base station would act on the made-up number.
      @ggsn @gateway @user-plane @upf
      Examples:
        | name                 | type |
        | Long PDCP PDU Number | 0x03 |

      # An eNB has a rule of its own.
      @ggsn @gateway @user-plane @upf @gnb
      Examples:
        | name                    | type |
        | Service Class Indicator | 0x20 |

      Examples:
        | name     | type |
        | UDP Port | 0x40 |

  @29.281/5.2.2-3 @shall @basis=reading @ggsn @gateway @user-plane @upf @enb @needs=tunnel,ping
  Rule: A defined header that needs comprehension is understood or reported

    Scenario Outline: G-PDU that needs <name> understood
      Given a G-PDU
      And it carries extension header <type>
      When it is sent
      Then the packet is delivered, or refused with a notification

      # A base station would act on the made-up contents.
      @ggsn @gateway @user-plane @upf
      Examples:
        | name                         | type |
        | RAN Container                | 0x81 |
        | the old Long PDCP PDU Number | 0x82 |
        | Xw RAN Container             | 0x83 |
        | NR RAN Container             | 0x84 |
        | PDCP PDU Number              | 0xC0 |

      @ggsn @gateway @user-plane @enb
      Examples:
        | name                  | type |
        | PDU Session Container | 0x85 |

  @29.281/5.2.2-4 @shall @basis=reading @endpoint @sgw @needs=tunnel
  Rule: A G-PDU with a container and no T-PDU is no error of the tunnel
    A sender may leave the T-PDU out, and the receiver's reaction is left open. Three of the containers belong between
    radio nodes.

    Scenario Outline: Only a container of type <type>
      Given a G-PDU
      And its payload is empty
      And it carries extension header <type>
      When it is sent
      Then the node sends no Error Indication
      And nothing has changed

      Examples:
        | type |
        | 0x81 |
        | 0x83 |
        | 0x84 |

      @ggsn @gateway @user-plane @enb
      Examples:
        | type |
        | 0x85 |

    @upf @gnb
    Scenario: Only the PDU Session Container, on N3
      Given a G-PDU
      And its payload is empty
      When it is sent
      Then it is discarded
      And nothing has changed

  @29.281/5.2.2.1-1 @shall @sender
  Rule: A UDP Port header in an Error Indication holds the source port of the G-PDU
    This rests on the header's definition.

  @29.281/5.2.2.3-1 @shall @untested
  Rule: An RNC or MME ignores a Service Class Indicator
    It binds none of the suite's roles.

  @29.281/5.2.2.3-2 @shall @since=11 @enb @needs=tunnel,ping
  Rule: An eNB delivers a G-PDU that has a Service Class Indicator

    Scenario: Service Class Indicator on S1-U
      Given a G-PDU
      And it carries extension header 0x20
      When it is sent
      Then the packet is delivered

  @29.281/5.2.2.2-1 @shall @untested
  Rule: In forwarding at a handover, the top bits of a PDCP PDU Number are 0
    How many depends on the interface, which a packet does not show.

  @29.281/5.2.2.7-1 @shall @since=15 @upf @needs=ping
  Rule: A G-PDU on N3 or N9 has a PDU Session Container

    Scenario: Downlink G-PDU on N3
      Given a G-PDU
      When it is sent
      Then the packet is delivered
      And the answer has extension header 0x85

    @needs=ue-pool6
    Scenario: Router Advertisement on N3
      Given an active IPv6 context
      And a G-PDU
      And its payload is a Router Solicitation
      When it is sent
      Then any reply comes down the tunnel
      And the answer has extension header 0x85

    Scenario Outline: Container of <kind> after <history>
      Given a context of kind <kind>
      And the context has been through <history>
      And a G-PDU
      When it is sent
      Then the packet is delivered
      And the answer has extension header 0x85

      Examples:
        | kind   | history                     |
        | IPv4   | nothing                     |
        | IPv6   | a new TEID                  |
        | IPv4v6 | a new TEID, then a new TEID |
        | IPv4   | a new user address          |
        | IPv6   | a new peer                  |
        | IPv4v6 | a neighbour made            |
        | IPv4   | a neighbour deleted         |

  @29.281/5.2.2.7-2 @shall @since=17 @upf @interface=n9 @relaying
  Rule: An intermediate UPF passes on a G-PDU that has only its container

    Scenario Outline: A G-PDU for QoS monitoring going <way>
      Given a G-PDU
      And it goes <way>
      And its payload is empty
      And its PDU Session Container is "<content>"
      When it is sent
      Then it comes out
      And the answer has the same PDU Session Container

      Examples:
        | way  | content                                                  |
        | down | 08 09 e9a1b2c3d4e5f607                                   |
        | up   | 18 09 e9a1b2c3d4e5f607 e9a1b2c3e5f60718 e9a1b2c3f6071829 |

  @29.281/5.2.2.7-3 @shall @since=15 @gnb @needs=tunnel
  Rule: A gNB's uplink G-PDUs have a PDU Session Container

    Scenario: Uplink G-PDU on N3
      Given an active context
      When the mobile sends a packet
      Then every uplink packet has a PDU Session Container

    @needs=ping
    Scenario Outline: Uplink G-PDU with <size> octets
      Given a G-PDU
      And its payload is a ping of <size> octets
      When it is sent
      Then the packet is delivered
      And every uplink packet has a PDU Session Container

      Examples:
        | size |
        | 45   |
        | 1280 |

  @29.281/5.2.2.7-4 @shall @basis=reading @enb @needs=tunnel
  Rule: An eNB sends no PDU Session Container
    The clause lists the interfaces that have it, and S1-U is not among them. An SGW that lacks it must drop the packet.

    Scenario: Uplink G-PDU on S1-U
      Given an active context
      When the mobile sends a packet
      Then no uplink packet has a PDU Session Container
