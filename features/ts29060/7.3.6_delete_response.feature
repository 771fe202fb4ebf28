@gsn
Feature: TS 29.060 clause 7.3.6, Delete PDP Context Response

  @29.060/7.3.6-1 @shall
  Rule: A Delete for a context that does not exist is refused as non-existent

    @proves=unknown-context
    Scenario: Delete for an unknown TEID
      Given a Delete PDP Context Request for an unknown context
      When it is sent
      Then the node answers with cause "Non-existent" or "Context not found"

    Scenario: Delete for an unknown TEID without Teardown Ind
      Given a Delete PDP Context Request for an unknown context
      And it lacks Teardown Ind
      And it comes from the well-known port
      When it is sent
      Then the node answers with cause "Non-existent" or "Context not found"

    Scenario: Delete on TEID 0
      Given a Delete PDP Context Request for an unknown context
      And its TEID is 0
      When it is sent
      Then the node answers with cause "Non-existent" or "Context not found"

    @ggsn
    Scenario: Delete for an unknown NSAPI on a valid TEID
      Given a Delete PDP Context Request
      And its NSAPI has value "0b"
      When it is sent
      Then the node answers with cause "Non-existent" or "Context not found"
      And nothing has changed

    @ggsn @invalid
    Scenario: A new Delete for a context already deleted
      Given a Delete PDP Context Request
      And it is sent
      And the node accepts it
      And a Delete PDP Context Request
      When it is sent
      Then the node answers with cause "Non-existent" or "Context not found"

    @ggsn
    Scenario Outline: Delete for NSAPI <other> on a context with NSAPI <own>
      Given an active context with NSAPI <own>
      And a Delete PDP Context Request
      And its NSAPI has value "<octet>"
      When it is sent
      Then the node answers with cause "Non-existent" or "Context not found"
      And nothing has changed

      Examples:
        | own | other | octet |
        | 5   | 13    | 0d    |
        | 13  | 9     | 09    |
        | 15  | 13    | 0d    |
        | 6   | 7     | 07    |
        | 14  | 6     | 06    |

    @ggsn
    Scenario Outline: Delete for a TEID that differs in bit <bit>
      Given a Delete PDP Context Request
      And its TEID is the context's control TEID with bit <bit> inverted
      When it is sent
      Then the node answers with cause "Non-existent" or "Context not found"
      And nothing has changed

      Examples:
        | bit |
        | 31  |
        | 23  |

  @29.060/7.3.6-2 @shall
  Rule: A Delete response for a context that does not exist is ignored

    Scenario: Response for an unknown context
      Given a Delete PDP Context Response for an unknown context
      When it is sent
      Then it is discarded

  @29.060/7.3.6-3 @shall @needs=delete
  Rule: The context is gone once the node's own Delete is answered

    Scenario: The peer accepts the Delete
      Given an active context
      When the node is told to delete the context
      And a Delete PDP Context Response
      And it is sent
      Then the context is gone

    Scenario Outline: <node>: its Delete ends <kind> after <history>
      Given a context of kind <kind>
      And the context has been through <history>
      When the node is told to delete the context
      And a Delete PDP Context Response
      And it is sent
      Then the context is gone
      And every other active context works

      @ggsn
      Examples:
        | node | kind      | history                     |
        | GGSN | secondary | nothing                     |
        | GGSN | IPv4      | a new TEID                  |
        | GGSN | IPv6      | a new QoS                   |
        | GGSN | IPv4v6    | a new TEID, then a new TEID |
        | GGSN | secondary | a new user address          |
        | GGSN | IPv4      | a new peer                  |
        | GGSN | IPv6      | a sibling made              |
        | GGSN | IPv4v6    | a sibling deleted           |
        | GGSN | secondary | being made anew             |

      @sgsn @needs=activate,uplink
      Examples:
        | node | kind | history                     |
        | SGSN | IPv4 | a new TEID                  |
        | SGSN | IPv4 | a new TEID, then a new TEID |
        | SGSN | IPv4 | a new user address          |
        | SGSN | IPv4 | a new QoS                   |
        | SGSN | IPv4 | a neighbour made            |
        | SGSN | IPv4 | a neighbour deleted         |

  @29.060/7.3.6-4 @shall @basis=reading
  Rule: The cause for a Delete of an unknown context is 192, not 210
    This clause names 192 alone, but clause 8.2 allows both for any request.

    Scenario: Cause of a Delete for an unknown TEID
      Given a Delete PDP Context Request for an unknown context
      When it is sent
      And the node answers with cause "Non-existent" or "Context not found"
      Then the answer's Cause is "c0"
