@gtp-c
Feature: TS 29.060 clause 6, the header and extension headers

  @29.060/6-1 @shall @sender
  Rule: Messages are sent with version 1 and PT 1

  @29.060/6-2 @shall @sender
  Rule: The spare bit is sent as 0

  @29.060/6-3 @shall @sender
  Rule: An optional field whose flag is 0 is sent as zeros

  @29.060/6-4 @shall @sender
  Rule: Length counts all that follows the first 8 octets

  @29.060/6-5 @shall @sender
  Rule: A chain of extension headers is well formed
    Each header has a length of at least one 4-octet unit and ends inside the message.

  @29.060/6-6 @shall
  Rule: A received spare bit is not looked at

    Scenario Outline: <request> with the spare bit set
      Given a valid <request>
      And its spare bit is 1
      When it is sent
      Then the request is carried out

      @gtp-c
      Examples:
        | request      |
        | Echo Request |

      @ggsn
      Examples:
        | request                    |
        | Create PDP Context Request |
        | Update PDP Context Request |
        | Delete PDP Context Request |

      @sgsn
      Examples:
        | request                                           |
        | Identification Request                            |
        | SGSN Context Request                              |
        | Delete PDP Context Request for an unknown context |

  @29.060/6-7 @shall
  Rule: An optional field whose flag is 0 is not looked at

    Scenario Outline: <request> with E=0 and a next extension type of 0xFF
      Given a valid <request>
      And its next extension type is 0xFF
      When it is sent
      Then the request is carried out

      @gtp-c
      Examples:
        | request      |
        | Echo Request |

      @ggsn
      Examples:
        | request                    |
        | Create PDP Context Request |
        | Update PDP Context Request |
        | Delete PDP Context Request |

      @sgsn
      Examples:
        | request                                           |
        | Identification Request                            |
        | SGSN Context Request                              |
        | Delete PDP Context Request for an unknown context |

    Scenario Outline: <request> with PN=0 and an N-PDU number
      Given a valid <request>
      And its N-PDU number is 0xA5
      When it is sent
      Then the request is carried out

      @gtp-c
      Examples:
        | request      |
        | Echo Request |

      @ggsn
      Examples:
        | request                    |
        | Create PDP Context Request |
        | Update PDP Context Request |
        | Delete PDP Context Request |

      @sgsn
      Examples:
        | request                                           |
        | Identification Request                            |
        | SGSN Context Request                              |
        | Delete PDP Context Request for an unknown context |

    @ggsn
    Scenario: Create PDP Context Request with E=0 and a next extension type of 0x01
      Given a Create PDP Context Request
      And its next extension type is 0x01
      When it is sent
      Then the request is carried out

  @29.060/6-8 @shall
  Rule: An unknown extension header that needs no comprehension is stepped over
    These are the types whose top bits are 00 or 01.

    Scenario Outline: <request> with an unknown header of class 00
      Given a valid <request>
      And it carries extension header 0x1F
      When it is sent
      Then the request is carried out

      @gtp-c
      Examples:
        | request      |
        | Echo Request |

      @ggsn
      Examples:
        | request                    |
        | Create PDP Context Request |
        | Update PDP Context Request |
        | Delete PDP Context Request |

      @sgsn
      Examples:
        | request                                           |
        | Identification Request                            |
        | SGSN Context Request                              |
        | Delete PDP Context Request for an unknown context |

    Scenario Outline: <request> with an unknown header of class 01
      Given a valid <request>
      And it carries extension header 0x7F of 8 octets
      When it is sent
      Then the request is carried out

      @gtp-c
      Examples:
        | request      |
        | Echo Request |

      @ggsn
      Examples:
        | request                    |
        | Create PDP Context Request |
        | Update PDP Context Request |
        | Delete PDP Context Request |

      @sgsn
      Examples:
        | request                                           |
        | Identification Request                            |
        | SGSN Context Request                              |
        | Delete PDP Context Request for an unknown context |

    Scenario Outline: <request> with the chain <chain>
      Given a valid <request>
      And it carries extension headers <chain>
      When it is sent
      Then the request is carried out

      Examples:
        | request      | chain                                     |
        | Echo Request | 0x3F, 0x41                                |
        | Echo Request | 0x7F of 12 octets, 0x1F of 8 octets, 0x3E |
        | Echo Request | 0x1F of 1020 octets                       |

      @ggsn
      Examples:
        | request                    | chain                                                 |
        | Create PDP Context Request | 0x3F, 0x41                                            |
        | Create PDP Context Request | 0x1F, 0x7F of 16 octets, 0x3E of 8 octets, 0x41, 0x1F |
        | Create PDP Context Request | 0x02, 0x1F of 260 octets                              |
        | Update PDP Context Request | 0x7F of 8 octets, 0x02                                |
        | Delete PDP Context Request | 0x7F of 12 octets, 0x1F of 8 octets, 0x3E             |

  @29.060/6-9 @shall @gsn
  Rule: A request with an unknown header that needs comprehension is refused with cause 214
    These are the types whose top bits are 10 or 11.

    Scenario Outline: <request> is refused for a header of class 10
      Given a valid <request>
      And it carries extension header 0xBF
      When it is sent
      Then the node answers with cause "Unknown mandatory extension header"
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

    Scenario Outline: <request> is refused for a header of class 11
      Given a valid <request>
      And it carries extension header 0xFF of 8 octets
      When it is sent
      Then the node answers with cause "Unknown mandatory extension header"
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
    Scenario Outline: <request> is refused for the chain <chain>
      Given a valid <request> for an active context
      And it carries extension headers <chain>
      When it is sent
      Then the node answers with cause "Unknown mandatory extension header"
      And nothing has changed

      Examples:
        | request                    | chain                         |
        | Create PDP Context Request | 0x80, 0x1F                    |
        | Create PDP Context Request | 0x1F, 0xFF                    |
        | Create PDP Context Request | 0x02, 0xBF                    |
        | Update PDP Context Request | 0x7F of 8 octets, 0xBF, 0x1F  |
        | Delete PDP Context Request | 0x1F, 0x7F of 12 octets, 0xC3 |

  @29.060/6-10 @shall
  Rule: A request with an unknown header that needs comprehension draws a Supported Extension Headers Notification

    Scenario Outline: <request> draws the notification
      Given a valid <request>
      And it carries extension header 0xFF
      When it is sent
      Then the node sends a Supported Extension Headers Notification

      @gtp-c
      Examples:
        | request      |
        | Echo Request |

      @ggsn
      Examples:
        | request                    |
        | Create PDP Context Request |
        | Update PDP Context Request |
        | Delete PDP Context Request |

      @sgsn
      Examples:
        | request                                           |
        | Identification Request                            |
        | SGSN Context Request                              |
        | Delete PDP Context Request for an unknown context |

    Scenario Outline: <request> draws the notification for <chain>
      Given a valid <request>
      And it carries extension headers <chain>
      And it comes from <port>
      When it is sent
      Then the node sends a Supported Extension Headers Notification

      Examples:
        | request      | chain                        | port                |
        | Echo Request | 0xC3, 0x1F                   | the well-known port |
        | Echo Request | 0x1F, 0xFF                   | a new port          |
        | Echo Request | 0x7F of 8 octets, 0xFF, 0x1F | a new port          |

      @gsn
      Examples:
        | request      | chain            | port                |
        | Echo Request | 0xBF of 8 octets | the well-known port |
        | Echo Request | 0x1F, 0x7F, 0x80 | a new port          |

      @ggsn
      Examples:
        | request                    | chain      | port                |
        | Create PDP Context Request | 0x1F, 0xBF | the well-known port |
        | Update PDP Context Request | 0xBF       | a new port          |
        | Delete PDP Context Request | 0xBF       | a new port          |

  @29.060/6-11 @shall
  Rule: A response with an unknown header that needs comprehension draws the notification and nothing else
    A response that nothing waits for may also count as unexpected (11.1.4), so silence there only warns.

    @gsn @needs=echo
    Scenario: An awaited Echo Response with an unknown header of class 11
      Given an active context
      When the node is told to send an Echo Request
      And an Echo Response
      And it carries extension header 0xFF
      And it is sent
      Then the node sends a Supported Extension Headers Notification
      And the node sends nothing else

    @basis=reading
    Scenario Outline: <response> with an unknown header of class 11
      Given a valid <response>
      And it carries extension header 0xFF
      When it is sent
      Then the node sends a Supported Extension Headers Notification
      And the node sends nothing else

      Examples:
        | response                    |
        | Echo Response               |
        | Delete PDP Context Response |

  @29.060/6-12 @shall
  Rule: With E=1, a next extension type of 0 means that the IEs follow at once

    Scenario Outline: <request> with E=1 and an empty chain
      Given a valid <request>
      And its flags are E=1 S=1 PN=0
      When it is sent
      Then the request is carried out

      @gtp-c
      Examples:
        | request      |
        | Echo Request |

      @ggsn
      Examples:
        | request                    |
        | Create PDP Context Request |
        | Update PDP Context Request |
        | Delete PDP Context Request |

      @sgsn @invalid
      Examples:
        | request                                           |
        | Identification Request                            |
        | SGSN Context Request                              |
        | Delete PDP Context Request for an unknown context |

  @29.060/6-13 @should @basis=reading
  Rule: A header that the standard gives no reaction to does not stop the node
    Any reply, or none, passes.

    Scenario Outline: Echo Request with E=<e> S=0 PN=<pn>
      Given an Echo Request
      And its flags are E=<e> S=0 PN=<pn>
      When it is sent
      Then the node keeps working

      Examples:
        | e | pn |
        | 0 | 0  |
        | 0 | 1  |
        | 1 | 0  |
        | 1 | 1  |

    Scenario Outline: Echo Request whose <field> is <value>
      Given an Echo Request
      And its <field> is <value>
      When it is sent
      Then the node keeps working

      Examples:
        | field | value   |
        | PT    | 0       |
        | TEID  | unknown |

    Scenario: Extension header of length 0
      Given an Echo Request
      And it carries extension header 0x1F of 0 octets
      When it is sent
      Then the node keeps working

    Scenario: Extension header that runs past the end
      Given an Echo Request
      And it carries extension header 0x1F of 16 octets
      And it is cut to 16 octets
      And its Length is off by -12
      When it is sent
      Then the node keeps working

  @29.060/6-14 @shall @relay @needs=second-local
  Rule: A relay passes on headers of classes 00 and 10 in signalling, and strips those of class 01

    Scenario Outline: Create PDP Context Request through a relay with <chain>
      Given a Create PDP Context Request
      And it carries extension headers <chain>
      When it is sent
      Then it comes out with extension headers <left>

      Examples:
        | chain                  | left             |
        | 0x1F                   | 0x1F             |
        | 0xBF of 8 octets       | 0xBF of 8 octets |
        | 0x7F, 0x1F of 8 octets | 0x1F of 8 octets |

  @29.060/6-15 @should @untested
  Rule: An unknown header that needs comprehension is logged
    A log is not on the wire.
