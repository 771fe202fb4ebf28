@gsn
Feature: TS 29.060 clause 11.4, restoration and recovery

  @29.060/11.4-1 @shall @needs=restart
  Rule: A restart raises the node's counter by exactly 1

    Scenario: Echo before and after a restart
      Given an Echo Request
      And it is sent
      And the node answers
      When the node restarts
      And an Echo Request
      And it is sent
      Then the answer's Recovery is one more than before

  @29.060/11.4-2 @shall
  Rule: Without a restart the counter stays the same, in every message

    Scenario Outline: Recovery in the answer to a later <request>
      Given an Echo Request
      And it is sent
      And the node answers
      And a valid <request>
      When it is sent
      Then the answer's Recovery is as before

      Examples:
        | request      |
        | Echo Request |

      @ggsn
      Examples:
        | request                    |
        | Create PDP Context Request |
        | Update PDP Context Request |

  @29.060/11.4-3 @shall @since=11 @ggsn
  Rule: A peer's counter below the stored one is stale and ends nothing
    This is from TS 23.007 clause 18. It shows only on a node that acts on a raised counter.

    Scenario: Create with an older counter
      Given the node has the tester's restart counter
      And an active context
      And a Create PDP Context Request
      And its Recovery has value "{raised counter}"
      And it is sent
      And the node accepts it
      And the node has had its chance to confirm the restart
      And the first context is gone
      And a Create PDP Context Request
      And its Recovery has value "{older counter}"
      When it is sent
      And the node accepts it
      Then the node keeps working
      And the second context is alive

  @29.060/11.4-4 @shall @untested
  Rule: A restart clears the counters that the node has stored for its peers
    The contexts that a stale counter could affect are lost in the same restart.
