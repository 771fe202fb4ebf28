@gtp-u @since=8
Feature: TS 29.281 clause 7.3.2, End Marker

  @29.281/7.3.2-1 @shall
  Rule: An End Marker for an unknown TEID is ignored

    Scenario: End Marker on an unknown TEID
      Given an End Marker for an unknown context
      When it is sent
      Then it is discarded

  @29.281/7.3.2-2 @should @basis=reading @endpoint @sgw @needs=tunnel
  Rule: An End Marker on a tunnel draws no reply
    Later G-PDUs on that tunnel may be dropped or delivered.

    @needs=tunnels
    Scenario: End Marker on an active tunnel
      Given an End Marker
      When it is sent
      Then it is discarded

  @29.281/7.3.2-3 @shall @upf @needs=end-marker
  Rule: At a path switch the old tunnel gets an End Marker
    That it follows the last G-PDU is not checked, as no downlink is in flight.

    Scenario: Switch to a new TEID
      Given an active context
      When the downlink tunnel is switched
      Then the old tunnel gets an End Marker
      And nothing has changed

    @needs=second-local
    Scenario: Switch to another gNB
      Given an active context
      When the downlink tunnel is switched to the second address
      Then the old tunnel gets an End Marker
      And nothing has changed

    Scenario Outline: Switch of <kind> after <history>
      Given a context of kind <kind>
      And the context has been through <history>
      When the downlink tunnel is switched
      Then the old tunnel gets an End Marker
      And every active context works

      Examples:
        | kind   | history                     |
        | IPv6   | nothing                     |
        | IPv4v6 | a new TEID                  |
        | IPv4   | a new TEID, then a new TEID |
        | IPv6   | a new user address          |
        | IPv4v6 | a new peer                  |
        | IPv4   | a neighbour made            |
        | IPv6   | a neighbour deleted         |

    Scenario: Two switches in a row
      Given an active context
      And the downlink tunnel is switched
      And the old tunnel gets an End Marker
      When the downlink tunnel is switched
      Then the old tunnel gets an End Marker

    @relaying @interface=n9
    Scenario: An intermediate UPF switches to another gNB
      Given a context of kind IPv4
      When the downlink tunnel is switched
      Then the old tunnel gets an End Marker
      And every active context works

  @29.281/7.3.2-4 @shall @untested
  Rule: End Markers at an MME, in forwarding between 5GS and EPS, in dual connectivity and on N19 keep their own rules
    They follow procedures of the radio network, or need interfaces that the suite does not set up.

  @29.281/7.3.2-5 @shall @basis=reading @gateway @interface=s5
  Rule: At a path switch, a gateway sends an End Marker down the old tunnel
    The duty is that of TS 23.401 clause 5.5.1.1: an SGW's at a change of eNB, and a PGW's at a change of SGW.

    Scenario Outline: <node>: switch of <kind> after <history>
      Given a context of kind <kind>
      And the context has been through <history>
      When the downlink tunnel is switched
      Then the old tunnel gets an End Marker
      And every active context works

      @sgw
      Examples:
        | node | kind      | history            |
        | SGW  | IPv4      | nothing            |
        | SGW  | IPv6      | a new user address |
        | SGW  | secondary | nothing            |

      @pgw @needs=end-marker
      Examples:
        | node | kind      | history    |
        | PGW  | IPv4      | nothing    |
        | PGW  | secondary | a new peer |

  @29.281/7.3.2-6 @shall @basis=reading @upf @interface=n9 @relaying
  Rule: An intermediate UPF passes the anchor's End Marker on
    TS 29.244 clause 8.2.64 has it keep the message type, so that the End Marker can reach the old gNB.

    Scenario Outline: End Marker from the anchor on <kind> after <history>
      Given a context of kind <kind>
      And the context has been through <history>
      And an End Marker
      And it goes down
      When it is sent
      Then an End Marker comes down the tunnel

      Examples:
        | kind   | history            |
        | IPv4   | nothing            |
        | IPv6   | a new TEID         |
        | IPv4v6 | a new user address |

  @29.281/7.3.2-8 @shall @basis=reading
  Rule: At a path switch, no tunnel but the old one gets an End Marker
    A peer may drop what comes on a tunnel after its End Marker, so one on a tunnel in use can cut the session off.

    Scenario Outline: The other tunnels of <node>
      Given a context of kind IPv4
      And the downlink tunnel is switched
      And the old tunnel gets an End Marker
      Then no other tunnel gets an End Marker

      @sgw
      Examples:
        | node   |
        | an SGW |

      @pgw @upf @interface=s5,n3,n9 @needs=end-marker
      Examples:
        | node      |
        | an anchor |

      @upf @interface=n9 @relaying @needs=end-marker
      Examples:
        | node                |
        | an intermediate UPF |

  @29.281/7.3.2-9 @shall @basis=reading @base-station @needs=tunnels,handover
  Rule: After a path switch, the source base station passes the End Marker on to the forwarding tunnel
    An eNB's duty is that of TS 23.401 clause 5.5.1.1.2. Clause 7.3.2.3 leaves a gNB's to TS 23.502.

    Scenario: End Marker on the old path
      Given the node forwards the context's downlink
      And an End Marker
      When it is sent
      Then the forwarding tunnel gets an End Marker
