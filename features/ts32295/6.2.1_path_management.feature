@cgf
Feature: TS 32.295 clause 6.2.1, path management and message types

  @32.295/6.2.1-11 @shall
  Rule: An Echo Request is answered
    GTP' has this from TS 29.060, table 1 and clause 7.2.

    @proves=echo
    Scenario: Echo on Ga
      Given an Echo Request
      When it is sent
      Then the node answers

  @32.295/6.2.1-12 @shall @basis=reading
  Rule: The restart counter stays while the node runs, and goes up by one when it restarts
    That is what Recovery means in TS 29.060 clause 7.7.11.

    Scenario: Two Echo Responses
      Given an Echo Request
      When it is sent
      And the node answers
      And an Echo Request
      And it is sent
      Then the answer's Recovery is as before

    @needs=restart
    Scenario: Echo before and after a restart
      Given an Echo Request
      When it is sent
      And the node answers
      And the node restarts
      And an Echo Request
      And it is sent
      Then the answer's Recovery is one more than before

  @32.295/6.2.1-13 @shall @basis=code
  Rule: A message of a type that GTP' does not have is dropped in silence

    Scenario Outline: Type <type>
      Given an Echo Request
      And its message type is <type>
      When it is sent
      Then it is discarded

      Examples:
        | type |
        | 0    |
        | 8    |
        | 16   |
        | 239  |
        | 242  |
        | 255  |

  @32.295/6.2.1-14 @shall @basis=reading
  Rule: A response that nothing has asked for does not stop the node

    @invalid
    Scenario Outline: A stray <message>
      Given a valid <message>
      When it is sent
      Then the node keeps working

      Examples:
        | message                       |
        | Echo Response                 |
        | Node Alive Response           |
        | Redirection Response          |
        | Data Record Transfer Response |
        | Version Not Supported         |
