@mme @needs=activate
Feature: TS 29.274 clause 7.2.9.2, a Delete Bearer Request at an MME

  @29.274/7.2.9.2-9 @shall
  Rule: An MME gives up the whole connection whose default bearer is the Linked EBI

    @proves=delete-bearer
    Scenario: The mobile's only connection
      Given a Delete Bearer Request
      When it is sent
      And the mobile has had time to do its part
      Then the node accepts it

    Scenario Outline: The <which> of a connection's two bearers
      Given an active context
      And a secondary context
      And a Delete Bearer Request for the first context
      When it is sent
      And the mobile has had time to do its part
      And the node accepts it
      And the node has had time to tell the mobile
      Then the <which> context is gone

      Examples:
        | which  |
        | first  |
        | second |

  @29.274/7.2.9.2-10 @shall @since=13
  Rule: An MME deletes each dedicated bearer that a Delete Bearer Request lists, and no other
    Before Release 13, a response need not list them all.

    Scenario Outline: <listed> of 3 dedicated bearers
      Given an active context
      And 3 secondary contexts
      And a Delete Bearer Request
      And it lists these bearers: <listed> dedicated
      When it is sent
      And the mobile has had time to do its part
      Then the node accepts each known bearer and finds no other
      And the first context is alive
      And the fourth context is alive
      And the <last> context is gone

      Examples:
        | listed | last   |
        | 1      | second |
        | 2      | third  |

  @29.274/7.2.9.2-11 @shall @basis=reading
  Rule: An MME answers "Context Not Found" for a bearer of a Delete Bearer Request that the mobile does not have
    Clause 8.4 lets it say so for that bearer, or for the whole request.

    Scenario: A deletion of an unknown bearer alone
      Given a Delete Bearer Request
      And it lists these bearers: 1 unknown
      When it is sent
      Then the node does not find that bearer
      And the context is alive

    Scenario Outline: A deletion of <bearers>
      Given an active context
      And a secondary context
      And a Delete Bearer Request
      And it lists these bearers: <bearers>
      When it is sent
      And the mobile has had time to do its part
      Then the node accepts each known bearer and finds no other, or refuses the request for that
      And the first context is alive

      Examples:
        | bearers                |
        | 1 dedicated, 1 unknown |
        | 1 unknown, 1 dedicated |

  @29.274/7.2.9.2-12 @shall @needs=apn-other-network
  Rule: The deletion of one connection leaves the mobile's other one

    @proves=second-connection
    Scenario: The second of two connections
      Given an active context
      And another active context of the same subscriber
      And a Delete Bearer Request for the second context
      When it is sent
      And the mobile has had time to do its part
      Then the node accepts it
      And the first context is alive
