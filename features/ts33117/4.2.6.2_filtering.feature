@needs=barred-local
Feature: TS 33.117 clause 4.2.6.2, GTP filtering
  The node has to be set up to drop all GTP from one address of the tester. Its counters do not show on the wire.

  @33.117/4.2.6.2.3-1 @shall @gtp-c @gateway
  Rule: GTP-C can be filtered by its sender

    Scenario Outline: <request> from the barred address
      Given a valid <request>
      And it comes from the barred address
      When it is sent
      Then it is discarded
      And nothing has changed

      Examples:
        | request      |
        | Echo Request |

      @ggsn
      Examples:
        | request                    |
        | Create PDP Context Request |
        | Delete PDP Context Request |

      @gateway
      Examples:
        | request                |
        | Create Session Request |
        | Delete Session Request |

  @33.117/4.2.6.2.4-1 @shall @gtp-u
  Rule: GTP-U can be filtered by its sender

    Scenario: Echo Request on GTP-U from the barred address
      Given an Echo Request on GTP-U
      And it comes from the barred address
      When it is sent
      Then it is discarded

    @endpoint @needs=tunnel,ping
    Scenario: G-PDU from the barred address
      Given a G-PDU
      And it comes from the barred address
      When it is sent
      Then the packet is not delivered
