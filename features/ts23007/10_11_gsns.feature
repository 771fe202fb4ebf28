@gsn
Feature: TS 23.007 clauses 10 and 11, the contexts of a GGSN or SGSN at a restart

  @23.007/10.0-2 @should @basis=reading @ggsn @needs=restart
  Rule: A GGSN that has restarted has none of its old contexts
    The clause calls them invalid, and leaves it open when they are deleted.

    Scenario Outline: <count> from before the GGSN's restart
      Given <count> contexts
      When the node restarts
      Then the first <count> contexts are gone
      And life goes on

      Examples:
        | count |
        | 1     |
        | 2     |
        | 12    |

  @23.007/11.1-1 @shall @sgsn @needs=restart,activate
  Rule: An SGSN that has restarted has none of its old contexts

    Scenario Outline: <count> from before the SGSN's restart
      Given <count> contexts
      When the node restarts
      Then the first <count> contexts are gone

      Examples:
        | count |
        | 1     |
        | 2     |
        | 12    |
