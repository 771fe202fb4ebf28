@ggsn
Feature: TS 29.060 clause 7.3.1, Create PDP Context Request

  @29.060/7.3.1-1 @shall
  Rule: A valid request creates a context
    A refusal for lack of resources, or of the plainest request on grounds of policy, leaves the check inconclusive.
    A node may turn away other subscribers, networks and kinds of access than those of the plainest request.

    @proves=create
    Scenario: Dynamic IPv4 address
      Given a Create PDP Context Request
      When it is sent
      Then the request is carried out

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
        | what                   | IE                        | value               |
        | the highest NSAPI      | NSAPI                     | 0f                  |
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

    @basis=reading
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
  Rule: Downlink packets carry the TEID Data I of the request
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

  @29.060/7.3.1-3 @shall @needs=ping,second-local
  Rule: Downlink packets go to the SGSN address for user traffic, not to the request's source

    Scenario: User traffic at another address
      Given a Create PDP Context Request
      And it names the second address for user traffic
      When it is sent
      Then the request is carried out

  @29.060/7.3.1-4 @shall @needs=delete
  Rule: The GGSN's own requests use the control TEID and address of the request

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

  @29.060/7.3.1-5 @shall
  Rule: A raised restart counter ends the SGSN's older contexts and spares the new one

    Scenario: Create after an SGSN restart
      Given the node has the tester's restart counter
      And an active context
      And a Create PDP Context Request
      And its Recovery has value "{raised counter}"
      When it is sent
      Then the request is carried out
      And the first context is gone
      And the second context is alive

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

  @29.060/7.3.1-6 @shall @since=5
  Rule: On TEID 0, the IMSI and NSAPI of an active context start a new session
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

  @29.060/7.3.1-7 @shall @since=5
  Rule: On a TEID in use, the NSAPI of an active context is refused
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
  Rule: A secondary request adds a context to the connection of its Linked NSAPI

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

  @29.060/7.3.1-9 @shall @needs=secondary
  Rule: IEs that only a primary request may have are skipped in a secondary one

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
