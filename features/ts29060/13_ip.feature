@ggsn
Feature: TS 29.060 clause 13, IP below GTP

  @29.060/13.1-1 @shall @needs=host6
  Rule: A node that offers IPv6 transport serves contexts over it

    Scenario: Create and ping over IPv6
      Given a Create PDP Context Request
      And it comes from the IPv6 address
      And it names the IPv6 address for both
      When it is sent
      Then the request is carried out

  @29.060/13.2-1 @shall @needs=ping
  Rule: A G-PDU that arrives as IP fragments is put together

    Scenario: Ping of 1500 octets in outer fragments
      Given a G-PDU
      And its payload is a ping of 1500 octets
      When it is sent in fragments
      Then the packet is delivered

  @29.060/13.2-2 @shall @untested
  Rule: A downlink packet too big for the link is sent as fragments
    The tester's IP stack puts fragments together before the tester sees them, and clause 9 also lets a GGSN refuse.
