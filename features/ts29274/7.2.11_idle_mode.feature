@sgw
Feature: TS 29.274 clause 7.2.11 and 7.2.21, idle mode

  @29.274/7.2.21-1 @shall
  Rule: After a Release Access Bearers Request, no packet goes to the old eNB

    @proves=release-access-bearers
    Scenario: S1 release
      Given a Release Access Bearers Request
      When it is sent
      Then the node accepts it

    @basis=reading
    Scenario Outline: Downlink for <kind> after <history>
      Given a context of kind <kind>
      And the context has been through <history>
      And a Release Access Bearers Request
      And it is sent
      And the node accepts it
      And a G-PDU
      And it goes down
      When it is sent
      Then the packet is not delivered

      Examples:
        | kind      | history    |
        | IPv4      | nothing    |
        | IPv6      | a new TEID |
        | secondary | nothing    |

  @29.274/7.2.21-2 @shall @basis=reading
  Rule: A session outlives the release of its access bearers, and works again after a Modify Bearer Request

    Scenario Outline: Service request for <kind>
      Given a context of kind <kind>
      And another active context
      And a Release Access Bearers Request
      And it is sent
      And the node accepts it
      And a Modify Bearer Request
      When it is sent
      Then the request is carried out
      And every active context works

      Examples:
        | kind      |
        | IPv4      |
        | secondary |

  @29.274/7.2.11.1-1 @shall
  Rule: Downlink data for an idle mobile draws a Downlink Data Notification

    Scenario Outline: Downlink for idle <kind> after <history>
      Given a context of kind <kind>
      And the context has been through <history>
      And a Release Access Bearers Request
      And it is sent
      And the node accepts it
      And a G-PDU
      And it goes down
      When it is sent
      Then the node sends a Downlink Data Notification of its own for the first context

      Examples:
        | kind      | history    |
        | IPv4      | nothing    |
        | IPv6      | a new peer |
        | secondary | nothing    |

    Scenario: The second time that the mobile is idle
      Given a Release Access Bearers Request
      And it is sent
      And the node accepts it
      And a G-PDU
      And it goes down
      And it is sent
      And the node sends a Downlink Data Notification of its own for the first context
      And the context has been through a new TEID
      And a Release Access Bearers Request
      And it is sent
      And the node accepts it
      And a G-PDU
      And it goes down
      When it is sent
      Then the node sends a Downlink Data Notification of its own for the first context

  @29.274/7.2.11.1-2 @shall @since=11
  Rule: A Downlink Data Notification has the EBI and the ARP of the bearer that the data came on

    Scenario: Downlink for EBI 9
      Given a Create Session Request
      And its EBI in the Bearer Context has value "09"
      And its Bearer QoS in the Bearer Context has value "6909 {20 zeros}"
      And it is sent
      And the request is carried out
      And a Release Access Bearers Request
      And it is sent
      And the node accepts it
      And a G-PDU
      And it goes down
      When it is sent
      And the node sends a Downlink Data Notification of its own for the first context
      Then the request's EBI is "09"
      And the request's ARP is "69"

  @29.274/7.2.11.1-3 @shall @since=9
  Rule: An Error Indication from the eNB draws a Downlink Data Notification that says so

    Scenario: The eNB has lost the bearer
      Given an Error Indication
      When it is sent
      Then the node sends a Downlink Data Notification of its own for the first context
      And the request's Cause is "06 00"

    @since=11
    Scenario: The notification names the lost bearer
      Given a Create Session Request
      And its EBI in the Bearer Context has value "09"
      And its Bearer QoS in the Bearer Context has value "6909 {20 zeros}"
      And it is sent
      And the request is carried out
      And an Error Indication
      When it is sent
      And the node sends a Downlink Data Notification of its own for the first context
      Then the request's EBI is "09"
      And the request's ARP is "69"

  @29.274/7.2.11.1-4 @shall @since=11
  Rule: Outside the restoration of an MME, a Downlink Data Notification has no Sender F-TEID

    Scenario: The notification for a mobile of a working MME
      Given a Release Access Bearers Request
      And it is sent
      And the node accepts it
      And a G-PDU
      And it goes down
      When it is sent
      And the node sends a Downlink Data Notification of its own for the first context
      Then the request has no F-TEID

  @29.274/7.2.11.1-5 @shall @basis=reading
  Rule: The packet that has paged a mobile is delivered after its service request
    TS 23.401 clause 5.3.4.3 has the SGW buffer it.

    @proves=buffering
    Scenario: The mobile answers the paging
      Given a Release Access Bearers Request
      And it is sent
      And the node accepts it
      And a G-PDU
      And it goes down
      And it is sent
      And the node sends a Downlink Data Notification of its own for the first context
      And a Modify Bearer Request
      When it is sent
      And the node accepts it
      Then the packet that has waited is delivered

  @29.274/7.2.11.3-1 @clause=7.2.11.2 @shall
  Rule: An SGW holds a Downlink Data Notification back for the delay or buffering time that the MME has given
    TS 23.401 clause 5.3.4.2 lets an SGW go by any delay of the last 30 seconds, and extended buffering is optional. So
    each is tested only where it is declared.

    # The delay holds for all mobiles of the MME, until the next Modify Bearer Request gives 0 again.
    @needs=notification-delay,t3 @alone
    Scenario: A delay in a service request
      Given a Modify Bearer Request
      And its Delay Value has value "01"
      And it is sent
      And the node accepts it
      And a Release Access Bearers Request
      And it is sent
      And the node accepts it
      And a G-PDU
      And it goes down
      When it is sent
      And the node sends a Downlink Data Notification of its own for the first context
      Then the request has come no sooner than 0.05 seconds after it
      And the context has been through a new TEID

    @needs=notification-delay,t3 @alone
    Scenario: A delay in the acknowledgement for another mobile
      Given a context of kind IPv4
      And a context of kind IPv4
      And the tester withholds its answer to the next Downlink Data Notification
      And a Release Access Bearers Request
      And it is sent
      And the node accepts it
      And a G-PDU
      And it goes down
      And it is sent
      And the node sends a Downlink Data Notification of its own for the first context
      And a Downlink Data Notification Acknowledge
      And its Delay Value has value "01"
      And it is sent
      And a Release Access Bearers Request for the second context
      And it is sent
      And the node accepts it
      And a G-PDU for the second context
      And it goes down
      When it is sent
      And the node sends a Downlink Data Notification of its own for the second context
      Then the request has come no sooner than 0.05 seconds after it
      And the context has been through a new TEID

    @needs=extended-buffering @since=13
    Scenario: A buffering time of a minute
      Given the tester withholds its answer to the next Downlink Data Notification
      And a Release Access Bearers Request
      And it is sent
      And the node accepts it
      And a G-PDU
      And it goes down
      And it is sent
      And the node sends a Downlink Data Notification of its own for the first context
      And a Downlink Data Notification Acknowledge
      And its EPC Timer has value "21"
      And it is sent
      And a G-PDU
      And it goes down
      When it is sent
      Then the node sends no Downlink Data Notification
      And a Modify Bearer Request
      And it is sent
      And the node accepts it
      And the packet that has waited is delivered

  @29.274/4.2.5-1 @shall
  Rule: A Downlink Data Notification Failure Indication draws no reply

    Scenario Outline: Paging has failed with cause 0x<cause>
      Given a Downlink Data Notification Failure Indication
      And its Cause has value "<cause> 00"
      When it is sent
      Then it is discarded

      Examples:
        | cause |
        | 57    |
        | 59    |
        | 73    |

    Scenario: Paging has failed for an unknown mobile
      Given a Downlink Data Notification Failure Indication for an unknown context
      When it is sent
      Then it is discarded

  @29.274/7.2.11.3-2 @shall @basis=reading
  Rule: After failed paging an SGW drops the buffered packets, keeps the session and pages again for new ones
    TS 23.401 clause 5.3.4.3 has the procedure.

    Scenario: The mobile comes back by itself
      Given a Release Access Bearers Request
      And it is sent
      And the node accepts it
      And a G-PDU
      And it goes down
      And it is sent
      And the node sends a Downlink Data Notification of its own for the first context
      And a Downlink Data Notification Failure Indication
      And it is sent
      And the node keeps working
      And a Modify Bearer Request
      When it is sent
      Then the request is carried out
      And the packet that has waited is dropped
      And life goes on

    Scenario: More data after failed paging
      Given a Release Access Bearers Request
      And it is sent
      And the node accepts it
      And a G-PDU
      And it goes down
      And it is sent
      And the node sends a Downlink Data Notification of its own for the first context
      And a Downlink Data Notification Failure Indication
      And it is sent
      And the node has had time to drop its buffer
      And a G-PDU
      And it goes down
      When it is sent
      Then the node sends a Downlink Data Notification of its own for the first context
