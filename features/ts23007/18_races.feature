@gsn @gateway
Feature: TS 23.007 clause 18, a restart in the middle of a procedure

  @23.007/18-5 @shall @basis=reading
  Rule: A node whose peer restarts while a request is outstanding goes on serving
    The session may be deleted or kept for restoration. docs/races.md has the table of procedures and answers.

    Scenario Outline: Restart: <change>
      Given the node has the tester's restart counter
      When the node's <change>
      Then life goes on

      Examples: each race with a restart
        | change |

      Examples: each race with a restart and no answer in time
        | change |
