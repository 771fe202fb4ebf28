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

  @29.281/5.1-7 @shall @sender
  Rule: Echo, Error Indication and the extension header notification have header TEID 0

    Scenario: Echo Response for a request with a TEID
      Given an Echo Request on GTP-U
      And its TEID is unknown
      When it is sent
      Then the node's messages keep this rule

    @endpoint @needs=tunnel
    Scenario: Notification for a G-PDU
      Given a G-PDU
      And it carries extension header 0xFF
      When it is sent
      Then the node's messages keep this rule

  @29.281/5.1-8 @shall @since=11 @ggsn @sgsn @relay @upf @sender
  Rule: A node never gives itself data TEID 0

    @upf
    Scenario: The F-TEID that a UPF allocates
      Given an active context
      Then the node's data TEID is not 0

  @29.281/5.1-9 @shall @since=11 @endpoint @needs=tunnels,ping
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

    @endpoint @needs=tunnel,ping
    Scenario: G-PDU with the spare bit set
      Given a G-PDU
      And its spare bit is 1
      When it is sent
      Then the packet is delivered

  @29.281/5.1-11 @shall
  Rule: Any of E, S and PN brings all four optional octets

    @endpoint @needs=tunnel,ping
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

  @29.281/5.1-12 @shall
  Rule: An optional field whose flag is 0 is not looked at

    @endpoint @needs=tunnel,ping
    Scenario Outline: G-PDU with E=<e> S=<s> PN=<pn> whose <field> is <value>
      Given a G-PDU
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
    As in TS 33.250, ten contexts are made and the next must not follow from them. The check tries a fixed step
    and a small one. The clause names S5, S8, S2a and S2b, for which Gn stands in here.

    Scenario: Eleven contexts in a row
      Given 11 contexts
      Then the next TEID cannot be told from those before

  @29.281/5.1-14 @should @user-plane @needs=tunnel,ping,sgw
  Rule: An SGW or PGW sends G-PDUs with S=0

    Scenario: Downlink G-PDU
      Given a G-PDU
      When it is sent
      Then the packet is delivered
      And the answer's S flag is "00"

  @29.281/5.1-15 @shall @basis=reading @relay @needs=second-local
  Rule: A relay passes on the sequence number of a G-PDU
    This clause says so for indirect forwarding, and TS 29.060 clause 9.3.1.1 for an SGSN. An SGW may clear S.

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
