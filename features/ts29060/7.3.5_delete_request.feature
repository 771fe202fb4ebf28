@gsn
Feature: TS 29.060 clause 7.3.5, Delete PDP Context Request

  @29.060/7.3.5-1 @shall
  Rule: Teardown Ind 1 removes every context of the connection, and no other

    @proves=delete
    Scenario: The only context
      Given a Delete PDP Context Request
      When it is sent
      Then the request is carried out

    @ggsn
    Scenario: Delete from port 2123 with optional IEs
      Given a Delete PDP Context Request
      And it comes from the well-known port
      And it also carries User Location Information with value "01 {network} 1a2b 3c4d"
      And it also carries MS Time Zone with value "4000"
      When it is sent
      Then the request is carried out

    @ggsn @needs=secondary
    Scenario Outline: Teardown through the <named> of two contexts
      Given an active context
      And a secondary context
      And a Delete PDP Context Request for the <named> context
      When it is sent
      Then the request is carried out
      And the <other> context is gone

      Examples:
        | named  | other  |
        | first  | second |
        | second | first  |

    @ggsn
    Scenario: Another subscriber's connection stays
      Given an active context
      And another active context
      And a Delete PDP Context Request for the second context
      When it is sent
      Then the request is carried out
      And the first context is alive

    @ggsn
    Scenario: Another connection of the same subscriber stays
      Given an active context
      And another active context of the same subscriber
      And a Delete PDP Context Request for the second context
      When it is sent
      Then the request is carried out
      And the first context is alive

    Scenario Outline: <node>: teardown of <kind> after <history>
      Given a context of kind <kind>
      And the context has been through <history>
      And a Delete PDP Context Request
      When it is sent
      Then the request is carried out
      And every other active context works

      @ggsn
      Examples:
        | node | kind      | history                     |
        | GGSN | IPv4v6    | nothing                     |
        | GGSN | secondary | a new TEID                  |
        | GGSN | IPv4      | a new QoS                   |
        | GGSN | IPv6      | a new TEID, then a new TEID |
        | GGSN | IPv4v6    | a new user address          |
        | GGSN | secondary | a new peer                  |
        | GGSN | IPv4      | a sibling made              |
        | GGSN | IPv6      | a sibling deleted           |
        | GGSN | IPv4v6    | being made anew             |

      @sgsn @needs=activate,uplink
      Examples:
        | node | kind | history                     |
        | SGSN | IPv4 | a new TEID                  |
        | SGSN | IPv4 | a new TEID, then a new TEID |
        | SGSN | IPv4 | a new user address          |
        | SGSN | IPv4 | a new QoS                   |
        | SGSN | IPv4 | a neighbour made            |
        | SGSN | IPv4 | a neighbour deleted         |

  @29.060/7.3.5-2 @shall @ggsn @needs=secondary
  Rule: A Delete without teardown removes only the named one of several contexts

    Scenario: Teardown Ind absent
      Given an active context
      And a secondary context
      And a Delete PDP Context Request for the second context
      And it lacks Teardown Ind
      When it is sent
      Then the request is carried out
      And the first context is alive

    Scenario: Teardown Ind 0
      Given an active context
      And a secondary context
      And a Delete PDP Context Request for the second context
      And its Teardown Ind has value "fe"
      When it is sent
      Then the request is carried out
      And the first context is alive

    Scenario: The first context goes and the secondary one stays
      Given an active context
      And a secondary context with TFT "22 00 10 02 3001 01 11 02 3011"
      And a Delete PDP Context Request for the first context
      And it lacks Teardown Ind
      When it is sent
      Then the node accepts it
      And the second context is alive
      And the first context is gone

    Scenario Outline: A sibling of <kind> goes after <history>
      Given a context of kind <kind>
      And the context has been through <history>
      Then the context works after a sibling deleted
      And every other active context works

      Examples:
        | kind      | history                     |
        | IPv4      | nothing                     |
        | IPv6      | a new TEID                  |
        | IPv4v6    | a new QoS                   |
        | secondary | a new TEID, then a new TEID |
        | IPv4      | a new user address          |
        | IPv6      | a new peer                  |
        | IPv4v6    | a sibling made              |
        | secondary | a sibling deleted           |
        | IPv4      | being made anew             |

  @29.060/7.3.5-3 @shall @since=7
  Rule: A Delete without teardown for a connection's only context is ignored

    Scenario: Only context, Teardown Ind absent
      Given a Delete PDP Context Request
      And it lacks Teardown Ind
      When it is sent
      Then it is discarded
      And nothing has changed

    Scenario Outline: Only context, Teardown Ind octet <octet>
      Given a Delete PDP Context Request
      And its Teardown Ind has value "<octet>"
      When it is sent
      Then it is discarded
      And nothing has changed

      Examples:
        | octet |
        | fe    |
        | 00    |

  @29.060/7.3.5-4 @shall @needs=delete
  Rule: The node sets Teardown Ind when it removes a connection's last context

    Scenario: The node deletes its only context
      Given an active context
      When the node is told to delete the context
      Then the request's Teardown Ind is "odd"

  @29.060/7.3.5-5 @shall @since=10 @sender
  Rule: A Cause in a Delete is one meant for requests, and reactivation comes with teardown

  @29.060/7.3.5-8 @shall @since=11 @ggsn
  Rule: An SGSN's Delete may give a network problem as its cause

    Scenario: A Delete that gives a cause is taken
      Given a Delete PDP Context Request
      And it also carries Cause with value "08"
      When it is sent
      Then the request is carried out

  @29.060/7.3.5-6 @shall @needs=update
  Rule: A Delete wins over a procedure that is under way

    Scenario: Delete while the node's Update is unanswered
      Given an active context
      When the node is told to update the context
      And a Delete PDP Context Request
      And it is sent
      Then the request is carried out

    Scenario Outline: Deletion: <change>
      When the node's <change>
      Then the deletion has won
      And life goes on

      Examples: each race with a deletion that has precedence
        | change |

  @29.060/7.3.5-7 @shall @sgsn @since=12 @needs=activate,delete
  Rule: An SGSN's Delete on the mobile's behalf says where the mobile is, and since when
    The delete trigger must make the mobile deactivate its context.

    Scenario: The mobile deactivates its context
      Given an active context
      When the node is told to delete the context
      Then the request has User Location Information, ULI Timestamp
