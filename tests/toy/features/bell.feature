@doorbell
Feature: Bell 1, Ringing

  @bell/1-1 @shall
  Rule: A Ring is answered

    @proves=ring
    Scenario: A Ring
      When the bell is sent a message of type 1
      Then the bell answers

  @bell/1-2 @shall @sender
  Rule: A message has four octets

  @bell/1-3 @shall
  Rule: A message of an unknown type is dropped

    Scenario: Type 9
      When the bell is sent a message of type 9
      Then the bell stays silent
