@ggsn
Feature: TS 29.060 clause 7.3.2, Create PDP Context Response

  @29.060/7.3.2-1 @shall @sender
  Rule: The rejection of a Create has Cause, and at most Recovery and PCO
    With cause 229 it may also have GGSN Back-Off Time.

    @invalid
    Scenario: A refused Create
      Given a Create PDP Context Request
      And it lacks QoS Profile
      When it is sent
      Then the node's messages keep this rule

  @29.060/7.3.2-2 @shall @sender
  Rule: The acceptance of a Create has the GGSN's TEIDs, both its addresses and the QoS Profile

  @29.060/7.3.2-3 @shall @basis=reading @sender
  Rule: The acceptance of a Create has Charging ID and Reordering Required
    Both are tabled as conditional, and this edition states no condition.

  @29.060/7.3.2-4 @shall @sender
  Rule: A request for a dynamic address is accepted with an address of the granted type

  @29.060/7.3.2-5 @shall @sender
  Rule: A static address, PPP or Non-IP is accepted with an End User Address that holds no address

    @needs=static-address
    Scenario: Acceptance of a static address
      Given a Create PDP Context Request
      And its End User Address has value "f121 {static}"
      When it is sent
      Then the node's messages keep this rule

    @needs=ppp
    Scenario: Acceptance of PDP type PPP
      Given a Create PDP Context Request
      And its End User Address has value "f001"
      When it is sent
      Then the node's messages keep this rule

  @29.060/7.3.2-6 @shall @since=6 @sender @needs=secondary
  Rule: The acceptance of a secondary context has no End User Address

  @29.060/7.3.2-7 @shall @sender
  Rule: A GGSN leaves its control TEID out of a response once the SGSN has used it
    This covers the answers to a secondary Create and, by clause 7.3.4, to an Update. A new SGSN may be told it again.

  @29.060/7.3.2-8 @shall @needs=secondary
  Rule: A secondary Create for a connection that does not exist is refused as non-existent

    Scenario: Unknown TEID
      Given a secondary Create PDP Context Request for an unknown context
      When it is sent
      Then the node answers with cause "Context not found" or "Non-existent"

    Scenario: Unknown Linked NSAPI
      Given a secondary Create PDP Context Request
      And its second NSAPI has value "0b"
      When it is sent
      Then the node answers with cause "Context not found" or "Non-existent"
      And nothing has changed

  @29.060/7.3.2-9 @shall @basis=reading
  Rule: An APN that is not served is refused with cause 219
    The clause says what the cause means, but does not order a node to choose it.

    Scenario: An APN that no network has
      A node with a default or wildcard APN may accept it, or refuse the subscriber.
      Given a Create PDP Context Request
      And its APN has value "07 67747073706563 07 696e76616c6964"
      When it is sent
      Then the request is carried out, or refused with cause "Missing or unknown APN" or "APN access denied" or "User authentication failed"

    @needs=apn-unserved
    Scenario: An APN that the profile says is not served
      Given a Create PDP Context Request
      And its APN has value "{unserved APN}"
      When it is sent
      Then the node answers with cause "Missing or unknown APN"

  @29.060/7.3.2-10 @shall
  Rule: A PDP type or address that is not supported is refused with cause 220

    Scenario Outline: PDP type <what>
      Given a Create PDP Context Request
      And its End User Address has value "<value>"
      When it is sent
      Then the node answers with cause "Unknown PDP address or PDP type" or "Mandatory IE incorrect"

      Examples:
        | what                           | value |
        | IETF 0x2B, which is IPX        | f12b  |
        | ETSI 0xEE, which is unassigned | f0ee  |

    @needs=apn-ipv4-only
    Scenario: IPv6 on an IPv4-only APN
      Given a Create PDP Context Request
      And it asks for PDP type IPv6
      And its APN has value "{IPv4-only APN}"
      When it is sent
      Then the node answers with cause "Unknown PDP address or PDP type"

    Scenario: IPv6 on the usual APN
      Given a Create PDP Context Request
      And its End User Address has value "f157"
      When it is sent
      Then the request is carried out, or refused with cause "Unknown PDP address or PDP type" or "Service not supported"

  @29.060/7.3.2-11 @shall @since=9 @sender
  Rule: IPv4v6 cut to one family is accepted with cause 129 or 130

    Scenario Outline: IPv4v6 on the usual APN with Common Flags <flags>
      Given a Create PDP Context Request
      And its End User Address has value "f18d"
      And it also carries Common Flags with value "<flags>"
      When it is sent
      Then the node's messages keep this rule

      Examples:
        | flags |
        | 80    |
        | 00    |

    @needs=apn-ipv4-only
    Scenario: IPv4v6 on an IPv4-only APN
      Given a Create PDP Context Request
      And it asks for PDP type IPv4v6
      And its APN has value "{IPv4-only APN}"
      When it is sent
      Then the request is carried out, or refused with cause "Unknown PDP address or PDP type"
      And the node's messages keep this rule

  @29.060/7.3.2-12 @shall @basis=reading @since=9 @needs=ipv4v6
  Rule: Without the Dual Address Bearer Flag, IPv4v6 gets one family and cause 130

    Scenario: IPv4v6 with no Common Flags
      Given a Create PDP Context Request
      And it asks for PDP type IPv4v6
      And it lacks Common Flags
      When it is sent
      Then the node answers with cause "New PDP type due to single address bearer only"

  @29.060/7.3.2-13 @shall @needs=exhaust-apn
  Rule: An empty address pool is reported with cause 211, and the node carries on

    Scenario: The pool runs out
      When contexts are created until one is refused
      Then the node answers with cause "All dynamic PDP addresses are occupied" or "No resources available"
      And every context can be deleted

  @29.060/7.3.2-14 @shall @since=6 @sender
  Rule: The GGSN's main addresses are of the SGSN's family, and any alternative ones of the other
    This covers the answers to a Create and to an Update.

    @needs=host6
    Scenario: A dual-stack GGSN asked over IPv6
      Given a Create PDP Context Request
      And it comes from the IPv6 address
      And it names the IPv6 address for both
      When it is sent
      Then the node accepts it
      And the answer has third GSN Address, fourth GSN Address

  @29.060/7.3.2-15 @shall @basis=reading @sender
  Rule: QoS is raised only where the SGSN has said that it supports an upgrade
    Traffic class, priority, delay and every rate are compared, in the answers to a Create and to an Update.

    Scenario Outline: <request> for <service>
      Given a valid <request>
      And its QoS Profile has value "<value>"
      When it is sent
      Then the node's messages keep this rule

      Examples:
        | request                    | service                             | value                       |
        | Create PDP Context Request | background at 32 kbit/s             | 03 23431f 9396202074fb ffff |
        | Create PDP Context Request | streaming at a guaranteed 16 kbit/s | 02 0b421f 539640407483 1010 |
        | Update PDP Context Request | background at 32 kbit/s             | 03 23431f 9396202074fb ffff |
        | Update PDP Context Request | streaming at a guaranteed 16 kbit/s | 02 0b421f 539640407483 1010 |

  @29.060/7.3.2-16 @shall @since=9
  Rule: A GGSN that supports Evolved ARP or APN-AMBR returns the authorised value

    Scenario Outline: <request> with <IE>
      Given a valid <request>
      And it also carries <IE> with value "<value>"
      When it is sent
      Then the node accepts it
      And the answer has <IE>

      @needs=evolved-arp
      Examples:
        | request                    | IE            | value |
        | Create PDP Context Request | Evolved ARP I | 25    |

      @needs=evolved-arp @basis=reading
      Examples:
        | request                    | IE            | value |
        | Update PDP Context Request | Evolved ARP I | 25    |

      @needs=apn-ambr
      Examples:
        | request                    | IE       | value             |
        | Create PDP Context Request | APN-AMBR | 00001234 00005678 |

      @needs=apn-ambr @basis=reading
      Examples:
        | request                    | IE       | value             |
        | Update PDP Context Request | APN-AMBR | 00001234 00005678 |

  @29.060/7.3.2-17 @shall @sender
  Rule: An NSAPI in a Create response is that of the request

  @29.060/7.3.2-18 @shall @since=7 @sender
  Rule: A bearer control mode in the PCO is repeated in the Bearer Control Mode IE

    Scenario: The mobile and the SGSN support network-requested bearers
      Given a Create PDP Context Request
      And it also carries PCO with value "80 0005 00"
      And it also carries Common Flags with value "20"
      When it is sent
      Then the node's messages keep this rule

  @29.060/7.3.2-19 @shall @sender
  Rule: Of two Charging Gateway Addresses the first is IPv4 and the second IPv6

  @29.060/7.3.2-20 @shall @sender
  Rule: An address in the PCO is the one in End User Address

    Scenario: IPCP asks for the address
      Given a Create PDP Context Request
      And it also carries PCO with value "80 8021 0a 0101000a 0306 00000000"
      When it is sent
      Then the node's messages keep this rule

  @29.060/7.3.2-21 @shall @needs=restart,second-local
  Rule: The first response to an SGSN after a restart has the Recovery IE

    Scenario: Create from a peer that has not been told
      When the node restarts
      And a Create PDP Context Request
      And it comes from the second address
      And it names the second address for both
      And it is sent
      Then the node accepts it
      And the answer has Recovery

  @29.060/7.3.2-22 @shall @untested
  Rule: Refusals by an external network, a subscription, overload or a local gateway have their own causes
    Causes 209, 222, 229 and 230 depend on RADIUS, subscriber data, load or LIPA, which the tester cannot arrange.

  @29.060/7.3.2-23 @should @basis=policy @needs=load
  Rule: Many contexts can be active at once

    Scenario: Each of many contexts is accepted, carries a ping and is deleted
      Given as many contexts as the load setting asks for
      Then all contexts have different data TEIDs, control TEIDs, Charging IDs, addresses
      And every context can be deleted

  @29.060/7.3.2-24 @shall @basis=reading @sender
  Rule: A Create that gets the PDP type it asked for is accepted with cause 128, not 129 or 130
    The clause says what those two mean, and counts them as acceptance.
