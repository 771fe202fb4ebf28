@gateway
Feature: TS 29.274 clause 7.2.3 to 7.2.6, dedicated bearers

  @29.274/7.2.3-1 @shall @sender
  Rule: Each Bearer Context of a Create Bearer Request has EBI 0

  @29.274/7.2.3-2 @shall @pgw @sender
  Rule: A PGW's Create Bearer Request has its user F-TEID and a Charging ID for each bearer

  @29.274/7.2.3-3 @shall @sgw @sender
  Rule: An SGW's Create Bearer Request has its S1-U F-TEID for each bearer

  @29.274/7.2.3-4 @shall @needs=secondary,ping
  Rule: A dedicated bearer carries its packets between its own tunnel ends

    @proves=secondary
    Scenario: A bearer for pings
      Then a context of kind secondary works

    Scenario Outline: A bearer beside <kind> after <history>
      Given a context of kind <kind>
      And the context has been through <history>
      Then the context works after a sibling made
      And every active context works

      Examples:
        | kind      | history           |
        | IPv4      | a new TEID        |
        | IPv6      | nothing           |
        | IPv4v6    | a new peer        |
        | secondary | a sibling deleted |

  @29.274/7.2.3-5 @shall @sgw
  Rule: An SGW passes a Create Bearer Request on, with its linked bearer, TFT, QoS and the PGW's F-TEID unchanged

    @proves=create-bearer
    Scenario: A dedicated bearer from the PGW
      Given a Create Bearer Request
      When it is sent
      Then it is passed on
      And the node accepts it

    Scenario Outline: <ies> reach the MME
      Given an active context with EBI 7
      And a Create Bearer Request
      When it is sent
      Then it is passed on with its <ies> unchanged

      Examples:
        | ies                                                                |
        | EBI                                                                |
        | Bearer TFT in the Bearer Context, Bearer QoS in the Bearer Context |
        | F-TEID instance 1 in the Bearer Context                            |

    Scenario: The PTI of the Command that it answers
      Given a Bearer Resource Command
      And the tester withholds its answer to the next Bearer Resource Command
      And it is sent
      And it is passed on
      And a Create Bearer Request
      When it is sent
      Then it is passed on with its PTI unchanged

  @29.274/7.2.3-6 @shall @pgw @needs=initiate
  Rule: A PGW's Create Bearer Request names the default bearer as its Linked EBI

    Scenario Outline: A dedicated bearer beside EBI <ebi>
      Given an active context with EBI <ebi>
      When the node is told to ask for a secondary context
      Then the request is addressed to the context

      Examples:
        | ebi |
        | 5   |
        | 11  |

  @29.274/7.2.4-1 @shall @sgw @sender
  Rule: An SGW's Create Bearer Response has its own user F-TEID and the PGW's for each bearer

  @29.274/7.2.4-2 @shall @basis=reading
  Rule: A refused dedicated bearer leaves the connection as it was

    @pgw @needs=initiate
    Scenario: The SGW refuses
      Given an active context
      And the node is told to ask for a secondary context
      And a Create Bearer Response
      And its Cause has value "58 00"
      When it is sent
      Then the context is alive

    @sgw
    Scenario: The MME refuses
      Given a Create Bearer Request
      And the tester withholds its answer to the next Create Bearer Request
      And it is sent
      And it is passed on
      And a Create Bearer Response
      And its Cause has value "58 00"
      When it is sent
      Then the context is alive

  @29.274/7.2.5-1 @shall @pgw @interface=s5
  Rule: A Bearer Resource Command draws a bearer request or a Failure Indication

    @proves=bearer-resource-command
    Scenario: The mobile asks for a new filter
      Given a Bearer Resource Command
      When it is sent
      Then the command draws a request, or a refusal on grounds of policy

  @29.274/7.2.5-2 @clause=7.2.3 @shall @pgw @interface=s5
  Rule: The request that a Bearer Resource Command triggers has the Command's PTI
    Clauses 7.2.15 and 7.2.9.2 have the same for an Update and a Delete Bearer Request.

    Scenario Outline: PTI 0x<pti>
      Given a Bearer Resource Command
      And its PTI has value "<pti>"
      When it is sent
      And the command draws a request
      Then the request's PTI is as in the request

      Examples:
        | pti |
        | 01  |
        | fe  |

    @needs=secondary
    Scenario Outline: A Command to <change> a dedicated bearer
      Given an active context
      And a secondary context
      And a Bearer Resource Command for the second context
      And it asks to <change> its bearer
      When it is sent
      And the command draws a request
      Then the request's PTI is as in the request

      Examples:
        | change                |
        | add a filter to       |
        | replace the filter of |
        | delete the filter of  |

  @29.274/7.2.5-3 @shall @sgw
  Rule: An SGW passes each Command on to the PGW, with its IEs unchanged

    @proves=bearer-resource-command
    Scenario: A plain Bearer Resource Command
      Given a Bearer Resource Command
      When it is sent
      Then it is passed on

    @proves=modify-bearer-command
    Scenario: A plain Modify Bearer Command
      Given a Modify Bearer Command
      When it is sent
      Then it is passed on

    @proves=delete-bearer-command
    Scenario: A plain Delete Bearer Command
      Given an active context
      And a secondary context
      And a Delete Bearer Command for the second context
      When it is sent
      Then it is passed on

    Scenario Outline: A <command> reaches the PGW
      Given an active context
      And a secondary context
      And a <command> for the <which> context
      When it is sent
      Then it is passed on with its <ies> unchanged

      Examples:
        | command                 | which  | ies                                                               |
        | Bearer Resource Command | first  | EBI, PTI, TAD, Flow QoS                                           |
        | Modify Bearer Command   | first  | AMBR, EBI in the Bearer Context, Bearer QoS in the Bearer Context |
        | Delete Bearer Command   | second | EBI in the Bearer Context                                         |

  @29.274/7.2.6-1 @shall @sender
  Rule: A Bearer Resource Failure Indication repeats the Command's Linked EBI and PTI

    @sgw @needs=t3
    Scenario: The PGW does not answer a Bearer Resource Command
      Given a Bearer Resource Command
      And the tester withholds its answer to the next Bearer Resource Command
      And it is sent
      And it is passed on
      When the node repeats it until it gives up
      Then the node's messages keep this rule

  @29.274/7.2.6-2 @shall @sgw
  Rule: An SGW passes the PGW's Failure Indication on to the MME
    The tester's PGW gives "Service denied", which an SGW that has only tired of waiting would not.

    Scenario Outline: The PGW refuses a <command>
      Given an active context
      And a secondary context
      And a <command> for the <which> context
      When it is sent
      And it is passed on
      Then the node answers with cause "Service denied"

      Examples:
        | command                 | which  |
        | Bearer Resource Command | first  |
        | Modify Bearer Command   | first  |
        | Delete Bearer Command   | second |
