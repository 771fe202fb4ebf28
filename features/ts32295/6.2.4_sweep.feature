@cgf
Feature: TS 32.295 clause 6.2.4, every IE of every message

  @32.295/6.2.4-11 @shall @basis=code
  Rule: A request with a well-formed optional IE is served as it is without

    Scenario Outline: <message> with <change>
      Given a <message> in its procedure
      And it has the change "<change>"
      When it is sent
      Then the node answers
      And life goes on

      Examples: the tables of TS 32.295, with each optional IE of a request without records well formed
        | message | change |

    Scenario Outline: Records in a <message> with <change>
      Given a <message> in its procedure
      And it has the change "<change>"
      When it is sent
      Then the node goes along with it
      And life goes on

      Examples: the tables of TS 32.295, with each optional IE of a request with records well formed
        | message | change |

  @32.295/6.2.4-12 @shall @basis=reading
  Rule: Whatever the IEs of a message hold, the node goes on taking records

    Scenario Outline: Any <message> with <change>
      Given a <message> in its procedure
      And it has the change "<change>"
      When it is sent
      Then the node keeps working

      Examples: the tables of TS 32.295, with every other form of each IE
        | message | change |
