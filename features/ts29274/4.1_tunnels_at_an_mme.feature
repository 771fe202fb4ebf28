@mme @needs=activate
Feature: TS 29.274 clause 4.1, the life of a tunnel at an MME

  @29.274/4.1-7 @shall @basis=reading
  Rule: An MME serves a mobile's tunnel until its detach, and leaves that of another mobile alone
    This is the plain case of what follows every stimulus of the sweep.

    @proves=life
    Scenario: An ordinary session
      Given an active context
      Then life goes on
