@upf
Feature: TS 29.281 clause 4.2, the tunnels of a UPF
  SMFs ask for one and the same tunnel in several ways (TS 29.244). A UPF may refuse any of them: PFCP is not judged.

  @29.281/4.2.1-3 @shall
  Rule: A UPF carries the packets of each tunnel that it has accepted, however it was set up
    TS 29.244 has Outer Header Removal in clause 8.2.64, and the choice of F-TEIDs in clause 5.5.

    @needs=ping
    Scenario Outline: <type> session with <setup>
      Given an <type> context set up with <setup>
      And a G-PDU
      When it is sent
      Then the packet is delivered
      And life goes on

      Examples:
        | type | setup                                                                     |
        | IPv4 | Outer Header Removal 6                                                    |
        | IPv4 | Outer Header Removal 6, deletion of the PDU Session Container             |
        | IPv4 | Outer Header Removal 6, deletion of no extension header                   |
        | IPv4 | deletion of the PDU Session Container                                     |
        | IPv4 | deletion of no extension header                                           |
        | IPv4 | a tunnel over IPv6                                                        |
        | IPv4 | a tunnel over IPv6, deletion of the PDU Session Container                 |
        | IPv4 | a tunnel over IPv6, Outer Header Removal 6                                |
        | IPv4 | an F-TEID of the SMF's choice                                             |
        | IPv4 | an F-TEID of the SMF's choice, Outer Header Removal 6, two QoS flows      |
        | IPv4 | an F-TEID of either family, Outer Header Removal 6                        |
        | IPv4 | two QoS flows                                                             |
        | IPv4 | no address in the uplink rule                                             |
        | IPv4 | an SDF filter for any packet                                              |
        | IPv4 | the downlink end given later                                              |
        | IPv4 | DSCP 46                                                                   |

      @needs=ping6
      Examples:
        | type   | setup                                                         |
        | IPv6   | Outer Header Removal 6                                        |
        | IPv4v6 | Outer Header Removal 6, deletion of the PDU Session Container |
        | IPv6   | a tunnel over IPv6                                            |
        | IPv4v6 | two QoS flows, the downlink end given later                   |
        | IPv6   | no address in the uplink rule                                 |
        | IPv6   | an SDF filter for any packet                                  |

    @needs=ping
    Scenario: The second of two QoS flows on one F-TEID
      Given a context set up with two QoS flows
      And a G-PDU
      And its PDU Session Container is "10 05"
      When it is sent
      Then the packet is delivered

    @needs=ping
    Scenario: Two sessions with the same CHOOSE ID
      Given a context set up with two QoS flows
      And another context set up with two QoS flows
      Then every active context works

    @relaying @interface=n9
    Scenario Outline: An intermediate UPF with <setup>
      Given a context set up with <setup>
      Then every active context works

      Examples:
        | setup                           |
        | Outer Header Removal 6          |
        | deletion of no extension header |
        | an F-TEID of the SMF's choice   |
        | two QoS flows                   |
        | the downlink end given later    |
