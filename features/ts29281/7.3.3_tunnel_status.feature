@gtp-u @since=8
Feature: TS 29.281 clause 7.3.3, Tunnel Status

  @29.281/7.3.3-1 @shall
  Rule: A Tunnel Status for an unknown TEID is ignored, and none draws a reply
    A node that lacks the message ignores it on a live tunnel too. Clause 8.1 has spare bits go unread.

    Scenario: Tunnel Status on an unknown TEID
      Given a Tunnel Status for an unknown context
      When it is sent
      Then it is discarded

    @endpoint @sgw @needs=tunnel
    Scenario Outline: Tunnel Status with <what> on a live tunnel
      Given a Tunnel Status
      And its GTP-U Tunnel Status Information has value "<value>"
      When it is sent
      Then it is discarded
      And nothing has changed

      Examples:
        | what               | value |
        | no flag            | 00    |
        | its spare bits set | fe    |

  @29.281/7.3.3-2 @may @since=17 @untested
  Rule: Tunnel Status pauses charging
    The pause shows only in usage reports.

  @29.281/7.3.3-3 @shall @since=17 @sender
  Rule: A Tunnel Status has its Tunnel Status Information, with spare bits of 0
    Clause 8.7 has the coding.

  @29.281/7.3.3-4 @shall @since=17 @clause=8.7 @relay @untested
  Rule: An intermediate node passes a request to pause charging upstream
    Only a node that offers Tunnel Status is bound, and one that does not must ignore it. Nothing on the wire tells them
    apart.
