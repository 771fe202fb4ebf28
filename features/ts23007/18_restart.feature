@ggsn
Feature: TS 23.007 clauses 10 and 18, restart

  @23.007/10.0-1 @should @needs=restart
  Rule: A GGSN that has restarted does not hand out its old TEIDs at once

    Scenario: Three contexts after each of two restarts
      Given the node restarts
      And 3 contexts
      When the node restarts
      And 3 contexts
      Then no TEID from before the restart is in use again

  @23.007/18-1 @shall @since=11 @needs=second-local
  Rule: A restart counter belongs to the control address in its message, not to the source address

    Scenario: A raised counter comes from another address than the one that it names
      Given the node has the tester's restart counter
      And an active context
      And a Create PDP Context Request
      And it comes from the second address
      And its Recovery has value "{raised counter}"
      When it is sent
      And the node accepts it
      And the node has had its chance to confirm the restart
      Then the first context is gone

  @23.007/18-2 @shall
  Rule: Restart counter 0 is one ahead of 255

    Scenario: The counter rolls over
      Given the node has the tester's restart counter at 255
      And an active context
      And a Create PDP Context Request
      And its Recovery has value "{raised counter}"
      When it is sent
      And the node accepts it
      And the node has had its chance to confirm the restart
      Then the first context is gone
