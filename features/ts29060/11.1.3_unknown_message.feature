@gtp-c
Feature: TS 29.060 clause 11.1.3, unknown messages

  @29.060/11.1.3-1 @shall
  Rule: A message of unknown type is dropped silently

    Scenario Outline: Message type <type>
      Given an Echo Request
      And its message type is <type>
      When it is sent
      Then it is discarded

      Examples:
        | type |
        | 0    |
        | 8    |
        | 15   |
        | 24   |
        | 38   |
        | 47   |
        | 63   |
        | 95   |
        | 106  |
        | 127  |
        | 130  |
        | 239  |
        | 252  |

    @ggsn
    Scenario Outline: Message type <type> with the TEID and IEs of a Delete
      Given a Delete PDP Context Request
      And its message type is <type>
      When it is sent
      Then it is discarded
      And nothing has changed

      Examples:
        | type |
        | 84   |
        | 148  |
