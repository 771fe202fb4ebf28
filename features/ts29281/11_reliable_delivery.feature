@gtp-u
Feature: TS 29.281 clauses 9.2 to 12, path failure and reliable delivery

  @29.281/11-1 @shall
  Rule: A repeated Echo Request is answered again, with the same content

    Scenario: Echo Request sent twice
      Given an Echo Request on GTP-U
      When it is sent
      And the node answers
      And it is sent again
      Then the answer is the same as before

  @29.281/11-2 @shall @untested
  Rule: An unanswered Echo Request is repeated, and a dead path is reported to the control plane
    A node need never send an Echo Request on GTP-U, and no trigger asks for one. T3-RESPONSE and N3-REQUESTS are
    matters of configuration.
