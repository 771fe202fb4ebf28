@gateway
Feature: TS 29.274 clause 7.3 to 7.13 and 12, other procedures

  @29.274/7.3-1 @shall @untested
  Rule: Mobility management between MMEs and SGSNs keeps the rules of clause 7.3
    But for Change Notification, these messages go over S3, S10, S16 and N26, which neither gateway has. An audit
    judges their header and framing.

  @29.274/7.5-1 @shall @untested
  Rule: A forwarding tunnel to a CDMA2000 network is set up on request
    It serves a handover to HRPD access, which the tester does not play.

  @29.274/7.9-1 @may @untested
  Rule: Partial failures and restoration are signalled by connection sets and restart notifications
    These optional features need a fault inside a node, which no message brings about.

  @29.274/7.12-1 @shall @untested
  Rule: Trace sessions are started and ended on request
    A trace shows in the node's records, not on the wire.

  @29.274/7.13-1 @shall @untested
  Rule: MBMS sessions are started, updated and stopped over Sm and Sn
    Neither gateway has these interfaces.

  @29.274/12-1 @may @untested
  Rule: Load and overload control throttle a peer's requests
    The feature is optional, and bringing an overload about would harm the node's other users.
