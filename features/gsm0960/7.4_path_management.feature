@v0 @gsn @user-plane
Feature: GSM 09.60 clause 7.4, path management

  @09.60/7.4.1-1 @shall
  Rule: An Echo Request is answered at any time
    Clause 7.8 has every request answered.

    @proves=v0-echo
    Scenario: Plain Echo Request
      Given an Echo Request
      When it is sent
      Then the node answers

    Scenario: Echo Request from port 3386
      Given an Echo Request
      And it comes from the well-known port
      When it is sent
      Then the node answers

  @09.60/7.4.1-2 @shall @basis=recalled @sender
  Rule: New Echo Requests on a path are at least 60 seconds apart

  @09.60/7.4.2-1 @shall @basis=code @sender
  Rule: An Echo Response has the Recovery IE
