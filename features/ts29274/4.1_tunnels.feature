@gateway
Feature: TS 29.274 clause 4.1, GTP tunnels

  @29.274/4.1-1 @shall @pgw
  Rule: Each PDN connection has a control TEID of its own on S5/S8 and S2b

    Scenario: Six connections, some made anew
      Given 6 contexts, with every third deleted and made anew
      Then all contexts have different control TEIDs

    @proves=second-connection
    Scenario: Two connections of one mobile
      Given an active context
      And another active context of the same subscriber
      Then all contexts have different control TEIDs

  @29.274/4.1-2 @shall @sgw
  Rule: Each mobile has a control TEID of its own on S11

    Scenario: Two mobiles
      Given an active context
      And another active context
      Then all contexts have different control TEIDs

    Scenario: Six mobiles, some attached anew
      Given 6 contexts, with every third deleted and made anew
      Then all contexts have different control TEIDs

  @29.274/4.1-3 @shall @sgw
  Rule: All connections of a mobile share one pair of control TEIDs on S11

    @proves=second-connection
    Scenario: A second connection on the mobile's TEID
      Given a Create Session Request for an active context
      And its TEID is the context's control TEID
      And its F-TEID has value "{tester F-TEID}"
      And its EBI in the Bearer Context has value "{unused EBI from 6}"
      When it is sent
      And the node accepts it
      Then the answer's F-TEID is as at creation
      And every active context works

  @29.274/4.1-4 @shall @since=15 @pgw
  Rule: A PGW's TEIDs on S5/S8 and S2b cannot be guessed
    This is also the case of TS 33.250 clause 4.2.3.5.

    Scenario: Ten connections in a row
      Given 10 contexts
      Then the next TEID cannot be told from those before

  @29.274/4.1-5 @shall @sgw
  Rule: An SGW gives each PDN connection TEIDs of its own on S5/S8

    Scenario: Three connections of one mobile, and another mobile
      Given an active context
      And 2 further connections of the same subscriber
      And another active context
      Then the PGW has been given different TEIDs for each connection
