@gtp-u
Feature: TS 29.281 clause 4.4, ports and addresses

  @29.281/4.4.1-1 @shall @sender
  Rule: No datagram has a wrong UDP checksum
    The clause calls for UDP as in RFC 768, and a peer drops such a datagram. Only a breach can be seen, and only in a
    live run over IPv4 with root or CAP_NET_RAW. The message inside is then judged like any other.

  @29.281/4.4.2-1 @shall @sender
  Rule: Echo Requests, G-PDUs and End Markers go to port 2152
    TS 29.060 clauses 10.1.1.1 and 10.1.1.3 have the wording.

  @29.281/4.4.2-2 @shall @endpoint @relay
  Rule: A G-PDU may come from any source port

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

    @endpoint @needs=tunnel,ping
    Scenario Outline: G-PDU from <port>
      Given a G-PDU
      And it comes from <port>
      When it is sent
      Then the packet is delivered

      Examples:
        | port                |
        | the well-known port |
        | a new port          |

  @29.281/4.4.2-3 @should @basis=code @untested
  Rule: The source port or flow label varies to spread load, and IPv6 packets have a UDP checksum
    Any source port is legal, and the tester's IP stack checks and removes the checksum.

  @29.281/4.4.2.2-1 @shall @basis=quoted @sender
  Rule: An Echo Response swaps the ports of its request

  @29.281/4.4.2.4-1 @shall @sender
  Rule: An Error Indication goes to port 2152, whatever port the G-PDU came from
    TS 29.060 clause 10.1.1.4 has the wording.

    @needs=error-indication
    Scenario: Unknown TEID from a new port
      Given a G-PDU for an unknown context
      And it comes from a new port
      When it is sent
      Then the node's messages keep this rule

  @29.281/4.4.2.5-1 @shall @sender
  Rule: A Supported Extension Headers Notification goes to port 2152
    TS 29.060 clause 10.1.1.4 has the wording.

    Scenario: Unknown extension header from a new port
      Given an Echo Request on GTP-U
      And it carries extension header 0xFF
      And it comes from a new port
      When it is sent
      Then the node's messages keep this rule

  @29.281/4.4.3.2-1 @shall @basis=quoted @sender
  Rule: An Echo Response swaps the addresses of its request

    @needs=second-local
    Scenario: Echo Request from the second address
      Given an Echo Request on GTP-U
      And it comes from the second address
      When it is sent
      Then the node's messages keep this rule

  @29.281/4.4.3.4-1 @shall @sender
  Rule: An Error Indication goes to the address that the G-PDU came from
    TS 29.060 clause 10.1.2.3 has the wording.

    @needs=second-local,error-indication
    Scenario: Unknown TEID from the second address
      Given a G-PDU for an unknown context
      And it comes from the second address
      When it is sent
      Then the node's messages keep this rule

  @29.281/4.4.3.5-1 @shall @sender
  Rule: The notification swaps the addresses of what drew it
    TS 29.060 clause 10.1.2.3 has the wording.

    @needs=second-local
    Scenario: Unknown extension header from the second address
      Given an Echo Request on GTP-U
      And it carries extension header 0xFF
      And it comes from the second address
      When it is sent
      Then the node's messages keep this rule
