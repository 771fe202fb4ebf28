@gtp-u @since=8
Feature: TS 29.281 clause 7.3.2, End Marker

  @29.281/7.3.2-1 @shall @basis=quoted
  Rule: An End Marker for an unknown TEID is ignored

    Scenario: End Marker on an unknown TEID
      Given an End Marker for an unknown context
      When it is sent
      Then it is discarded

  @29.281/7.3.2-2 @should @basis=reading @endpoint @needs=tunnel
  Rule: An End Marker on a tunnel draws no reply
    Later G-PDUs on that tunnel may be dropped or delivered.

    @needs=tunnels
    Scenario: End Marker on an active tunnel
      Given an End Marker
      When it is sent
      Then it is discarded

  @29.281/7.3.2-3 @shall @basis=quoted @upf @needs=end-marker
  Rule: At a path switch the old tunnel gets an End Marker
    That it follows the last G-PDU is not checked, as no downlink is in flight.

    Scenario: Switch to a new TEID
      Given an active context
      When the downlink tunnel is switched
      Then the old tunnel gets an End Marker
      And nothing has changed

    @needs=second-local
    Scenario: Switch to another gNB
      Given an active context
      When the downlink tunnel is switched to the second address
      Then the old tunnel gets an End Marker
      And nothing has changed

  @29.281/7.3.2-4 @shall @basis=quoted @untested
  Rule: End Markers at an SGW, at an MME and in forwarding between 5GS and EPS
    They follow GTPv2 or NGAP procedures that the suite does not run.
