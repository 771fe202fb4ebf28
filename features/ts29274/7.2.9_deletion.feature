@gateway
Feature: TS 29.274 clause 7.2.9 and 7.2.10, Delete Session and Delete Bearer

  @29.274/7.2.9.1-1 @shall
  Rule: A Delete Session Request ends the connection, with all its bearers

    @proves=delete
    Scenario: Detach
      Given a Delete Session Request
      When it is sent
      Then the request is carried out

    Scenario Outline: Deletion of <kind> after <history>
      Given a context of kind <kind>
      And the context has been through <history>
      And a Delete Session Request
      When it is sent
      Then the node accepts it
      And the context is gone

      Examples:
        | kind      | history            |
        | IPv6      | nothing            |
        | IPv4v6    | a new TEID         |
        | secondary | nothing            |
        | IPv4      | a new peer         |
        | secondary | a new user address |
        | IPv4      | a sibling deleted  |
        | IPv6      | being made anew    |

  @29.274/7.2.9.1-2 @shall
  Rule: A Delete Session Request leaves other connections alone, the same mobile's too

    Scenario Outline: The <which> of two connections of one mobile
      Given an active context
      And another active context of the same subscriber
      And a Delete Session Request for the <which> context
      When it is sent
      And the node accepts it
      Then every active context works

      Examples:
        | which  |
        | first  |
        | second |

    Scenario: One of two mobiles
      Given an active context
      And another active context
      When the second context is deleted
      Then the first context is alive

  @29.274/7.2.9.1-3 @shall @basis=reading
  Rule: A Delete Session Request whose Linked EBI is not the connection's ends nothing

    Scenario: Linked EBI 13 on a connection with EBI 5
      Given a Delete Session Request
      And its EBI has value "{unused EBI from 13}"
      When it is sent
      Then the request is refused
      And the context is alive

  @29.274/7.2.9.1-4 @shall @since=12
  Rule: A Delete Session Request with a Sender F-TEID is accepted only from the session's present peer

    Scenario: The present peer's F-TEID
      Given a Delete Session Request
      And it also carries F-TEID with value "{tester F-TEID}"
      When it is sent
      Then the request is carried out

    Scenario: Another F-TEID
      Given a Delete Session Request
      And it also carries F-TEID with value "{foreign F-TEID}"
      When it is sent
      Then the node answers with cause "Invalid peer"
      And the context is alive

  @29.274/7.2.9.1-5 @shall @sgw
  Rule: An SGW passes a Delete Session Request with the Operation Indication on to the PGW

    Scenario Outline: <ie> reaches the PGW
      Given an active context with EBI 9
      And a Delete Session Request
      And it also carries PCO with value "80 000d00"
      When it is sent
      Then it is passed on with its <ie> unchanged

      Examples:
        | ie  |
        | EBI |
        | ULI |
        | PCO |

  @29.274/7.2.9.1-6 @shall @basis=reading @sgw
  Rule: An SGW that a session has left ends it without telling the PGW
    The request then has the Scope Indication, and no Operation Indication. One with the latter has to be passed on first.

    Scenario: Delete Session Request at a change of SGW
      Given an active context
      And another active context
      And a Delete Session Request for the second context
      And it is sent
      And it is passed on
      And a Delete Session Request for the first context
      And it lacks EBI
      And its Indication has value "000200"
      When it is sent
      Then it is not passed on
      And the request is carried out

  @29.274/7.2.9.1-9 @shall @since=13 @sgw
  Rule: A Delete Session Request with both the Operation and the Scope Indication is an error

    Scenario: Both flags
      Given a Delete Session Request
      And it sets the flag SI
      When it is sent
      Then it is not passed on
      And the context is alive

  @29.274/7.2.9.1-10 @shall @since=13 @sgw @needs=second-local
  Rule: An SGW that deletes a connection at its PGW after a collision gives that connection's Sender F-TEID

    Scenario: The Delete Session Request for the old PGW
      Given the tester withholds its answer to the next Create Session Request
      And a Create Session Request
      And it is sent
      And it is passed on
      And a Create Session Response
      And its F-TEID instance 1 has value "{PGW F-TEID at the first address}"
      And it is sent
      And it is passed on
      And a Create Session Request for the first context
      When it is sent
      Then the first PGW gets a Delete Session Request, with the Sender F-TEID that it knows

  @29.274/7.2.9.2-1 @shall @sender
  Rule: A Delete Bearer Request has either the Linked EBI or a list of dedicated bearers

  @29.274/7.2.9.2-2 @shall @needs=secondary
  Rule: Deleting a dedicated bearer leaves the rest of its connection

    Scenario Outline: <kind> after <history> loses a sibling
      Given a context of kind <kind>
      And the context has been through <history>
      Then the context works after a sibling deleted
      And the context is alive

      Examples:
        | kind      | history                             |
        | IPv4      | nothing                             |
        | IPv6      | a sibling made, then a sibling made |
        | IPv4v6    | a new TEID                          |
        | secondary | a sibling made                      |

  @29.274/7.2.9.2-3 @shall @pgw @needs=delete
  Rule: A PGW that has asked for a bearer's deletion gives the bearer up once that is confirmed

    Scenario Outline: Its Delete Bearer Request for <kind> after <history>
      Given a context of kind <kind>
      And the context has been through <history>
      And the node is told to delete the context
      And the request is addressed to the context
      And a Delete Bearer Response
      When it is sent
      Then the context is gone

      Examples:
        | kind      | history    |
        | IPv4      | nothing    |
        | IPv6      | a new peer |
        | secondary | a new TEID |

  @29.274/7.2.9.2-4 @shall @sgw
  Rule: An SGW passes a Delete Bearer Request on, and gives the bearers up once the MME confirms

    @proves=delete-bearer
    Scenario: The whole connection
      Given a Delete Bearer Request
      When it is sent
      Then it is passed on with its EBI unchanged
      And the node accepts it
      And the context is gone

    Scenario: A dedicated bearer
      Given a context of kind secondary
      And a Delete Bearer Request
      When it is sent
      Then it is passed on with its EBI instance 1 unchanged
      And the node accepts it
      And the context is gone

    Scenario: The PGW gives a cause
      Given a Delete Bearer Request
      And it also carries Cause with value "08 00"
      When it is sent
      Then it is passed on
      And the request has Cause
      And it is passed on with its Cause unchanged

  @29.274/7.2.10.1-1 @shall @pgw @sender @interface=s5
  Rule: A PGW's Delete Session Response has no PCO, or a well-formed one
    The PGW sends any PCO that it has, whether or not the request had one. Clause 8.13 gives the coding.

    Scenario: Delete Session Request without a PCO
      Given a Delete Session Request
      When it is sent
      And the node accepts it
      Then the node's messages keep this rule

  @29.274/7.2.10.2-1 @shall @sgw
  Rule: An SGW's Delete Bearer Response names the bearers that the request named

    Scenario: The Linked EBI
      Given a Delete Bearer Request
      When it is sent
      And the node accepts it
      Then the answer's EBI is as in the request

    Scenario: The response for a dedicated bearer
      Given a context of kind secondary
      And a Delete Bearer Request
      When it is sent
      And the node accepts it
      Then the answer's EBI in the Bearer Context is "{context's EBI}"
