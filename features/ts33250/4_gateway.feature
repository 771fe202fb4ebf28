@ggsn @pgw
Feature: TS 33.250 clause 4, security assurance of a gateway
  The cases are written for a PGW. Most need the node to be set up for them, and a setting that says so.

  @33.250/4.2.2.2-1 @shall @needs=blocked-imsi,ping
  Rule: Packets can be filtered for one subscriber and passed for another

    Scenario: A blocked subscriber beside an ordinary one
      Given an active context of the blocked subscriber
      And another active context
      And a G-PDU
      When it is sent
      Then the packet is not delivered
      And the second context is alive

  @33.250/4.2.2.3-1 @shall @pgw
  Rule: No two active bearers have the same Charging ID

    Scenario: The Charging IDs of two sessions
      Given an active context
      And another active context
      Then all contexts have different Charging IDs

    Scenario: The Charging IDs of six sessions, some made anew
      Given 6 contexts, with every third deleted and made anew
      Then all contexts have different Charging IDs

    @needs=secondary
    Scenario: The Charging IDs of a default and a dedicated bearer
      Given an active context
      And a secondary context
      Then all contexts have different Charging IDs

    @needs=load
    Scenario: Charging IDs under load
      Given as many contexts as the load setting asks for
      Then all contexts have different Charging IDs

  @33.250/4.2.2.4-1 @shall @pgw
  Rule: No two active tunnels have the same TEID at one address of the node

    Scenario: The TEIDs of two sessions
      Given an active context
      And another active context
      Then all contexts have different data TEIDs, control TEIDs

    Scenario: The TEIDs of six sessions, some made anew
      Given 6 contexts, with every third deleted and made anew
      Then all contexts have different data TEIDs, control TEIDs

    @needs=secondary
    Scenario: The TEIDs of a default and a dedicated bearer
      Given an active context
      And a secondary context
      Then all contexts have different data TEIDs

    @needs=load
    Scenario: TEIDs under load
      Given as many contexts as the load setting asks for
      Then all contexts have different data TEIDs, control TEIDs

  @33.250/4.2.2.6-1 @shall @untested
  Rule: An idle emergency connection is released
    That takes an emergency APN and a timer of minutes, and the suite makes no emergency connection.

  @33.250/4.2.6.3-1 @shall @needs=address-rest,exhaust-apn
  Rule: A freed address rests for a set time before it is handed out again

    Scenario: The only free address
      Given contexts are created until one is refused
      Then a freed address rests for the time that is set, and no longer

  @33.250/4.2.6.4-1 @shall @needs=apn-isolated,ping
  Rule: Traffic between mobiles can be blocked

    Scenario: Ping between two mobiles of the isolated APN
      Given an active context on the isolated APN
      And another active context on the isolated APN
      And the first context is alive
      And a G-PDU
      And its payload is a ping to the second context
      When it is sent
      Then the packet is not delivered to the second context

  @33.250/4.3.5.1-1 @shall @needs=separate-planes
  Rule: The interface of each plane refuses the other plane's traffic

    Scenario Outline: Echo Request on <plane> to the other plane's address
      Given an active context
      And an Echo Request on <plane>
      When it is sent to the other plane's address
      Then it is discarded

      Examples:
        | plane |
        | GTP-C |
        | GTP-U |

    @needs=ping
    Scenario: G-PDU to the control address
      Given a G-PDU
      When it is sent to the other plane's address
      Then the packet is not delivered

  @33.250/4.3.5.2-1 @shall @needs=apn-other-network,ping
  Rule: An APN's traffic stays in its own network

    Scenario: Ping to a mobile of the other network
      Given an active context
      And another active context on the other network's APN
      And a G-PDU
      And its payload is a ping to the second context
      When it is sent
      Then the packet is not delivered to the second context
