@gtp-u @since=8
Feature: TS 29.281 clause 7.3.3, Tunnel Status

  @29.281/7.3.3-1 @shall @basis=code
  Rule: A Tunnel Status for an unknown TEID is ignored

    Scenario: Tunnel Status on an unknown TEID
      Given a Tunnel Status for an unknown context
      When it is sent
      Then it is discarded

  @29.281/7.3.3-2 @may @since=17 @untested
  Rule: Tunnel Status pauses charging
    The pause shows only in usage reports.
