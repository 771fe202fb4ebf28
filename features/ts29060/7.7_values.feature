@gtp-c
Feature: TS 29.060 clause 7.7, the values of information elements

  @29.060/7.7.1-1 @shall @sender
  Rule: A response has a cause of acceptance or rejection that is assigned for GTP

  @29.060/7.7.2-1 @shall @sender
  Rule: An IMSI is packed digits, filled with F at the end alone

  @29.060/7.7.12-1 @shall @sender
  Rule: Selection Mode 3 is never sent

  @29.060/7.7.12-2 @shall @ggsn
  Rule: Selection Mode 3 is read as 2, not as an error
    A GGSN may turn away an unverified subscription, so a refusal on grounds of policy passes.

    Scenario Outline: Create with Selection Mode <mode>
      Given a Create PDP Context Request
      And its Selection Mode has value "<octet>"
      When it is sent
      Then the request is carried out, or refused on grounds of policy

      Examples:
        | mode | octet |
        | 2    | fe    |

      @invalid
      Examples:
        | mode | octet |
        | 3    | ff    |

    @invalid
    Scenario: Modes 2 and 3 get the same cause
      Given a Create PDP Context Request
      And its Selection Mode has value "fe"
      And it is sent
      And the node answers
      And a Create PDP Context Request
      And its Selection Mode has value "ff"
      When it is sent
      Then the answer's Cause is as before

  @29.060/7.7.14-1 @shall @sender @since=6
  Rule: A node never gives itself control TEID 0

  @29.060/7.7.14-2 @shall @ggsn
  Rule: Each connection gets a control TEID that is not in use
    This is the test of TS 33.250 clause 4.2.2.4, which suggests a load of 10,000.

    Scenario: Control TEIDs of two connections
      Given an active context
      And another active context
      Then all contexts have different control TEIDs

    Scenario: Control TEIDs of twelve connections
      Given 12 contexts, with every third deleted and made anew
      Then all contexts have different control TEIDs

    @needs=load
    Scenario: Control TEIDs under load
      Given as many contexts as the load setting asks for
      Then all contexts have different control TEIDs

  @29.060/7.7.17-1 @should @basis=reading @ggsn
  Rule: An NSAPI below 5 is accepted or refused as incorrect
    This clause allows 0 to 15; only TS 24.008 reserves 0 to 4.

    Scenario Outline: Create with NSAPI <nsapi>
      Given a Create PDP Context Request
      And its NSAPI has value "0<nsapi>"
      When it is sent
      Then the request is carried out, or refused with cause "Mandatory IE incorrect"

      Examples:
        | nsapi |
        | 0     |
        | 4     |

  @29.060/7.7.26-1 @shall @ggsn @sender
  Rule: A Charging ID is never 0

  @29.060/7.7.26-2 @shall @ggsn
  Rule: Each context has its own Charging ID
    This is the test of TS 33.250 clause 4.2.2.3, which suggests a load of 10,000.

    Scenario: Charging IDs of two contexts
      Given an active context
      And another active context
      Then all contexts have different Charging IDs

    Scenario: Charging IDs of twelve contexts
      Given 12 contexts, with every third deleted and made anew
      Then all contexts have different Charging IDs

    @needs=secondary
    Scenario: Charging IDs within one connection
      Given an active context
      And a secondary context
      Then all contexts have different Charging IDs

    @needs=load
    Scenario: Charging IDs under load
      Given as many contexts as the load setting asks for
      Then all contexts have different Charging IDs

  @29.060/7.7.27-1 @shall @sender
  Rule: End User Address has a defined organisation, and a length that fits its PDP type

  @29.060/7.7.27-2 @shall @basis=reading @ggsn
  Rule: Two connections on one APN never share a dynamic address

    Scenario: Addresses of two connections
      Given an active context
      And another active context
      Then all contexts have different addresses

    Scenario: Addresses of twelve connections
      Given 12 contexts, with every third deleted and made anew
      Then all contexts have different addresses

    @needs=ipv6
    Scenario: Prefixes of three IPv6 connections
      Given an active IPv6 context
      And another active IPv6 context
      And another active IPv6 context
      Then all contexts have different addresses

  @29.060/7.7.27-3 @shall @basis=reading @ggsn @sender
  Rule: A granted address is one that a mobile can use
    It is no multicast, broadcast or loopback address, and an IPv6 one has an interface identifier. 0.0.0.0 leaves it to
    DHCP.

  @29.060/7.7.30-1 @shall @sender
  Rule: An APN is sent as labels, each after its length

  @29.060/7.7.30-2 @should @ggsn
  Rule: The letter case of an APN does not matter
    This is from TS 23.003 clause 9.1.

    Scenario: APN in the other letter case
      Given a Create PDP Context Request
      And its APN has value "{APN in the other case}"
      When it is sent
      Then the node answers with cause "Request accepted"

  @29.060/7.7.30-3 @should @basis=reading @ggsn
  Rule: An APN may end in the operator identifier
    TS 23.003 clause 9.1 makes that part optional.

    Scenario: APN of the subscriber's home network, in full
      Given a Create PDP Context Request
      And its APN has value "{APN with its operator}"
      When it is sent
      Then the node answers with cause "Request accepted"

  @29.060/7.7.32-1 @shall @sender
  Rule: A GSN Address is one bare IPv4 or IPv6 address

  @29.060/7.7.32-2 @shall @basis=reading @sender
  Rule: A GSN Address is one that packets can be sent to

  @29.060/7.7.33-1 @shall @sender
  Rule: An MSISDN is marked as an international number

  @29.060/7.7.34-1 @shall @sender
  Rule: A QoS Profile has from 4 to 255 octets

  @29.060/7.7.34-2 @shall @ggsn
  Rule: QoS Profiles of earlier and later releases are taken

    Scenario Outline: <request> with a QoS Profile of <release>
      Given a valid <request>
      And its QoS Profile has value "<value>"
      When it is sent
      Then the request is carried out

      Examples:
        | request                    | release    | value     |
        | Create PDP Context Request | Release 97 | 00 0b921f |
        | Update PDP Context Request | Release 97 | 00 0b921f |

      @since=7
      Examples:
        | request                    | release   | value                                  |
        | Create PDP Context Request | Release 5 | 02 23921f 7396fefe74fbffff 00          |
        | Create PDP Context Request | Release 7 | 02 23921f 7396fefe74fbffff 00 4a004a00 |

  @29.060/7.7.46-1 @shall
  Rule: Private Extensions may end any message, and are no ground for refusal

    Scenario Outline: <request> with two Private Extensions
      Given a valid <request>
      And it also carries Private Extension with value "7ed9 cafe"
      And it also carries Private Extension with value "7ed9"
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

  @29.060/7.7.51-1 @shall @sgsn @needs=activate
  Rule: A CGI in the User Location Information names the cell that the mobile is in
    A shared network may give another MCC and MNC, so the LAC and the cell identity are compared.

    Scenario: The cell in a Create
      When the node is told to activate a context
      Then the request names the mobile's cell
