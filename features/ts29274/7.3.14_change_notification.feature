@gateway @interface=s5 @since=11 @needs=change-notification
Feature: TS 29.274 clause 7.3.14 and 7.3.15, Change Notification

  @29.274/7.3.14-1 @shall
  Rule: A gateway that has Change Notification accepts one, and the session goes on
    The feature is optional for an SGW, and a PGW is sent the message only if it has asked for reports.

    @proves=change-notification
    Scenario: The mobile is in another cell
      Given a Change Notification Request
      When it is sent
      Then the node accepts it

    Scenario Outline: A report for <kind> after <history>
      Given a context of kind <kind>
      And the context has been through <history>
      And a Change Notification Request
      When it is sent
      Then the node accepts it
      And life goes on

      Examples:
        | kind      | history    |
        | IPv4      | nothing    |
        | IPv6      | a new peer |
        | secondary | nothing    |

  @29.274/7.3.14-2 @shall
  Rule: A Change Notification Request with header TEID 0 finds its connection by the IMSI and the Linked EBI
    Peers of early releases send it that way.

    Scenario: TEID 0
      Given a Change Notification Request
      And its TEID is 0
      When it is sent
      Then the node accepts it
      And nothing has changed

    @sgw
    Scenario: TEID 0 for the second connection of a mobile
      Given an active context
      And another active context of the same subscriber
      And a Change Notification Request for the second context
      And its TEID is 0
      When it is sent
      Then it is passed on with its EBI unchanged
      And the node accepts it

  @29.274/7.3.14-3 @shall @sgw
  Rule: An SGW passes a Change Notification Request on to the connection's PGW, with what the MME reports

    Scenario Outline: <ies> of a report reach the PGW
      Given an active context with EBI 9
      And a Change Notification Request
      When it is sent
      Then it is passed on with its <ies> unchanged

      Examples:
        | ies           |
        | IMSI, EBI     |
        | RAT Type, ULI |

    Scenario Outline: The <ie> of a report reaches the PGW
      Given a Change Notification Request
      And its <ie> has value "<value>"
      When it is sent
      Then it is passed on with its <ie> unchanged

      Examples:
        | ie  | value              |
        | MEI | 5396100000000010   |
        | UCI | 00f110 01234567 41 |

    Scenario: A report for the second connection of a mobile
      Given an active context
      And another active context of the same subscriber
      And a Change Notification Request for the second context
      When it is sent
      Then it is passed on with its EBI unchanged

  @29.274/7.3.15-1 @shall
  Rule: A Change Notification Response repeats the IMSI and the MEI of its request

    Scenario: The IMSI comes back
      Given a Change Notification Request
      When it is sent
      And the node accepts it
      Then the answer's IMSI is as in the request

    Scenario: The MEI comes back
      Given a Change Notification Request
      And its MEI has value "5396100000000010"
      When it is sent
      And the node accepts it
      Then the answer's MEI is as in the request

  @29.274/7.3.15-2 @shall
  Rule: A Change Notification Request for an unknown mobile is not accepted
    The clause has both a silent discard and the cause "IMSI/IMEI not known", so either passes.

    Scenario: TEID 0 and an unknown IMSI
      Given an active context
      And a Change Notification Request for an unknown context
      And its TEID is 0
      When it is sent
      Then the request is not accepted
      And nothing has changed

  @29.274/7.3.15-3 @shall @basis=reading @sgw
  Rule: An SGW passes on the PGW's answer to a Change Notification Request
    The MME stops its reports when told to, and ends a connection that the PGW does not know.

    Scenario: The PGW wants no more reports
      Given a Change Notification Request
      And the tester withholds its answer to the next Change Notification Request
      And it is sent
      And it is passed on
      And the node is one that waits for the next hop
      And a Change Notification Response
      And its Change Reporting Action has value "00"
      When it is sent
      Then it is passed on with its Change Reporting Action unchanged

    Scenario: The PGW does not know the IMSI
      Given a Change Notification Request
      And the tester withholds its answer to the next Change Notification Request
      And it is sent
      And it is passed on
      And the node is one that waits for the next hop
      And a Change Notification Response
      And its Cause has value "60 00"
      When it is sent
      Then it is passed on
      And the answer's Cause is "60 01"
