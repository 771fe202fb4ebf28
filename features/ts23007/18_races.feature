@gsn @gateway @mme
Feature: TS 23.007 clause 18, a restart in the middle of a procedure

  @23.007/18-5 @shall @basis=reading
  Rule: A node whose peer restarts while a request is outstanding goes on serving
    The session may be deleted or kept for restoration. steps/race_table.py has the table of procedures and answers.

    Scenario Outline: Restart: <change>
      Given the node has the tester's restart counter
      When the node's <change>
      Then life goes on

      Examples: each race with a restart
        | change |

      Examples: each race with a restart and no answer in time
        | change |

  @23.007/18-6 @shall @basis=reading @gateway
  Rule: A gateway whose peer restarts goes on serving, however many sessions they had
    This holds also for a node that keeps the sessions for restoration.

    Scenario Outline: A restart with <count> sessions
      Given the node has the tester's restart counter
      And <count> contexts
      And a Create Session Request
      And its Recovery has value "{raised counter}"
      When it is sent
      And the node accepts it
      And the node has had its chance to confirm the restart
      Then life goes on

      Examples:
        | count |
        | 2     |
        | 12    |
