@gtp-u
Feature: TS 29.281 clause 4.3, protocol entities and sequence numbers

  @29.281/4.3.0-1 @should @basis=policy @user-plane @needs=tunnel,ping,second-local
  Rule: A tunnel is found by its TEID, whatever the source address
    The standard lets several senders feed one TEID, but does not make a node accept one that it was not told of.

    Scenario: G-PDU from another address is delivered
      Given a G-PDU
      And it comes from the second address
      When it is sent
      Then the packet is delivered

  @29.281/4.3.0-2 @shall @basis=reading @endpoint @needs=tunnel,ping,second-local
  Rule: A G-PDU from another sender does not move the tunnel's downlink
    It may be delivered, dropped or answered with an Error Indication.

    Scenario: The tunnel is fed from two addresses
      Given a G-PDU
      And it comes from the second address
      When it is sent
      Then the node keeps working
      And any reply comes down the tunnel
      And the context is alive

  @29.281/4.3.0-3 @shall @ggsn @upf
  Rule: Tunnels on one address never share a TEID
    TS 33.250 and TS 33.513 have the same test.

    Scenario: Data TEIDs of twelve tunnels
      Given 12 contexts, with every third deleted and made anew
      Then all contexts have different data TEIDs

    @ggsn @needs=secondary
    Scenario: Data TEIDs within one connection
      Given an active context
      And a secondary context
      Then all contexts have different data TEIDs

    @upf @needs=load
    Scenario: Data TEIDs under load
      Given as many contexts as the load setting asks for
      Then all contexts have different data TEIDs

  @29.281/4.3.1-1 @shall @basis=quoted @sender
  Rule: A response repeats the sequence number of its request

    Scenario Outline: Echo Request with sequence number <number>
      Given an Echo Request on GTP-U
      And its sequence number is <number>
      When it is sent
      Then the node answers
      And the node's messages keep this rule

      Examples:
        | number |
        | 0      |
        | 7      |
        | 65535  |

  @29.281/4.3.1-2 @shall @basis=recalled @since=8 @ggsn @needs=ping
  Rule: A GGSN that numbers downlink G-PDUs starts at 0 and counts by 1

    Scenario: Three pings through a new tunnel
      Given an active context
      Then downlink packets are numbered from 0

  @29.281/4.3.1-3 @should @basis=recalled @user-plane @upf @needs=tunnel,ping
  Rule: Gaps in the numbers of G-PDUs are no reason to drop them
    A GGSN may drop them (TS 29.060 clause 9.3.1.1).

    Scenario Outline: First G-PDU numbered <number>
      Given a G-PDU
      And its sequence number is <number>
      When it is sent
      Then the packet is delivered

      Examples:
        | number |
        | 0x1234 |
        | 65535  |
