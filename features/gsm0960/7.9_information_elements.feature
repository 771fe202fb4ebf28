@v0 @gsn @user-plane @basis=code
Feature: GSM 09.60 clause 7.9, information elements

  @09.60/7.9-1 @shall @sender
  Rule: IEs are sent in rising order of type

  @09.60/7.9-2 @shall @sender
  Rule: Each IE is of a version 0 type, ends inside the message and has a valid value

  @09.60/7.9.17-1 @shall @basis=recalled @ggsn
  Rule: Each context has its own Charging ID

    Scenario: Charging IDs of six contexts
      Given 6 contexts
      Then all contexts have different Charging IDs
