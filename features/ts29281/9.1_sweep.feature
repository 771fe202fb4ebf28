@gtp-u
Feature: TS 29.281 clause 9.1, every IE of every message
  This clause adopts TS 29.060 clause 11.1.

  @29.281/9.1-8 @shall
  Rule: An Echo Request is answered whatever its optional IEs hold
    An incorrect one counts as absent, and an Echo Response has no Cause to refuse with.

    Scenario Outline: <message> with <change>
      Given a <message> in its procedure on GTP-U
      And it has the change "<change>"
      When it is sent
      Then the node answers
      And life goes on

      Examples: the tables of TS 29.281, with each IE of an Echo Request well formed
        | message | change |

    @basis=reading
    Scenario Outline: Faulty <message> with <change>
      Given a <message> in its procedure on GTP-U
      And it has the change "<change>"
      When it is sent
      Then the node answers
      And life goes on

      Examples: the tables of TS 29.281, with each IE of an Echo Request incorrect
        | message | change |

  @29.281/9.1-9 @shall @basis=reading
  Rule: Whatever the IEs of another message hold, the node goes on serving its other tunnels
    Each is sent about a live tunnel, where the tester can make one.

    @invalid
    Scenario: A plain Error Indication
      If this one does harm, the changes of the rows below are not to blame.
      Given an Error Indication in its procedure on GTP-U
      When it is sent
      Then life goes on

    Scenario Outline: Unanswered <message> with <change>
      Given a <message> in its procedure on GTP-U
      And it has the change "<change>"
      When it is sent
      Then life goes on

      Examples: the tables of TS 29.281, with every form of each IE of a message that is not answered
        | message | change |
