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

  @29.281/4.3.0-2 @shall @basis=reading @endpoint @sgw @needs=tunnel,ping,second-local
  Rule: A G-PDU from another sender does not move the tunnel's downlink
    It may be delivered or dropped.

    Scenario: The tunnel is fed from two addresses
      Given a G-PDU
      And it comes from the second address
      When it is sent
      Then the node keeps working
      And any reply comes down the tunnel
      And the context is alive

    Scenario Outline: <node>: the downlink of <kind> stays after <history>
      Given a context of kind <kind>
      And the context has been through <history>
      And a G-PDU
      And it comes from the second address
      When it is sent
      Then the node keeps working
      And every active context works

      @ggsn
      Examples:
        | node | kind      | history                                     |
        | GGSN | IPv4      | nothing                                     |
        | GGSN | IPv6      | a new TEID                                  |
        | GGSN | IPv4v6    | a new QoS                                   |
        | GGSN | secondary | a new TEID, then a new TEID                 |
        | GGSN | IPv4      | a new user address, then a new user address |
        | GGSN | IPv6      | a new peer, then a new peer                 |
        | GGSN | IPv4v6    | a sibling made                              |
        | GGSN | secondary | a sibling deleted                           |
        | GGSN | IPv4      | being made anew                             |

      @gateway
      Examples:
        | node    | kind      | history                                     |
        | gateway | IPv4      | nothing                                     |
        | gateway | IPv6      | a new TEID                                  |
        | gateway | IPv4v6    | a new QoS                                   |
        | gateway | secondary | a new TEID, then a new TEID                 |
        | gateway | IPv4      | a new user address, then a new user address |
        | gateway | IPv6      | a new peer, then a new peer                 |
        | gateway | IPv4v6    | a sibling made                              |
        | gateway | secondary | a sibling deleted                           |
        | gateway | IPv4      | being made anew                             |

      @upf
      Examples:
        | node | kind   | history                                     |
        | UPF  | IPv6   | nothing                                     |
        | UPF  | IPv4v6 | a new TEID                                  |
        | UPF  | IPv4   | a new TEID, then a new TEID                 |
        | UPF  | IPv6   | a new user address, then a new user address |
        | UPF  | IPv4v6 | a new peer, then a new peer                 |
        | UPF  | IPv4   | a neighbour made                            |
        | UPF  | IPv6   | a neighbour deleted                         |

      @user-plane
      Examples:
        | node       | kind | history                                     |
        | user plane | IPv4 | a new TEID                                  |
        | user plane | IPv4 | a new TEID, then a new TEID                 |
        | user plane | IPv4 | a new user address, then a new user address |
        | user plane | IPv4 | a neighbour made                            |
        | user plane | IPv4 | a neighbour deleted                         |

      @base-station
      Examples:
        | node         | kind | history             |
        | base station | IPv4 | a neighbour deleted |

  @29.281/4.3.0-3 @shall @clause=5.1 @ggsn @gateway @upf @base-station @needs=tunnels
  Rule: Tunnels on one address never share a TEID
    Clause 4.2.1 says so too. This is the test of TS 33.250 clause 4.2.2.4 and TS 33.513 clause 4.2.2.6, which ask for
    the node's full load.

    Scenario: Data TEIDs of two tunnels
      Given an active context
      And another active context
      Then all contexts have different data TEIDs

    Scenario: Data TEIDs of twelve tunnels
      Given 12 contexts, with every third deleted and made anew
      Then all contexts have different data TEIDs

    @ggsn @gateway @needs=secondary
    Scenario: Data TEIDs within one connection
      Given an active context
      And a secondary context
      Then all contexts have different data TEIDs

    @ggsn @gateway @upf @needs=load
    Scenario: Data TEIDs under load
      Given as many contexts as the load setting asks for
      Then all contexts have different data TEIDs

  @29.281/4.3.1-1 @shall @sender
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

  @29.281/4.3.1-2 @shall @basis=reading @since=8 @ggsn @needs=ping
  Rule: The numbers of a GGSN's downlink G-PDUs rise
    No start or step is set. Clause 5.1 has them rise where order matters.

    Scenario: Three pings through a new tunnel
      Given an active context
      Then downlink packets are numbered in rising order

  @29.281/4.3.1-3 @should @basis=reading @gateway @user-plane @upf @base-station @needs=tunnel,ping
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

  @29.281/4.3.1-4 @shall @sender
  Rule: A sequence number names one Echo Request on a path
    Clause 11 says the same of open requests. An equal request counts as a retransmission, unless the first was answered
    a minute before.

  @29.281/4.3.1-5 @shall @since=8 @gsn @untested
  Rule: A GSN puts user packets back in order where their QoS asks for it
    It may also drop those that are out of sequence, and no time is set for which it must wait.

  @29.281/4.2.4-2 @shall @sender
  Rule: A G-PDU holds one whole IP packet or fragment, and nothing behind it
    Clause 7.1 bars IEs from it too, also at a base station. A T-PDU that is no IP packet is not judged.
