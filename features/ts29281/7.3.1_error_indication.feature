@gtp-u
Feature: TS 29.281 clause 7.3.1, Error Indication

  @29.281/7.3.1-1 @shall @needs=error-indication @invalid
  Rule: A G-PDU for an unknown TEID draws an Error Indication
    The standard knows no rate limit. As a tolerance of ours, the tester keeps asking for a while.

    @proves=error-indication
    Scenario: Unknown TEID
      Given a G-PDU for an unknown context
      When it is sent
      Then the node sends an Error Indication

    Scenario Outline: Unknown TEID <teid> with S=<s> from <port>
      Given a G-PDU for an unknown context
      And its TEID is <teid>
      And its flags are E=0 S=<s> PN=0
      And it comes from <port>
      When it is sent
      Then the node sends an Error Indication

      Examples:
        | teid       | s | port                |
        | 0xFFFFFFFF | 0 | the well-known port |
        | 0x80000000 | 1 | a new port          |

    @gnb
    Scenario: Unknown TEID 0xFFFFFFFF with a container, from the well-known port
      Given a G-PDU for an unknown context
      And its TEID is 0xFFFFFFFF
      And it comes from the well-known port
      When it is sent
      Then the node sends an Error Indication

    @endpoint @sgw @needs=tunnels
    Scenario: TEID of a tunnel that has been deleted
      Given an active context
      And the context is deleted
      And a G-PDU
      When it is sent
      Then the node sends an Error Indication

    Scenario Outline: <node>: TEID of <kind> deleted after <history>
      Given a context of kind <kind>
      And the context has been through <history>
      And the context is deleted
      And a G-PDU
      When it is sent
      Then the node sends an Error Indication

      @ggsn
      Examples:
        | node | kind      | history                     |
        | GGSN | IPv4      | nothing                     |
        | GGSN | IPv6      | a new TEID                  |
        | GGSN | IPv4v6    | a new QoS                   |
        | GGSN | secondary | a new TEID, then a new TEID |
        | GGSN | IPv4      | a new user address          |
        | GGSN | IPv6      | a new peer                  |
        | GGSN | IPv4v6    | a sibling made              |
        | GGSN | secondary | a sibling deleted           |
        | GGSN | IPv4      | being made anew             |

      @gateway
      Examples:
        | node    | kind      | history                     |
        | gateway | IPv4      | nothing                     |
        | gateway | IPv6      | a new TEID                  |
        | gateway | IPv4v6    | a new QoS                   |
        | gateway | secondary | a new TEID, then a new TEID |
        | gateway | IPv4      | a new user address          |
        | gateway | IPv6      | a new peer                  |
        | gateway | IPv4v6    | a sibling made              |
        | gateway | secondary | a sibling deleted           |
        | gateway | IPv4      | being made anew             |

      @upf
      Examples:
        | node | kind   | history                     |
        | UPF  | IPv4   | nothing                     |
        | UPF  | IPv6   | a new TEID                  |
        | UPF  | IPv4v6 | a new TEID, then a new TEID |
        | UPF  | IPv4   | a new user address          |
        | UPF  | IPv6   | a new peer                  |
        | UPF  | IPv4v6 | a neighbour made            |
        | UPF  | IPv4   | a neighbour deleted         |

      @user-plane
      Examples:
        | node       | kind | history                     |
        | user plane | IPv4 | a new TEID                  |
        | user plane | IPv4 | a new TEID, then a new TEID |
        | user plane | IPv4 | a new user address          |
        | user plane | IPv4 | a neighbour made            |
        | user plane | IPv4 | a neighbour deleted         |

      @base-station
      Examples:
        | node         | kind | history             |
        | base station | IPv4 | a new user address  |
        | base station | IPv4 | a neighbour deleted |

  @29.281/7.3.1-2 @shall @endpoint @sgw @needs=tunnel,ping
  Rule: A G-PDU for an unknown TEID is dropped

    Scenario Outline: A mobile's packet on <what>
      Given a G-PDU
      And its TEID is <teid>
      When it is sent
      Then the packet is not delivered
      And the context is alive

      Examples:
        | what                               | teid                                    |
        | an unknown TEID                    | unknown                                 |
        | a TEID that differs in its top bit | the context's with the top bit inverted |
        | a TEID that differs in bit 23      | the context's with bit 23 inverted      |

      @since=11
      Examples:
        | what   | teid |
        | TEID 0 | 0    |

    @invalid
    Scenario Outline: <node>: a packet for <kind> deleted after <history>
      TS 33.513 clause 4.2.2.7 has this test for N9.
      Given a context of kind <kind>
      And the context has been through <history>
      And a G-PDU
      And the context is deleted
      When it is sent
      Then the packet is not delivered

      @ggsn
      Examples:
        | node | kind      | history                     |
        | GGSN | IPv6      | nothing                     |
        | GGSN | IPv4v6    | a new TEID                  |
        | GGSN | secondary | a new QoS                   |
        | GGSN | IPv4      | a new TEID, then a new TEID |
        | GGSN | IPv6      | a new user address          |
        | GGSN | IPv4v6    | a new peer                  |
        | GGSN | secondary | a sibling made              |
        | GGSN | IPv4      | a sibling deleted           |
        | GGSN | IPv6      | being made anew             |

      @gateway
      Examples:
        | node    | kind      | history                     |
        | gateway | IPv6      | nothing                     |
        | gateway | IPv4v6    | a new TEID                  |
        | gateway | secondary | a new QoS                   |
        | gateway | IPv4      | a new TEID, then a new TEID |
        | gateway | IPv6      | a new user address          |
        | gateway | IPv4v6    | a new peer                  |
        | gateway | secondary | a sibling made              |
        | gateway | IPv4      | a sibling deleted           |
        | gateway | IPv6      | being made anew             |

      @upf
      Examples:
        | node | kind   | history                     |
        | UPF  | IPv6   | nothing                     |
        | UPF  | IPv4v6 | a new TEID                  |
        | UPF  | IPv4   | a new TEID, then a new TEID |
        | UPF  | IPv6   | a new user address          |
        | UPF  | IPv4v6 | a new peer                  |
        | UPF  | IPv4   | a neighbour made            |
        | UPF  | IPv6   | a neighbour deleted         |

      @user-plane
      Examples:
        | node       | kind | history                     |
        | user plane | IPv4 | a new TEID                  |
        | user plane | IPv4 | a new TEID, then a new TEID |
        | user plane | IPv4 | a new user address          |
        | user plane | IPv4 | a neighbour made            |
        | user plane | IPv4 | a neighbour deleted         |

      @base-station
      Examples:
        | node         | kind | history             |
        | base station | IPv4 | a new user address  |
        | base station | IPv4 | a neighbour deleted |

  @29.281/7.3.1-3 @shall @sender
  Rule: An Error Indication names the G-PDU's TEID and the address that it was sent to

  @29.281/7.3.1-4 @should @basis=reading @since=11 @needs=error-indication
  Rule: A G-PDU on TEID 0 draws no Error Indication
    The clause lifts the duty without spelling out a ban.

    Scenario: G-PDU on TEID 0
      Given a G-PDU for an unknown context
      And its TEID is 0
      When it is sent
      Then it is discarded

  @29.281/7.3.1-5 @shall @gsn
  Rule: A GSN that gets an Error Indication for a tunnel gives up its context
    This is from TS 23.007 clause 21.

    @ggsn
    Scenario Outline: Error Indication to a GGSN with sequence number <number> from <port>
      Given an Error Indication
      And its sequence number is <number>
      And it comes from <port>
      When it is sent
      Then the context is gone

      Examples:
        | number | port                |
        | 0x1234 | the well-known port |
        | 0      | a new port          |

    @ggsn
    Scenario: Error Indication with a UDP Port header
      Given an Error Indication
      And it carries extension header 0x40
      When it is sent
      Then the context is gone

    @sgsn @needs=activate
    Scenario: Error Indication to an SGSN
      Given an Error Indication
      When it is sent
      Then the context is gone

    Scenario Outline: <node>: Error Indication for <kind> after <history>
      Given a context of kind <kind>
      And the context has been through <history>
      And an Error Indication
      When it is sent
      Then the context is gone

      @ggsn
      Examples:
        | node | kind      | history                     |
        | GGSN | IPv4v6    | nothing                     |
        | GGSN | secondary | a new TEID                  |
        | GGSN | IPv4      | a new QoS                   |
        | GGSN | IPv6      | a new TEID, then a new TEID |
        | GGSN | IPv4v6    | a new user address          |
        | GGSN | secondary | a new peer                  |
        | GGSN | IPv4      | a sibling made              |
        | GGSN | IPv6      | a sibling deleted           |
        | GGSN | IPv4v6    | being made anew             |

      @sgsn @needs=activate,uplink
      Examples:
        | node | kind | history                     |
        | SGSN | IPv4 | a new TEID                  |
        | SGSN | IPv4 | a new TEID, then a new TEID |
        | SGSN | IPv4 | a new user address          |
        | SGSN | IPv4 | a new QoS                   |
        | SGSN | IPv4 | a neighbour made            |
        | SGSN | IPv4 | a neighbour deleted         |

  @29.281/7.3.1-6 @shall @endpoint @sgw @needs=tunnel
  Rule: An Error Indication affects only the tunnel that its TEID and address name

    Scenario: Error Indication with another TEID
      Given an Error Indication
      And its TEID Data I has value "{new TEID}"
      When it is sent
      Then it is discarded
      And the context is alive

    @ggsn @gateway @user-plane @upf @basis=reading
    Scenario: Error Indication with another address
      Given an Error Indication
      And its GSN Address has value "{zero address}"
      When it is sent
      Then it is discarded
      And the context is alive

    # A base station that heeds it would release a tunnel that the user has given.
    @base-station @needs=tunnels @basis=reading
    Scenario: Error Indication with another address, to a base station
      Given an Error Indication
      And its GSN Address has value "{zero address}"
      When it is sent
      Then it is discarded
      And the context is alive

    @needs=tunnels
    Scenario: Error Indication for one of two tunnels
      Given an active context
      And another active context
      And an Error Indication for the second context
      When it is sent
      Then the node keeps working
      And the first context is alive

    @upf
    Scenario: A UPF does not report a tunnel for another TEID
      Given an Error Indication
      And its TEID Data I has value "{new TEID}"
      When it is sent
      Then the control plane gets no report that names the tunnel

    Scenario Outline: <node>: the others outlive an Error Indication for <kind> after <history>
      Given a context of kind <kind>
      And the context has been through <history>
      And another active context
      And an Error Indication
      When it is sent
      Then the node keeps working
      And every other active context works

      @ggsn
      Examples:
        | node | kind      | history                     |
        | GGSN | secondary | nothing                     |
        | GGSN | IPv4      | a new TEID                  |
        | GGSN | IPv6      | a new QoS                   |
        | GGSN | IPv4v6    | a new TEID, then a new TEID |
        | GGSN | secondary | a new user address          |
        | GGSN | IPv4      | a new peer                  |
        | GGSN | secondary | a sibling made              |
        | GGSN | IPv4v6    | a sibling deleted           |
        | GGSN | secondary | being made anew             |

      @sgw
      Examples:
        | node | kind      | history                     |
        | SGW  | IPv4      | a new TEID                  |
        | SGW  | IPv6      | a new QoS                   |
        | SGW  | IPv4v6    | a new TEID, then a new TEID |
        | SGW  | IPv4      | a new peer                  |
        | SGW  | IPv4v6    | a sibling deleted           |

      @upf
      Examples:
        | node | kind   | history                     |
        | UPF  | IPv4v6 | nothing                     |
        | UPF  | IPv4   | a new TEID                  |
        | UPF  | IPv6   | a new TEID, then a new TEID |
        | UPF  | IPv4v6 | a new user address          |
        | UPF  | IPv4   | a new peer                  |
        | UPF  | IPv6   | a neighbour made            |
        | UPF  | IPv4v6 | a neighbour deleted         |

      @pgw
      Examples:
        | node | kind      | history                     |
        | PGW  | secondary | nothing                     |
        | PGW  | IPv6      | a new TEID                  |
        | PGW  | secondary | a new peer                  |
        | PGW  | IPv4v6    | a sibling deleted           |
        | PGW  | IPv4      | a new QoS                   |
        | PGW  | IPv4v6    | a new TEID, then a new TEID |
        | PGW  | IPv4      | a new user address          |
        | PGW  | secondary | a sibling made              |
        | PGW  | secondary | being made anew             |

      @user-plane
      Examples:
        | node       | kind | history                     |
        | user plane | IPv4 | a new TEID                  |
        | user plane | IPv4 | a new TEID, then a new TEID |
        | user plane | IPv4 | a new user address          |
        | user plane | IPv4 | a neighbour made            |
        | user plane | IPv4 | a neighbour deleted         |

      @base-station
      Examples:
        | node         | kind | history             |
        | base station | IPv4 | a new user address  |
        | base station | IPv4 | a neighbour deleted |

    Scenario Outline: Error Indication for the end that <kind> had before <change>
      Given a context of kind <kind>
      And the context has been through <change>
      And an Error Indication
      And its TEID Data I has value "{former TEID}"
      And its GSN Address has value "{former address}"
      When it is sent
      Then the context is alive

      Examples:
        | kind | change     |
        | IPv4 | a new TEID |
        | IPv4 | a new peer |

      @ggsn @gateway @upf
      Examples:
        | kind | change     |
        | IPv6 | a new TEID |

      @ggsn @gateway
      Examples:
        | kind      | change     |
        | secondary | a new TEID |

    Scenario Outline: Error Indication for a tunnel whose end differs only in <part>
      Given an active context
      And another active context whose tunnel end differs only in <part>
      And an Error Indication for the second context
      When it is sent
      Then the node keeps working
      And the first context is alive

      @needs=tunnels
      Examples:
        | part               |
        | bit 0 of its TEID  |
        | bit 15 of its TEID |
        | bit 31 of its TEID |

      @needs=tunnels,second-local
      Examples:
        | part        |
        | its address |

    Scenario: Error Indication with a TEID that differs in bit 24
      Given an Error Indication
      And its TEID Data I has value "{tester TEID with bit 24 inverted}"
      When it is sent
      Then the context is alive

  @29.281/7.3.1-7 @shall @upf
  Rule: A UPF reports an Error Indication to its control plane, and leaves the teardown to it
    This is from TS 29.244 clause 5.10.

    @proves=report
    Scenario: Error Indication to a UPF
      Given an Error Indication
      When it is sent
      Then the control plane gets a report that names the tunnel
      And nothing has changed

    Scenario Outline: Report of <kind> after <history>
      Given a context of kind <kind>
      And the context has been through <history>
      And an Error Indication
      When it is sent
      Then the control plane gets a report that names the tunnel

      Examples:
        | kind   | history                     |
        | IPv4   | nothing                     |
        | IPv6   | a new TEID                  |
        | IPv4v6 | a new TEID, then a new TEID |
        | IPv4   | a new user address          |
        | IPv6   | a new peer                  |
        | IPv4v6 | a neighbour made            |
        | IPv4   | a neighbour deleted         |

  @29.281/7.3.1-8 @should @since=7 @ggsn @needs=direct-tunnel,second-local
  Rule: A GGSN keeps a context whose direct tunnel draws an Error Indication
    This is from TS 23.007 clause 21.2.

    Scenario: The SGSN takes the tunnel back from the RNC
      Given an Update PDP Context Request
      And it also carries Direct Tunnel Flags with value "01"
      And it names the second address for user traffic
      And it is sent
      And the node accepts it
      And an Error Indication
      And it is sent
      And the node keeps working
      And an Update PDP Context Request
      And its second GSN Address has value "{former address}"
      When it is sent
      Then the request is carried out

  @29.281/7.3.1-9 @shall @since=7 @ggsn @needs=direct-tunnel,second-local
  Rule: A GGSN tells the SGSN of an Error Indication on a direct tunnel, by an Update with the EI flag
    This is from TS 23.007 clause 21.2 and TS 29.060 clause 7.3.3.

    Scenario: The RNC has lost the tunnel
      Given an Update PDP Context Request
      And it also carries Direct Tunnel Flags with value "01"
      And it names the second address for user traffic
      And it is sent
      And the node accepts it
      And an Error Indication
      When it is sent
      Then the node sends an Update PDP Context Request of its own for the first context, if possible one with Direct Tunnel Flags
      And the request's Direct Tunnel Flags has bit 3 set

  @29.281/7.3.1-10 @shall @basis=reading @endpoint @sgw @needs=tunnel,error-indication
  Rule: A G-PDU for a live TEID draws no Error Indication, whatever else is wrong with it
    The clause gives the message one meaning, that there is no such context, and the peer then gives up its own.

    @proves=live-teid
    Scenario: Live TEID with nothing wrong
      Given a G-PDU
      When it is sent
      Then the node sends no Error Indication

    @ggsn @gateway @user-plane @upf @needs=tunnels
    Scenario: Live TEID with another mobile's source address
      Given an active context
      And another active context
      And a G-PDU
      And its payload is a ping from the second context's address
      When it is sent
      Then the node sends no Error Indication

    @base-station
    Scenario Outline: Live TEID holding <change> for the mobile
      Given an active context
      When the tunnel is sent <change>, going down
      Then none of them draws an Error Indication

      Examples: each user packet, going down, on an IPv4 session
        | change |

    @ggsn @gateway @user-plane @upf
    Scenario Outline: Live TEID holding <change>
      Given an active context
      When the tunnel is sent <change>, going up
      Then none of them draws an Error Indication

      Examples: each user packet, going up, on an IPv4 session
        | change |

    @needs=second-local
    Scenario: Live TEID from another peer
      Given a G-PDU
      And it comes from the second address
      When it is sent
      Then the node sends no Error Indication

    @upf
    Scenario Outline: Live TEID with <what>
      Given a G-PDU
      And its PDU Session Container is "<content>"
      When it is sent
      Then the node sends no Error Indication

      Examples:
        | what                 | content |
        | QFI 8 in place of 9  | 10 08   |
        | QFI 41 in place of 9 | 10 29   |
        | no container         |         |

    @gnb
    Scenario: Live TEID of a gNB with no container
      Given a G-PDU
      And its PDU Session Container is ""
      When it is sent
      Then the node sends no Error Indication

  @29.281/7.3.1-11 @shall @base-station @needs=tunnels,ping
  Rule: A base station that gets an Error Indication for a tunnel releases it at once
    This is from TS 23.007 clause 21.6 and TS 23.527 clause 5.3.3.1. That it also tells the MME or AMF is not seen.

    Scenario Outline: Error Indication to <node> from <port>
      Given a context of kind IPv4
      And an Error Indication
      And it comes from <port>
      When it is sent
      Then the tunnel carries no more packets

      @enb @since=10
      Examples:
        | node   | port                |
        | an eNB | the well-known port |
        | an eNB | a new port          |

      @gnb @since=16
      Examples:
        | node  | port                |
        | a gNB | the well-known port |
        | a gNB | a new port          |

    Scenario Outline: Error Indication with a UDP Port header to <node>
      Given a context of kind IPv4
      And an Error Indication
      And it carries extension header 0x40
      When it is sent
      Then the tunnel carries no more packets

      @enb @since=10
      Examples:
        | node   |
        | an eNB |

      @gnb @since=16
      Examples:
        | node  |
        | a gNB |
