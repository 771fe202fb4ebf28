@sgsn
Feature: TS 29.060 clause 7.3.9, PDU Notification Response

  @29.060/7.3.9-1 @shall
  Rule: A PDU Notification for an unknown subscriber is refused

    @proves=pdu-notification
    Scenario: Unknown IMSI
      Given a PDU Notification Request
      When it is sent
      Then the node answers with cause "IMSI/IMEI not known" or "MS is GPRS detached" or "Service not supported"
