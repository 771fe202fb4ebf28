@ggsn @gateway @upf
Feature: TS 29.281 clause 4.2.1, long sessions

  @29.281/4.2.1-6 @shall @basis=reading
  Rule: A session goes on working, however often it goes through a procedure
    No clause limits how often a mobile may move, go idle or get a bearer.

    Scenario Outline: Again and again: <procedure>
      Given a context of kind IPv4
      Then the context goes through <procedure> again and again
      And life goes on

      Examples: each procedure that can be repeated
        | procedure |
