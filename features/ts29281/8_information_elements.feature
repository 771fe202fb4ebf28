@gtp-u
Feature: TS 29.281 clause 8, information elements

  @29.281/8.1-1 @shall @sender
  Rule: IEs are sent in rising order of type

  @29.281/8.1-2 @shall @sender
  Rule: Each IE ends inside the message and has a valid length

  @29.281/8.6-1 @shall
  Rule: Private Extensions may end any signalling message

    Scenario: Echo Request with two Private Extensions
      Given an Echo Request on GTP-U
      And it also carries Private Extension with value "7ed9 cafe"
      And it also carries Private Extension with value "7ed9"
      When it is sent
      Then the node answers
