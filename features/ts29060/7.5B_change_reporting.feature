@ggsn @since=7 @needs=change-reporting
Feature: TS 29.060 clause 7.5B, MS Info Change Notification
  The GGSN has not asked for these reports, so one that ignores a plain one is taken to lack the feature.

  @29.060/7.5B.1.1-1 @shall
  Rule: A GGSN takes a notification on the connection's TEID, and on TEID 0 as older SGSNs send it

    @since=11
    Scenario: Notification on the connection's TEID
      Given an MS Info Change Notification Request for an active context
      When it is sent
      Then the node accepts it
      And life goes on

    Scenario: Notification on TEID 0
      Given an MS Info Change Notification Request for an active context
      And its TEID is 0
      When it is sent
      Then the node accepts it
      And life goes on

    Scenario: Notification on TEID 0 with the IMSI alone
      Given an MS Info Change Notification Request for an active context
      And its TEID is 0
      And it lacks NSAPI
      When it is sent
      Then the node accepts it
      And life goes on

  @29.060/7.5B.1.2-1 @shall @since=11 @sender
  Rule: The acceptance of a notification has the IMSI, the IMEI and the Linked NSAPI, if the request had them

    Scenario: Notification with all three
      Given an MS Info Change Notification Request for an active context
      And its IMEI(SV) has value "0001 1000 2143 6510"
      When it is sent
      Then the node's messages keep this rule

  @29.060/7.5B.1.2-2 @shall @basis=reading
  Rule: A notification about an unknown mobile is refused
    The clause lists cause 194 and says what an SGSN does on it, but not when a GGSN has to give it.

    Scenario: Notification for an unknown IMSI on TEID 0
      Given an MS Info Change Notification Request for an unknown context
      And its TEID is 0
      When it is sent
      Then the node answers with cause "IMSI/IMEI not known" or "Non-existent" or "Context not found"
