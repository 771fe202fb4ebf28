@sgsn
Feature: TS 29.060 clause 11.3, MS detach

  @29.060/11.3-1 @shall @untested
  Rule: At detach the SGSN deletes every context of the mobile
    It takes a mobile with several contexts that can be told to detach. The Delete itself is checked under 7.3.5.
