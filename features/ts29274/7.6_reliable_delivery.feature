@gateway @mme
Feature: TS 29.274 clause 7.6, reliable delivery

  @29.274/7.6-1 @shall @sender
  Rule: A response repeats all 24 bits of its request's sequence number

    @gateway
    Scenario Outline: <request> with sequence number <number>
      Given a valid <request>
      And its sequence number is <number>
      When it is sent
      Then the node's messages keep this rule

      Examples:
        | request                | number   |
        | Create Session Request | 0        |
        | Create Session Request | 0x7FFFFF |
        | Echo Request           | 0x010000 |

    @mme
    Scenario Outline: An SGW's <request> with sequence number <number>
      Given a valid <request>
      And its sequence number is <number>
      When it is sent
      Then the node's messages keep this rule

      Examples:
        | request      | number   |
        | Echo Request | 0x010000 |

      @needs=activate
      Examples:
        | request               | number   |
        | Update Bearer Request | 0        |
        | Update Bearer Request | 0x7FFFFF |

  @29.274/7.6-2 @shall @sender
  Rule: The top bit of the sequence number is 1 in a Command and the request that it triggers, and 0 in other requests

  @29.274/7.6-3 @shall @fresh
  Rule: A retransmitted request gets the same answer, and is not carried out again

    @gateway
    Scenario Outline: <request> sent twice
      Given a <request>
      And it is sent
      And the node accepts it
      When it is sent again
      Then the answer is the same as before

      Examples:
        | request                |
        | Create Session Request |
        | Modify Bearer Request  |

      @invalid
      Examples:
        | request                |
        | Delete Session Request |

      @sgw
      Examples:
        | request               |
        | Create Bearer Request |

    @gateway
    Scenario Outline: <request> repeated N3 times
      Given a valid <request>
      When it is sent
      Then N3 retransmissions get the same answer

      Examples:
        | request                                       |
        | Create Session Request                        |
        | Modify Bearer Request                         |
        | Delete Session Request for an unknown context |
        | Echo Request                                  |

      @invalid
      Examples:
        | request                                       |
        | Delete Session Request                        |

      @sgw
      Examples:
        | request                                        |
        | Create Session Request for a relocated context |
        | Create Bearer Request                          |
        | Update Bearer Request                          |
        | Release Access Bearers Request                 |
        | Modify Bearer Command                          |
        | Bearer Resource Command                        |
        | Delete Bearer Command                          |

      @sgw @invalid
      Examples:
        | request                                        |
        | Delete Bearer Request                          |

      @interface=s5 @since=11 @needs=change-notification
      Examples:
        | request                     |
        | Change Notification Request |

      @interface=s5 @since=9 @needs=suspend
      Examples:
        | request              |
        | Suspend Notification |
        | Resume Notification  |

      @sgw @needs=indirect-forwarding
      Examples:
        | request                                        |
        | Create Indirect Data Forwarding Tunnel Request |
        | Delete Indirect Data Forwarding Tunnel Request |

      @sgw @since=10 @needs=modify-access-bearers
      Examples:
        | request                       |
        | Modify Access Bearers Request |

    @gateway
    Scenario: A Modify Bearer Request repeated after the next one
      Given a Modify Bearer Request
      When it is sent
      And the node accepts it
      And the context has been through a new TEID
      Then N3 retransmissions get the same answer
      And the context is alive

    @mme
    Scenario Outline: An SGW's <request> repeated N3 times
      Given a valid <request>
      When it is sent
      Then N3 retransmissions get the same answer

      Examples:
        | request                                      |
        | Echo Request                                 |
        | Update Bearer Request for an unknown context |

      @needs=activate
      Examples:
        | request                    |
        | Create Bearer Request      |
        | Update Bearer Request      |
        | Downlink Data Notification |

    @mme @needs=activate @invalid
    Scenario: An SGW's Delete Bearer Request repeated N3 times
      Given an active context
      And a secondary context
      And a Delete Bearer Request for the second context
      When it is sent
      Then N3 retransmissions get the same answer

  @29.274/7.6-4 @shall @gateway @mme
  Rule: A request is told from a retransmission by its source as well as by its number

    @gateway
    Scenario Outline: Two Create Session Requests with one number, the second from <source>
      Given a Create Session Request
      And it is sent
      And the node accepts it
      And a Create Session Request
      And its sequence number is the last one sent
      And it comes from <source>
      When it is sent
      Then the node accepts it
      And all contexts have different control TEIDs

      Examples:
        | source     |
        | a new port |

      @needs=second-local
      Examples:
        | source             |
        | the second address |

    @gateway
    Scenario Outline: Two Create Session Requests whose numbers differ in bit <bit>
      Given a Create Session Request
      And it is sent
      And the node accepts it
      And a Create Session Request
      And its sequence number is the last one sent with bit <bit> inverted
      When it is sent
      Then the node accepts it
      And all contexts have different control TEIDs

      Examples:
        | bit |
        | 16  |
        | 22  |

    @mme @needs=activate
    Scenario Outline: Update Bearer Requests for two mobiles, whose numbers differ in bit <bit>
      Given an active context
      And another active context
      And an Update Bearer Request for the second context
      And it is sent
      And the node accepts it
      And an Update Bearer Request for the first context
      And its sequence number is the last one sent with bit <bit> inverted
      When it is sent
      Then the node accepts it
      And the answer is addressed to the context

      Examples:
        | bit |
        | 16  |
        | 22  |

  @29.274/7.6-5 @shall @gateway
  Rule: Several requests may be outstanding at once

    Scenario: Eight Create Session Requests at once
      When 8 Create Session Requests are sent at once
      Then each of them is accepted
      And all contexts have different control TEIDs

  @29.274/7.6-6 @shall @needs=t3 @gateway
  Rule: An unanswered request is sent again unchanged, after T3-RESPONSE and no more than N3-REQUESTS times
    Its ports and addresses stay the same too.

    @pgw @needs=update @proves=retransmission
    Scenario: A PGW's Update Bearer Request
      Given an active context
      When the node is told to update the context
      Then the node repeats it at most N3 times

    @sgw @proves=retransmission
    Scenario: An SGW's Create Session Request
      Given the tester withholds its answer to the next Create Session Request
      And a Create Session Request
      And it is sent
      When it is passed on
      Then the node repeats it at most N3 times

  @29.274/7.6-7 @shall @needs=t3 @gateway
  Rule: A request that has been answered is not sent again

    @pgw @needs=update
    Scenario: The SGW answers an Update Bearer Request
      Given an active context
      And the node is told to update the context
      And an Update Bearer Response
      When it is sent
      Then the node repeats it no more

    @sgw
    Scenario: The PGW answers a Delete Session Request
      Given a Delete Session Request
      And the tester withholds its answer to the next Delete Session Request
      And it is sent
      And it is passed on
      And a Delete Session Response
      When it is sent
      Then the node repeats it no more

  @29.274/7.6-8 @shall @pgw
  Rule: The request that a Command triggers has the Command's sequence number

    Scenario Outline: The request for a <command>
      Given a <command>
      When it is sent
      And the command draws a request
      Then the request's sequence number is as in the request

      Examples:
        | command                 |
        | Modify Bearer Command   |
        | Bearer Resource Command |

  @29.274/7.6-9 @shall @sgw
  Rule: An SGW gives a triggered request the sequence number of the MME's Command

    Scenario: Update Bearer Request for a Modify Bearer Command
      Given a Modify Bearer Command
      And its sequence number is 0x9A2B3C
      And the tester withholds its answer to the next Modify Bearer Command
      And it is sent
      And it is passed on
      And an Update Bearer Request
      When it is sent
      Then it is passed on
      And the request's sequence number is "009a2b3c"

  @29.274/7.6-10 @should @basis=reading @sgw @needs=t3
  Rule: An SGW that gets no answer from the next hop says "Remote peer not responding"

    Scenario: The PGW is silent
      Given the tester withholds its answer to the next Create Session Request
      And a Create Session Request
      When it is sent
      And it is passed on
      And the node repeats it until it gives up
      Then the node answers with cause "Remote peer not responding"

  @29.274/7.6-11 @shall @sgw @mme @invalid
  Rule: A duplicate of a response is discarded

    @sgw
    Scenario: The PGW's Create Session Response comes twice
      Given the tester withholds its answer to the next Create Session Request
      And a Create Session Request
      And it is sent
      And it is passed on
      And a Create Session Response
      And it is sent
      And it is passed on
      When it is sent again
      Then it is discarded
      And the context is alive

    @sgw
    Scenario: The duplicate is not kept for the next request
      Given an active context
      And the tester withholds its answer to the next Delete Session Request
      And a Delete Session Request
      And it is sent
      And it is passed on
      And the node is one that waits for the next hop
      And a Delete Session Response
      And it is sent
      And it is passed on
      And the tester withholds its answer to the next Create Session Request
      And a Create Session Request
      And it is sent
      And it is passed on
      And a Create Session Response
      And it is sent
      And it is passed on
      And it is sent again
      And the tester withholds its answer to the next Delete Session Request
      And a Delete Session Request for the second context
      When it is sent
      Then it is passed on
      And the node waits for the next hop
      Given a Delete Session Response
      When it is sent
      Then it is passed on

    @mme @needs=activate
    Scenario: The SGW's Create Session Response comes twice
      Given the node is told to activate a context
      And a Create Session Response
      And it is sent
      And the node goes on with the attach
      When it is sent again
      Then the node does not go on with the attach
      And the context is alive

  @29.274/7.6-15 @shall @sender @gateway @mme
  Rule: Outstanding requests from one address and port have different sequence numbers

    @sgw
    Scenario: Two Create Session Requests wait for the PGW
      Given the tester withholds its answer to the next Create Session Request
      And a Create Session Request
      And it is sent
      And it is passed on
      And a Create Session Request
      And it is sent
      And it is passed on
      Then the node's messages keep this rule

    @mme @needs=activate,idle
    Scenario: An MME has requests for two mobiles under way
      Given an active context
      When the node is told to let the mobile go idle
      And the node is told to activate a context
      Then the node's messages keep this rule

    @pgw @needs=update,delete
    Scenario: A PGW has two requests under way
      Given an active context
      When the node is told to update the context
      And the node is told to delete the context
      Then the node's messages keep this rule

    @mme @needs=activate
    Scenario: Two Create Session Requests wait for the SGW
      When the node is told to activate a context
      And the node is told to activate a context
      Then the node's messages keep this rule

  @29.274/7.6-16 @should @needs=t3 @gateway @mme
  Rule: A response that comes after its request was given up is discarded

    @sgw
    Scenario: The MME accepts a new bearer too late
      Given an active context
      And the tester withholds its answer to the next Create Bearer Request
      And a Create Bearer Request
      And it is sent
      And it is passed on
      And the node repeats it until it gives up
      And a Create Bearer Response
      When it is sent
      Then it is not passed on

    @pgw @needs=secondary,ping @interface=s5
    Scenario: The SGW accepts a new bearer too late
      Given an active context
      And the tester withholds its answer to the next Create Bearer Request
      And a Bearer Resource Command
      And it is sent
      And the command draws a request
      And the node repeats it until it gives up
      And a Create Bearer Response
      When it is sent
      Then the second context is gone

    @mme @needs=activate
    Scenario: The SGW accepts a session too late
      Given the node is told to activate a context
      And the node repeats it until it gives up
      And a Create Session Response
      When it is sent
      Then the node does not go on with the attach

  @29.274/7.6-17 @shall @gateway
  Rule: A request or Command that is repeated while the node waits for its own request is not carried out again

    @sgw
    Scenario Outline: <request> repeated while the next hop has not answered
      Given an active context
      And the tester withholds its answer to the next <request>
      And a valid <request>
      When it is sent
      And it is passed on
      Then N3 retransmissions draw no second request

      Examples:
        | request                 |
        | Create Session Request  |
        | Delete Session Request  |
        | Create Bearer Request   |
        | Update Bearer Request   |
        | Delete Bearer Request   |
        | Modify Bearer Command   |
        | Bearer Resource Command |

    @pgw
    Scenario Outline: <command> repeated while its <request> is unanswered
      Given an active context
      And the tester withholds its answer to the next <request>
      And a <command>
      When it is sent
      And the command draws a request
      Then N3 retransmissions draw no second request

      Examples:
        | command               | request               |
        | Modify Bearer Command | Update Bearer Request |

      @needs=secondary @interface=s5
      Examples:
        | command                 | request               |
        | Bearer Resource Command | Create Bearer Request |

    @pgw @needs=secondary @interface=s5 @invalid
    Scenario: Delete Bearer Command repeated while its Delete Bearer Request is unanswered
      Given an active context
      And a secondary context
      And the tester withholds its answer to the next Delete Bearer Request
      And a Delete Bearer Command for the second context
      When it is sent
      And the command draws a request
      Then N3 retransmissions draw no second request

  @29.274/7.6-18 @shall @needs=t3 @gateway
  Rule: Commands, the requests that they trigger and notifications are retransmitted like any request

    @pgw
    Scenario: The request that a Command has triggered
      Given an active context
      And the tester withholds its answer to the next Update Bearer Request
      And a Modify Bearer Command
      And it is sent
      And the command draws a request
      Then the node repeats it

    @sgw
    Scenario Outline: An SGW's <request>
      Given an active context
      And the tester withholds its answer to the next <request>
      And a valid <request>
      And it is sent
      And it is passed on
      Then the node repeats it

      Examples:
        | request               |
        | Modify Bearer Command |
        | Update Bearer Request |

    @sgw
    Scenario: An SGW's Downlink Data Notification
      Given a Release Access Bearers Request
      And it is sent
      And the node accepts it
      And the tester withholds its answer to the next Downlink Data Notification
      And a G-PDU
      And it goes down
      And it is sent
      And the node sends a Downlink Data Notification of its own for the first context
      Then the node repeats it
