@mme @needs=activate
Feature: TS 29.274 clause 7.2.15, an Update Bearer Request at an MME

  @29.274/7.2.15-5 @shall
  Rule: An MME accepts an Update Bearer Request for a bearer of a connected mobile

    @proves=update
    Scenario: A lower APN-AMBR
      Given an Update Bearer Request
      When it is sent
      And the mobile has had time to do its part
      Then the node accepts it

    Scenario: Another QCI for a dedicated bearer
      Given an active context
      And a secondary context
      And an Update Bearer Request for the second context
      And its Bearer QoS in the Bearer Context has value "61 07 0000000000 0000000000 0000000000 0000000000"
      When it is sent
      And the mobile has had time to do its part
      Then the node is one that serves such a request

  @29.274/7.2.15-6 @shall @since=13
  Rule: An MME serves all bearers of one Update Bearer Request
    The eNB or the MME's policy may refuse any of them. Before Release 13, a response need not list them all.

    Scenario: Another QCI for two dedicated bearers
      Given an active context
      And 2 secondary contexts
      And an Update Bearer Request
      And its Bearer QoS in the Bearer Context has value "61 07 0000000000 0000000000 0000000000 0000000000"
      And it lists these bearers: 2 dedicated
      When it is sent
      And the mobile has had time to do its part
      And the node is one that serves such a request
      And the node is one that declines no bearer of the mobile
      Then the node accepts each known bearer and finds no other

  @29.274/7.2.15-7 @shall @basis=reading
  Rule: An MME answers "Context Not Found" for a bearer of an Update Bearer Request that the mobile does not have
    Clause 8.4 lets it say so for that bearer, or for the whole request.

    Scenario: An update of an unknown bearer alone
      Given an Update Bearer Request
      And it lists these bearers: 1 unknown
      When it is sent
      Then the node does not find that bearer
      And the context is alive

    Scenario Outline: An update of <bearers>
      Given an active context
      And a secondary context
      And an Update Bearer Request
      And it lists these bearers: <bearers>
      When it is sent
      And the mobile has had time to do its part
      And the node is one that declines no bearer of the mobile
      Then the node accepts each known bearer and finds no other, or refuses the request for that
      And the second context is alive

      Examples:
        | bearers                |
        | 1 dedicated, 1 unknown |
        | 1 unknown, 1 dedicated |
