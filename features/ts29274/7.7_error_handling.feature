@gateway @mme
Feature: TS 29.274 clause 7.7.2 to 7.7.5, faulty messages

  @29.274/7.7.1-1 @shall @sender
  Rule: A request or an acceptance holds its mandatory IEs

  @29.274/7.7.1-2 @shall
  Rule: Of several faults, the one of the earlier clause decides the answer

    @gateway
    Scenario: A wrong Length and no APN
      Given a Create Session Request
      And it lacks APN
      And its Length is off by 4
      When it is sent
      Then the node answers with cause "Invalid length"

    @gateway
    Scenario: No APN and a reserved RAT Type
      Given a Create Session Request
      And it lacks APN
      And its RAT Type has value "00"
      When it is sent
      Then the node answers with cause "Mandatory IE missing"

    @mme @needs=activate
    Scenario: A wrong Length and no AMBR
      Given an Update Bearer Request
      And it lacks AMBR
      And its Length is off by 4
      When it is sent
      Then the node answers with cause "Invalid length"

    @mme @needs=activate
    Scenario: No Linked EBI and a short Bearer QoS
      Given a Create Bearer Request
      And it lacks EBI
      And its Bearer QoS in the Bearer Context has value "6108"
      When it is sent
      Then the node answers with cause "Mandatory IE missing"

  @29.274/7.7.1-3 @shall @since=13 @sgw @mme @needs=t3
  Rule: A faulty reply ends the retransmission of its request

    @sgw @invalid
    Scenario: Create Session Response without its Bearer Context
      Given the tester withholds its answer to the next Create Session Request
      And a Create Session Request
      And it is sent
      And it is passed on
      And a Create Session Response
      And it lacks Bearer Context
      When it is sent
      Then the node repeats it no more

    @mme @needs=activate @invalid
    Scenario: An SGW's Create Session Response without its Bearer Context
      Given the node is told to activate a context
      And a Create Session Response
      And it lacks Bearer Context
      When it is sent
      Then the node repeats it no more

  @29.274/7.7.0-1 @shall @untested @gateway
  Rule: A piggybacked pair is retransmitted by the rules of clause 7.6
    Only a node that sends a pair has this duty. None is obliged to send one, and no message makes it.

  @29.274/7.7.0-2 @shall @since=9 @sgw
  Rule: A fault in a piggybacked Create Bearer Request leaves the default bearer alone

    Scenario Outline: The piggybacked request lacks <ie>
      Given the tester withholds its answer to the next Create Session Request
      And a Create Session Request
      And it sets the flag PS
      And it is sent
      And it is passed on
      And a Create Session Response
      And a Create Bearer Request is piggybacked on it
      And the piggybacked request lacks <ie>
      When it is sent
      Then it is passed on
      And the context is alive

      Examples:
        | ie                               |
        | EBI                              |
        | Bearer QoS in the Bearer Context |

  @29.274/7.7.0-3 @shall @since=9 @sgw
  Rule: A Create Bearer Request behind the refusal of its session is dropped

    Scenario: The PGW refuses the session
      Given the tester withholds its answer to the next Create Session Request
      And a Create Session Request
      And it sets the flag PS
      And it is sent
      And it is passed on
      And a Create Session Response
      And a Create Bearer Request is piggybacked on it
      And it lacks F-TEID instance 1, PAA, APN Restriction, Bearer Context
      And its Cause has value "49 00"
      When it is sent
      And it is passed on
      Then the piggybacked request is not answered

  @29.274/7.7.2-1 @shall
  Rule: A message of a version above 2 draws a Version Not Supported Indication, and is not carried out

    @gateway
    Scenario Outline: <request> of version <version>
      Given a valid <request>
      And its version is <version>
      When it is sent
      Then the node sends a Version Not Supported Indication
      And the node sends nothing else
      And nothing has changed

      Examples:
        | request                | version |
        | Echo Request           | 3       |
        | Echo Request           | 7       |
        | Delete Session Request | 3       |
        | Create Session Request | 4       |

    @mme
    Scenario Outline: An SGW's <request> of version <version>
      Given a valid <request>
      And its version is <version>
      When it is sent
      Then the node sends a Version Not Supported Indication
      And the node sends nothing else
      And nothing has changed

      Examples:
        | request      | version |
        | Echo Request | 3       |
        | Echo Request | 7       |

      @needs=activate
      Examples:
        | request               | version |
        | Delete Bearer Request | 3       |

  @29.274/7.7.2-2 @shall @since=12
  Rule: A message of version 1 draws no Version Not Supported Indication
    A node that has version 1 answers in it. Any other stays silent.

    Scenario: Echo Request of version 1
      Given the octets "32 01 0004 00000000 {seq} 0000" on GTP-C
      When it is sent
      Then the node sends no Version Not Supported Indication

  @29.274/7.7.2-3 @shall @since=12
  Rule: A message of version 1 draws no reply in version 2

    Scenario Outline: <message> of version 1
      Given the octets "<octets>" on GTP-C
      When it is sent
      Then the node sends nothing in GTPv2

      Examples:
        | message                      | octets                                     |
        | An Echo Request              | 32 01 0004 00000000 {seq} 0000             |
        | A Delete PDP Context Request | 32 14 0008 {new TEID} {seq} 0000 13ff 1405 |

  @29.274/7.7.3-1 @shall
  Rule: A datagram too short for its header is dropped silently

    @gateway
    Scenario Outline: <request> cut to <size> octets
      Given a valid <request>
      And it is cut to <size> octets
      When it is sent
      Then it is discarded
      And nothing has changed

      Examples:
        | request                | size |
        | Echo Request           | 1    |
        | Echo Request           | 4    |
        | Echo Request           | 7    |
        | Delete Session Request | 8    |
        | Delete Session Request | 11   |

    @mme
    Scenario Outline: An SGW's <request> cut to <size> octets
      Given a valid <request>
      And it is cut to <size> octets
      When it is sent
      Then it is discarded
      And nothing has changed

      Examples:
        | request      | size |
        | Echo Request | 1    |
        | Echo Request | 4    |
        | Echo Request | 7    |

      @needs=activate
      Examples:
        | request               | size |
        | Update Bearer Request | 8    |
        | Update Bearer Request | 11   |

  @29.274/7.7.3-2 @shall
  Rule: A request whose Length disagrees with its datagram gets "Invalid length", and is not carried out

    @gateway
    Scenario Outline: <request> whose Length is off by <error>
      Given a <request>
      And its Length is off by <error>
      When it is sent
      Then the node answers with cause "Invalid length"
      And nothing has changed

      Examples:
        | request                | error |
        | Create Session Request | 1     |
        | Create Session Request | 8     |
        | Create Session Request | -5    |
        | Create Session Request | 30000 |
        | Modify Bearer Request  | 4     |
        | Delete Session Request | 1     |
        | Delete Session Request | -2    |

      @sgw
      Examples:
        | request                        | error |
        | Release Access Bearers Request | 4     |
        | Update Bearer Request          | 4     |
        | Delete Bearer Request          | -1    |

    @mme @needs=activate
    Scenario Outline: An SGW's <request> whose Length is off by <error>
      Given a valid <request>
      And its Length is off by <error>
      When it is sent
      Then the node answers with cause "Invalid length"
      And nothing has changed

      Examples:
        | request                    | error |
        | Create Bearer Request      | 8     |
        | Create Bearer Request      | -5    |
        | Update Bearer Request      | 1     |
        | Update Bearer Request      | 30000 |
        | Delete Bearer Request      | 4     |

  @29.274/7.7.3-3 @shall @sgw @mme
  Rule: A response whose Length disagrees with its datagram is not acted on

    @sgw
    Scenario Outline: Create Session Response whose Length is off by <error>
      Given the tester withholds its answer to the next Create Session Request
      And a Create Session Request
      And it is sent
      And it is passed on
      And a Create Session Response
      And its Length is off by <error>
      When it is sent
      Then it is not passed on

      Examples:
        | error |
        | 4     |
        | -5    |

    @mme @needs=activate
    Scenario Outline: An SGW's Create Session Response whose Length is off by <error>
      Given the node is told to activate a context
      And a Create Session Response
      And its Length is off by <error>
      When it is sent
      Then the node does not go on with the attach

      Examples:
        | error |
        | 4     |
        | -5    |

  @29.274/7.7.3-4 @should @basis=reading
  Rule: Faults that clause 7.7 gives no reaction to do not stop the node

    @gateway
    Scenario Outline: <request> whose <field> is <value>
      Given a valid <request>
      And its <field> is <value>
      And its sequence number is <number>
      When it is sent
      Then the node keeps working

      Examples:
        | request                | field  | value | number   |
        | Echo Request           | T flag | 1     | 0x14C4FA |
        | Echo Request           | P flag | 1     | 0x15C4FA |
        | Create Session Request | T flag | 0     | 0x16C4FA |
        | Create Session Request | P flag | 1     | 0x17C4FA |

    Scenario: Echo Request whose Length is too high
      Given an Echo Request
      And its Length is off by 200
      When it is sent
      Then the node keeps working

    @gateway
    Scenario: Bearer Contexts inside each other, eight deep
      Given a Modify Bearer Request
      And it also carries Bearer Context with value "5d001c00 5d001800 5d001400 5d001000 5d000c00 5d000800 5d000400 5d000000"
      When it is sent
      Then the node keeps working

    @mme
    Scenario Outline: An SGW's <request> whose <field> is <value>
      Given a valid <request>
      And its <field> is <value>
      And its sequence number is <number>
      When it is sent
      Then the node keeps working

      Examples:
        | request      | field  | value | number   |
        | Echo Request | T flag | 1     | 0x14C4FA |
        | Echo Request | P flag | 1     | 0x15C4FA |

      @needs=activate
      Examples:
        | request               | field  | value | number   |
        | Update Bearer Request | T flag | 0     | 0x16C4FA |
        | Update Bearer Request | P flag | 1     | 0x17C4FA |

    @mme @needs=activate
    Scenario: Update Bearer Request with Bearer Contexts eight deep
      Given an Update Bearer Request
      And it also carries Bearer Context with value "5d001c00 5d001800 5d001400 5d001000 5d000c00 5d000800 5d000400 5d000000"
      When it is sent
      Then the node keeps working

  @29.274/7.7.3-5 @should @since=9 @sgw
  Rule: Where the Lengths of a piggybacked pair disagree with their datagram, the request gets cause 105

    Scenario: A Create Bearer Request that is cut short
      Given the tester withholds its answer to the next Create Session Request
      And a Create Session Request
      And it sets the flag PS
      And it is sent
      And it is passed on
      And a Create Session Response
      And a Create Bearer Request is piggybacked on it
      And the piggybacked request lacks its last octet
      When it is sent
      Then the piggybacked request is answered with cause "Invalid overall length"

    Scenario: A Modify Bearer Request that is cut short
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
      And the piggybacked request lacks its last octet
      When it is sent
      Then the piggybacked request is answered with cause "Invalid overall length"

  @29.274/7.7.3-6 @shall @pgw @needs=secondary,ping,icmp @interface=s5
  Rule: A PGW does not act on a response whose Length disagrees with its datagram

    Scenario Outline: Create Bearer Response whose Length is off by <error>
      Given a Bearer Resource Command
      And its TAD has value "21 30 10 02 3001"
      And the tester withholds its answer to the next Create Bearer Request
      And it is sent
      And the command draws a request
      And a Create Bearer Response
      And its Length is off by <error>
      When it is sent
      Then a ping's reply comes down the first context

      Examples:
        | error |
        | 4     |
        | -5    |

  @29.274/7.7.4-1 @shall
  Rule: A message of unknown type is dropped silently

    @gateway
    Scenario Outline: Message type <type>
      Given a Delete Session Request
      And its message type is <type>
      When it is sent
      Then it is discarded
      And nothing has changed

      Examples:
        | type |
        | 0    |
        | 50   |
        | 90   |
        | 178  |
        | 255  |

    @mme
    Scenario Outline: Message type <type> on an unknown TEID of an MME
      Given a Delete Bearer Request for an unknown context
      And its message type is <type>
      When it is sent
      Then it is discarded

      Examples:
        | type |
        | 0    |
        | 178  |

    @mme @needs=activate
    Scenario Outline: Message type <type> on a mobile's TEID
      Given a Delete Bearer Request
      And its message type is <type>
      When it is sent
      Then it is discarded
      And nothing has changed

      Examples:
        | type |
        | 50   |
        | 90   |
        | 255  |

  @29.274/7.7.5-1 @shall
  Rule: An initial message that is not for this node or this direction is dropped silently
    A PGW that is also an SGW on the same address may answer "Context Not Found" instead, so its rows only warn.

    @gateway @invalid
    Scenario Outline: <message> to a node that is never sent one
      Given a <message>
      When it is sent
      Then it is discarded
      And nothing has changed

      Examples:
        | message                    |
        | Downlink Data Notification |

      @pgw @basis=reading
      Examples:
        | message                        |
        | Create Bearer Request          |
        | Update Bearer Request          |
        | Delete Bearer Request          |
        | Release Access Bearers Request |

    @gateway
    Scenario Outline: A request of <interface>, with type <type>
      Given a Delete Session Request
      And its message type is <type>
      When it is sent
      Then it is discarded
      And the node sends nothing in GTPv2
      And nothing has changed

      Examples:
        | interface | type |
        | Sv        | 25   |
        | S10       | 130  |
        | S3        | 149  |
        | Sm        | 235  |

    @mme @needs=activate
    Scenario Outline: A request for an SGW, with type <type>, to an MME
      Given a Delete Bearer Request
      And its message type is <type>
      When it is sent
      Then it is discarded
      And nothing has changed

      Examples:
        | type |
        | 34   |
        | 36   |
        | 170  |

  @29.274/7.7.5-2 @shall
  Rule: A triggered message that answers no request is dropped silently

    @gateway @invalid
    Scenario Outline: Unasked <message>
      Given a valid <message>
      When it is sent
      Then it is discarded
      And nothing has changed

      Examples:
        | message                                                |
        | Create Session Response for an active context          |
        | Delete Session Response for an active context          |
        | Delete Bearer Response for an active context           |
        | Modify Bearer Failure Indication for an active context |
        | Update Bearer Response for an unknown context          |

    # The number is fixed, since a node may take it for a TEID where the header has none.
    Scenario Outline: Unasked <message>, which has no TEID
      Given a valid <message>
      And its sequence number is 0x12C4FA
      When it is sent
      Then it is discarded
      And nothing has changed

      Examples:
        | message                          |
        | Echo Response                    |
        | Version Not Supported Indication |

    @mme @invalid
    Scenario Outline: An SGW's unasked <message>
      Given a valid <message>
      When it is sent
      Then it is discarded
      And nothing has changed

      Examples:
        | message                                        |
        | Create Session Response for an unknown context |

      @needs=activate
      Examples:
        | message                                                  |
        | Create Session Response for an active context            |
        | Modify Bearer Response for an active context             |
        | Delete Session Response for an active context            |
        | Release Access Bearers Response for an active context    |
        | Bearer Resource Failure Indication for an active context |

  @29.274/7.7.5-3 @shall @basis=reading @sgw
  Rule: An SGW does not pass on a request of the PGW's that comes on the MME's tunnel
    It may answer "Context Not Found", since it need not tell the two interfaces apart but by their TEIDs.

    Scenario Outline: <request> from the MME
      Given a valid <request>
      And it comes from the MME, on its tunnel
      When it is sent
      Then it is not passed on
      And nothing has changed

      Examples:
        | request               |
        | Create Bearer Request |
        | Update Bearer Request |
        | Delete Bearer Request |
