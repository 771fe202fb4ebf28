@gsn
Feature: TS 29.060 clause 11.1.13, incorrect optional information elements

  @29.060/11.1.13-1 @shall
  Rule: An incorrect optional IE is treated as absent, or refused with cause 203

    @ggsn
    Scenario Outline: <request> with <what>
      Given a valid <request>
      And its <IE> has value "<value>"
      When it is sent
      Then the request is carried out, or refused with cause "Optional IE incorrect"

      Examples:
        | request                    | what                     | IE                        | value           |
        | Create PDP Context Request | a PCO entry cut short    | PCO                       | 80 8021 10 0101 |
        | Create PDP Context Request | a RAI that is not digits | RAI                       | abcdeb fffe ff  |
        | Create PDP Context Request | a location cut short     | User Location Information | 01 00f1         |
        | Update PDP Context Request | a location cut short     | User Location Information | 01 00f1         |
        | Delete PDP Context Request | a PCO entry cut short    | PCO                       | 80 000d 09      |

    @ggsn @basis=reading
    Scenario Outline: <request> with an optional IE of wrong size, <what>
      Given a valid <request>
      And its <IE> has value "<value>"
      When it is sent
      Then the request is carried out, or refused with cause "Optional IE incorrect" or "Invalid message format"

      Examples:
        | request                    | what                           | IE                | value      |
        | Create PDP Context Request | an empty RAT Type              | RAT Type          |            |
        | Update PDP Context Request | a time zone of 5 octets        | MS Time Zone      | 4000000000 |
        | Delete PDP Context Request | a Private Extension of 1 octet | Private Extension | 7e         |

    Scenario Outline: <message>, <change>
      Cause 203 passes.
      Given a <message> in its procedure
      And it has the change "<change>"
      When it is sent
      Then the node goes along with it
      And life goes on

      Examples: the tables of TS 29.060, with each optional IE of a request with an invalid value
        | message | change |

    @basis=reading
    Scenario Outline: <message> with a wrong size, <change>
      Causes 203 and 193 pass.
      Given a <message> in its procedure
      And it has the change "<change>"
      When it is sent
      Then the node goes along with it
      And life goes on

      Examples: the tables of TS 29.060, with each optional IE of a request in a wrong size
        | message | change |
