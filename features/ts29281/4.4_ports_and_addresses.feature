@gtp-u
Feature: TS 29.281 clause 4.4, ports and addresses

  @29.281/4.4.1-1 @shall @sender
  Rule: No datagram has a wrong UDP checksum
    The clause calls for UDP as in RFC 768, and a peer drops such a datagram. Only a breach can be seen, and only in a
    live run over IPv4 with root or CAP_NET_RAW. The message inside is then judged like any other.

  @29.281/4.4.2-1 @shall @sender
  Rule: Echo Requests, G-PDUs, End Markers and Tunnel Status go to port 2152

  @29.281/4.4.2-2 @shall @endpoint @relay @sgw
  Rule: A G-PDU may come from any source port
    Clause 4.4.2.0 advises senders to vary the port, and clause 5.1 has the receiver go by the TEID.

    @relay @needs=second-local
    Scenario Outline: G-PDU going <way> from a new port
      Given a G-PDU
      And it goes <way>
      And it comes from a new port
      When it is sent
      Then it comes out

      Examples:
        | way  |
        | up   |
        | down |

    @endpoint @sgw @needs=tunnel,ping
    Scenario Outline: G-PDU from <port>
      Given a G-PDU
      And it comes from <port>
      When it is sent
      Then the packet is delivered

      Examples:
        | port                |
        | the well-known port |
        | a new port          |

  @29.281/4.4.2-3 @should @untested
  Rule: The source port or flow label varies to spread load
    Any source port is legal, and the tester's IP stack does not show the flow label.

  @29.281/4.4.2-4 @shall @since=16 @untested
  Rule: GTP-U over IPv6 has a UDP checksum, unless peer and path are known to do without
    What the node knows of them cannot be seen. The tester's IP stack drops such a datagram, so it counts as missing.

  @29.281/4.4.1-2 @shall @since=15 @upf
  Rule: A UPF's outer DSCP follows the QoS of the flow
    The SMF gives it as the Transport Level Marking (TS 29.244 clause 5.4.13). A router on the way may change it, so
    another value counts only on a path that is declared direct.

    @needs=ping
    Scenario Outline: <type> session with <setup>, marked <dscp>
      Given an <type> context set up with <setup>, DSCP <dscp>
      Then the context's G-PDUs have DSCP <dscp>

      Examples:
        | type | setup                        | dscp |
        | IPv4 | the downlink end given later | 26   |
        | IPv4 | a tunnel over IPv6           | 46   |

    @needs=ping
    Scenario Outline: DSCP <dscp> on an <type> session
      Given an <type> context set up with DSCP <dscp>
      Then the context's G-PDUs have DSCP <dscp>

      Examples:
        | type | dscp |
        | IPv4 | 46   |
        | IPv4 | 1    |
        | IPv4 | 63   |

      @needs=ping6
      Examples:
        | type | dscp |
        | IPv6 | 34   |

    @needs=ping
    Scenario: Two sessions with a marking each
      Given a context set up with DSCP 18
      And another context set up with DSCP 40
      Then the first context's G-PDUs have DSCP 18
      And the second context's G-PDUs have DSCP 40

    @needs=ping
    Scenario: The marking outlives a new TEID
      Given a context set up with DSCP 46
      And the context has been through a new TEID
      Then the context's G-PDUs have DSCP 46

    @needs=ping
    Scenario Outline: The marking is changed from <old> to <new>
      Given a context set up with DSCP <old>
      When the context's marking is changed to DSCP <new>
      Then the context's G-PDUs have DSCP <new>

      Examples:
        | old | new |
        | 46  | 10  |
        | 34  | 0   |

    @relaying @interface=n9
    Scenario: An intermediate UPF marks both ways
      Given a context set up with DSCP 46
      Then the context's G-PDUs have DSCP 46

  @29.281/4.4.1-3 @shall @since=14 @gateway @base-station @untested
  Rule: The outer DSCP of a gateway or base station follows the QoS of the bearer or flow
    The mapping from QCI or 5QI and ARP is the operator's, and no message tells it.

  @29.281/4.4.2.2-1 @shall @sender
  Rule: An Echo Response swaps the ports of its request

  @29.281/4.4.2.4-1 @shall @sender
  Rule: An Error Indication goes to port 2152, whatever port the G-PDU came from

    @needs=error-indication
    Scenario: Unknown TEID from a new port
      Given a G-PDU for an unknown context
      And it comes from a new port
      When it is sent
      Then the node's messages keep this rule

  @29.281/4.4.2.5-1 @shall @sender
  Rule: A Supported Extension Headers Notification goes to port 2152

    Scenario: Unknown extension header from a new port
      Given an Echo Request on GTP-U
      And it carries extension header 0xFF
      And it comes from a new port
      When it is sent
      Then the node's messages keep this rule

  @29.281/4.4.3.2-1 @shall @sender
  Rule: An Echo Response swaps the addresses of its request

    @needs=second-local
    Scenario: Echo Request from the second address
      Given an Echo Request on GTP-U
      And it comes from the second address
      When it is sent
      Then the node's messages keep this rule

  @29.281/4.4.3.4-1 @shall @sender
  Rule: An Error Indication goes to the address that the G-PDU came from

    @needs=second-local,error-indication
    Scenario: Unknown TEID from the second address
      Given a G-PDU for an unknown context
      And it comes from the second address
      When it is sent
      Then the node's messages keep this rule

  @29.281/4.4.3.5-1 @shall @sender
  Rule: A Supported Extension Headers Notification swaps the addresses of what drew it

    @needs=second-local
    Scenario: Unknown extension header from the second address
      Given an Echo Request on GTP-U
      And it carries extension header 0xFF
      And it comes from the second address
      When it is sent
      Then the node's messages keep this rule

  @29.281/4.4.2.6-1 @shall @sender
  Rule: An End Marker has the ports and addresses of its tunnel's G-PDUs
    Clause 4.4.3.6 has the addresses.

    @upf @needs=end-marker,ping
    Scenario: Path switch of a tunnel that has carried a ping
      Given a context of kind IPv4
      And the downlink tunnel is switched
      And the old tunnel gets an End Marker
      Then the node's messages keep this rule

    @needs=ping
    Scenario Outline: Path switch after a ping through <node>
      Given a context of kind IPv4
      And the downlink tunnel is switched
      And the old tunnel gets an End Marker
      Then the node's messages keep this rule

      @sgw
      Examples:
        | node   |
        | an SGW |

      @pgw @needs=end-marker
      Examples:
        | node  |
        | a PGW |

  @29.281/4.4.3.7-1 @shall @since=17 @sender
  Rule: A Tunnel Status has the addresses of its tunnel's G-PDUs

  @29.281/4.4.3.3-1 @shall @needs=node-addresses
  Rule: G-PDUs, Error Indications and End Markers come from an address of the node
    Clauses 4.4.3.4 and 4.4.3.6 say so for the last two. Which addresses the node has must be set.

    @endpoint @sgw @needs=tunnel,ping
    Scenario: Source of a G-PDU
      Given a G-PDU
      When it is sent
      And the packet is delivered
      Then every G-PDU has come from an address of the node

    @needs=error-indication
    Scenario: Source of an Error Indication
      Given a G-PDU for an unknown context
      When it is sent
      And the node sends an Error Indication
      Then every Error Indication has come from an address of the node

    @upf @needs=end-marker
    Scenario: Source of an End Marker
      Given an active context
      And the downlink tunnel is switched
      And the old tunnel gets an End Marker
      Then every End Marker has come from an address of the node

    Scenario Outline: Source of the End Marker of <node>
      Given an active context
      And the downlink tunnel is switched
      And the old tunnel gets an End Marker
      Then every End Marker has come from an address of the node

      @sgw
      Examples:
        | node   |
        | an SGW |

      @pgw @needs=end-marker
      Examples:
        | node  |
        | a PGW |

  @29.281/4.4.3.1-1 @shall @untested
  Rule: An Echo Request goes from an address of the node to one of its peer
    A node need never send one on GTP-U, and one that went elsewhere would not reach the tester.

  @29.281/4.4.3.3-2 @shall @base-station @needs=tunnel
  Rule: A base station sends uplink to the address and TEID that it was given for the tunnel
    Clause 4.2.1 has the TEID. The address need not be that of the MME or AMF, nor that of the other tunnels.

    Scenario: Uplink of one tunnel
      Given an active context
      When the mobile sends a packet
      Then the uplink goes to the tunnel's address and TEID

    Scenario Outline: Uplink of a second tunnel that differs only in <part>
      Given an active context
      And another active context whose tunnel end differs only in <part>
      When the second mobile sends a packet
      Then the uplink goes to the tunnel's address and TEID

      @needs=tunnels
      Examples:
        | part               |
        | bit 31 of its TEID |

      @needs=tunnels,second-local
      Examples:
        | part        |
        | its address |
