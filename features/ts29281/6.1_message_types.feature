@gtp-u
Feature: TS 29.281 clause 6.1, message types

  @29.281/6.1-1 @shall @sender
  Rule: Only message types defined for GTP-U are sent on it
    Version Not Supported has a rule of its own.

  @29.281/6.1-2 @should @basis=reading @endpoint @sgw @needs=tunnel
  Rule: A T-PDU that is no IP packet does not harm the tunnel

    Scenario Outline: T-PDU of <what>
      Given a G-PDU
      And its payload is the octets "<octets>"
      When it is sent
      Then the node sends no Error Indication
      And nothing has changed

      Examples:
        | what                     | octets                   |
        | one octet                | 45                       |
        | IP version 0             | {40 zeros}               |
        | an IPv4 header cut short | 4500 05dc 0000 0000 4001 |

  @29.281/6.1-3 @shall @basis=reading @since=8 @sender
  Rule: Version Not Supported is not sent on GTP-U
    Table 6.1-1 reserves its type, but clause 9.1 adopts TS 29.060 clause 11.1.1 with no reservation.

    Scenario: Echo Request of version 3
      Given an Echo Request on GTP-U
      And its version is 3
      When it is sent
      Then no Version Not Supported comes on GTP-U
