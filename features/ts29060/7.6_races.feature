@gsn
Feature: TS 29.060 clause 7.6, races

  While the node awaits an answer, the context may be modified or deleted, and the answer may be anything from prompt
  to missing. steps/race_table.py has the table of procedures, answers and events.

  @29.060/7.6-10 @shall @basis=reading
  Rule: A request of the node's may cross its peer's messages about the same context
    The node may refuse the crossing request or hold it back, but it has to go on serving.

    Scenario Outline: Prompt: <change>
      When the node's <change>
      Then life goes on

      Examples: each race with a prompt acceptance
        | change |

  @29.060/7.6-11 @shall
  Rule: A request is carried out once, though its answer comes twice

    Scenario Outline: Doubled: <change>
      When the node's <change>
      Then the surplus answer has been discarded
      And life goes on

      Examples: each race with a doubled answer
        | change |

  @29.060/7.6-12 @shall @basis=reading
  Rule: A node that has given a request up goes on serving, whether or not an answer still comes
    It may take the path for down, and delete all of its contexts (clause 11.2).

    Scenario Outline: Timeout: <change>
      When the node's <change>
      Then the surplus answer has been discarded
      And life goes on

      Examples: each race with no answer in time
        | change |

  @29.060/7.6-13 @shall @basis=reading
  Rule: A node takes a refusal of its request, with or without more than the Cause, and goes on serving

    Scenario Outline: Refusal: <change>
      When the node's <change>
      Then life goes on

      Examples: each race with a refusal
        | change |
