@cgf
Feature: TS 32.295 clauses 6.2.4.1 to 6.2.4.4, Node Alive and Redirection

  @32.295/6.2.4.1-11 @shall @basis=code
  Rule: A Node Alive Request is answered

    @proves=node-alive
    Scenario: The tester announces itself
      Given a Node Alive Request
      When it is sent
      Then the node answers

  @32.295/6.2.4.1-12 @may @basis=code @untested
  Rule: A node announces with Node Alive Request that it has started
    It need not. The tester answers any that comes, and the sender rules judge it.

  @32.295/6.2.4.3-11 @shall @basis=reading
  Rule: After a Redirection Request about another node, a gateway goes on taking records
    No source says that a gateway has to answer one.

    Scenario Outline: Redirection because <reason>
      Given a Redirection Request
      And its Cause has value "<cause>"
      When it is sent
      Then the node keeps working

      Examples:
        | reason                     | cause |
        | another node is going down | 3e    |
        | the sender is going down   | 3f    |

  @32.295/6.2.4.3-12 @should @basis=code @untested
  Rule: A gateway that is about to stop redirects its senders
    Nothing tells the tester whether a stop is orderly, or whether the gateway has it among the senders to warn.
