@sgw
Feature: TS 29.274 clause 7.2.12 to 7.2.25, an SGW in handovers

  @29.274/7.2.18-1 @shall
  Rule: A request for indirect data forwarding tunnels is accepted, or refused on grounds of policy
    Where it is not accepted, the other Rules on forwarding do not apply.

    @proves=indirect-forwarding
    Scenario: S1 handover with indirect forwarding
      Then the node accepts a Create Indirect Data Forwarding Tunnel Request, or refuses it on grounds of policy

  @29.274/7.2.18-2 @shall @needs=indirect-forwarding
  Rule: A forwarding tunnel carries its bearer's packets to the target that the MME has named

    @proves=indirect-delivery
    Scenario: A downlink packet from the source eNB
      Given a Create Indirect Data Forwarding Tunnel Request
      And it is sent
      And the node accepts it
      And the source eNB forwards a G-PDU
      When it is sent
      Then it reaches the target eNB

    @needs=second-local
    Scenario: The target eNB has another address
      Given a Create Indirect Data Forwarding Tunnel Request
      And it names the second address for user traffic
      And it is sent
      And the node accepts it
      And the source eNB forwards a G-PDU
      When it is sent
      Then it reaches the target eNB

    Scenario Outline: The <which> of two bearers
      Given an active context
      And a secondary context
      And a Create Indirect Data Forwarding Tunnel Request
      And it is sent
      And the node accepts it
      And the source eNB forwards a G-PDU of the <which> context
      When it is sent
      Then it reaches the target eNB

      Examples:
        | which  |
        | first  |
        | second |

    Scenario Outline: Tunnels for both directions, and a <direction> packet
      Given a Create Indirect Data Forwarding Tunnel Request
      And it asks for uplink forwarding too
      And it is sent
      And the node accepts it
      And the source eNB forwards <packet>
      When it is sent
      Then it reaches the target eNB

      Examples:
        | direction | packet                 |
        | downlink  | a G-PDU                |
        | uplink    | a G-PDU for the uplink |

    Scenario: The second handover of a mobile
      Given a Delete Indirect Data Forwarding Tunnel Request
      And it is sent
      And the node accepts it
      And a Create Indirect Data Forwarding Tunnel Request
      And it is sent
      And the node accepts it
      And the source eNB forwards a G-PDU
      When it is sent
      Then it reaches the target eNB

  @29.274/7.2.18-3 @shall @basis=reading @needs=indirect-forwarding
  Rule: A forwarding tunnel carries End Markers, and the PDCP number of each packet
    The target eNB needs both to put the packets in order (TS 23.401 clause 5.5.1.2.2).

    Scenario: An End Marker from the source eNB
      Given a Create Indirect Data Forwarding Tunnel Request
      And it is sent
      And the node accepts it
      And the source eNB forwards an End Marker
      When it is sent
      Then it reaches the target eNB

    Scenario: A packet with its PDCP number
      Given a Create Indirect Data Forwarding Tunnel Request
      And it is sent
      And the node accepts it
      And the source eNB forwards a G-PDU
      And it carries extension header 0xC0
      When it is sent
      Then it reaches the target eNB, with its extension headers

  @29.274/7.2.18-4 @shall @basis=reading @needs=indirect-forwarding
  Rule: Forwarding tunnels leave the session as it is, also where the MME never deletes them

    Scenario: The session beside a forwarding tunnel
      Given a Create Indirect Data Forwarding Tunnel Request
      When it is sent
      And the node accepts it
      Then life goes on

    Scenario: A second request with no deletion between
      Given a Create Indirect Data Forwarding Tunnel Request
      And it is sent
      And the node accepts it
      And a Create Indirect Data Forwarding Tunnel Request
      When it is sent
      Then the node answers
      And life goes on

    Scenario: Forwarding for one of a mobile's two connections
      Given an active context
      And a Create Indirect Data Forwarding Tunnel Request
      And another active context of the same subscriber
      When it is sent
      And the node accepts it
      Then life goes on

    Scenario: A connection that is opened while the tunnels stand
      Given a Create Indirect Data Forwarding Tunnel Request
      And it is sent
      And the node accepts it
      And another active context of the same subscriber
      And a Delete Indirect Data Forwarding Tunnel Request
      When it is sent
      Then the node answers
      And life goes on

    @invalid
    Scenario: Forwarding for a bearer that the mobile does not have
      Given a Create Indirect Data Forwarding Tunnel Request
      And its EBI in the Bearer Context has value "{unused EBI from 13}"
      When it is sent
      Then the node answers
      And nothing has changed
      And life goes on

  @29.274/7.2.18-5 @shall @basis=reading @needs=indirect-forwarding
  Rule: An SGW forwards for a mobile that has another SGW, and gives the MME a control F-TEID for that
    The request has header TEID 0. An SGW may refuse it on grounds of policy.

    Scenario: Forwarding for a mobile without a session
      Given a Create Indirect Data Forwarding Tunnel Request for a relocated context
      When it is sent
      Then the node is one that serves such a request
      And the answer has F-TEID
      Given the source eNB forwards a G-PDU
      When it is sent
      Then it reaches the target eNB
      And a Delete Indirect Data Forwarding Tunnel Request
      And it is sent
      And the node accepts it

  @29.274/7.2.19-1 @shall @needs=indirect-forwarding
  Rule: The acceptance has an F-TEID for downlink forwarding for each bearer
    A partial acceptance needs none for a bearer that it refuses.

    Scenario Outline: The forwarding tunnels of <kind>
      Given a context of kind <kind>
      And a Create Indirect Data Forwarding Tunnel Request
      When it is sent
      And the node accepts it
      Then the answer has a forwarding tunnel for each bearer

      Examples:
        | kind      |
        | IPv4      |
        | secondary |

  @29.274/7.2.12-1 @shall @needs=indirect-forwarding
  Rule: A Delete Indirect Data Forwarding Tunnel Request ends the forwarding, and nothing else

    Scenario: The handover is over
      Given a Delete Indirect Data Forwarding Tunnel Request
      When it is sent
      Then the node accepts it
      And life goes on

    Scenario: A packet after the handover
      Given a Delete Indirect Data Forwarding Tunnel Request
      When it is sent
      And the node accepts it
      Then the forwarding has ended

    Scenario: A second deletion
      Given a Delete Indirect Data Forwarding Tunnel Request
      And it is sent
      And the node accepts it
      And a Delete Indirect Data Forwarding Tunnel Request
      When it is sent
      Then the node answers
      And life goes on

  @29.274/7.2.7-14 @shall
  Rule: An SGW passes the Handover Indication on to the PGW
    Only then does the PGW move the downlink from the WLAN (TS 23.401 clause 5.3.2.1, step 23a).

    Scenario: The Create Session Request of a handover from WLAN
      Given a Create Session Request
      And its Indication has value "200000"
      When it is sent
      Then it is passed on
      And the request's Indication has bit 6 set

    Scenario: The Modify Bearer Request of a handover from WLAN
      Given a Create Session Request
      And its Indication has value "200000"
      And it is sent
      And the node accepts it
      And a Modify Bearer Request
      And it lacks ULI, RAT Type
      And its Indication has value "200000"
      When it is sent
      Then it is passed on
      And the request's Indication has bit 6 set
      And the request is carried out

  @29.274/7.2.24-1 @shall @since=10 @needs=modify-access-bearers
  Rule: Modify Access Bearers moves the S1-U bearers of all of a mobile's connections at once
    The message is optional. An SGW that has it says so in its Echo Response.

    @proves=modify-access-bearers
    Scenario: X2 handover by Modify Access Bearers
      Given a Modify Access Bearers Request
      When it is sent
      Then the node accepts it

    Scenario: Two connections and a dedicated bearer move
      Given an active context
      And a secondary context
      And another active context of the same subscriber
      And a Modify Access Bearers Request
      When it is sent
      Then the node accepts it
      And every active context works

    Scenario: Service request by Modify Access Bearers
      Given a Release Access Bearers Request
      And it is sent
      And the node accepts it
      And a Modify Access Bearers Request
      When it is sent
      Then the request is carried out
      And life goes on

    @basis=reading
    Scenario: The old eNB gets an End Marker
      Given a Modify Access Bearers Request
      When it is sent
      And the node accepts it
      Then the old tunnel gets an End Marker

  @29.274/7.2.25-1 @shall @since=10 @needs=modify-access-bearers
  Rule: A Modify Access Bearers Response has each bearer's S1-U F-TEID, unchanged

    Scenario: The SGW's F-TEID after Modify Access Bearers
      Given a Modify Access Bearers Request
      When it is sent
      And the node accepts it
      Then the answer has F-TEID in the Bearer Context
      And the answer's F-TEID in the Bearer Context is as at creation

  @29.274/7.2.25-2 @shall @since=11 @needs=modify-access-bearers
  Rule: For a suspended mobile, Modify Access Bearers gets "Modifications not limited to S1-U bearers"

    Scenario: Modify Access Bearers during a call
      Given a Suspend Notification
      And it is sent
      And the node accepts it
      And a Modify Access Bearers Request
      When it is sent
      Then the node answers with cause "Modifications not limited to S1-U bearers"
