@upf @gnb @since=15 @needs=ping
Feature: TS 38.415 clause 5.5.2, the content of the PDU Session Container

  @38.415/5.5.2-1 @shall @upf
  Rule: Towards the RAN the container is a downlink frame with the flow's QFI

    Scenario Outline: Downlink container for QFI <qfi>
      Given an active context with QFI <qfi>
      And a G-PDU
      When it is sent
      Then the packet is delivered
      And the answer has a downlink container for the context's QFI

      Examples:
        | qfi |
        | 1   |
        | 9   |
        | 63  |

    Scenario Outline: Downlink container of <kind> after <history>
      Given a context of kind <kind>
      And the context has been through <history>
      And another active context with QFI 5
      And a G-PDU
      When it is sent
      Then the packet is delivered
      And the answer has a downlink container for the context's QFI

      Examples:
        | kind   | history                     |
        | IPv4v6 | nothing                     |
        | IPv4   | a new TEID                  |
        | IPv6   | a new TEID, then a new TEID |
        | IPv4v6 | a new user address          |
        | IPv4   | a new peer                  |
        | IPv6   | a neighbour made            |
        | IPv4v6 | a neighbour deleted         |

  @38.415/5.5.2-2 @shall @upf
  Rule: An uplink container is taken whatever its length and place in the chain
    The delay result comes only from an intermediate UPF, and on request.

    Scenario Outline: Uplink container <what>
      Given a G-PDU
      And its PDU Session Container is "<content>"
      When it is sent
      Then the packet is delivered

      @since=16
      Examples:
        | what                   | content         |
        | with a sequence number | 11 09 000001 00 |

      @since=16 @basis=reading
      Examples:
        | what                    | content        |
        | with an N3 delay result | 10 89 00000010 |

    Scenario: Uplink container behind another header
      Given a G-PDU
      And it carries extension headers 0x3F, 0x85
      When it is sent
      Then the packet is delivered

  @38.415/5.5.2-3 @should @basis=reading @needs=tunnel
  Rule: A G-PDU without the container does not harm the tunnel
    It may be delivered or dropped.

    Scenario: No container on N3
      Given a G-PDU
      And its PDU Session Container is ""
      When it is sent
      Then the node keeps working
      And the context is alive

  @38.415/5.5.2-4 @should @upf @sender
  Rule: A downlink frame holds the fields that its flags announce, and its spare bit is 0
