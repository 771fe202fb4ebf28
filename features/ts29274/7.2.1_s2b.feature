@pgw @interface=s2b @since=10
Feature: TS 29.274 clause 7.2, a PGW on S2b

  @29.274/7.2.1-12 @shall @basis=reading
  Rule: A connection that is handed over between WLAN and LTE keeps its addresses
    The Handover Indication asks for that, and TS 23.402 has the procedures. The tester is then an SGW too.

    @proves=handover-to-lte
    Scenario: From WLAN to LTE
      Given a session of kind IPv4 on WLAN
      Then the context is handed over to LTE

    @proves=handover-to-wlan
    Scenario: From LTE to WLAN
      Given a session of kind IPv4 on LTE
      Then the context is handed over to WLAN

    Scenario Outline: The addresses of <kind> from <old> to <new>
      Given a session of kind <kind> on <old>
      Then the context is handed over to <new>
      And the mobile has kept its addresses

      Examples:
        | kind   | old  | new  |
        | IPv4   | WLAN | LTE  |
        | IPv6   | WLAN | LTE  |
        | IPv4v6 | WLAN | LTE  |
        | IPv4   | LTE  | WLAN |
        | IPv6   | LTE  | WLAN |
        | IPv4v6 | LTE  | WLAN |

    Scenario Outline: The addresses from <old> to <new> under another EBI
      Given a session of kind IPv4 on <old>
      Then the context is handed over to <new> under another EBI
      And the mobile has kept its addresses

      Examples:
        | old  | new  |
        | WLAN | LTE  |
        | LTE  | WLAN |

  @29.274/7.2.1-13 @shall @needs=ping
  Rule: After a handover, the packets of each of the mobile's addresses take the new access
    The mobile goes on using the IPv6 prefix that it has, where the PGW has granted that again.

    Scenario Outline: Packets of <kind> from <old> to <new>
      Given a session of kind <kind> on <old>
      When the context is handed over to <new>
      Then the context is alive

      Examples:
        | kind   | old  | new  |
        | IPv4   | WLAN | LTE  |
        | IPv4v6 | WLAN | LTE  |
        | IPv4   | LTE  | WLAN |
        | IPv4v6 | LTE  | WLAN |

      @needs=ping6
      Examples:
        | kind | old  | new  |
        | IPv6 | WLAN | LTE  |
        | IPv6 | LTE  | WLAN |

    Scenario Outline: <kind> goes from <old> to <new> and back
      Given a session of kind <kind> on <old>
      And another active context
      When the context is handed over to <new>
      And the node is one that releases the old access
      And the context is handed over to <old>
      Then every active context works
      And every context can be deleted

      Examples:
        | kind   | old  | new  |
        | IPv4   | WLAN | LTE  |
        | IPv4v6 | LTE  | WLAN |

    Scenario Outline: Packets on <new> once <old> has been released
      Given a session of kind IPv4 on <old>
      When the context is handed over to <new>
      And the node is one that releases the old access
      Then the context is alive

      Examples:
        | old  | new  |
        | WLAN | LTE  |
        | LTE  | WLAN |

  @29.274/7.2.1-14 @shall @since=11
  Rule: The EBIs of a mobile on S2b and on S5 are apart, so the same one on both is no collision
    The two connections go to different APNs.

    @needs=apn-other-network
    Scenario: EBI 5 on WLAN, then on LTE
      Given a session of kind IPv4 on WLAN
      When the mobile opens a session on LTE with the same EBI
      Then the first context is alive

  @29.274/7.2.1-15 @shall
  Rule: A Create Session Request with what only an ePDG sends is accepted

    Scenario Outline: Attach over WLAN with <what>
      Given a Create Session Request
      And its <ie> has value "<value>"
      When it is sent
      Then the request is carried out, or refused on grounds of policy

      Examples:
        | what                       | ie          | value                   |
        | the RAT type Virtual       | RAT Type    | 07                      |
        | the mobile's local address | IP Address  | cb007139                |
        | an APCO                    | IE type 163 | 80 000d00 000300 000c00 |

  @29.274/7.2.2-18 @may @needs=dns
  Rule: A PGW that answers an APCO gives the DNS servers that it asks for

    Scenario: An APCO that asks for IPv4 DNS servers
      Given a Create Session Request
      And it also carries IE type 163 with value "80 000d00"
      When it is sent
      And the node accepts it
      Then any APCO of the answer has the IPv4 DNS servers

  @29.274/7.2.7-10 @shall @basis=reading @since=11
  Rule: A Modify Bearer Request that tells of the mobile's new address in the WLAN is accepted
    An ePDG sends it after an update of the IPsec tunnel, where its policy says so. A PGW need not have the procedure.

    @proves=update
    Scenario: A new UE Local IP Address
      Given a Modify Bearer Request
      When it is sent
      Then the node is one that serves such a request

  @29.274/7.2.7-11 @shall @basis=reading @needs=ping
  Rule: In a handover to LTE, the downlink stays on the WLAN until the Modify Bearer Request
    TS 23.401 clause 5.3.2.1 has the switch at step 23a, once the radio bearer is there.

    Scenario: A ping between the two requests
      Given a session of kind IPv4 on WLAN
      When the context begins its handover to LTE
      Then no downlink packet takes the new access yet

  @29.274/7.2.7-12 @shall @needs=ping
  Rule: A PGW ignores the Bearer Contexts of a Modify Bearer Request that has the Handover Indication

    Scenario: Another user F-TEID beside the Handover Indication
      Given a session of kind IPv4 on WLAN
      And the context begins its handover to LTE
      When the handover is completed, with another user F-TEID
      Then the context is alive

  @29.274/7.2.9.2-5 @shall @basis=reading
  Rule: After a handover, the PGW releases the connection on the old access
    TS 23.402 has the duty. The request has to come within the time that the tester waits for a reply.

    Scenario Outline: The release of <old>
      Given a session of kind IPv4 on <old>
      When the context is handed over to <new>
      Then the node releases the old access

      Examples:
        | old  | new  |
        | WLAN | LTE  |
        | LTE  | WLAN |

  @29.274/7.2.9.2-6 @shall
  Rule: The Delete Bearer Request that follows a handover has the cause for that direction

    Scenario Outline: The cause for the release of <old>
      Given a session of kind IPv4 on <old>
      When the context is handed over to <new>
      And the node is one that releases the old access
      Then the request's Cause is "<cause> 00"

      Examples:
        | old  | new  | cause |
        | WLAN | LTE  | 0a    |
        | LTE  | WLAN | 04    |
