@gsn
Feature: TS 29.060 clause 11.2, path failure

  @29.060/11.2-1 @shall @needs=echo,t3
  Rule: A path is not down while fewer than N3-REQUESTS attempts have failed

    Scenario: The second Echo Request is answered
      Given an active context
      When the node is told to send an Echo Request
      And the node repeats it
      And an Echo Response
      And it is sent
      Then the context is alive

  @29.060/11.2-2 @should @basis=reading @ggsn @needs=echo,t3
  Rule: After a path failure the peer can use the node again
    The contexts of the failed path may stay or go.

    Scenario: No Echo Request is answered
      Given an active context
      When the node is told to send an Echo Request
      And the node repeats it until it gives up
      And a Create PDP Context Request
      And it is sent
      Then the node answers with cause "Request accepted"
