@gtp-u
Feature: TS 29.281 clause 6.1, message types

  @29.281/6.1-1 @shall @sender
  Rule: Only message types defined for GTP-U are sent on it
    Version Not Supported is tolerated, since Release 99 had it here.

  @29.281/6.1-2 @should @basis=reading @endpoint @needs=tunnel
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
