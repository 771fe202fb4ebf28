@gsn
Feature: TS 29.060 clause 4.2, no interworking with GTPv0

  @29.060/4.2-1 @should @since=8 @needs=no-gtpv0
  Rule: GTPv0 signalling on port 3386 draws no reply
    The port may be open or closed.

    Scenario Outline: GTPv0 <request> to a node that declares version 1 alone
      Given a valid <request> on GTPv0
      When it is sent
      Then it is discarded

      Examples:
        | request                                           |
        | Echo Request                                      |
        | Delete PDP Context Request for an unknown context |

  @29.060/4.2-2 @shall @basis=reading @until=7 @sgsn @needs=fallback,activate
  Rule: Before Release 8, an SGSN with both versions falls back to GTPv0
    The present edition has dropped the rule. This is our reading of the Release 99 change request that brought it.

    Scenario: The GGSN speaks only version 0
      When the node is told to activate a context
      And the tester answers that it speaks only GTPv0
      Then the node sends the request again in GTPv0
