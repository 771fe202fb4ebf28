@ggsn
Feature: TS 29.060 clause 7.3.1, Create PDP Context Request

  @29.060/7.3.1-1 @shall
  Rule: A valid Create creates a context
    A refusal for lack of resources, or of the plainest request on grounds of policy, leaves the check inconclusive.
    A node may turn away other subscribers, networks and kinds of access than those of the plainest request.

    @proves=create
    Scenario: Dynamic IPv4 address
      Given a Create PDP Context Request
      When it is sent
      Then the request is carried out

    @proves=acceptance
    Scenario: The acceptance has both tunnel ends and the mobile's address
      Given a Create PDP Context Request
      When it is sent
      Then the node accepts it

    Scenario: Create from port 2123
      Given a Create PDP Context Request
      And it comes from the well-known port
      When it is sent
      Then the request is carried out

    Scenario Outline: Create with <what>
      Given a Create PDP Context Request
      And its <IE> has value "<value>"
      When it is sent
      Then the request is carried out

      Examples:
        | what                   | IE                        | value                  |
        | the highest NSAPI      | NSAPI                     | 0f                     |
        | a cell as its location | User Location Information | 00 {network} 1a2b 3c4d |

    Scenario Outline: Create for a subscriber with <what>
      Given a Create PDP Context Request
      And its <IE> has value "<value>"
      When it is sent
      Then the request is carried out, or refused with cause "APN access denied" or "User authentication failed" or "Service not supported" or "Roaming restriction"

      Examples:
        | what                 | IE       | value          |
        | an IMSI of 14 digits | IMSI     | {short IMSI}   |
        | a three-digit MNC    | RAI      | 001100 fffe ff |
        | access by GERAN      | RAT Type | 02             |

    @basis=reading @invalid
    Scenario: Create with no optional IE
      The table calls these IEs optional, but the prose has an SGSN send them, so a GGSN may count on them.
      Given a Create PDP Context Request
      And it lacks RAI, Recovery, RAT Type, User Location Information, MS Time Zone
      When it is sent
      Then the request is carried out

    Scenario: Create with many optional IEs
      Given a Create PDP Context Request
      And it also carries Charging Characteristics with value "0800"
      And it also carries Common Flags with value "20"
      And it also carries APN Restriction with value "00"
      And it also carries IMEI(SV) with value "5343099900000010"
      When it is sent
      Then the request is carried out

    @since=12
    Scenario: Create with IEs of late releases
      Given a Create PDP Context Request
      And it also carries Extended Common Flags with value "00"
      And it also carries Signalling Priority Indication with value "00"
      And it also carries CN Operator Selection Entity with value "00"
      When it is sent
      Then the request is carried out

    @needs=ipv6
    Scenario: Dynamic IPv6 address
      Given a Create PDP Context Request
      And it asks for PDP type IPv6
      When it is sent
      Then the request is carried out

    @needs=ipv4v6 @since=9
    Scenario: Dynamic IPv4 and IPv6 addresses
      Given a Create PDP Context Request
      And it asks for PDP type IPv4v6
      When it is sent
      Then the request is carried out

  @29.060/7.3.1-2 @shall @needs=ping
  Rule: Downlink packets carry the TEID Data I of the Create
    Uplink packets go to the TEID and address that the response gave.

    @proves=delivery
    Scenario: Ping through a new context
      Given a G-PDU
      When it is sent
      Then the packet is delivered

    Scenario Outline: Ping with tester TEID <teid>
      Given an active context with tester TEID <teid>
      And a G-PDU
      When it is sent
      Then the packet is delivered

      Examples:
        | teid       |
        | 1          |
        | 0x80000000 |
        | 0xFFFFFFFF |

    Scenario Outline: A new <kind> context
      Then a context of kind <kind> works

      Examples:
        | kind   |
        | IPv6   |
        | IPv4v6 |

    Scenario Outline: <kind> made anew after <history>
      Given a context of kind <kind>
      And the context has been through <history>
      Then the context works after being made anew

      Examples:
        | kind      | history                     |
        | IPv4v6    | nothing                     |
        | secondary | a new TEID                  |
        | IPv4      | a new QoS                   |
        | IPv6      | a new TEID, then a new TEID |
        | IPv4v6    | a new user address          |
        | secondary | a new peer                  |
        | IPv4      | a sibling made              |
        | IPv6      | a sibling deleted           |
        | IPv4v6    | being made anew             |

  @29.060/7.3.1-3 @shall @needs=ping,second-local
  Rule: Downlink packets go to the SGSN address for user traffic, not to the Create's source

    Scenario: User traffic at another address
      Given a Create PDP Context Request
      And it names the second address for user traffic
      When it is sent
      Then the request is carried out

  @29.060/7.3.1-4 @shall @needs=delete
  Rule: The GGSN's own requests use the control TEID and address of the Create

    Scenario: Signalling at the source address
      Given an active context
      When the node is told to delete the context
      Then the request is addressed to the context

    @needs=second-local
    Scenario: Signalling at another address
      Given a Create PDP Context Request
      And it names the second address for signalling
      When it is sent
      And the node accepts it
      And the node is told to delete the context
      Then the request is addressed to the context

    Scenario Outline: Its Delete for <kind> after <history>
      Given a context of kind <kind>
      And the context has been through <history>
      When the node is told to delete the context
      Then the request is addressed to the context

      Examples:
        | kind      | history                     |
        | IPv6      | nothing                     |
        | IPv4v6    | a new TEID                  |
        | secondary | a new QoS                   |
        | IPv4      | a new TEID, then a new TEID |
        | IPv6      | a new user address          |
        | IPv4v6    | a new peer                  |
        | secondary | a sibling made              |
        | IPv4      | a sibling deleted           |
        | IPv6      | being made anew             |

  @29.060/7.3.1-5 @shall
  Rule: A raised restart counter in a Create ends the SGSN's older contexts and spares the new one
    A node may first confirm the restart (TS 23.007 clause 18): declare that as the capability restart-check.

    Scenario: Create after an SGSN restart
      Given the node has the tester's restart counter
      And an active context
      And a Create PDP Context Request
      And its Recovery has value "{raised counter}"
      When it is sent
      Then the request is carried out
      And the node has had its chance to confirm the restart
      And the first context is gone
      And the second context is alive

    Scenario Outline: The SGSN had <count> contexts
      Given the node has the tester's restart counter
      And <count> contexts
      And a Create PDP Context Request
      And its Recovery has value "{raised counter}"
      When it is sent
      And the node accepts it
      And the node has had its chance to confirm the restart
      Then the first <count> contexts are gone
      And life goes on

      Examples:
        | count |
        | 2     |
        | 12    |

    @needs=second-local
    Scenario: Another SGSN's contexts are spared
      Given the node has the tester's restart counter
      And a Create PDP Context Request
      And it comes from the second address
      And it names the second address for both
      And it is sent
      And the node accepts it
      And a Create PDP Context Request
      And its Recovery has value "{raised counter}"
      When it is sent
      Then the request is carried out
      And the first context is alive

    Scenario Outline: An SGSN restart ends <kind> after <history>
      Given the node has the tester's restart counter
      And a context of kind <kind>
      And the context has been through <history>
      And a Create PDP Context Request
      And its Recovery has value "{raised counter}"
      When it is sent
      And the node accepts it
      And the node has had its chance to confirm the restart
      Then the first context is gone

      Examples:
        | kind      | history                     |
        | IPv4v6    | nothing                     |
        | secondary | a new TEID                  |
        | IPv4      | a new QoS                   |
        | IPv6      | a new TEID, then a new TEID |
        | IPv4v6    | a new user address          |
        | secondary | a new peer, then a new peer |
        | IPv4      | a sibling made              |
        | IPv6      | a sibling deleted           |
        | IPv4v6    | being made anew             |

    Scenario: A context that has moved to another SGSN is spared
      Given the node has the tester's restart counter
      And a context of kind IPv4
      And the context has been through a new peer
      And a Create PDP Context Request
      And its Recovery has value "{raised counter}"
      When it is sent
      And the node accepts it
      Then the first context is alive

  @29.060/7.3.1-6 @shall @since=5
  Rule: A Create on TEID 0 with the IMSI and NSAPI of an active context starts a new session
    The old context and those tied to it go first, with no Delete. TEIDs and address may be reused.

    Scenario: The new session replaces the old
      Given a Create PDP Context Request for an active context
      When it is sent
      Then the request is carried out
      And the first context is gone
      And the node sends no Delete PDP Context Request

    @needs=secondary
    Scenario: The old session's secondary context goes too
      Given an active context
      And a secondary context
      And a Create PDP Context Request for the first context
      When it is sent
      Then the request is carried out
      And the second context is gone

    Scenario Outline: A new session replaces <kind> after <history>
      Given a context of kind <kind>
      And the context has been through <history>
      And a Create PDP Context Request for the first context
      When it is sent
      Then the request is carried out
      And the first context is gone

      Examples:
        | kind      | history                     |
        | secondary | nothing                     |
        | IPv4      | a new TEID                  |
        | IPv6      | a new QoS                   |
        | IPv4v6    | a new TEID, then a new TEID |
        | secondary | a new user address          |
        | IPv4      | a new peer                  |
        | IPv6      | a sibling made              |
        | IPv4v6    | a sibling deleted           |
        | secondary | being made anew             |

  @29.060/7.3.1-7 @shall @since=5
  Rule: A Create on a TEID in use, with the NSAPI of an active context, is refused
    Any rejection cause passes, and the old context may stay or go.

    Scenario: Primary request on the connection's TEID
      Given a Create PDP Context Request for an active context
      And its TEID is the context's control TEID
      When it is sent
      Then the request is refused

    @needs=secondary
    Scenario: Secondary request with the NSAPI of the first context
      Given a secondary Create PDP Context Request
      And its NSAPI has value "05"
      When it is sent
      Then the request is refused

  @29.060/7.3.1-8 @shall @needs=secondary
  Rule: A secondary Create adds a context to the connection of its Linked NSAPI

    @proves=secondary
    Scenario: Linked to the first context
      Given a secondary Create PDP Context Request
      When it is sent
      Then the request is carried out
      And the first context is alive

    Scenario: Linked to a secondary context
      Given an active context
      And a secondary context
      And a secondary Create PDP Context Request for the second context
      When it is sent
      Then the request is carried out

    Scenario Outline: A sibling for <kind> after <history>
      Given a context of kind <kind>
      And the context has been through <history>
      Then the context works after a sibling made
      And every other active context works

      Examples:
        | kind      | history                     |
        | secondary | nothing                     |
        | IPv4      | a new TEID                  |
        | IPv6      | a new QoS                   |
        | IPv4v6    | a new TEID, then a new TEID |
        | secondary | a new user address          |
        | IPv4      | a new peer                  |
        | IPv6      | a sibling made              |
        | IPv4v6    | a sibling deleted           |
        | secondary | being made anew             |

    Scenario Outline: A secondary context with NSAPI <other> beside NSAPI <own>
      Given an active context with NSAPI <own>
      And a secondary Create PDP Context Request
      And its NSAPI has value "<octet>"
      When it is sent
      Then the request is carried out
      And the first context is alive

      Examples:
        | own | other | octet |
        | 5   | 13    | 0d    |
        | 15  | 11    | 0b    |

  @29.060/7.3.1-9 @shall @needs=secondary
  Rule: IEs that only a primary Create may have are skipped in a secondary one

    @invalid
    Scenario Outline: Secondary request with <IE>
      Given a secondary Create PDP Context Request
      And it also carries <IE> with value "<value>"
      When it is sent
      Then the request is carried out
      And the first context is alive

      Examples:
        | IE               | value             |
        | IMSI             | {other IMSI}      |
        | Selection Mode   | fd                |
        | End User Address | f121              |
        | APN              | 07 6e6f7768657265 |
        | MSISDN           | 91 99092143       |

  @29.060/7.3.1-10 @shall @since=5 @needs=secondary
  Rule: Only one context of a connection may be without a TFT
    The TFT is then a required IE, so cause 202 passes as well.

    Scenario: Second context without a TFT
      Given a secondary Create PDP Context Request
      And it lacks TFT
      When it is sent
      Then the node answers with cause "PDP context without TFT already activated" or "Mandatory IE missing"
      And nothing has changed

  @29.060/7.3.1-11 @shall @basis=reading
  Rule: IMSI and NSAPI together name a context, so contexts that differ in either live side by side
    The clause says what names a context, but does not order a node to keep both.

    @proves=second-connection
    Scenario: Another NSAPI of the same subscriber
      Given a Create PDP Context Request for an active context
      And its NSAPI has value "06"
      When it is sent
      Then the request is carried out, or refused on grounds of policy
      And the first context is alive

    Scenario: The same NSAPI of another subscriber
      Given an active context
      And a Create PDP Context Request
      When it is sent
      Then the request is carried out
      And the first context is alive

    Scenario Outline: NSAPI <other> beside NSAPI <own>
      Given an active context with NSAPI <own>
      And a Create PDP Context Request for the first context
      And its NSAPI has value "<octet>"
      When it is sent
      Then the request is carried out, or refused on grounds of policy
      And the first context is alive

      Examples:
        | own | other | octet |
        | 5   | 13    | 0d    |
        | 13  | 9     | 09    |
        | 15  | 13    | 0d    |
        | 6   | 7     | 07    |
        | 14  | 6     | 06    |

    Scenario Outline: An IMSI that differs in digit <digit>
      Given an active context
      And a Create PDP Context Request
      And its IMSI has value "{IMSI with digit <digit> changed}"
      When it is sent
      Then the request is carried out, or refused on grounds of policy
      And the first context is alive

      Examples:
        | digit |
        | 7     |
        | 10    |
        | 14    |
        | 15    |

  @29.060/7.3.1-12 @shall @needs=static-address,ping
  Rule: A static address in End User Address is the one in use, whatever the PCO says

    Scenario: Static address
      Given a Create PDP Context Request
      And its End User Address has value "f121 {static}"
      When it is sent
      Then the request is carried out

    Scenario: Static address, and another in IPCP
      Given a Create PDP Context Request
      And its End User Address has value "f121 {static}"
      And it also carries PCO with value "80 8021 0a 0101000a 0306 c00002fe"
      When it is sent
      Then the request is carried out

  @29.060/7.3.1-13 @shall @untested
  Rule: A Create clears the GGSN's not-reachable flag for the mobile
    The flag is internal; it shows only in signalling towards the HLR.

  @29.060/7.3.1-14 @shall @basis=reading
  Rule: A request is refused if the GGSN could not send to the SGSN addresses in it
    The GGSN has to use those addresses, which it cannot if they are of a family that it lacks.

    Scenario Outline: <request> whose <IE> is of the other family
      Given a valid <request>
      And its <IE> has value "{address of the other family}"
      When it is sent
      Then the request is refused, or accepted by a node of both families

      Examples:
        | request                    | IE                 |
        | Create PDP Context Request | second GSN Address |
        | Update PDP Context Request | second GSN Address |

      @needs=hazards
      Examples:
        | request                    | IE          |
        | Create PDP Context Request | GSN Address |

      @needs=secondary
      Examples:
        | request                              | IE                 |
        | secondary Create PDP Context Request | second GSN Address |
