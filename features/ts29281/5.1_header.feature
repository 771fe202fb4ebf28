@gtp-u
Feature: TS 29.281 clause 5.1, the header

  @29.281/5.1-1 @shall @sender
  Rule: Messages are sent with version 1 and PT 1

  @29.281/5.1-2 @shall @sender
  Rule: The spare bit is sent as 0

  @29.281/5.1-3 @shall @sender
  Rule: An optional field whose flag is 0 is sent as zeros

  @29.281/5.1-4 @shall @sender
  Rule: Length counts all that follows the first 8 octets

  @29.281/5.1-5 @shall @sender
  Rule: Echo, Error Indication and the extension header notification are sent with S=1

  @29.281/5.1-6 @shall @since=8 @sender
  Rule: End Marker and Tunnel Status are sent with S=0

    @upf @needs=end-marker
    Scenario: End Marker at a path switch
      Given an active context
      When the downlink tunnel is switched
      Then the node's messages keep this rule

    @base-station @needs=tunnels,handover
    Scenario: End Marker on a forwarding tunnel
      Given the node forwards the context's downlink
      And an End Marker
      When it is sent
      Then the node's messages keep this rule

    Scenario Outline: End Marker of <node>
      Given an active context
      When the downlink tunnel is switched
      Then the node's messages keep this rule

      @sgw
      Examples:
        | node   |
        | an SGW |

      @pgw @needs=end-marker
      Examples:
        | node  |
        | a PGW |

  @29.281/5.1-7 @shall @sender
  Rule: Echo, Error Indication and the extension header notification have header TEID 0

    Scenario: Echo Response for a request with a TEID
      Given an Echo Request on GTP-U
      And its TEID is unknown
      When it is sent
      Then the node's messages keep this rule

    @endpoint @sgw @needs=tunnel
    Scenario: Notification for a G-PDU
      Given a G-PDU
      And it carries extension header 0xFF
      When it is sent
      Then the node's messages keep this rule

  @29.281/5.1-8 @shall @since=10 @ggsn @sgsn @relay @upf @gateway @base-station @sender
  Rule: A node never gives itself data TEID 0

    @upf
    Scenario: The F-TEID that a UPF allocates
      Given an active context
      Then the node's data TEID is not 0

    @base-station @needs=tunnels
    Scenario: The TEID that a base station allocates
      Given an active context
      Then the node's data TEID is not 0

  @29.281/5.1-9 @shall @since=10 @endpoint @sgw @needs=tunnels,ping @invalid
  Rule: A peer's data TEID 0 is taken, and used in the G-PDUs to it

    Scenario: Tunnel set up with tester TEID 0
      Given an active context with tester TEID 0
      And a G-PDU
      When it is sent
      Then the packet is delivered

    @ggsn
    Scenario: Update to tester TEID 0
      Given an Update PDP Context Request
      And its TEID Data I has value "00000000"
      When it is sent
      Then the request is carried out

    @ggsn
    Scenario: Create with tester TEID 0 is accepted
      Given a Create PDP Context Request
      And its TEID Data I has value "00000000"
      When it is sent
      Then the node accepts it

  @29.281/5.1-10 @shall
  Rule: A received spare bit is not looked at

    Scenario: Echo Request with the spare bit set
      Given an Echo Request on GTP-U
      And its spare bit is 1
      When it is sent
      Then the node answers

    @endpoint @sgw @needs=tunnel,ping
    Scenario: G-PDU with the spare bit set
      Given a G-PDU
      And its spare bit is 1
      When it is sent
      Then the packet is delivered

  @29.281/5.1-11 @shall
  Rule: Any of E, S and PN brings all four optional octets

    @endpoint @sgw @needs=tunnel,ping
    Scenario Outline: G-PDU with E=<e> S=<s> PN=<pn>
      Given a G-PDU
      And its flags are E=<e> S=<s> PN=<pn>
      When it is sent
      Then the packet is delivered

      Examples:
        | e | s | pn |
        | 0 | 0 | 0  |
        | 0 | 0 | 1  |
        | 0 | 1 | 0  |
        | 0 | 1 | 1  |
        | 1 | 0 | 0  |
        | 1 | 0 | 1  |
        | 1 | 1 | 0  |
        | 1 | 1 | 1  |

    Scenario Outline: Echo Request with E=<e> S=1 PN=<pn>
      Given an Echo Request on GTP-U
      And its flags are E=<e> S=1 PN=<pn>
      When it is sent
      Then the node answers

      Examples:
        | e | pn |
        | 0 | 1  |
        | 1 | 0  |
        | 1 | 1  |

    @endpoint @sgw @needs=tunnel,ping
    Scenario Outline: E=<e> S=<s> PN=<pn> before <payload> of <kind>
      Given a context of kind <kind>
      And a G-PDU
      And its payload is <payload>
      And its flags are E=<e> S=<s> PN=<pn>
      When it is sent
      Then it fares like the same packet behind the plain header

      Examples:
        | e | s | pn | kind | payload                                    |
        | 0 | 1 | 0  | IPv4 | a ping of 1280 octets                      |
        | 0 | 0 | 1  | IPv4 | a ping of 45 octets                        |
        | 1 | 1 | 1  | IPv4 | a ping of 577 octets                       |
        | 0 | 1 | 0  | IPv4 | a UDP datagram of 29 octets to port 2152   |
        | 0 | 0 | 1  | IPv4 | a UDP datagram of 1280 octets to port 2123 |
        | 1 | 0 | 0  | IPv4 | a UDP datagram of 577 octets to port 65535 |
        | 0 | 1 | 0  | IPv4 | a TCP SYN to port 2152                     |
        | 1 | 0 | 1  | IPv4 | a TCP SYN to port 9                        |

      @ggsn @gateway @upf @needs=ping6
      Examples:
        | e | s | pn | kind   | payload                                  |
        | 1 | 1 | 0  | IPv6   | a ping of 1280 octets                    |
        | 0 | 1 | 0  | IPv6   | a UDP datagram of 49 octets to port 2152 |
        | 1 | 1 | 1  | IPv4v6 | an IPv6 ping                             |
        | 0 | 0 | 1  | IPv6   | a TCP SYN to port 9                      |

      @ggsn @gateway
      Examples:
        | e | s | pn | kind      | payload              |
        | 0 | 1 | 0  | secondary | a ping of 577 octets |

  @29.281/5.1-12 @shall
  Rule: An optional field whose flag is 0 is not looked at

    @endpoint @sgw @needs=tunnel,ping @invalid
    Scenario Outline: G-PDU with E=<e> S=<s> PN=<pn> whose <field> is <value>
      Given a G-PDU
      And its flags are E=<e> S=<s> PN=<pn>
      And it is sent
      And the packet is delivered
      And a G-PDU
      And its <field> is <value>
      And its flags are E=<e> S=<s> PN=<pn>
      When it is sent
      Then the packet is delivered

      Examples:
        | e | s | pn | field               | value  |
        | 0 | 1 | 0  | next extension type | 0xFF   |
        | 0 | 1 | 0  | next extension type | 0x01   |
        | 0 | 0 | 1  | next extension type | 0x85   |
        | 0 | 1 | 0  | N-PDU number        | 0xA5   |
        | 1 | 0 | 0  | N-PDU number        | 0xA5   |
        | 1 | 0 | 0  | sequence number     | 0xA55A |
        | 0 | 0 | 1  | sequence number     | 0xA55A |

    Scenario Outline: Echo Request whose unused <field> is <value>
      Given an Echo Request on GTP-U
      And its <field> is <value>
      When it is sent
      Then the node answers

      Examples:
        | field               | value |
        | next extension type | 0xFF  |
        | N-PDU number        | 0xA5  |

  @29.281/5.1-13 @shall @basis=reading @ggsn @needs=pgw
  Rule: A PGW's TEIDs cannot be guessed
    As in TS 33.250, ten contexts are made and the next must not follow from them. The check looks for a recurring
    step, small steps, memory addresses, and a freed TEID that is given again at once. The clause names S5, S8, S2a and S2b, for which Gn stands in here.

    Scenario: Eleven contexts in a row
      Given 11 contexts
      Then the next TEID cannot be told from those before

    @needs=second-local
    Scenario: Ten contexts, then one from another peer
      Given 10 contexts
      And a Create PDP Context Request
      And it comes from the second address
      And it names the second address for both
      And it is sent
      And the node accepts it
      Then the next TEID cannot be told from those before

  @29.281/5.1-14 @should @gateway @user-plane @upf @base-station @needs=tunnel,ping
  Rule: An SGW, PGW, UPF or base station sends G-PDUs with S=0
    Clause 4.3.1 names the UPF and the gNB.

    @base-station
    Scenario: Uplink G-PDU
      Given an active context
      When the mobile sends a packet
      Then the answer's S flag is "00"

    @user-plane @needs=sgw
    Scenario: Downlink G-PDU
      Given a G-PDU
      When it is sent
      Then the packet is delivered
      And the answer's S flag is "00"

    @upf
    Scenario: Downlink G-PDU of a UPF
      Given a G-PDU
      When it is sent
      Then the packet is delivered
      And the answer's S flag is "00"

    @gateway
    Scenario: Downlink G-PDU of a gateway
      Given a G-PDU
      When it is sent
      Then the packet is delivered
      And the answer's S flag is "00"

  @29.281/5.1-15 @shall @clause=4.3.1 @relay @sgw @upf @interface=n9 @relaying @needs=second-local
  Rule: A relay passes on the sequence number of a G-PDU
    An SGW and an intermediate UPF are bound too. TS 29.060 clause 9.3.1.1 says the same of an SGSN.

    Scenario Outline: G-PDU numbered <number> going <way>
      Given a G-PDU
      And it goes <way>
      And its sequence number is <number>
      When it is sent
      Then it comes out with the same sequence number

      Examples:
        | number | way  |
        | 0      | up   |
        | 0x1234 | up   |
        | 65535  | down |
