@gsn
Feature: TS 29.060 clauses 7.5A and 7.5B, MBMS and change reporting

  @29.060/7.5A-1 @shall @since=6 @untested
  Rule: The MBMS procedures keep their own rules
    They need a BM-SC behind the GGSN. Only the header and IE rules are applied to these messages.

  @29.060/7.5B-1 @shall @since=7 @untested
  Rule: MS Info Change Reporting is started and stopped as the GGSN asks
    A GGSN asks for these reports on a policy decision that the tester cannot bring about.
