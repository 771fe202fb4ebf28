@mme
Feature: TS 23.401 annex D.3, an MME on Gn
  Towards a Gn/Gp SGSN, the MME acts as an SGSN and speaks GTPv1. One that stays silent is taken to lack the interface,
  unless the capability gn is declared.

  @23.401/D.3.5-1 @shall
  Rule: An SGSN Context Request for an unknown mobile is refused
    The annex gives an MME no duty to answer an Identification Request on Gn.

    Scenario: SGSN Context Request
      When the node is asked on Gn for the context of an unknown mobile
      Then it refuses to tell

  @23.401/D.3.5-2 @shall @untested
  Rule: A known mobile's bearers are transferred to the new SGSN as PDP contexts
    It needs a mobile that leaves for GERAN or UTRAN, which the upper tester does not play.
