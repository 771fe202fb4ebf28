@gtp-c
Feature: TS 29.060 clause 7.2.1, Echo Request

  @29.060/7.2.1-1 @shall
  Rule: An Echo Request is answered at any time

    @proves=echo
    Scenario: Plain Echo Request
      Given an Echo Request
      When it is sent
      Then the node answers

    Scenario: Echo Request from port 2123
      Given an Echo Request
      And it comes from the well-known port
      When it is sent
      Then the node answers

    @ggsn
    Scenario: Echo Request on a path with a context
      Given an active context
      And an Echo Request
      When it is sent
      Then the node answers
      And nothing has changed

    @needs=second-local
    Scenario: Echo Request from a peer with no context
      Given an Echo Request
      And it comes from the second address
      When it is sent
      Then the node answers

  @29.060/7.2.1-2 @shall @sender
  Rule: New Echo Requests on a path are at least 60 seconds apart
    Retransmissions under the same sequence number do not count, nor do requests that a trigger asked for or that follow
    a change of the peer's restart counter (TS 23.007 clause 18).
