@gateway
Feature: TS 29.274 clause 7.2.2, Create Session Response

  @29.274/7.2.2-1 @shall @pgw @sender
  Rule: A PGW's acceptance has its control F-TEID, and a user F-TEID for each bearer

  @29.274/7.2.2-2 @shall @pgw @sender
  Rule: A PGW's acceptance has the mobile's address in a PAA

  @29.274/7.2.2-3 @shall @pgw @sender @interface=s5
  Rule: A PGW's acceptance has the APN Restriction

  @29.274/7.2.2-4 @shall @pgw @sender
  Rule: A PGW's acceptance has a Charging ID for each bearer

  @29.274/7.2.2-5 @shall @sgw @sender
  Rule: An SGW's acceptance has its S11 F-TEID, and an S1-U F-TEID for each bearer

  @29.274/7.2.2-6 @shall @sender
  Rule: A Create Session Response answers for each bearer under the EBI that was asked for

  @29.274/7.2.2-7 @shall @sender
  Rule: A session whose default bearer fails is refused as a whole

  @29.274/7.2.2-8 @shall @basis=reading @pgw @sender
  Rule: Cause 18 or 19 comes exactly where another PDN type is granted than was asked for
    Clause 8.4 has the causes, and TS 23.401 clause 5.3.1.1 the duty.

    Scenario Outline: IPv4v6 with Indication <flags>
      Given a Create Session Request
      And it asks for PDP type IPv4v6
      And its Indication has value "<flags>"
      When it is sent
      Then the node's messages keep this rule

      Examples:
        | flags  |
        | 800000 |
        | 000000 |

    @needs=apn-ipv4-only
    Scenario: IPv4v6 on an IPv4-only APN
      Given a Create Session Request
      And it asks for PDP type IPv4v6
      And its APN has value "{IPv4-only APN}"
      When it is sent
      Then the node's messages keep this rule

  @29.274/7.2.2-9 @shall @sgw
  Rule: An SGW passes the PGW's acceptance on, with the PGW's F-TEIDs, the address and the options unchanged

    Scenario Outline: <ies> come back
      Given the tester withholds its answer to the next Create Session Request
      And a Create Session Request
      And it is sent
      And it is passed on
      And a Create Session Response
      And its PCO has value "80 000d04 c0000235"
      And its AMBR has value "00001234 00005678"
      And its Bearer QoS in the Bearer Context has value "6907 {20 zeros}"
      When it is sent
      Then it is passed on with its <ies> unchanged

      Examples:
        | ies                                     |
        | F-TEID instance 1                       |
        | F-TEID instance 2 in the Bearer Context |
        | PAA, APN Restriction                    |
        | PCO                                     |
        | AMBR, Bearer QoS in the Bearer Context  |

  @29.274/7.2.2-10 @shall @basis=reading @sgw
  Rule: An SGW takes causes 18 and 19 for acceptances, and passes them on

    Scenario Outline: The PGW answers with cause 0x<cause>
      Given the tester withholds its answer to the next Create Session Request
      And a Create Session Request
      And it asks for PDP type IPv4v6
      And it is sent
      And it is passed on
      And a Create Session Response
      And its Cause has value "<cause> 00"
      And its PAA has value "01 c6120063"
      When it is sent
      Then it is passed on with its PAA unchanged
      And the context is alive

      Examples:
        | cause |
        | 12    |
        | 13    |

  @29.274/7.2.2-11 @shall @basis=reading @sgw
  Rule: An SGW passes the next hop's refusal on with its cause

    Scenario Outline: <response> with cause 0x<cause>
      Given a valid <request>
      And the tester withholds its answer to the next <request>
      And it is sent
      And it is passed on
      And a valid <response>
      And its Cause has value "<cause> 00"
      When it is sent
      Then it is passed on

      Examples:
        | request                | response                | cause |
        | Create Session Request | Create Session Response | 4e    |
        | Create Session Request | Create Session Response | 54    |
        | Create Bearer Request  | Create Bearer Response  | 58    |
        | Update Bearer Request  | Update Bearer Response  | 57    |

  @29.274/7.2.2-12 @shall @basis=reading @pgw @needs=apn-unserved
  Rule: An APN that the PGW does not serve is refused with "Missing or unknown APN"

    Scenario: An APN that is not served
      Given a Create Session Request
      And its APN has value "{unserved APN}"
      When it is sent
      Then the node answers with cause "Missing or unknown APN"

  @29.274/7.2.2-13 @shall @basis=reading @pgw @needs=apn-ipv4-only
  Rule: A PDN type that the APN does not have is refused with "Preferred PDN type not supported"

    Scenario: IPv6 on an IPv4-only APN
      Given a Create Session Request
      And it asks for PDP type IPv6
      And its APN has value "{IPv4-only APN}"
      When it is sent
      Then the node answers with cause "Preferred PDN type not supported"

  @29.274/7.2.2-14 @shall @basis=reading @pgw @needs=exhaust-apn
  Rule: An empty address pool is told by "All dynamic addresses are occupied"

    Scenario: The pool runs empty
      When contexts are created until one is refused
      Then the node answers with cause "All dynamic addresses are occupied" or "No resources available"

  @29.274/7.2.2-15 @shall @basis=reading @pgw
  Rule: Live sessions have different addresses, data TEIDs and Charging IDs

    Scenario: Two sessions
      Given an active context
      And another active context
      Then all contexts have different addresses, data TEIDs, Charging IDs

    Scenario: Six sessions, some made anew
      Given 6 contexts, with every third deleted and made anew
      Then all contexts have different addresses, data TEIDs, Charging IDs

    @needs=secondary
    Scenario: A default and a dedicated bearer
      Given an active context
      And a secondary context
      Then all contexts have different data TEIDs, Charging IDs

    @needs=load
    Scenario: Sessions under load
      Given as many contexts as the load setting asks for
      Then all contexts have different addresses, data TEIDs, Charging IDs
      And every context can be deleted

  @29.274/7.2.2-16 @should @basis=policy @pgw @needs=dns @interface=s5
  Rule: A PCO that asks for DNS servers gets them

    Scenario: A container for IPv4 DNS servers
      Given a Create Session Request
      And it also carries PCO with value "80 000d00"
      When it is sent
      And the node accepts it
      Then the answer's PCO has the IPv4 DNS servers

  @29.274/7.2.2-17 @shall @since=10 @pgw @sender
  Rule: An IPv6 address comes with an interface identifier other than 0

  @29.274/7.2.2-22 @shall @pgw @sender @interface=s5
  Rule: A response has the charging gateway's name or its address, but not both
    Table 7.2.8-1 has the same for a Modify Bearer Response.

  @29.274/7.2.2-23 @shall @basis=reading @pgw @sender @interface=s5
  Rule: A mobile that asks for its IPv4 address with the default bearer gets one other than 0.0.0.0
    That value leaves the address to DHCP. TS 23.401 clause 5.3.1.1 says when a PGW may do so.

    Scenario: A PCO that asks for the address by NAS signalling
      Given a Create Session Request
      And it also carries PCO with value "80 000a00"
      When it is sent
      And the node accepts it
      Then the node's messages keep this rule
