@gateway @mme
Feature: TS 29.274 clause 6.1.1 and 7.7, every IE of every message
  The other duties that the tables are swept for stand with their clauses 7.7.6 to 7.7.10.

  @29.274/6.1.1-5 @shall
  Rule: No message is called faulty for lacking an optional or a conditional-optional IE
    On S5/S8 the ULI is such an IE: an SGW sends it only if it has got one.

    @pgw @interface=s5 @since=13
    Scenario: Create Session Request without ULI
      Given a Create Session Request
      And it lacks ULI
      When it is sent
      Then the request is carried out, or refused on grounds of policy

    Scenario Outline: Optional: <message>, <change>
      Given a <message> in its procedure
      And it has the change "<change>"
      When it is sent
      Then the node goes along with it
      And life goes on

      Examples: tables 7.1.1-1 to 7.12.2-1 of TS 29.274, with each optional IE absent
        | message | change |

  @29.274/7.7.1-4 @shall
  Rule: No message is called faulty for a well-formed IE of its table
    A node that does not know the IE skips it. One that does may refuse on grounds of policy.

    Scenario Outline: Further: <message>, <change>
      Given a <message> in its procedure
      And it has the change "<change>"
      When it is sent
      Then the node goes along with it
      And life goes on

      Examples: tables 7.1.1-1 to 7.12.2-1 of TS 29.274, with each further IE well formed
        | message | change |

  @29.274/7.7.8-4 @shall
  Rule: A request with a malformed mandatory or conditional IE is answered, and does no harm
    Which cause is due depends on what the node can verify, so any answer passes.

    Scenario Outline: Malformed: <message>, <change>
      Given a <message> in its procedure
      And it has the change "<change>"
      When it is sent
      Then the node reacts to it
      And life goes on

      Examples: tables 7.1.1-1 to 7.12.2-1 of TS 29.274, with each mandatory or conditional IE of a request malformed
        | message | change |

  @29.274/7.7.1-5 @shall @basis=reading
  Rule: Whatever the IEs of a request hold, the node goes on serving its other sessions
    Clause 7.7 has a node refuse a message, skip an IE or carry on. None of these stops it, then or later.

    Scenario Outline: Any form: <message>, <change>
      Given a <message> in its procedure
      And it has the change "<change>"
      When it is sent
      Then life goes on

      Examples: tables 7.1.1-1 to 7.12.2-1 of TS 29.274, with every other form of each IE of a request
        | message | change |

  @29.274/7.7.1-6 @shall @basis=reading
  Rule: Whatever the IEs of a response or an indication hold, the node goes on serving its other sessions
    Clause 7.7 has a node give up the one procedure at most.

    Scenario Outline: Unanswered: <message>, <change>
      Given a <message> in its procedure
      And it has the change "<change>"
      When it is sent
      Then life goes on

      Examples: tables 7.1.1-1 to 7.12.2-1 of TS 29.274, with every other form of each IE of a message that is not answered
        | message | change |
