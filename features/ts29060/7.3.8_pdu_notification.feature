@gsn
Feature: TS 29.060 clause 7.3.8, PDU Notification Request

  @29.060/7.3.8-1 @shall @ggsn @needs=notify
  Rule: A Create that overtakes the PDU Notification Response is handled as usual, and the late response is ignored

    Scenario: Create before the response
      When the node is told to announce downlink data
      And a Create PDP Context Request for the first context
      And it is sent
      Then the request is carried out
      When a PDU Notification Response
      And its Cause has value "c3"
      And it is sent
      Then it is discarded
      And the second context is alive

  @29.060/7.3.8-2 @shall @sgsn @needs=activate
  Rule: A PDU Notification that crosses the SGSN's own Create is accepted

    Scenario: Notification while the Create is unanswered
      When the node is told to activate a context
      And a PDU Notification Request for an active context
      And it is sent
      Then the node answers with cause "Request accepted"
