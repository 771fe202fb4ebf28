@gateway @mme
Feature: TS 29.274 clause 7.6, races

  While the node awaits an answer, the session may be modified or deleted, and the answer may be anything from prompt
  to missing. steps/race_table.py has the table of procedures, answers and events.

  @29.274/7.6-12 @shall @basis=reading
  Rule: A request of the node's may cross its peer's messages about the same session
    The node may refuse the crossing request or hold it back, but it has to go on serving.

    Scenario Outline: Prompt: <change>
      When the node's <change>
      Then life goes on

      Examples: each race with a prompt acceptance
        | change |

  @29.274/7.6-13 @shall
  Rule: A request is carried out once, though its answer comes twice

    Scenario Outline: Doubled: <change>
      When the node's <change>
      Then the surplus answer has been discarded
      And life goes on

      Examples: each race with a doubled answer
        | change |

  @29.274/7.6-14 @shall
  Rule: A node that has given a request up goes on serving, whether or not an answer still comes
    An SGW that has reported the failure does not give a second, different response. The session may stay or go.

    Scenario Outline: Timeout: <change>
      When the node's <change>
      Then the surplus answer has been discarded
      And life goes on

      Examples: each race with no answer in time
        | change |

  @29.274/6.1.1-4 @shall @basis=reading
  Rule: A node takes a refusal of its request, with or without more than the Cause, and goes on serving
    A refused new bearer, paging or report leaves the session as it was. After any other refusal it may stay or go.

    Scenario Outline: Refusal: <change>
      When the node's <change>
      Then life goes on

      Examples: each race with a refusal
        | change |

  @29.274/7.2.9.1-8 @shall @gateway
  Rule: A Delete Session Request wins over a procedure that is under way

    Scenario Outline: Deletion: <change>
      When the node's <change>
      Then the deletion has won
      And life goes on

      Examples: each race with a deletion that has precedence
        | change |
