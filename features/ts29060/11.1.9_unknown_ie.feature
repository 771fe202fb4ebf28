@gtp-c
Feature: TS 29.060 clause 11.1.9, unknown information elements

  @29.060/11.1.9-1 @shall
  Rule: A TLV of unknown type is stepped over

    @ggsn
    Scenario: Create PDP Context Request with an unassigned TLV
      Given a Create PDP Context Request
      And it also carries IE type 226 with value "cafe"
      When it is sent
      Then the node answers with cause "Request accepted"

    Scenario Outline: <request> with an empty and a long unassigned TLV
      Given a valid <request>
      And it also carries IE type 225 with value ""
      And it also carries IE type 229 with value "{300 ones}"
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
    Scenario Outline: <request> with TLV <type> before another IE
      Given a valid <request>
      And it also carries IE type <type> with value "010203"
      And it also carries Private Extension with value "7ed9"
      When it is sent
      Then the request is carried out

      Examples:
        | request                    | type |
        | Create PDP Context Request | 227  |
        | Update PDP Context Request | 226  |
        | Delete PDP Context Request | 228  |

  @29.060/11.1.9-2 @shall @gsn
  Rule: An unknown TV hides what follows it, so a request that needs the rest is refused
    The cause is 193; 202 passes as well, since 11.1.5 ranks higher.
    Type 6 is the QoS Profile of GTPv0, so a node of both versions may know its length and step over it.

    @ggsn
    Scenario Outline: <request> with TV type 6 before its mandatory IEs
      Given a valid <request>
      And it also carries IE type 6 with value "0b921f"
      When it is sent
      Then the node answers with cause "Invalid message format" or "Mandatory IE missing" or "Request accepted"

      Examples:
        | request                                          |
        | Create PDP Context Request for an active context |
        | Update PDP Context Request                       |
        | Delete PDP Context Request                       |

    @sgsn
    Scenario Outline: <message> with TV type 6 before its mandatory IEs
      Given a valid <message>
      And it also carries IE type 6 with value "0b921f"
      When it is sent
      Then the request is carried out, or refused with cause "Invalid message format" or "Mandatory IE missing"

      Examples:
        | message                  |
        | SGSN Context Request     |
        | PDU Notification Request |

    Scenario Outline: <request> with TV type 10 before its mandatory IEs
      No version has this type.
      Given a valid <request>
      And it also carries IE type 10 with value "01"
      When it is sent
      Then the node answers with cause "Invalid message format" or "Mandatory IE missing"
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
        | SGSN Context Request     |
        | PDU Notification Request |

    @ggsn
    Scenario Outline: <request> with TV type <type> among its mandatory IEs
      Given a valid <request> for an active context
      And it also carries IE type <type> with value "<value>"
      When it is sent
      Then the node answers with cause "Invalid message format" or "Mandatory IE missing"
      And nothing has changed

      Examples:
        | request                    | type | value |
        | Create PDP Context Request | 30   |       |
        | Create PDP Context Request | 116  | 00    |
        | Update PDP Context Request | 100  | 0000  |

    @ggsn
    Scenario: Delete with an unknown TV after all that it needs
      Given a Delete PDP Context Request
      And it also carries IE type 100 with value "00"
      When it is sent
      Then the request is carried out, or refused with cause "Invalid message format"
