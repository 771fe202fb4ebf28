@gsn
Feature: TS 29.060 clause 11.1, several faults in one message

  @29.060/11.1-1 @shall @ggsn
  Rule: Of several faults, the one with the lowest clause number decides

    @since=9
    Scenario Outline: <request> with a wrong Length and a missing IE
      Given a valid <request> for an active context
      And it lacks NSAPI
      And its Length is off by 4
      When it is sent
      Then the node answers with cause "Invalid message format"

      Examples:
        | request                    |
        | Create PDP Context Request |
        | Update PDP Context Request |
        | Delete PDP Context Request |

    Scenario Outline: <request> with a missing IE and IEs out of order
      Given a valid <request> for an active context
      And it lacks QoS Profile
      And its <one> and <other> change places
      When it is sent
      Then the node answers with cause "Mandatory IE missing"

      Examples:
        | request                    | one         | other |
        | Create PDP Context Request | TEID Data I | NSAPI |
        | Update PDP Context Request | TEID Data I | NSAPI |

    Scenario: Create with a missing IE and a reserved value
      Given a Create PDP Context Request
      And its End User Address has value "f721"
      And it lacks QoS Profile
      When it is sent
      Then the node answers with cause "Mandatory IE missing"

    @basis=reading @since=6
    Scenario: Create with a reserved value and IEs out of order
      Given a Create PDP Context Request
      And its TEID Control Plane has value "00000000"
      And its APN and MSISDN change places
      When it is sent
      Then the node answers with cause "Mandatory IE incorrect"

    Scenario: Create with a missing IE and an unknown TLV
      Given a Create PDP Context Request
      And it lacks NSAPI
      And it also carries IE type 226 with value "cafe"
      When it is sent
      Then the node answers with cause "Mandatory IE missing"

    Scenario: Create with IEs out of order and a repeated IE
      Given a Create PDP Context Request
      And it also carries RAT Type with value "02"
      And its TEID Data I and NSAPI change places
      When it is sent
      Then the node answers with cause "Invalid message format"

  @29.060/11.1-2 @shall
  Rule: A fault in a message that counts as a response draws no error cause

    Scenario Outline: <message> with an undefined TV
      Given a valid <message>
      And it also carries IE type 100 with value "00"
      When it is sent
      Then it is discarded

      Examples:
        | message                                         |
        | Version Not Supported                           |
        | Supported Extension Headers Notification        |
        | SGSN Context Acknowledge for an unknown context |

  @29.060/11.1-3 @should @untested
  Rule: Protocol errors are logged and counted
    Logs and counters are not on the wire.
