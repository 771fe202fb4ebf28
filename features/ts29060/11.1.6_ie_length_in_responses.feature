@sgsn @since=9
Feature: TS 29.060 clause 11.1.6, invalid IE length

  @29.060/11.1.6-5 @shall @needs=activate,uplink
  Rule: Surplus octets of an IE in a response are cut off

    Scenario: Create response with a QoS Profile of 40 octets
      When the node is told to activate a context
      And a Create PDP Context Response
      And its QoS Profile has value "02 23921f 7396804874fb4040 {28 zeros}"
      And it is sent
      Then the context is alive
