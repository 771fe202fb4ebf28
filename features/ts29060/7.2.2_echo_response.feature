@gtp-c
Feature: TS 29.060 clause 7.2.2, Echo Response

  @29.060/7.2.2-1 @shall @sender
  Rule: An Echo Response has the Recovery IE

  @29.060/7.2.2-2 @shall @gsn @needs=echo
  Rule: A raised counter in an Echo Response ends the contexts shared with that peer

    Scenario: The peer has restarted
      Given the node has the tester's restart counter
      And an active context
      When the node is told to send an Echo Request
      And an Echo Response
      And its Recovery has value "{raised counter}"
      And it is sent
      Then the context is gone

    Scenario Outline: The peer had <count> contexts
      Given the node has the tester's restart counter
      And <count> contexts
      When the node is told to send an Echo Request
      And an Echo Response
      And its Recovery has value "{raised counter}"
      And it is sent
      Then the first <count> contexts are gone
      And life goes on

      Examples:
        | count |
        | 2     |
        | 12    |

  @29.060/7.2.2-3 @shall @gsn @needs=echo
  Rule: An unchanged counter in an Echo Response ends nothing

    Scenario: The peer has not restarted
      Given the node has the tester's restart counter
      And an active context
      When the node is told to send an Echo Request
      And an Echo Response
      And it is sent
      Then the context is alive
