Feature: Lab rules, own steps

  @own/1-1 @shall @ggsn
  Rule: A response fits our signalling links

    Scenario: Roomy
      Given a Create PDP Context Request
      When it goes out with cafe
      Then the answer fits in 0x200 octets
      And the world is as documented

    Scenario: Tight
      Given a Create PDP Context Request
      When it leaves
      Then the answer fits in 8 octets
