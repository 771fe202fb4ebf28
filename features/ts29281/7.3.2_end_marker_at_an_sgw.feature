@sgw @since=12
Feature: TS 29.281 clause 7.3.2, the PGW's End Marker at an SGW

  @29.281/7.3.2-7 @shall @basis=reading
  Rule: An SGW passes the PGW's End Marker on to the eNB, and pages no idle mobile for it
    The duty is that of TS 23.401 clause 4.4.3.2. The PGW sends one when the session has moved to another SGW.

    Scenario: End Marker from the PGW
      Given a context of kind IPv4
      And an End Marker
      And it goes down
      When it is sent
      Then an End Marker comes down the tunnel

    Scenario: End Marker for an idle mobile
      Given a Release Access Bearers Request
      And it is sent
      And the node accepts it
      And an End Marker
      And it goes down
      When it is sent
      Then the node sends no Downlink Data Notification
