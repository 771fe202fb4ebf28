@gateway
Feature: TS 29.274 clause 7.2.18 to 7.13 and 12, other procedures

  @29.274/7.2.18-1 @shall @untested @sgw
  Rule: Indirect data forwarding tunnels are made and deleted on request
    They serve a handover between two eNBs and MMEs, which the tester does not play.

  @29.274/7.2.24-1 @may @untested @sgw
  Rule: Modify Access Bearers changes the S1-U bearers of all connections at once
    It is an optional feature that the two nodes agree on, and the tester does not offer it.

  @29.274/7.3-1 @shall @untested
  Rule: Mobility management between MMEs and SGSNs keeps the rules of clause 7.3
    But for Change Notification, these messages go over S3, S10, S16 and N26, which neither gateway has. An audit
    judges their header and framing.

  @29.274/7.3.14-1 @shall @untested
  Rule: A Change Notification Request is answered, and an SGW passes it on to the PGW
    It goes over S11 and S5/S8, so either gateway could be tested. The tester does not send it.

  @29.274/7.4-1 @shall @untested
  Rule: CS fallback and SRVCC suspend and resume a mobile's bearers
    The tester plays no circuit-switched side.

  @29.274/7.5-1 @shall @untested
  Rule: Non-3GPP access over S2a and S2b keeps its own procedures
    The tester is neither a TWAN nor an ePDG.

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
