@gsn
Feature: TS 29.060 clause 11.1.5, missing information elements

  @29.060/11.1.5-1 @shall
  Rule: A request without a mandatory IE is refused with cause 202

    @ggsn
    Scenario Outline: <request> without <IE>
      Given a valid <request> for an active context
      And it lacks <IE>
      When it is sent
      Then the node answers with cause "Mandatory IE missing"
      And nothing has changed

      Examples:
        | request                    | IE                              |
        | Create PDP Context Request | TEID Data I                     |
        | Create PDP Context Request | NSAPI                           |
        | Create PDP Context Request | second GSN Address              |
        | Create PDP Context Request | QoS Profile                     |
        | Update PDP Context Request | TEID Data I                     |
        | Update PDP Context Request | NSAPI                           |
        | Update PDP Context Request | second GSN Address              |
        | Update PDP Context Request | second GSN Address, GSN Address |
        | Update PDP Context Request | QoS Profile                     |
        | Delete PDP Context Request | NSAPI                           |

      @needs=hazards
      Examples:
        | request                    | IE                              |
        | Create PDP Context Request | second GSN Address, GSN Address |

      @needs=secondary
      Examples:
        | request                              | IE                 |
        | secondary Create PDP Context Request | TEID Data I        |
        | secondary Create PDP Context Request | second GSN Address |
        | secondary Create PDP Context Request | QoS Profile        |

    @sgsn
    Scenario Outline: <request> to an SGSN without <IE>
      Given a valid <request>
      And it lacks <IE>
      When it is sent
      Then the node answers with cause "Mandatory IE missing"

      Examples:
        | request                  | IE                 |
        | Identification Request   | RAI                |
        | Identification Request   | P-TMSI             |
        | SGSN Context Request     | RAI                |
        | SGSN Context Request     | TEID Control Plane |
        | SGSN Context Request     | GSN Address        |
        | PDU Notification Request | IMSI               |
        | PDU Notification Request | TEID Control Plane |
        | PDU Notification Request | End User Address   |
        | PDU Notification Request | APN                |
        | PDU Notification Request | GSN Address        |

    Scenario Outline: <message>, <change>
      Given a <message> in its procedure
      And it has the change "<change>"
      When it is sent
      Then the node refuses it with cause "Mandatory IE missing"
      And life goes on

      Examples: the tables of TS 29.060, with each mandatory IE of a request absent
        | message | change |

  @29.060/11.1.5-2 @shall @ggsn
  Rule: A primary Create without a conditional IE that it needs is refused with cause 202

    Scenario Outline: Primary Create without <IE>
      Given a Create PDP Context Request for an active context
      And it lacks <IE>
      When it is sent
      Then the node answers with cause <causes>
      And nothing has changed

      Examples:
        | IE                 | causes                 |
        | TEID Control Plane | "Mandatory IE missing" |

      @basis=reading
      Examples:
        | IE             | causes                 |
        | Selection Mode | "Mandatory IE missing" |
        | MSISDN         | "Mandatory IE missing" |

    Scenario Outline: Create for a new subscriber without <IE>
      Given a Create PDP Context Request
      And it lacks <IE>
      When it is sent
      Then the node answers with cause <causes>

      Examples:
        | IE               | causes                                                      |
        | End User Address | "Mandatory IE missing" or "Unknown PDP address or PDP type" |
        | APN              | "Mandatory IE missing" or "Missing or unknown APN"          |

      @basis=reading
      Examples:
        | IE   | causes                 |
        | IMSI | "Mandatory IE missing" |

  @29.060/11.1.5-3 @shall @untested
  Rule: A response without a mandatory IE is reported to the upper layer
    No reaction on the wire is defined. The same holds for a mandatory IE out of range (11.1.7).
