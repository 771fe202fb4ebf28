@gateway
Feature: TS 29.274 clause 7.2.0, Recovery in tunnel management

  @29.274/7.2.0-1 @shall @needs=restart,second-local
  Rule: A node that has restarted tells its restart counter at the first contact with each peer

    @pgw
    Scenario: A PGW's first Create Session Response
      When the node restarts
      And a Create Session Request
      And it comes from the second address
      And it names the second address for both
      And it is sent
      And the node accepts it
      Then the node has told each peer its restart counter at once

    @sgw
    Scenario: An SGW's first Create Session Request
      When the node restarts
      And an active context
      Then the node has told each peer its restart counter at once

  @29.274/7.2.0-2 @should @basis=reading
  Rule: A node tells its restart counter again to a peer that has restarted
    The peer has lost the counter. Any message may tell it, such as an Echo Request that confirms the restart.
    The clause can also be read to ask only for a counter that is new.

    Scenario: Create Session Request with a raised counter
      Given the node has the tester's restart counter
      And a Create Session Request
      And its Recovery has value "{raised counter}"
      When it is sent
      And the node accepts it
      And the node has had its chance to confirm the restart
      Then the node has told its restart counter again
