@gnb @since=15
Feature: TS 38.415 clause 5, the PDU Session Container at a gNB

  @38.415/5.5.2-5 @shall @needs=tunnel,ping
  Rule: A downlink frame is taken with each of its optional fields
    A gNB ignores the RQI and the QMP of a flow that is not set up for them (clauses 5.5.3.4 and 5.5.3.8).

    Scenario Outline: G-PDU whose downlink frame has <fields>
      Given a G-PDU
      And its downlink frame has <fields>
      When it is sent
      Then the packet is delivered

      Examples:
        | fields                   |
        | the RQI                  |
        | a paging policy          |
        | the RQI, a paging policy |

      @since=16
      Examples:
        | fields                                                    |
        | a time stamp                                              |
        | a sequence number                                         |
        | a paging policy, a time stamp                             |
        | the RQI, a paging policy, a time stamp, a sequence number |

      # The field is meant for the flows of a multicast session.
      @since=17 @basis=reading
      Examples:
        | fields                 |
        | an MBS sequence number |

  @38.415/5.5.1-1 @should @needs=tunnel,ping @invalid
  Rule: The spare bits and a future extension of a downlink frame are not looked at

    Scenario Outline: G-PDU whose container has <fields>
      Given a G-PDU
      And its downlink frame has <fields>
      When it is sent
      Then the packet is delivered

      Examples:
        | fields                              |
        | spare bits set                      |
        | a future extension                  |
        | a paging policy, a future extension |

  @38.415/5.5.2-6 @shall @needs=tunnel
  Rule: Towards the UPF the container is an uplink frame with the flow's QFI

    Scenario: Uplink container
      Given an active context
      When the mobile sends a packet
      Then every uplink container is an uplink frame with the flow's QFI

    @needs=tunnels
    Scenario Outline: Uplink container for QFI <qfi>, beside a session with another
      Given an active context with QFI <qfi>
      And another active context with QFI 5
      When the mobile sends a packet
      And the second mobile sends a packet
      Then every uplink container is an uplink frame with the flow's QFI

      Examples:
        | qfi |
        | 1   |
        | 63  |

    @needs=ping
    Scenario: Uplink container after a downlink frame with flags beside the QFI
      Given a G-PDU
      And its downlink frame has the RQI, a paging policy
      When it is sent
      Then any reply comes down the tunnel
      And every uplink container is an uplink frame with the flow's QFI

  @38.415/5.5.2-7 @shall @sender
  Rule: An uplink frame holds the fields that its flags announce

  @38.415/5.5.3.10-1 @shall @since=16 @sender
  Rule: An uplink frame for QoS monitoring repeats the time stamp of a downlink frame
    A gNB sends one only for a flow that it was told to monitor, which GTP-U does not show.

    @needs=tunnel
    Scenario: Downlink frame for QoS monitoring
      Given a G-PDU
      And its downlink frame has a paging policy, a time stamp
      When it is sent
      Then the node's messages keep this rule

  @38.415/5.5.3.21-1 @shall @basis=reading @since=16 @needs=tunnel
  Rule: A gNB reports no N3/N9 delay
    The field is an intermediate UPF's (clause 5.4.2.1).

    Scenario: Uplink after a downlink frame for QoS monitoring
      Given a G-PDU
      And its downlink frame has a time stamp
      And it is sent
      When the mobile sends a packet
      Then no uplink frame has an N3/N9 delay result

  @38.415/5.4.1-1 @shall @needs=tunnels,handover
  Rule: The container of a forwarded packet is a downlink frame with the flow's QFI
    A tunnel that forwards a radio bearer, and not the PDU session, may do without the container.

    Scenario: Forwarding at a handover
      Given the node forwards the context's downlink
      Then the forwarded packet has no container but a downlink frame with the flow's QFI
