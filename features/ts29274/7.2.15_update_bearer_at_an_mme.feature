@mme @needs=activate
Feature: TS 29.274 clause 7.2.15, an Update Bearer Request at an MME

  @29.274/7.2.15-5 @shall
  Rule: An MME accepts an Update Bearer Request for a bearer of a connected mobile

    @proves=update
    Scenario: A lower APN-AMBR
      Given an Update Bearer Request
      When it is sent
      Then the node accepts it
