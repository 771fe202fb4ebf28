@gsn
Feature: TS 29.060 clause 11.1.8, invalid optional information elements

  @29.060/11.1.8-1 @shall
  Rule: An optional IE with a reserved value is treated as absent

    @ggsn @since=6 @invalid
    Scenario Outline: <request> with <what>
      Given a valid <request>
      And its <IE> has value "<value>"
      When it is sent
      Then the request is carried out

      Examples:
        | request                    | what              | IE                        | value               |
        | Create PDP Context Request | RAT Type 0        | RAT Type                  | 00                  |
        | Create PDP Context Request | location type 255 | User Location Information | ff {network} 1a2b 3c4d |
        | Update PDP Context Request | RAT Type 0        | RAT Type                  | 00                  |
        | Update PDP Context Request | location type 100 | User Location Information | 64 {network} 1a2b 3c4d |
        | Delete PDP Context Request | location type 255 | User Location Information | ff {network} 1a2b 3c4d |

    Scenario Outline: <message>, <change>
      Given a <message> in its procedure
      And it has the change "<change>"
      When it is sent
      Then the node goes along with it
      And life goes on

      Examples: the tables of TS 29.060, with each optional IE with a reserved value
        | message | change |
