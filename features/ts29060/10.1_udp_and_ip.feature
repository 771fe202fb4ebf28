@gtp-c
Feature: TS 29.060 clause 10.1, UDP ports and IP addresses

  @29.060/10.1.1.1-1 @shall @sender
  Rule: Requests go to port 2123

  @29.060/10.1.1.2-1 @shall @sender
  Rule: A response swaps the ports of its request

    Scenario Outline: Response to a valid <request> from port 2123
      Given a valid <request>
      And it comes from the well-known port
      When it is sent
      Then the node's messages keep this rule

      @gtp-c
      Examples:
        | request      |
        | Echo Request |

  @29.060/10.1.1.4-1 @shall @sender
  Rule: Version Not Supported and the extension header notification go to port 2123

    Scenario Outline: Version 3 from <port>
      Given an Echo Request
      And its version is 3
      And it comes from <port>
      When it is sent
      Then the node's messages keep this rule

      Examples:
        | port                |
        | a new port          |
        | the well-known port |

    Scenario: Unknown extension header from a new port
      Given an Echo Request
      And it carries extension header 0xFF
      And it comes from a new port
      When it is sent
      Then the node's messages keep this rule

  @29.060/10.1.2.2-1 @shall @sender
  Rule: A response goes to the request's source address, not to one in an IE

    @ggsn @needs=second-local
    Scenario Outline: <request> that names another control address
      Given a valid <request>
      And it names the second address for signalling
      When it is sent
      Then the node's messages keep this rule

      Examples:
        | request                    |
        | Create PDP Context Request |
        | Update PDP Context Request |

    @ggsn @needs=second-local
    Scenario: Delete from another address of the SGSN
      A node may refuse or ignore it; what it sends must go back there.
      Given a Delete PDP Context Request
      And it comes from the second address
      When it is sent
      Then the node's messages keep this rule

  @29.060/10.1.2.2-2 @shall @basis=reading @sender
  Rule: An Echo Response comes from the address that was asked
    The clause says so in a note.

  @29.060/10.1.2.3-1 @shall @sender
  Rule: Version Not Supported and the notification swap the addresses of what drew them

    @needs=second-local
    Scenario: Version 3 from the second address
      Given an Echo Request
      And its version is 3
      And it comes from the second address
      When it is sent
      Then the node's messages keep this rule

    @needs=second-local
    Scenario: Unknown extension header from the second address
      Given an Echo Request
      And it carries extension header 0xFF
      And it comes from the second address
      When it is sent
      Then the node's messages keep this rule
