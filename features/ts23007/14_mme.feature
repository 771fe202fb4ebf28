@mme @needs=activate
Feature: TS 23.007 clauses 14 to 22, restart and failure of an MME and of its SGW

  @23.007/14.1.1-1 @shall @needs=restart
  Rule: An MME that has restarted has none of its old sessions

    Scenario: A mobile from before the restart
      Given an active context
      When the node restarts
      Then the context is gone

  @23.007/14.1.1-2 @shall
  Rule: An MME refuses a Downlink Data Notification for a mobile that it does not have

    @invalid
    Scenario: A TEID that it has never given
      Given a Downlink Data Notification for an unknown context
      When it is sent
      Then the request is refused

  @23.007/14.1A.1-1 @shall @needs=restart-cleanup
  Rule: An MME deletes the sessions of an SGW whose restart counter has risen
    It may restore them instead, so this is tested only where it is declared not to.

    Scenario Outline: A Create Session Response raises the counter from <counter>
      Given the node has the tester's restart counter at <counter>
      And an active context
      And there is a second mobile
      And the node is told to activate a context
      And a Create Session Response
      And its Recovery has value "{raised counter}"
      When it is sent
      And the node has had its chance to confirm the restart
      And the node has had time to tell the mobile
      Then the first context is gone

      Examples:
        | counter |
        | 7       |
        | 255     |

    @needs=echo
    Scenario: An Echo Response raises the counter
      Given the node has the tester's restart counter
      And an active context
      And the node is told to send an Echo Request
      And an Echo Response
      And its Recovery has value "{raised counter}"
      When it is sent
      And the node has had time to tell the mobile
      Then the context is gone

  @23.007/14.1A.1-2 @shall
  Rule: An MME ends no session for an SGW's restart counter that is older than the one that it has
    Clause 18 has it discard such a value.

    Scenario: A Create Session Response with an older counter
      Given the node has the tester's restart counter
      And an active context
      And there is a second mobile
      And the node is told to activate a context
      And a Create Session Response
      And its Recovery has value "{older counter}"
      When it is sent
      And the node has had time to tell the mobile
      Then the first context is alive

  @23.007/14.1A.1-3 @shall @untested
  Rule: An MME deletes or restores the sessions of an SGW whose path stays down
    The operator sets how long it waits, which may be minutes, and the tester would have to be silent to all probes.

  @23.007/20.2.1-3 @shall @needs=echo,t3
  Rule: An MME repeats an unanswered Echo Request before it takes the path for down

    Scenario: The SGW is silent
      Given an active context
      When the node is told to send an Echo Request
      Then the node repeats it

  @23.007/22-1 @should @since=10 @needs=resume
  Rule: An MME releases and pages a connected mobile whose eNB has sent the SGW an Error Indication
    The SGW has dropped the eNB's tunnel ends, and gets new ones by the service request.

    Scenario: A Downlink Data Notification tells of it
      Given a Downlink Data Notification
      And its Cause has value "06 00"
      When it is sent
      And the node is one that accepts it
      Then the mobile's service request gives the SGW a new tunnel
