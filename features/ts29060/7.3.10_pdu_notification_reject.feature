@gsn
Feature: TS 29.060 clause 7.3.10, PDU Notification Reject

  @29.060/7.3.10-1 @shall @basis=reading @ggsn @needs=network-activation
  Rule: A PDU Notification Reject Request is answered
    The reject follows no notification here, and may count as unexpected (11.1.4), so silence only warns.

    @proves=pdu-notification-reject @invalid
    Scenario: The mobile refuses
      Given a PDU Notification Reject Request
      When it is sent
      Then the request is carried out

  @29.060/7.3.10-2 @shall @sgsn @untested
  Rule: An SGSN whose mobile refuses or stays silent sends the reject, with the notification's TEID and APN
    It takes a mobile that can be paged and told to refuse.
