@cgf
Feature: TS 32.295 clause 6.1.1, versions and paths
  The standard is known at second hand, so what a gateway does with a message only warns, unless it crashes.

  @32.295/6.1.1-11 @shall @basis=code
  Rule: A request of too high a version gets Version Not Supported, and is not carried out

    @proves=version-not-supported
    Scenario: Echo in version 3
      Given an Echo Request
      And its version is 3
      When it is sent
      Then the node sends a Version Not Supported
      And the request is not answered

    Scenario Outline: <message> in version 7
      Given a valid <message>
      And its version is 7
      When it is sent
      Then the node sends a Version Not Supported
      And the request is not answered

      Examples:
        | message                      |
        | Echo Request                 |
        | Node Alive Request           |
        | Data Record Transfer Request |

  @32.295/6.1.1-12 @shall @basis=code
  Rule: The header of Version Not Supported gives the latest version that the node has

    Scenario: The answer to version 7
      Given an Echo Request
      And its version is 7
      When it is sent
      Then the answer is in the latest version that the node has

  @32.295/6.1.1-13 @shall @basis=code
  Rule: A node takes records in each form of header in which it answers Echo
    A product may lack some forms, so the tester asks for each.

    Scenario Outline: A record in <header>
      Given a Data Record Transfer Request
      And its header is that of <header>
      When it is sent
      Then the node accepts it
      And the answer lists the request as responded to

      Examples:
        | header          |
        | version 2       |
        | version 1       |
        | version 0 short |
        | version 0 long  |

  @32.295/6.1.1-14 @shall @basis=code
  Rule: Records are taken from any source port

    Scenario Outline: A record from <port>
      Given a Data Record Transfer Request
      And it comes from <port>
      When it is sent
      Then the node accepts it

      Examples:
        | port                |
        | the well-known port |
        | a new port          |

  @32.295/6.1.1-15 @shall @basis=reading @needs=tcp
  Rule: A node that serves TCP reads a message from the stream, however that is cut into segments

    Scenario: Three packets in one segment
      When 3 Data Record Transfer Requests are sent in one TCP segment
      Then each of them is accepted

    Scenario Outline: <number> in a packet that comes in two segments
      Given a Data Record Transfer Request
      And it holds <number>
      When it is sent over TCP
      Then the node accepts it

      Examples:
        | number      |
        | 1 record    |
        | 10 records  |

    Scenario: The packet after one that came in two segments
      Given a Data Record Transfer Request
      When it is sent over TCP
      And the node accepts it
      And a Data Record Transfer Request
      And it is sent on the same connection
      Then the node accepts it

  @32.295/6.1.1-16 @shall @basis=reading
  Rule: A faulty header does not stop the node
    No source tells what it answers.

    Scenario Outline: A packet with <fault>
      Given a Data Record Transfer Request
      And <change>
      When it is sent
      Then the node keeps working

      Examples:
        | fault               | change                   |
        | PT 1                | its PT is 1              |
        | one octet           | it is cut to 1 octets    |
        | a cut header        | it is cut to 5 octets    |
        | a cut record        | it is cut to 40 octets   |
        | a Length too high   | its Length is off by 8   |
        | a Length too low    | its Length is off by -8  |
        | a Length far beyond | its Length is off by 900 |

    Scenario: A long header that is cut short
      Given an Echo Request
      And its version is 0
      And it is cut to 6 octets
      When it is sent
      Then the node keeps working

  @32.295/6.1.1-17 @shall @basis=code @untested
  Rule: A response has the version and the form of header of its request
    Implementations disagree: one does this, and another answers in the version that it is configured for.
