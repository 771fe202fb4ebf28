@gsn
Feature: TS 29.060 clause 7.6, reliable delivery

  @29.060/7.6-1 @shall @fresh
  Rule: A retransmitted request gets the same answer and is not carried out again

    @ggsn
    Scenario Outline: <request> sent twice
      Given a valid <request>
      When it is sent
      And the node accepts it
      And it is sent again
      Then the answer is the same as before
      And the request is carried out

      Examples:
        | request                    |
        | Create PDP Context Request |
        | Update PDP Context Request |

      @invalid
      Examples:
        | request                    |
        | Delete PDP Context Request |

      @needs=secondary
      Examples:
        | request                              |
        | secondary Create PDP Context Request |

    @ggsn
    Scenario: Create sent again after other requests
      Given a Create PDP Context Request
      And it comes from the well-known port
      When it is sent
      And the node accepts it
      And another active context
      And it is sent again
      Then the answer is the same as before

    @ggsn @invalid
    Scenario: A refused request sent twice
      Given a Create PDP Context Request
      And it lacks QoS Profile
      When it is sent
      And the node answers
      And it is sent again
      Then the answer is the same as before

    @ggsn
    Scenario Outline: <request> for <kind> sent twice
      Given a context of kind <kind>
      And a valid <request>
      When it is sent
      And the node accepts it
      And it is sent again
      Then the answer is the same as before

      Examples:
        | request                    | kind      |
        | Update PDP Context Request | IPv6      |
        | Update PDP Context Request | secondary |

      @invalid
      Examples:
        | request                    | kind      |
        | Delete PDP Context Request | IPv4v6    |
        | Delete PDP Context Request | secondary |

    Scenario Outline: <request> repeated N3 times
      Given a valid <request>
      When it is sent
      Then N3 retransmissions get the same answer

      Examples:
        | request                                           |
        | Echo Request                                      |
        | Delete PDP Context Request for an unknown context |

      @ggsn
      Examples:
        | request                         |
        | Create PDP Context Request      |

      @ggsn @invalid
      Examples:
        | request                         |
        | PDU Notification Reject Request |

      @ggsn @needs=secondary
      Examples:
        | request                              |
        | secondary Create PDP Context Request |

      @ggsn @since=11
      Examples:
        | request                                                   |
        | MS Info Change Notification Request for an active context |

      @ggsn @needs=location-management
      Examples:
        | request                      |
        | Note MS GPRS Present Request |

      @sgsn
      Examples:
        | request                                                        |
        | PDU Notification Request                                       |
        | Identification Request                                         |
        | Forward Relocation Request                                     |
        | Relocation Cancel Request                                      |
        | Initiate PDP Context Activation Request for an unknown context |

      @sgsn @invalid
      Examples:
        | request                                                        |
        | SGSN Context Request                                           |

      @sgsn @needs=location-management
      Examples:
        | request                                    |
        | Send Routeing Information for GPRS Request |
        | Failure Report Request                     |

    Scenario Outline: <request> for an active context repeated N3 times
      Given an active context
      And a valid <request>
      When it is sent
      Then N3 retransmissions get the same answer

      Examples:
        | request                    |
        | Update PDP Context Request |

      @invalid
      Examples:
        | request                    |
        | Delete PDP Context Request |

    @ggsn
    Scenario: An Update repeated after the next one
      Given an Update PDP Context Request
      When it is sent
      And the node accepts it
      And the context has been through a new TEID
      Then N3 retransmissions get the same answer
      And the context is alive

  @29.060/7.6-2 @shall @ggsn
  Rule: A sequence number belongs to one address and port, so elsewhere it marks a new request

    @basis=reading
    Scenario: The same number from another port
      Given a Create PDP Context Request
      And it is sent
      And the node accepts it
      And a Create PDP Context Request
      And its sequence number is the last one sent
      And it comes from a new port
      When it is sent
      Then the node accepts it
      And all contexts have different data TEIDs

    @needs=second-local
    Scenario: The same number from another address
      Given a Create PDP Context Request
      And it comes from the well-known port
      And it is sent
      And the node accepts it
      And a Create PDP Context Request
      And its sequence number is the last one sent
      And it comes from the second address
      And it comes from the well-known port
      And it names the second address for both
      When it is sent
      Then the node accepts it
      And all contexts have different data TEIDs

  @29.060/7.6-3 @shall @ggsn
  Rule: Several requests can be outstanding, in any order of sequence numbers

    Scenario: Eight Creates at once
      When 8 Create PDP Context Requests are sent at once
      Then each of them is accepted

    Scenario Outline: A Create whose number differs from the last in bit <bit>
      Given a Create PDP Context Request
      And it comes from the well-known port
      And it is sent
      And the node accepts it
      And a Create PDP Context Request
      And it comes from the well-known port
      And its sequence number is the last one sent with bit <bit> inverted
      When it is sent
      Then the node accepts it
      And all contexts have different data TEIDs

      Examples:
        | bit |
        | 0   |
        | 8   |
        | 15  |

  @29.060/7.6-4 @shall @needs=t3
  Rule: An unanswered request is sent again after T3-RESPONSE, N3-REQUESTS times in all

    @needs=echo
    Scenario: Unanswered Echo Request
      Given an active context
      When the node is told to send an Echo Request
      Then the node repeats it N3 times in all

    @ggsn @needs=delete @proves=retransmission
    Scenario: Unanswered Delete
      Given an active context
      When the node is told to delete the context
      Then the node repeats it N3 times in all

    @sgsn @needs=activate @proves=retransmission
    Scenario: Unanswered Create
      When the node is told to activate a context
      Then the node repeats it N3 times in all

  @29.060/7.6-5 @shall @needs=t3
  Rule: An answered request is not sent again

    @ggsn @needs=update
    Scenario: Answered Update
      Given an active context
      When the node is told to update the context
      And an Update PDP Context Response
      And it is sent
      Then the node repeats it no more

    @sgsn @needs=activate
    Scenario: Answered Create
      When the node is told to activate a context
      And a Create PDP Context Response
      And it is sent
      Then the node repeats it no more

  @29.060/7.6-6 @shall @sgsn @needs=activate,uplink
  Rule: A duplicate response is dropped

    Scenario: The acceptance comes twice, the second time with another TEID
      When the node is told to activate a context
      And a Create PDP Context Response
      And it is sent
      And its TEID Data I has value "{new TEID}"
      And it is sent again
      Then it is discarded
      And the context is alive

  @29.060/7.6-7 @should @sgsn @needs=activate,t3
  Rule: A response that matches no request is dropped

    @invalid
    Scenario: Response with another sequence number
      When the node is told to activate a context
      And a Create PDP Context Response
      And its sequence number is unknown
      And it is sent
      Then the node repeats it

    Scenario: The acceptance comes after the last retransmission
      When the node is told to activate a context
      And the node repeats it until it gives up
      And a Create PDP Context Response
      And it is sent
      Then the context is gone

  @29.060/7.6-8 @shall @sender
  Rule: Outstanding requests from one address and port have different sequence numbers

    @needs=update,delete
    Scenario: The node has two requests under way
      Given an active context
      When the node is told to update the context
      And the node is told to delete the context
      Then the node's messages keep this rule

  @29.060/7.6-9 @shall @untested
  Rule: T3-RESPONSE and N3-REQUESTS can be set for each procedure
    This is a matter of the node's configuration. Clause 14 recommends 5 for N3-REQUESTS.
