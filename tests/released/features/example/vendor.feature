Feature: Lab rules, private extensions

  @lab/1-1 @shall @ggsn
  Rule: Our Private Extension is no ground for refusal

    Scenario Outline: <request> with our extension
      Given a valid <request>
      And it also carries Private Extension with value "7ed9 cafe"
      When it is sent
      Then the request is carried out

      Examples:
        | request                    |
        | Create PDP Context Request |
        | Update PDP Context Request |
