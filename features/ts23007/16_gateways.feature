@gateway @mme
Feature: TS 23.007 clauses 16 to 21, restart and failure of an SGW or PGW

  @23.007/18-3 @shall @needs=restart
  Rule: A gateway or MME that has restarted tells a restart counter that is one higher

    Scenario: Echo before and after a restart
      Given an Echo Request
      And it is sent
      And the node answers
      When the node restarts
      And an Echo Request
      And it is sent
      Then the answer's Recovery is one more than before

  @23.007/16.1.1-1 @shall @needs=restart @gateway
  Rule: A gateway that has restarted has none of its old sessions
    Clause 17.1.1 has the same for a PGW.

    Scenario: A session from before the restart
      Given an active context
      When the node restarts
      Then the context is gone

    Scenario Outline: <count> sessions from before the restart
      Given <count> contexts
      When the node restarts
      Then the first <count> contexts are gone
      And life goes on

      Examples:
        | count |
        | 2     |
        | 12    |

  @23.007/17.1A.1-1 @shall @needs=restart-cleanup @gateway
  Rule: A gateway deletes the sessions of an SGW or MME whose restart counter has risen
    Clause 16.1A.1.1 has the same for an SGW. A node may restore the sessions instead, so this is tested only
    where it is declared not to.

    Scenario Outline: The counter rises from <counter>
      Given the node has the tester's restart counter at <counter>
      And an active context
      And a Create Session Request
      And its Recovery has value "{raised counter}"
      When it is sent
      And the node accepts it
      And the node has had its chance to confirm the restart
      Then the first context is gone
      And the second context is alive

      Examples:
        | counter |
        | 7       |
        | 255     |

    Scenario Outline: The peer had <count> sessions
      Given the node has the tester's restart counter
      And <count> contexts
      And a Create Session Request
      And its Recovery has value "{raised counter}"
      When it is sent
      And the node accepts it
      And the node has had its chance to confirm the restart
      Then the first <count> contexts are gone
      And life goes on

      Examples:
        | count |
        | 2     |
        | 12    |

    Scenario: The peer had two connections of one mobile
      Given the node has the tester's restart counter
      And an active context
      And another active context of the same subscriber
      And a Create Session Request
      And its Recovery has value "{raised counter}"
      When it is sent
      And the node accepts it
      And the node has had its chance to confirm the restart
      Then the first 2 contexts are gone
      And life goes on

  @23.007/16.1A.2-1 @shall @sgw @needs=second-local
  Rule: An SGW deletes the sessions of a PGW whose restart counter has risen

    Scenario: A Create Session Response with a raised counter
      Given the node has the tester's restart counter
      And an active context
      And the tester withholds its answer to the next Create Session Request
      And a Create Session Request
      And it is sent
      And it is passed on
      And a Create Session Response
      And its Recovery has value "{raised counter}"
      When it is sent
      And it is passed on
      And the node has had its chance to confirm the restart
      Then the first context is gone

    Scenario Outline: The PGW had <count> sessions
      Given the node has the tester's restart counter
      And <count> contexts
      And the tester withholds its answer to the next Create Session Request
      And a Create Session Request
      And it is sent
      And it is passed on
      And a Create Session Response
      And its Recovery has value "{raised counter}"
      When it is sent
      And it is passed on
      And the node has had its chance to confirm the restart
      Then the first <count> contexts are gone
      And life goes on

      Examples:
        | count |
        | 2     |
        | 12    |

  @23.007/18-4 @shall @gateway
  Rule: A restart counter that is the same or older ends no session

    Scenario: An older counter
      Given the node has the tester's restart counter
      And an active context
      And a Create Session Request
      And its Recovery has value "{older counter}"
      When it is sent
      And the node accepts it
      Then the first context is alive

  @23.007/20.1-1 @shall @sender
  Rule: New GTPv2 Echo Requests on a path are at least 60 seconds apart
    Retransmissions under the same sequence number do not count, nor do requests that a trigger asked for or that follow
    a change of the peer's restart counter (clause 18).

  @23.007/20.2.1-1 @shall @needs=echo,t3 @gateway
  Rule: A gateway repeats an unanswered Echo Request before it takes the path for down

    Scenario: The peer is silent
      Given an active context
      When the node is told to send an Echo Request
      Then the node repeats it

  @23.007/20.2.1-2 @shall @untested @gateway
  Rule: The sessions of a path that stays down are deleted
    The operator sets how long they are kept, which may be minutes, and the tester would have to be silent to all
    probes.

  @23.007/21.8-1 @shall @pgw
  Rule: A PGW that gets an Error Indication gives up the bearer, and for a default bearer the whole connection

    Scenario Outline: Error Indication for <kind> after <history>
      Given a context of kind <kind>
      And the context has been through <history>
      And an Error Indication
      When it is sent
      Then the context is gone

      Examples:
        | kind      | history    |
        | IPv4      | nothing    |
        | IPv6      | a new TEID |
        | IPv4v6    | a new peer |
        | secondary | nothing    |

    @needs=secondary,ping
    Scenario: The dedicated bearers go with the default one
      Given an active context
      And a secondary context
      And an Error Indication for the first context
      When it is sent
      Then the second context is gone

  @23.007/21.7-1 @shall @sgw
  Rule: An SGW that gets an Error Indication from the PGW gives up the bearer

    Scenario Outline: Error Indication from the PGW for <kind>
      Given a context of kind <kind>
      And an Error Indication
      And it goes down
      When it is sent
      Then the context is gone

      Examples:
        | kind      |
        | IPv4      |
        | secondary |

  @23.007/21.7-2 @should @sgw
  Rule: An SGW that gets an Error Indication from the eNB keeps the bearer

    Scenario: The eNB has lost the bearer
      Given an Error Indication
      And it is sent
      And the node keeps working
      And a Modify Bearer Request
      When it is sent
      Then the request is carried out
