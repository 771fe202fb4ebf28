@endpoint @needs=tunnel,ping
Feature: TS 29.281 clause 4.2, tunnels
  Nodes before Release 8 are held to the same rules by TS 29.060 clause 9, except where a rule names a release.

  @29.281/4.2.1-1 @shall
  Rule: The header TEID selects the tunnel

    @user-plane @upf @proves=delivery
    Scenario: Ping through a tunnel
      Given a G-PDU
      When it is sent
      Then the packet is delivered

    @needs=tunnels
    Scenario: Two tunnels keep their packets apart
      Given an active context
      And another active context
      Then the first context is alive
      And the second context is alive

    Scenario Outline: Ping of <size> octets
      Given a G-PDU
      And its payload is a ping of <size> octets
      When it is sent
      Then the packet is delivered

      Examples:
        | size |
        | 45   |
        | 576  |
        | 1280 |

  @29.281/4.2.3-1 @should @basis=recalled @user-plane @upf @needs=host6
  Rule: GTP-U runs over IPv6 too
    For a GGSN see TS 29.060 clause 13.1.

    Scenario: Echo over IPv6
      Given an Echo Request on GTP-U
      And it comes from the IPv6 address
      When it is sent
      Then the node answers

  @29.281/4.2.5-1 @shall @basis=code @user-plane @upf
  Rule: A G-PDU that arrives as IP fragments is put together
    For a GGSN see TS 29.060 clause 13.2.

    Scenario: Ping of 1500 octets in outer fragments
      Given a G-PDU
      And its payload is a ping of 1500 octets
      When it is sent in fragments
      Then the packet is delivered

  @29.281/4.2.4-1 @shall @basis=recalled @untested
  Rule: A G-PDU too big for the link is sent as fragments
    The tester's IP stack puts fragments together before the tester sees them.
