@gtp-u @since=8
Feature: TS 29.281 clause 13 and annex A, where tunnels are used

  @29.281/13.3-1 @shall @ggsn @untested
  Rule: Traffic between mobiles at different gateways goes over Gi or SGi, not GTP
    Clause 13.6 says so for GGSNs. The suite tests one gateway at a time.

  @29.281/13.4-1 @shall @sgsn @untested
  Rule: The old SGSN forwards waiting and late packets to the new one
    That takes a mobile that leaves while packets wait for it, which no trigger arranges.

  @29.281/A-1 @shall @since=15 @upf @interface=n9
  Rule: The PDU session user plane protocol of TS 38.415 also holds on N9, N3mb and N19mb
    An intermediate UPF that is told no QFI passes the container on (TS 29.244 clause 8.2.64). The suite sets up no
    multicast session.

    @needs=ping
    Scenario: The anchor sends an intermediate UPF a downlink frame
      Given an active context with QFI 37
      And a G-PDU
      When it is sent
      Then the packet is delivered
      And the answer has a downlink container for the context's QFI

    @relaying
    Scenario Outline: A frame with <what> going <way>
      Given a G-PDU
      And it goes <way>
      And its PDU Session Container is "<content>"
      When it is sent
      Then it comes out
      And the answer has the same PDU Session Container

      Examples:
        | what            | way  | content         |
        | only the QFI    | up   | 10 09           |
        | only the QFI    | down | 00 09           |
        | QFI 63          | up   | 10 3f           |
        | QFI 1           | down | 00 01           |
        | the RQI         | down | 00 49           |
        | a paging policy | down | 00 89 a0 000000 |

      @since=16
      Examples:
        | what              | way  | content         |
        | a sequence number | up   | 11 09 a1b2c3 00 |
        | a sequence number | down | 04 09 a1b2c3 00 |
