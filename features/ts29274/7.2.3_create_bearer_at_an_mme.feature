@mme @needs=activate
Feature: TS 29.274 clauses 7.2.3 and 7.2.4, a Create Bearer Request at an MME
  The mobile, its eNB and the MME's policy may each refuse a bearer.

  @29.274/7.2.3-9 @shall
  Rule: An MME sets up each dedicated bearer that it accepts, under an EBI that the mobile does not have yet

    @proves=create-bearer
    Scenario: One bearer
      Given a Create Bearer Request
      When it is sent
      And the mobile has had time to do its part
      Then each new bearer is set up

    Scenario: A bearer beside another dedicated one
      Given an active context
      And a secondary context
      And a Create Bearer Request
      When it is sent
      And the mobile has had time to do its part
      Then each new bearer is set up
      And the second context is alive

  @29.274/7.2.3-10 @shall @since=13
  Rule: An MME serves all bearers of one Create Bearer Request
    Before Release 13, a response need not list them all.

    Scenario Outline: <count> bearers at once
      Given a Create Bearer Request
      And it lists these bearers: <count> new
      When it is sent
      And the mobile has had time to do its part
      Then each new bearer is set up

      Examples:
        | count |
        | 2     |
        | 7     |

  @29.274/7.2.3-11 @shall @basis=reading
  Rule: An MME sets up no bearer for a connection that it does not have
    Clause 8.4 has "Context Not Found" for an unknown EBI.

    @invalid
    Scenario: An unknown Linked EBI
      Given a Create Bearer Request
      And its EBI has value "0e"
      When it is sent
      Then the node answers with cause "Context Not Found"
      And the context is alive

  @29.274/7.2.3-12 @shall @basis=reading
  Rule: An MME answers a Create Bearer Request that comes during the attach, and completes the attach
    By annex F of TS 23.401 it may have to wait for the mobile first, and the attach does not depend on the new bearer.

    Scenario: Straight after the Create Session Response
      Given the node is told to activate a context
      And a Create Session Response
      And it is sent
      And a Create Bearer Request
      When it is sent at once
      Then a Modify Bearer Request follows
      When the mobile has had time to do its part
      Then each new bearer is set up, or refused on grounds of policy
      And the context is alive

  @29.274/7.2.3-13 @shall
  Rule: An MME that offers piggybacking answers a Create Bearer Request behind the Create Session Response

    @proves=piggybacking
    Scenario: A bearer comes with the session
      Given the node is told to activate a context
      And a Create Session Response
      And a Create Bearer Request is piggybacked on it
      When it is sent
      Then a Modify Bearer Request follows
      And the piggybacked request is answered, with the mobile's help

  @29.274/14.3.2-2 @shall @since=14 @needs=idle,resume
  Rule: The service request that a new bearer has caused lists only the bearers from before

    Scenario: A new bearer for an idle mobile
      Given an active context
      And the mobile goes idle
      And a Create Bearer Request
      When it is sent
      And the mobile answers paging
      And the mobile has had time to do its part
      Then the service request has listed no new bearer

  @29.274/14.3.1-4 @should @since=13 @needs=idle,resume
  Rule: An MME deletes a dedicated bearer for which a response has "Context Not Found", and keeps the others

    Scenario: The SGW does not know one bearer of a service request
      Given an active context
      And a secondary context
      And the node is told to serve the idle mobile again
      And a Modify Bearer Response
      And it does not find the second context
      When it is sent
      And the node has had time to tell the mobile
      Then the first context is alive
      And the second context is gone
