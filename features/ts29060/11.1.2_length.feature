@gtp-c
Feature: TS 29.060 clause 11.1.2, length errors

  @29.060/11.1.2-1 @shall
  Rule: A datagram too short for its header is dropped silently

    Scenario Outline: <request> cut to <size> octets
      Given a valid <request>
      And it is cut to <size> octets
      When it is sent
      Then it is discarded

      Examples:
        | request                                           | size |
        | Echo Request                                      | 0    |
        | Echo Request                                      | 1    |
        | Echo Request                                      | 4    |
        | Echo Request                                      | 7    |
        | Delete PDP Context Request for an unknown context | 7    |

      @ggsn
      Examples:
        | request                    | size |
        | Create PDP Context Request | 2    |
        | Update PDP Context Request | 7    |

      @basis=reading
      Examples:
        | request                                           | size |
        | Echo Request                                      | 8    |
        | Echo Request                                      | 11   |
        | Delete PDP Context Request for an unknown context | 10   |

  @29.060/11.1.2-2 @shall @gsn @since=9
  Rule: A request whose Length disagrees with the datagram is refused with cause 193

    Scenario Outline: <request> with Length 1 too high
      Given a valid <request>
      And its Length is off by 1
      When it is sent
      Then the node answers with cause "Invalid message format"
      And nothing has changed

      @ggsn
      Examples:
        | request                                          |
        | Create PDP Context Request for an active context |
        | Update PDP Context Request                       |
        | Delete PDP Context Request                       |

      @sgsn
      Examples:
        | request                  |
        | Identification Request   |
        | SGSN Context Request     |
        | PDU Notification Request |

    Scenario Outline: <request> with Length 1 too low
      Given a valid <request>
      And its Length is off by -1
      When it is sent
      Then the node answers with cause "Invalid message format"
      And nothing has changed

      @ggsn
      Examples:
        | request                                          |
        | Create PDP Context Request for an active context |
        | Update PDP Context Request                       |
        | Delete PDP Context Request                       |

      @sgsn
      Examples:
        | request                  |
        | Identification Request   |
        | SGSN Context Request     |
        | PDU Notification Request |

    @ggsn
    Scenario Outline: <request> with a whole IE beyond its Length
      Given a valid <request> for an active context
      And it also carries Private Extension with value "7ed9"
      And its Length is off by -5
      When it is sent
      Then the node answers with cause "Invalid message format"
      And nothing has changed

      Examples:
        | request                    |
        | Create PDP Context Request |
        | Delete PDP Context Request |

    @ggsn
    Scenario: Create with a Length of many kilobytes
      Given a Create PDP Context Request
      And its Length is off by 60000
      When it is sent
      Then the node answers with cause "Invalid message format"

  @29.060/11.1.2-3 @shall @since=9
  Rule: A response whose Length disagrees with the datagram is dropped silently

    Scenario Outline: <response> with Length off by <error>
      Given a valid <response>
      And its Length is off by <error>
      When it is sent
      Then it is discarded

      Examples:
        | response                    | error |
        | Echo Response               | 4     |
        | Create PDP Context Response | -1    |
        | Delete PDP Context Response | 1     |

    @gsn @needs=echo
    Scenario: The counter in an awaited Echo Response with a wrong Length is not read
      Given the node has the tester's restart counter
      And an active context
      When the node is told to send an Echo Request
      And an Echo Response
      And its Recovery has value "{next counter}"
      And its Length is off by 4
      And it is sent
      And an Echo Response
      And it is sent
      Then the context is alive

    @sgsn @needs=activate,t3
    Scenario: An awaited response with a wrong Length does not end the wait
      When the node is told to activate a context
      And a Create PDP Context Response
      And its Length is off by 2
      And it is sent
      Then the node repeats it

  @29.060/11.1.2-4 @should @basis=reading
  Rule: An Echo Request with a wrong Length does not stop the node
    An Echo Response has no Cause, so silence and an answer both pass.

    Scenario Outline: Echo Request with Length off by <error>
      Given an Echo Request
      And its Length is off by <error>
      When it is sent
      Then the node keeps working

      Examples:
        | error |
        | -4    |
        | 2000  |
