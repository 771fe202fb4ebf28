@gtp-c
Feature: TS 29.060 clauses 7.1.1 and 11.1, every IE of every message
  The other duties that the tables are swept for stand with their clauses 7.7.0 and 11.1.5 to 11.1.13.
  A node may lack any procedure but Echo, Create, Update and Delete, and may refuse one about a mobile that it does
  not know. A response answers the node's own request where a trigger can draw that; otherwise it comes unasked.

  @29.060/7.1.1-1 @shall
  Rule: No message is called faulty for a well-formed IE of its table
    A node that does not know the IE skips it (11.1.9). One that does may refuse on grounds of policy.

    Scenario Outline: <message> with <change>
      Given a <message> in its procedure
      And it has the change "<change>"
      When it is sent
      Then the node goes along with it
      And life goes on

      Examples: the tables of TS 29.060, with each further IE well formed
        | message | change |

  @29.060/7.1.1-2 @shall @basis=reading @gsn
  Rule: No message is called faulty for lacking an optional IE
    The prose has a sender include some IEs that the tables call optional, so a node that counts on them only warns.

    Scenario Outline: Lean <message> with <change>
      Given a <message> in its procedure
      And it has the change "<change>"
      When it is sent
      Then the node goes along with it
      And life goes on

      Examples: the tables of TS 29.060, with each optional IE absent
        | message | change |

  @29.060/11.1.7-2 @shall @basis=reading @gsn
  Rule: No request is called faulty for a value that the standard defines
    The causes for protocol errors are for values outside the range. One that the node does not serve has other causes.

    Scenario Outline: Valid <message> with <change>
      Given a <message> in its procedure
      And it has the change "<change>"
      When it is sent
      Then the node goes along with it
      And life goes on

      Examples: the tables of TS 29.060, with each IE of a request with each defined value
        | message | change |

  @29.060/11.1.7-3 @shall @basis=reading @gsn
  Rule: A request with a malformed mandatory or conditional IE is answered, and does no harm
    Which cause is due depends on what the node can verify, so any answer passes.

    Scenario Outline: Malformed <message> with <change>
      Given a <message> in its procedure
      And it has the change "<change>"
      When it is sent
      Then the node reacts to it
      And life goes on

      Examples: the tables of TS 29.060, with each mandatory or conditional IE of a request malformed
        | message | change |

  @29.060/11.1-4 @shall @basis=reading
  Rule: Whatever the IEs of a request hold, the node goes on serving its other contexts
    Clause 11.1 has a node refuse a message, skip an IE or carry on. None of these stops it, then or later.

    Scenario Outline: Odd <message> with <change>
      Given a <message> in its procedure
      And it has the change "<change>"
      When it is sent
      Then life goes on

      Examples: the tables of TS 29.060, with every other form of each IE of a request
        | message | change |

    @ggsn @needs=secondary
    Scenario Outline: Secondary Create PDP Context Request, <change>
      Given a secondary Create PDP Context Request for an active context
      And it has the change "<change>"
      When it is sent
      Then life goes on

      Examples: table 5 of TS 29.060, with each form of the IEs that make a secondary context
        | change |

  @29.060/11.1-5 @shall @basis=reading
  Rule: Whatever the IEs of a response or a notice hold, the node goes on serving its other contexts
    Clause 11.1 has a node give up the one procedure at most.

    Scenario Outline: Unanswered <message> with <change>
      Given a <message> in its procedure
      And it has the change "<change>"
      When it is sent
      Then life goes on

      Examples: the tables of TS 29.060, with every other form of each IE of a message that is not answered
        | message | change |
