@gsn
Feature: TS 29.060 clause 11.1.10, information elements out of sequence

  @29.060/11.1.10-1 @shall
  Rule: A request with IEs out of order is refused with cause 193

    Scenario Outline: <request> with <one> and <other> swapped
      Given a valid <request>
      And its <one> and <other> change places
      When it is sent
      Then the node answers with cause "Invalid message format"
      And nothing has changed

      @ggsn
      Examples:
        | request                                          | one          | other              |
        | Create PDP Context Request for an active context | IMSI         | RAI                |
        | Create PDP Context Request for an active context | TEID Data I  | TEID Control Plane |
        | Create PDP Context Request for an active context | NSAPI        | End User Address   |
        | Create PDP Context Request for an active context | MSISDN       | QoS Profile        |
        | Update PDP Context Request                       | TEID Data I  | NSAPI              |
        | Delete PDP Context Request                       | Teardown Ind | NSAPI              |

      @ggsn @since=6
      Examples:
        | request                                          | one                       | other                     |
        | Create PDP Context Request for an active context | User Location Information | MS Time Zone              |
        | Update PDP Context Request                       | QoS Profile               | User Location Information |

      @sgsn
      Examples:
        | request                  | one              | other              |
        | Identification Request   | RAI              | P-TMSI             |
        | SGSN Context Request     | P-TMSI           | TEID Control Plane |
        | PDU Notification Request | End User Address | APN                |

  @29.060/11.1.10-2 @shall @sgsn @needs=activate,t3
  Rule: A response with IEs out of order is dropped

    Scenario: Create response with its TEIDs swapped in order
      When the node is told to activate a context
      And a Create PDP Context Response
      And its TEID Data I and TEID Control Plane change places
      And it is sent
      Then the node repeats it
