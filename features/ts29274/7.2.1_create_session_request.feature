@gateway
Feature: TS 29.274 clause 7.2.1, Create Session Request

  @29.274/7.2.1-1 @shall
  Rule: A valid Create Session Request is accepted

    @proves=create
    Scenario: Attach with IPv4
      Given a Create Session Request
      When it is sent
      Then the node accepts it

    @proves=acceptance
    Scenario: The acceptance has both tunnel ends and the mobile's address
      Given a Create Session Request
      When it is sent
      Then the node accepts it

    Scenario Outline: Attach with <ie>
      Given a Create Session Request
      And its <ie> has value "<value>"
      When it is sent
      Then the request is carried out, or refused on grounds of policy

      Examples:
        | ie                       | value                   |
        | MEI                      | 5396100000000010        |
        | Charging Characteristics | 0800                    |
        | PCO                      | 80 000d00 000a00 001000 |
        | Private Extension        | 7ed9 cafe               |

    Scenario Outline: Attach with EBI <ebi>
      Given a Create Session Request
      And its EBI in the Bearer Context has value "<ebi>"
      When it is sent
      Then the request is carried out
      And every context can be deleted

      Examples:
        | ebi |
        | 08  |
        | 0f  |

    Scenario: Attach with a short IMSI
      Given a Create Session Request
      And its IMSI has value "{short IMSI}"
      When it is sent
      Then the request is carried out, or refused on grounds of policy

  @29.274/7.2.1-2 @shall @sgw @sender
  Rule: On S5/S8 each bearer of a Create Session Request has the SGW's user F-TEID

  @29.274/7.2.1-3 @shall @needs=ping
  Rule: A new session carries packets between the tunnel ends that were exchanged

    @proves=delivery
    Scenario: Ping through the default bearer
      Given a G-PDU
      When it is sent
      Then the packet is delivered

    @needs=ipv6,ping6 @proves=delivery6
    Scenario: IPv6 ping through the default bearer
      Given an active IPv6 context
      And a G-PDU
      When it is sent
      Then the packet is delivered

    Scenario Outline: A session of kind <kind>
      Then a context of kind <kind> works

      Examples:
        | kind   |
        | IPv6   |
        | IPv4v6 |

    @pgw @needs=second-local
    Scenario: The user F-TEID names another address than the Sender F-TEID
      Given a Create Session Request
      And it names the second address for user traffic
      When it is sent
      Then the request is carried out

  @29.274/7.2.1-4 @shall @since=11
  Rule: A Create Session Request for the IMSI and EBI of a live connection starts a new session

    Scenario Outline: A new session in the place of <kind> after <history>
      Given a context of kind <kind>
      And the context has been through <history>
      And a Create Session Request for the first context
      When it is sent
      Then the request is carried out

      Examples:
        | kind      | history        |
        | IPv4      | nothing        |
        | IPv6      | a new TEID     |
        | secondary | nothing        |
        | IPv4v6    | a sibling made |

  @29.274/7.2.1-5 @should @since=11
  Rule: The connection that a new session collides with is deleted

    Scenario: Same IMSI and EBI
      Given a Create Session Request for an active context
      When it is sent
      And the node accepts it
      Then the first context is gone

  @29.274/7.2.1-6 @shall @since=13 @pgw
  Rule: A session that replaces another gets a new control F-TEID

    Scenario: The control TEID for the same IMSI and EBI
      Given a Create Session Request for an active context
      When it is sent
      And the node accepts it
      Then all contexts have different control TEIDs

  @29.274/7.2.1-7 @shall
  Rule: A new session leaves those of other subscribers and other EBIs alone

    Scenario Outline: IMSIs that differ in digit <digit>
      Given an active context
      And a Create Session Request
      And its IMSI has value "{IMSI with digit <digit> changed}"
      When it is sent
      And the node accepts it
      Then every active context works

      Examples:
        | digit |
        | 11    |
        | 15    |

    Scenario Outline: A second connection beside EBI <ebi>
      Given an active context with EBI <ebi>
      And another active context of the same subscriber
      Then every active context works
      And the first context is alive

      Examples:
        | ebi |
        | 5   |
        | 13  |

  @29.274/7.2.1-8 @shall @sgw
  Rule: An SGW passes a Create Session Request on to the PGW that the MME names, with the subscriber's IEs unchanged

    Scenario Outline: <ies> are passed on
      Given a Create Session Request
      When it is sent
      Then it is passed on with its <ies> unchanged

      Examples:
        | ies                                                         |
        | IMSI, APN, RAT Type                                         |
        | MSISDN, Selection Mode, PDN Type, PAA                       |
        | Serving Network, ULI, UE Time Zone                          |
        | AMBR, APN Restriction                                       |
        | EBI in the Bearer Context, Bearer QoS in the Bearer Context |

    Scenario Outline: <ie> <value> is passed on
      Given a Create Session Request
      And its <ie> has value "<value>"
      When it is sent
      Then it is passed on with its <ie> unchanged

      Examples:
        | ie                       | value                          |
        | MEI                      | 5396100000000010               |
        | Charging Characteristics | 0a00                           |
        | PCO                      | 80 000d00 001000               |
        | Serving Network          | 134065                         |
        | ULI                      | 18 134065 1a2b 134065 03c4d5e6 |
        | AMBR                     | 00989680 ee6b2800              |

      # The usual request has the values that a node would make up itself.
      Examples:
        | ie                               | value           |
        | EBI in the Bearer Context        | 09              |
        | Bearer QoS in the Bearer Context | 6907 {20 zeros} |
        | Selection Mode                   | 01              |
        | APN Restriction                  | 01              |
        | UE Time Zone                     | 8001            |

      @since=9
      Examples:
        | ie  | value                 |
        | UCI | {network} 01a2b3c4 41 |

      @since=10
      Examples:
        | ie                             | value |
        | Signalling Priority Indication | 01    |

      @since=11
      Examples:
        | ie                     | value    |
        | IP Address instance 1  | c0000263 |
        | Port Number instance 1 | 1194     |

      @since=15
      Examples:
        | ie                                     | value |
        | UP Function Selection Indication Flags | 01    |

      @since=16
      Examples:
        | ie                      | value                                       |
        | APN Rate Control Status | 00001a2b 0000003c 00004d5e f9a1b2c300000000 |

    Scenario: The Dual Address Bearer Flag is passed on
      Given a Create Session Request
      And it asks for PDP type IPv4v6
      When it is sent
      And it is passed on
      Then the request's Indication has bit 8 set

  @29.274/7.2.1-9 @clause=7.2.7 @shall @sgw
  Rule: A new SGW takes a session over by a Modify Bearer Request, with its own F-TEIDs

    @proves=relocation
    Scenario: X2 handover from another SGW
      Given a Create Session Request for a relocated context
      When it is sent
      Then it is passed on
      And the request has F-TEID, F-TEID instance 1 in the Bearer Context
      And the request is carried out

  @29.274/7.2.1-10 @shall @basis=reading @pgw @needs=static-address
  Rule: A static address in the request is the one that is granted

    Scenario: PAA with an address
      Given a Create Session Request
      And its PAA has value "01 {static}"
      When it is sent
      And the node accepts it
      Then the answer's PAA is as in the request

  @29.274/7.2.1-11 @shall @untested
  Rule: Sessions on S2a and S4, and for emergency, non-IP and CIoT use, hold their further IEs
    The tester is an E-UTRAN core or an ePDG, with IP sessions of authenticated subscribers.

  @29.274/7.2.1-22 @should @since=13 @needs=ping @interface=s5
  Rule: A new session that collides with a dedicated bearer removes only that bearer
    For an SGW this holds where the request comes on the mobile's TEID.

    # Two further connections show that the PGW keeps more than one to an APN, which the new session will need.
    @pgw
    Scenario: The EBI of a dedicated bearer, at a PGW
      Given an active context
      And 2 secondary contexts
      And 2 further connections of the same subscriber
      And a Create Session Request for the second context
      When it is sent
      And the node accepts it
      Then the second context is gone
      And every active context works

    @sgw
    Scenario: The EBI of a dedicated bearer, at an SGW
      Given an active context
      And 2 secondary contexts
      And 1 further connection of the same subscriber
      And a Create Session Request for the second context
      And its TEID is the context's control TEID
      And its F-TEID has value "{tester F-TEID}"
      When it is sent
      And the node accepts it
      Then the second context is gone
      And every active context works

  @29.274/7.2.1-23 @should @since=13 @sgw @needs=second-local
  Rule: An SGW deletes a connection that a new session collides with at its PGW too, if that is another PGW

    Scenario: The same IMSI and EBI at another PGW
      Given the tester withholds its answer to the next Create Session Request
      And a Create Session Request
      And it is sent
      And it is passed on
      And a Create Session Response
      And its F-TEID instance 1 has value "{PGW F-TEID at the first address}"
      And it is sent
      And it is passed on
      And a Create Session Request for the first context
      When it is sent
      Then the first PGW gets a Delete Session Request
