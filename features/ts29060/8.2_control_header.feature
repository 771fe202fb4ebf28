@gtp-c
Feature: TS 29.060 clause 8.2, the GTP-C header

  @29.060/8.2-1 @shall @sender
  Rule: Messages are sent with S=1 and PN=0

  @29.060/8.2-2 @shall @sender
  Rule: Messages that belong to no tunnel have header TEID 0
    These are Echo, Version Not Supported, the extension header notification, PDU Notification Request,
    location management, Identification, SGSN Context Request, Forward Relocation Request, RAN Information Relay
    and MBMS Notification Request.

    Scenario: Version Not Supported for a message with a TEID
      Given a Delete PDP Context Request for an unknown context
      And its version is 3
      When it is sent
      Then the node's messages keep this rule

    Scenario: Notification for a message with a TEID
      Given a Delete PDP Context Request for an unknown context
      And it carries extension header 0xFF
      When it is sent
      Then the node's messages keep this rule

    Scenario: Echo Response for a request with a TEID
      Given an Echo Request
      And its TEID is unknown
      When it is sent
      Then the node's messages keep this rule

    @ggsn @needs=notify
    Scenario: PDU Notification Request
      When the node is told to announce downlink data
      Then the node's messages keep this rule

  @29.060/8.2-3 @shall @sender
  Rule: A response repeats the sequence number of its request

    Scenario Outline: <request> with sequence number <number>
      Given a valid <request>
      And its sequence number is <number>
      When it is sent
      Then the node answers
      And the node's messages keep this rule

      Examples:
        | request      | number |
        | Echo Request | 0      |
        | Echo Request | 65535  |

      @ggsn
      Examples:
        | request                    | number |
        | Create PDP Context Request | 0      |
        | Create PDP Context Request | 65535  |
        | Update PDP Context Request | 0      |
        | Update PDP Context Request | 65535  |
        | Delete PDP Context Request | 0      |
        | Delete PDP Context Request | 65535  |

  @29.060/8.2-4 @shall @sender
  Rule: A response has the control TEID that the peer asked for, in rejections too
    Where the request could not be read to the end, 0 passes as well.

    @ggsn @proves=control-teid
    Scenario: Response to an Update
      Given an Update PDP Context Request
      When it is sent
      Then the answer is addressed to the context

    @ggsn
    Scenario Outline: Create with control TEID <teid>
      Given a Create PDP Context Request
      And its TEID Control Plane has value "<teid>"
      When it is sent
      Then the node accepts it
      And the node's messages keep this rule

      Examples:
        | teid     |
        | 00000001 |
        | ffffffff |

    @ggsn
    Scenario: Rejection of a readable Create
      Given a Create PDP Context Request
      And its End User Address has value "f12b"
      When it is sent
      Then the node's messages keep this rule

    @ggsn @needs=second-local
    Scenario: Control address that is not the source
      Given a Create PDP Context Request
      And it names the second address for signalling
      When it is sent
      Then the node's messages keep this rule

    @sgsn @needs=activate
    Scenario: An SGSN's response to a Delete
      Given a Delete PDP Context Request
      When it is sent
      And the node accepts it
      Then the answer is addressed to the context

  @29.060/8.2-5 @shall @since=5 @sender
  Rule: A response about an unknown context has header TEID 0

    @ggsn
    Scenario: Update for an unknown context that names a control TEID
      Given an Update PDP Context Request for an unknown context
      And it also carries TEID Control Plane with value "{new TEID}"
      When it is sent
      Then the node's messages keep this rule

    @ggsn @invalid
    Scenario: Delete for an unknown NSAPI
      Given a Delete PDP Context Request
      And its NSAPI has value "0b"
      When it is sent
      Then the node's messages keep this rule

  @29.060/8.2-6 @shall @sender
  Rule: An IE is sent once, unless clause 8.2 or the message's table allows more

  @29.060/8.2-7 @shall
  Rule: A received PN flag draws no error

    Scenario Outline: <request> with PN=1
      Given a valid <request>
      And its flags are E=0 S=1 PN=1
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

    @invalid
    Scenario: Echo Request with PN=1 and E=1
      Given an Echo Request
      And its flags are E=1 S=1 PN=1
      When it is sent
      Then the request is carried out
