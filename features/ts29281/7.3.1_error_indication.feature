@gtp-u
Feature: TS 29.281 clause 7.3.1, Error Indication

  @29.281/7.3.1-1 @shall @basis=quoted @needs=error-indication
  Rule: A G-PDU for an unknown TEID draws an Error Indication
    A node may withhold or rate-limit these, so the tester keeps asking for a while.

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

    @endpoint @needs=tunnels
    Scenario: TEID of a tunnel that has been deleted
      Given an active context
      And the context is deleted
      And a G-PDU
      When it is sent
      Then the node sends an Error Indication

  @29.281/7.3.1-2 @shall @basis=quoted @endpoint @needs=tunnel,ping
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

      @since=11
      Examples:
        | what   | teid |
        | TEID 0 | 0    |

  @29.281/7.3.1-3 @shall @basis=quoted @sender
  Rule: An Error Indication names the G-PDU's TEID and the address that it was sent to

  @29.281/7.3.1-4 @should @basis=reading @since=11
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

    @sgsn @basis=recalled @needs=activate
    Scenario: Error Indication to an SGSN
      Given an Error Indication
      When it is sent
      Then the context is gone

  @29.281/7.3.1-6 @shall @basis=quoted @endpoint @needs=tunnel
  Rule: An Error Indication affects only the tunnel that its TEID and address name

    Scenario: Error Indication with another TEID
      Given an Error Indication
      And its TEID Data I has value "{new TEID}"
      When it is sent
      Then it is discarded
      And the context is alive

    @basis=reading
    Scenario: Error Indication with another address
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

  @29.281/7.3.1-7 @shall @upf
  Rule: A UPF reports an Error Indication to its control plane, and leaves the teardown to it
    This is from TS 29.244 clause 5.10.

    Scenario: Error Indication to a UPF
      Given an Error Indication
      When it is sent
      Then the control plane gets a report that names the tunnel
      And nothing has changed

  @29.281/7.3.1-8 @should @ggsn @untested
  Rule: With a direct tunnel, the GGSN keeps the context and tells the SGSN
    The tester would have to play an RNC beside the SGSN, and run the recovery that follows.
