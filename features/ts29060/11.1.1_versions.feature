@gtp-c
Feature: TS 29.060 clause 11.1.1, different GTP versions

  @29.060/11.1.1-1 @shall
  Rule: A message of an unsupported version draws Version Not Supported
    It names the node's highest version, which is 2 on a node that also speaks GTPv2.

    Scenario Outline: Echo Request of version <version> from <port>
      Given an Echo Request
      And its version is <version>
      And it comes from <port>
      When it is sent
      Then the node sends a Version Not Supported

      Examples:
        | version | port                |
        | 3       | the well-known port |
        | 3       | a new port          |
        | 4       | a new port          |
        | 5       | the well-known port |
        | 6       | a new port          |
        | 7       | a new port          |

    Scenario Outline: <request> of version 3
      Given a valid <request>
      And its version is 3
      When it is sent
      Then the node sends a Version Not Supported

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

    Scenario: The version outranks a wrong Length and an unknown type
      Given an Echo Request
      And its version is 7
      And its message type is 200
      And its Length is off by 8
      When it is sent
      Then the node sends a Version Not Supported

  @29.060/11.1.1-2 @shall
  Rule: A message of an unsupported version is not processed

    Scenario Outline: <request> of version 5 is not processed
      Given a valid <request>
      And its version is 5
      When it is sent
      Then the request is not answered
      And nothing has changed

      @gtp-c
      Examples:
        | request      |
        | Echo Request |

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

  @29.060/11.1.1-3 @shall
  Rule: A GTPv2 message is answered in GTPv2 or draws Version Not Supported

    Scenario: GTPv2 Echo Request
      Given the octets "40 01 0009 {seq}00 00 03 0001 00 01" on GTP-C
      When it is sent
      Then the node sends a Version Not Supported, or answers in GTPv2

  @29.060/11.1.1-4 @should @basis=reading
  Rule: GTPv0 and GTP' on port 2123 do not stop the node

    Scenario Outline: <what> on port 2123
      Given the octets "<octets>" on GTP-C
      When it is sent
      Then the node keeps working

      Examples:
        | what                    | octets                                           |
        | GTPv0 Echo Request      | 1e 01 0000 {seq} 0000 ff ffffff 0000000000000000 |
        | GTP' Echo Request       | 4e 01 0000 {seq}                                 |
        | GTP' Node Alive Request | 2e 04 0007 {seq} fb 0004 00000000                |
