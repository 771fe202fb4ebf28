@ggsn @until=7
Feature: TS 29.060 clause 9, GTP-U before Release 8
  From Release 8 the user plane is in TS 29.281. The rules that both share stand once, under that number.

  @29.060/9.3.1.1-1 @shall @needs=ping
  Rule: A GGSN that numbers downlink G-PDUs starts at 0 and counts by 1

    Scenario: Three pings through a new tunnel
      Given an active context
      Then downlink packets are numbered from 0

  @29.060/9.3.1.1-2 @shall @untested
  Rule: Uplink packets are put in order where Reordering Required is set
    The node may also discard packets that are out of sequence, and may give up waiting at any time.
