@gateway @mme
Feature: TS 29.274 clause 4.2, ports and addresses

  @29.274/4.2.1.1-1 @shall @sender
  Rule: An initial message goes to port 2123

  @29.274/4.2.1.1-2 @shall
  Rule: An initial message may come from any source port

    @gateway
    Scenario Outline: <request> from <port>
      Given a <request>
      And it comes from <port>
      When it is sent
      Then the request is carried out

      Examples:
        | request                | port                |
        | Create Session Request | the well-known port |
        | Create Session Request | a new port          |
        | Delete Session Request | a new port          |

    @sgw
    Scenario: The PGW's request from a new port
      Given an Update Bearer Request
      And it comes from a new port
      When it is sent
      Then it is passed on
      And the node accepts it

    @mme
    Scenario Outline: An SGW's <request> from a new port
      Given a valid <request>
      And it comes from a new port
      When it is sent
      Then the request is carried out

      Examples:
        | request      |
        | Echo Request |

      @needs=activate
      Examples:
        | request               |
        | Update Bearer Request |

  @29.274/4.2.1.2-1 @shall @sender
  Rule: A triggered message swaps the ports of the message that it replies to

  @29.274/4.2.1.2-2 @shall @sgw @mme
  Rule: A node takes a reply at the port that it has sent its request from
    Where it takes replies only at port 2123, the other scenarios send them there.

    @sgw @proves=reply-port
    Scenario: Create Session Response to the source port of the request
      Given a Create Session Request
      When it is sent
      Then the node accepts it

    @mme @needs=activate @proves=reply-port
    Scenario: An MME is answered at the source port of its Create Session Request
      Given the node is told to activate a context
      And a Create Session Response
      When it is sent
      Then the node takes the response at the port that it has asked from

  @29.274/4.2.2.1-1 @shall @since=16 @sgw @mme @sender
  Rule: The Sender F-TEID of a request has only an address of the family that the request is sent in

  @29.274/4.2.2.1-2 @shall @basis=reading @sender
  Rule: An F-TEID holds an address that the node can have
    Judged are the zero address, multicast, and the sender's own address with its octets reversed.

  @29.274/4.2.2.1-3 @shall @pgw @needs=second-local,update
  Rule: A PGW sends its requests to the address and TEID of the SGW's latest Sender F-TEID

    Scenario: The Create Session Request names another address than it comes from
      Given a Create Session Request
      And it names the second address for signalling
      And it is sent
      And the node accepts it
      When the node is told to update the context
      Then the request is addressed to the context

    Scenario Outline: Its request for <kind> after <history>
      Given a context of kind <kind>
      And the context has been through <history>
      When the node is told to update the context
      Then the request is addressed to the context

      Examples:
        | kind      | history                     |
        | IPv4      | a new TEID                  |
        | IPv6      | a new peer                  |
        | secondary | a new peer, then a new peer |

  @29.274/4.2.2.1-4 @shall @sgw @mme @needs=second-local
  Rule: An SGW or MME sends later requests to the address and TEID that its peer has named in the response

    @sgw
    Scenario: The PGW names another address than it was asked at
      Given the tester withholds its answer to the next Create Session Request
      And a Create Session Request
      And it is sent
      And it is passed on
      And a Create Session Response
      And its F-TEID instance 1 has value "{PGW F-TEID at the first address}"
      And it is sent
      And it is passed on
      And a Delete Session Request
      When it is sent
      Then it is passed on

    @mme @needs=activate
    Scenario: An SGW names another address than it was asked at
      Given the node is told to activate a context
      And a Create Session Response
      And it names the second address for signalling
      When it is sent
      Then the node sends a Modify Bearer Request of its own for the first context
      And the request is addressed to the context

  @29.274/4.2.2.1-5 @shall @since=16 @interface=s5 @gateway
  Rule: A node that has given addresses of both families follows a new peer into the other one

    @sgw
    Scenario: A new MME in IPv6
      Given a Modify Bearer Request
      And it comes from a new peer in IPv6
      And it is sent
      And the node accepts it
      And an Update Bearer Request
      When it is sent
      Then it is passed on
      And the node accepts it

    @pgw @needs=update
    Scenario: A new SGW in IPv6
      Given a Modify Bearer Request
      And it comes from a new peer in IPv6
      And it is sent
      And the node accepts it
      When the node is told to update the context
      Then the request is addressed to the context

  @29.274/4.2.2.2-1 @shall @sender
  Rule: A triggered message swaps the addresses of the message that it replies to

    @gateway @needs=second-local
    Scenario: Create Session Request from another address than it names
      Given a Create Session Request
      And it comes from the second address
      And it comes from the well-known port
      When it is sent
      Then the node's messages keep this rule

    @mme @needs=second-local
    Scenario: Echo Request to an MME from another address
      Given an Echo Request
      And it comes from the second address
      When it is sent
      Then the node's messages keep this rule
