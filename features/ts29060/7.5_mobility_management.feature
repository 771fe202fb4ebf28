@sgsn
Feature: TS 29.060 clause 7.5, mobility management

  @29.060/7.5.2-1 @shall
  Rule: An Identification Request for an unknown mobile is refused with cause 194

    @proves=identification
    Scenario: Identification of an unknown P-TMSI
      Given an Identification Request
      When it is sent
      Then the node answers with cause "IMSI/IMEI not known"

  @29.060/7.5.2-2 @shall @needs=mobile
  Rule: A known mobile is identified by its IMSI, if the signature is right

    Scenario: Identification with the right signature
      Given an Identification Request for the attached mobile
      When it is sent
      Then the node answers with cause "Request accepted"
      And the answer's IMSI is "{attached IMSI}"

    Scenario: Identification with a wrong signature
      Given an Identification Request for the attached mobile
      And its P-TMSI Signature has value "010203"
      When it is sent
      Then the node answers with cause "P-TMSI Signature mismatch"

  @29.060/7.5.2-3 @shall @sender
  Rule: A refusal to identify or hand over a mobile has the Cause alone
    After a signature mismatch, an SGSN Context Response adds the IMSI and may add a control address.

  @29.060/7.5.3-1 @shall
  Rule: An SGSN Context Request that names no mobile is refused with cause 202

    Scenario: No IMSI, TLLI or P-TMSI
      Given an SGSN Context Request
      And it lacks P-TMSI
      When it is sent
      Then the node answers with cause "Mandatory IE missing"

  @29.060/7.5.3-2 @shall @untested
  Rule: In a pool, a request for another member's mobile is relayed with a lower Hop Counter
    It takes a second SGSN and the pool's configuration.

  @29.060/7.5.4-1 @shall
  Rule: An SGSN Context Request for an unknown mobile is refused with cause 194

    @proves=sgsn-context @invalid
    Scenario: Context of an unknown P-TMSI
      Given an SGSN Context Request
      When it is sent
      Then the node answers with cause "IMSI/IMEI not known"

    Scenario: Context of an unknown IMSI
      Given an SGSN Context Request
      And it lacks P-TMSI
      And it also carries IMSI with value "{other IMSI}"
      And it also carries MS Validated with value "ff"
      When it is sent
      Then the node answers with cause "IMSI/IMEI not known"

  @29.060/7.5.4-2 @shall @needs=mobile
  Rule: A known mobile's contexts are handed over, if the signature is right
    The tester acknowledges with a failure, so the mobile stays where it is.

    Scenario: Context with the right signature
      Given an SGSN Context Request for the attached mobile
      When it is sent
      Then the node answers with cause "Request accepted"
      And the answer has IMSI, TEID Control Plane, MM Context, GSN Address
      When an SGSN Context Acknowledge
      And it is sent
      Then the node keeps working

    Scenario: Context with a wrong signature
      Given an SGSN Context Request for the attached mobile
      And its P-TMSI Signature has value "010203"
      When it is sent
      Then the node answers with cause "P-TMSI Signature mismatch"
      And the answer's IMSI is "{attached IMSI}"

  @29.060/7.5.5-1 @shall @needs=mobile,t3
  Rule: An accepting SGSN Context Response is repeated until it is acknowledged
    The test's mobile must have an active context.

    Scenario: No acknowledgement comes
      Given an SGSN Context Request for the attached mobile
      When it is sent
      And the node accepts it
      Then the node repeats it N3 times in all

    Scenario: The acknowledgement comes
      Given an SGSN Context Request for the attached mobile
      When it is sent
      And the node accepts it
      And an SGSN Context Acknowledge
      And it is sent
      Then the node repeats it no more

  @29.060/7.5.5-2 @shall @untested
  Rule: User data is forwarded only after the SGSN Context Acknowledge
    Forwarding would move the test's mobile to the tester for good.

  @29.060/7.5.7-1 @shall @basis=reading
  Rule: A Forward Relocation Request is answered
    The target is one that the node does not serve, so any cause passes but 194: the subscriber is new by design.
    An SGSN without relocation may count this request and the next as unexpected (11.1.4), so both only warn.

    Scenario: Relocation to an unknown RNC
      Given a Forward Relocation Request
      When it is sent
      Then the node answers
      And the answer's Cause is not "c2"

  @29.060/7.5.10-1 @shall @basis=reading
  Rule: A Relocation Cancel Request for an unknown mobile is refused with cause 194

    Scenario: Cancel for an unknown IMSI
      Given a Relocation Cancel Request
      When it is sent
      Then the node answers with cause "IMSI/IMEI not known"
