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

  @29.274/7.2.11.3-1 @clause=7.2.11.2 @shall @untested
  Rule: An SGW holds a Downlink Data Notification back for the delay or buffering time that the MME has given
    A breach would show as a notification that comes too early. The tester gives neither time: the delay would hold for
    all of its mobiles, and extended buffering is an optional feature.
