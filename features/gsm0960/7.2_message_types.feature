@v0 @gsn @user-plane
Feature: GSM 09.60 clause 7.2, message types

  @09.60/7.2-1 @shall @sender
  Rule: Only defined message types are sent
