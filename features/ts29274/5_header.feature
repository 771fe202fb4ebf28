@gateway @mme
Feature: TS 29.274 clause 5, the header

  @29.274/5.1-1 @shall @sender
  Rule: The spare bits of the first octet are sent as 0

  @29.274/5.1-2 @shall
  Rule: The spare bits of a received header are ignored

    @gateway
    Scenario Outline: <request> whose <field> is <value>
      Given a valid <request>
      And its <field> is <value>
      When it is sent
      Then the request is carried out

      Examples:
        | request                | field             | value |
        | Echo Request           | spare bit         | 3     |
        | Echo Request           | MP flag           | 1     |
        | Echo Request           | last header octet | 0xFF  |
        | Create Session Request | spare bit         | 1     |
        | Create Session Request | spare bit         | 2     |
        | Create Session Request | last header octet | 0x0F  |
        | Delete Session Request | last header octet | 0xF0  |

    @mme
    Scenario Outline: <request> to an MME whose <field> is <value>
      Given a valid <request>
      And its <field> is <value>
      When it is sent
      Then the request is carried out

      Examples:
        | request      | field             | value |
        | Echo Request | spare bit         | 3     |
        | Echo Request | MP flag           | 1     |
        | Echo Request | last header octet | 0xFF  |

      @needs=activate
      Examples:
        | request               | field             | value |
        | Create Bearer Request | spare bit         | 1     |
        | Update Bearer Request | spare bit         | 2     |
        | Update Bearer Request | last header octet | 0xFF  |

  @29.274/5.3-1 @shall @sender
  Rule: Echo and Version Not Supported Indication have T=0 and no TEID field

  @29.274/5.4-1 @shall @sender
  Rule: Every message but Echo and Version Not Supported Indication has T=1 and a TEID field

  @29.274/5.5.1-1 @shall @sender
  Rule: Length counts all that follows the first four octets

  @29.274/5.5.1-2 @shall @sender
  Rule: The last octet of the header is 0, but for a priority with MP=1

  @29.274/5.5.1-3 @shall @sender
  Rule: P=1 is sent only before a Create Bearer Request behind a Create Session Response, or a Modify Bearer Request behind a Create Bearer Response

  @29.274/5.5.1-4 @shall @sender
  Rule: An acceptance has the control TEID of the side that has asked

    @gateway @proves=control-teid
    Scenario: Modify Bearer Request
      Given a Modify Bearer Request
      When it is sent
      And the node accepts it
      Then the node's messages keep this rule

    @mme @needs=activate @proves=control-teid
    Scenario: Update Bearer Request
      Given an Update Bearer Request
      When it is sent
      And the node accepts it
      Then the node's messages keep this rule

  @29.274/5.5.1-5 @shall
  Rule: A request with a message priority is served like any other

    @gateway
    Scenario Outline: <request> with priority octet <octet>
      Given a <request>
      And its MP flag is 1
      And its last header octet is <octet>
      When it is sent
      Then the request is carried out

      Examples:
        | request                | octet |
        | Create Session Request | 0x00  |
        | Create Session Request | 0xF0  |
        | Delete Session Request | 0x70  |

    @mme @needs=activate
    Scenario Outline: <request> to an MME with priority octet <octet>
      Given a valid <request>
      And its MP flag is 1
      And its last header octet is <octet>
      When it is sent
      Then the request is carried out

      Examples:
        | request               | octet |
        | Create Bearer Request | 0xF0  |
        | Update Bearer Request | 0x00  |

  @29.274/5.5.1-6 @shall
  Rule: All 32 bits of the header TEID select the session

    @gateway
    Scenario Outline: Delete Session Request for a TEID that differs in bit <bit>
      Given a Delete Session Request for an unknown context
      And its TEID is the context's control TEID with bit <bit> inverted
      When it is sent
      Then the request is refused
      And the context is alive

      Examples:
        | bit |
        | 16  |
        | 23  |
        | 31  |

    @mme @needs=activate
    Scenario Outline: Delete Bearer Request for a TEID that differs in bit <bit>
      Given a Delete Bearer Request for an unknown context
      And its TEID is the context's control TEID with bit <bit> inverted
      When it is sent
      Then the request is not accepted
      And the context is alive

      Examples:
        | bit |
        | 16  |
        | 23  |
        | 31  |

  @29.274/5.5.1-7 @shall @sgw
  Rule: An SGW that offers piggybacking takes both messages of a datagram

    @proves=piggybacking
    Scenario: Create Bearer Request behind the Create Session Response
      Given the tester withholds its answer to the next Create Session Request
      And a Create Session Request
      And its Indication has value "000800"
      And it is sent
      And it is passed on
      And a Create Session Response
      And a Create Bearer Request is piggybacked on it
      When it is sent
      Then it is passed on
      And the node sends a Create Bearer Request of its own for the first context

    Scenario: Modify Bearer Request behind the Create Bearer Response
      Given the tester withholds its answer to the next Create Session Request
      And a Create Session Request
      And it sets the flag PS
      And it is sent
      And it is passed on
      And a Create Session Response
      And a Create Bearer Request is piggybacked on it
      And the tester withholds its answer to the next Create Bearer Request
      And it is sent
      And it is passed on
      And the node sends a Create Bearer Request of its own for the first context
      And a Create Bearer Response
      And a Modify Bearer Request is piggybacked on it
      When it is sent
      Then the piggybacked request is answered with cause "Request accepted"

  @29.274/5.5.2-1 @shall @sgw @sender
  Rule: A Create Session Request on S5/S8 has header TEID 0

  @29.274/5.5.2-2 @shall
  Rule: A request for an unknown TEID gets "Context Not Found", with header TEID 0

    @gateway @proves=unknown-context
    Scenario: Delete Session Request for an unknown TEID
      Given a Delete Session Request for an unknown context
      When it is sent
      Then the node answers with cause "Context Not Found"

    @gateway
    Scenario Outline: The answer to <request> for an unknown TEID
      Given a <request> for an unknown context
      When it is sent
      Then the node answers with cause "Context Not Found"
      And the answer's header TEID is "00000000"

      Examples:
        | request                 |
        | Delete Session Request  |
        | Modify Bearer Request   |
        | Modify Bearer Command   |
        | Delete Bearer Command   |
        | Bearer Resource Command |

      @sgw
      Examples:
        | request                        |
        | Release Access Bearers Request |
        | Create Bearer Request          |
        | Update Bearer Request          |
        | Delete Bearer Request          |

    @gateway
    Scenario: Delete Session Request on TEID 0
      Given a Delete Session Request for an unknown context
      And its TEID is 0
      When it is sent
      Then the request is refused
      And nothing has changed

    @mme @proves=unknown-context
    Scenario: Update Bearer Request for an unknown TEID
      Given an Update Bearer Request for an unknown context
      When it is sent
      Then the node answers with cause "Context Not Found"

    @mme
    Scenario Outline: An MME's answer to <request> for an unknown TEID
      Given a valid <request> for an unknown context
      When it is sent
      Then the node answers with cause "Context Not Found"
      And the answer's header TEID is "00000000"

      Examples:
        | request                    |
        | Create Bearer Request      |
        | Update Bearer Request      |
        | Delete Bearer Request      |
        | Downlink Data Notification |

    @mme
    Scenario: Delete Bearer Request on TEID 0
      Given a Delete Bearer Request for an unknown context
      And its TEID is 0
      When it is sent
      Then the request is refused
      And nothing has changed

  @29.274/5.5.2-3 @shall @sender
  Rule: A rejection has the peer's control TEID, and may have 0 only for an unknown context or a protocol error
    An unknown bearer of a known connection is no such case (clause 8.4). That the connection was known shows when the
    node accepts a later request on it. Where the connection has ended since the request came, any response may have 0.
