@gtp-u @since=8
Feature: TS 29.281 clause 13 and annex A, where tunnels are used

  @29.281/13.3-1 @shall @ggsn @untested
  Rule: Traffic between mobiles at different gateways goes over Gi or SGi, not GTP
    Clause 13.6 says so for GGSNs. The suite tests one gateway at a time.

  @29.281/13.4-1 @shall @sgsn @untested
  Rule: The old SGSN forwards waiting and late packets to the new one
    That takes a mobile that leaves while packets wait for it, which no trigger arranges.

  @29.281/A-1 @shall @since=15 @upf @untested
  Rule: The PDU session user plane protocol of TS 38.415 also holds on N9, N3mb and N19mb
    The suite sets up N3 tunnels only.
