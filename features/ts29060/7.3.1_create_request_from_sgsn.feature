@sgsn
Feature: TS 29.060 clause 7.3.1, Create PDP Context Request

  @29.060/7.3.1-20 @shall @sender
  Rule: A primary Create names the subscriber, the network and the control TEID
    That is IMSI (or IMEI), Selection Mode, TEID Control Plane, End User Address, APN and MSISDN.

    @needs=activate @proves=activate
    Scenario: The SGSN activates a context
      When the node is told to activate a context
      Then the node's messages keep this rule

  @29.060/7.3.1-21 @shall @since=11 @sender
  Rule: A primary Create says where the mobile is
    That is RAI, RAT Type, User Location Information and MS Time Zone.

  @29.060/7.3.1-22 @shall @sender
  Rule: A secondary Create leaves out what the connection already has
    That is IMSI, Selection Mode, End User Address, APN, MSISDN and APN Restriction.

  @29.060/7.3.1-23 @shall @needs=activate
  Rule: The first Create to a GGSN has header TEID 0

    Scenario: First context of a mobile
      When the node is told to activate a context
      Then the request's header TEID is "00000000"

  @29.060/7.3.1-24 @shall @needs=activate,error-indication
  Rule: Downlink packets that overtake the Create response are taken

    @invalid
    Scenario: G-PDU before the response
      When the node is told to activate a context
      And a G-PDU
      And it is sent
      Then the node sends no Error Indication

  @29.060/7.3.1-25 @shall @untested
  Rule: No Create is sent for a context that is active
    Only the mobile can bring this about, by asking twice, and no trigger reaches that far.
