@sgw
Feature: TS 29.274 clause 7.2, what an SGW passes on
  The IEs that each message always has are under the Rules of its own clause.

  @29.274/7.2.1-17 @shall
  Rule: An SGW passes on the flags of a Create Session Request that are meant for the PGW

    Scenario Outline: A session with <flags>
      Given a Create Session Request
      And it sets the flags <flags>
      When it is sent
      And it is passed on
      Then the request has the flags <flags> set

      Examples:
        | flags |
        | HI    |

      @since=9
      Examples:
        | flags |
        | CRSI  |

      @since=10
      Examples:
        | flags |
        | CCRSI |

      @since=13
      Examples:
        | flags   |
        | UNACCSI |

      @since=14
      Examples:
        | flags         |
        | CRSI, ENBCRSI |

      @since=15
      Examples:
        | flags            |
        | 5GSIWKI, 5GSNN26 |

      @since=16
      Examples:
        | flags          |
        | 5GCNRS, 5GCNRI |

      @since=17
      Examples:
        | flags   |
        | PGWRNSI |
        | UPIPSI  |

  @29.274/7.2.1-18 @shall
  Rule: An SGW offers the PGW piggybacking, ePCO and NBIFOM only where the MME has

    Scenario: An MME that offers none of them
      Given a Create Session Request
      When it is sent
      And it is passed on
      Then the request has the flags PS, EPCOSI, NSI clear

  @29.274/7.2.1-19 @shall @since=17
  Rule: An SGW tells the PGW of a satellite only where the MME has set the flag for that
    Otherwise the PGW gets the same RAT without the satellite. Table 7.2.7-1 has this for a live session.

    Scenario Outline: <request> over a satellite, with <flag>
      Given a <request>
      And its RAT Type has value "0d"
      And its UE Time Zone has value "8001"
      And it sets the flag <flag>
      When it is sent
      And it is passed on
      Then the request's RAT Type is "<told>"

      Examples:
        | request                | flag  | told |
        | Create Session Request | SRTPI | 0d   |
        | Create Session Request | CRSI  | 06   |
        | Modify Bearer Request  | SRTPI | 0d   |

    Scenario: Modify Bearer Request over a satellite, with no flag
      Given a Modify Bearer Request
      And its RAT Type has value "0d"
      And its UE Time Zone has value "8001"
      When it is sent
      And it is passed on
      Then the request's RAT Type is not "0d"

  @29.274/7.2.1-20 @shall @since=13
  Rule: An SGW that has passed on the flag of an optional feature passes on that feature's IEs
    The flag EPCOSI stands for ePCO, NSI for NBIFOM, and CPOPCI for a connection over the control plane alone.
    The table of each message has the duty.

    Scenario Outline: <ie> of a new session with <flag>
      Given a Create Session Request
      And it sets the flag <flag>
      And its <ie> has value "<value>"
      When it is sent
      And the node is one that passes on the flag <flag>
      Then it is passed on with its <ie> unchanged

      Examples:
        | flag   | ie                        | value            |
        | EPCOSI | ePCO                      | 80 000d00 000a00 |
        | NSI    | F-Container               | 04 010101        |
        | CPOPCI | Serving PLMN Rate Control | 1a2b 3c4d        |

    Scenario Outline: <ie> of the acceptance of a session with <flag>
      Given the tester withholds its answer to the next Create Session Request
      And a Create Session Request
      And it sets the flag <flag>
      And it is sent
      And the node is one that passes on the flag <flag>
      And a Create Session Response
      And its <ie> has value "<value>"
      When it is sent
      Then it is passed on with its <ie> unchanged

      Examples:
        | flag   | ie          | value              |
        | EPCOSI | ePCO        | 80 000d04 c0000235 |
        | NSI    | F-Container | 04 010101          |

    Scenario Outline: <ie> in the <request> in a session with <flag>
      Given a Create Session Request
      And it sets the flag <flag>
      And it is sent
      And the node is one that passes on the flag <flag>
      And the request is carried out
      And a valid <request>
      And its <ie> has value "<value>"
      When it is sent
      Then it is passed on with its <ie> unchanged

      Examples:
        | flag   | request                 | ie                         | value            |
        | EPCOSI | Delete Session Request  | ePCO                       | 80 000d00 000a00 |
        | EPCOSI | Bearer Resource Command | ePCO                       | 80 000d00 000a00 |
        | EPCOSI | Update Bearer Request   | ePCO in the Bearer Context | 80000d04c0000235 |
        | EPCOSI | Delete Bearer Request   | ePCO                       | 80000d04c0000235 |
        | NSI    | Bearer Resource Command | F-Container                | 04 010101        |
        | NSI    | Create Bearer Request   | F-Container                | 04 010101        |
        | NSI    | Update Bearer Request   | F-Container                | 04 010101        |
        | NSI    | Delete Bearer Request   | F-Container                | 04 010101        |

    Scenario Outline: <ie> in the <response> in a session with <flag>
      Given a Create Session Request
      And it sets the flag <flag>
      And it is sent
      And the node is one that passes on the flag <flag>
      And the request is carried out
      And a valid <request>
      And the tester withholds its answer to the next <request>
      And it is sent
      And it is passed on
      And a valid <response>
      And its <ie> has value "<value>"
      When it is sent
      Then it is passed on with its <ie> unchanged

      Examples:
        | flag   | request                | response                | ie                         | value            |
        | EPCOSI | Delete Session Request | Delete Session Response | ePCO                       | 80 000d00 000a00 |
        | EPCOSI | Create Bearer Request  | Create Bearer Response  | ePCO in the Bearer Context | 80 000d00 000a00 |
        | EPCOSI | Update Bearer Request  | Update Bearer Response  | ePCO in the Bearer Context | 80 000d00 000a00 |
        | NSI    | Create Bearer Request  | Create Bearer Response  | F-Container                | 04 010101        |
        | NSI    | Update Bearer Request  | Update Bearer Response  | F-Container                | 04 010101        |
        | NSI    | Delete Bearer Request  | Delete Bearer Response  | F-Container                | 04 010101        |

  @29.274/7.2.1-16 @shall @untested
  Rule: An SGW passes on the IEs of those optional features that no flag shows it to have
    These are load and overload control, FQ-CSIDs, the origination time stamp, the MME's identifier, the PGW's back-off
    time and PGW Change Info. An SGW that drops them may simply lack the feature. The Mapped UE Usage Type is due on S5
    alone, and the tester cannot tell whether the SGW takes it for a PGW on S5 or on S8.

  @29.274/7.2.2-20 @shall @basis=reading @since=9
  Rule: An SGW passes on the PGW's wish for reports on the mobile
    The tables have these IEs on both interfaces. An SGW itself has no reason to send them.

    Scenario Outline: <ie> at the attach
      Given a Create Session Request
      And it sets the flags CRSI, CCRSI
      And the tester withholds its answer to the next Create Session Request
      And it is sent
      And it is passed on
      And a valid Create Session Response
      And its <ie> has value "<value>"
      When it is sent
      Then it is passed on with its <ie> unchanged

      Examples:
        | ie                      | value |
        | Change Reporting Action | 06    |

      @since=10
      Examples:
        | ie                               | value |
        | CSG Information Reporting Action | 07    |

      @since=11
      Examples:
        | ie                         | value |
        | HeNB Information Reporting | 01    |

      @since=12
      Examples:
        | ie                             | value                                |
        | Presence Reporting Area Action | 01 1a2b3c 100000000000 00f1101a2b 00 |

    Scenario Outline: <ie> in a Modify Bearer Response
      Given a Create Session Request
      And it sets the flags CRSI, CCRSI
      And it is sent
      And the request is carried out
      And a Modify Bearer Request
      And it sets the flags CRSI, CCRSI
      And its UE Time Zone has value "8001"
      And the tester withholds its answer to the next Modify Bearer Request
      And it is sent
      And it is passed on
      And a valid Modify Bearer Response
      And its <ie> has value "<value>"
      When it is sent
      Then it is passed on with its <ie> unchanged

      Examples:
        | ie                      | value |
        | Change Reporting Action | 06    |

      @since=10
      Examples:
        | ie                               | value |
        | CSG Information Reporting Action | 07    |

      @since=11
      Examples:
        | ie                         | value |
        | HeNB Information Reporting | 01    |

      @since=12
      Examples:
        | ie                             | value                                |
        | Presence Reporting Area Action | 01 1a2b3c 100000000000 00f1101a2b 00 |

    Scenario Outline: <ie> in the <request>
      Given a Create Session Request
      And it sets the flags CRSI, CCRSI
      And it is sent
      And the request is carried out
      And a valid <request>
      And its <ie> has value "<value>"
      When it is sent
      Then it is passed on with its <ie> unchanged

      Examples:
        | request               | ie                      | value |
        | Create Bearer Request | Change Reporting Action | 06    |
        | Update Bearer Request | Change Reporting Action | 06    |

      @since=10
      Examples:
        | request               | ie                               | value |
        | Create Bearer Request | CSG Information Reporting Action | 07    |
        | Update Bearer Request | CSG Information Reporting Action | 07    |

      @since=11
      Examples:
        | request               | ie                         | value |
        | Create Bearer Request | HeNB Information Reporting | 01    |
        | Update Bearer Request | HeNB Information Reporting | 01    |

      @since=12
      Examples:
        | request               | ie                             | value                                |
        | Create Bearer Request | Presence Reporting Area Action | 01 1a2b3c 100000000000 00f1101a2b 00 |
        | Update Bearer Request | Presence Reporting Area Action | 01 1a2b3c 100000000000 00f1101a2b 00 |

  @29.274/7.2.2-19 @shall
  Rule: An SGW passes on what the PGW says of itself and of the connection

    @since=17
    Scenario: The PGW's name
      Given a Create Session Request
      And the tester withholds its answer to the next Create Session Request
      And it is sent
      And it is passed on
      And a valid Create Session Response
      And its FQDN instance 1 has value "03706777 07696e76616c6964"
      When it is sent
      Then it is passed on with its FQDN instance 1 unchanged

    @since=17
    Scenario Outline: Redirection to another PGW by <ie>
      Given a Create Session Request
      And it sets the flag PGWRNSI
      And the tester withholds its answer to the next Create Session Request
      And it is sent
      And it is passed on
      And a valid Create Session Response
      And it lacks F-TEID instance 1, PAA, APN Restriction, Bearer Context
      And its Cause has value "82 00"
      And its <ie> has value "<value>"
      When it is sent
      Then it is passed on with its <ie> unchanged

      Examples:
        | ie                    | value                     |
        | FQDN instance 3       | 03706777 07696e76616c6964 |
        | IP Address instance 1 | c0000263                  |

    @since=13 @basis=reading
    Scenario: A connection that tolerates delay
      Given a Create Session Request
      And the tester withholds its answer to the next Create Session Request
      And it is sent
      And it is passed on
      And a valid Create Session Response
      And it sets the flag DTCI
      When it is sent
      And it is passed on
      Then the answer has the flag DTCI set

    @basis=reading
    Scenario: A refusal with the PCO of a failed authentication
      Given a Create Session Request
      And the tester withholds its answer to the next Create Session Request
      And it is sent
      And it is passed on
      And a valid Create Session Response
      And it lacks F-TEID instance 1, PAA, APN Restriction, Bearer Context
      And its Cause has value "5c 00"
      And its PCO has value "80 c02305 0301000500"
      When it is sent
      And it is passed on
      Then it is passed on with its PCO unchanged

  @29.274/7.2.3-7 @shall
  Rule: An SGW passes on the options and the media details of a bearer that the PGW creates or updates
    Tables 7.2.15-1 and 7.2.15-2 have this for an update. For a new bearer's PCO, it follows from TS 23.401 clause 5.4.1.

    Scenario Outline: <ie> of the <request>
      Given an active context
      And a secondary context
      And a valid <request> for the second context
      And its <ie> has value "<value>"
      When it is sent
      Then it is passed on with its <ie> unchanged

      Examples:
        | request               | ie  | value              |
        | Update Bearer Request | PCO | 80 000d04 c0000235 |

      @since=10
      Examples:
        | request               | ie                        | value              |
        | Update Bearer Request | PCO in the Bearer Context | 80 000d04 c0000235 |

      @since=10 @basis=reading
      Examples:
        | request               | ie                        | value              |
        | Create Bearer Request | PCO in the Bearer Context | 80 000d04 c0000235 |

      @since=11
      Examples:
        | request               | ie                                 | value |
        | Create Bearer Request | Bearer Flags in the Bearer Context | 04    |
        | Update Bearer Request | Bearer Flags in the Bearer Context | 04    |

    # The IE applies to QCI 1 alone.
    @since=15
    Scenario: The Maximum Packet Loss Rate of a new voice bearer
      Given a Create Bearer Request
      And its Bearer QoS in the Bearer Context has value "61 01 0000000031 0000000032 0000000021 0000000022"
      And its Maximum Packet Loss Rate in the Bearer Context has value "03 0012 0034"
      When it is sent
      Then it is passed on with its Maximum Packet Loss Rate in the Bearer Context unchanged

    @since=15
    Scenario: The Maximum Packet Loss Rate of a live voice bearer
      Given a Create Bearer Request
      And its Bearer QoS in the Bearer Context has value "61 01 0000000031 0000000032 0000000021 0000000022"
      And the tester withholds its answer to the next Create Bearer Request
      And it is sent
      And it is passed on
      And a Create Bearer Response
      And it is sent
      And it is passed on
      And an Update Bearer Request for the second context
      And it lacks Bearer QoS in the Bearer Context
      And its Maximum Packet Loss Rate in the Bearer Context has value "03 0012 0034"
      When it is sent
      Then it is passed on with its Maximum Packet Loss Rate in the Bearer Context unchanged

  @29.274/7.2.4-3 @shall @since=13
  Rule: An SGW passes on the reports in the MME's response for a bearer
    These are the RAN/NAS Cause, the presence in an area and the use of a secondary RAT. Tables 7.2.10.2-1, 7.2.10.2-2,
    7.2.16-1 and 7.2.16-2 say so for the other responses, and clause 6.1.1 for a refusal.

    Scenario Outline: <ie> in the <response>
      Given an active context
      And a secondary context
      And a valid <request> for the second context
      And the tester withholds its answer to the next <request>
      And it is sent
      And it is passed on
      And a valid <response>
      And its <ie> has value "<value>"
      When it is sent
      Then it is passed on with its <ie> unchanged

      Examples:
        | request               | response               | ie                                  | value     |
        | Create Bearer Request | Create Bearer Response | Presence Reporting Area Information | 8a2b3c 01 |
        | Update Bearer Request | Update Bearer Response | Presence Reporting Area Information | 8a2b3c 01 |
        | Delete Bearer Request | Delete Bearer Response | RAN/NAS Cause in the Bearer Context | 1015      |

      @since=15
      Examples:
        | request               | response               | ie                              | value                                                                     |
        | Delete Bearer Request | Delete Bearer Response | Secondary RAT Usage Data Report | 03 00 {context's EBI} e9a1b2c3 e9a1b3d4 00000000001a2b3c 0000000000004d5e |

    Scenario Outline: Why the <response> refuses the bearer
      Given an active context
      And a secondary context
      And a valid <request> for the second context
      And the tester withholds its answer to the next <request>
      And it is sent
      And it is passed on
      And a valid <response>
      And its first bearer is refused with cause "No resources available"
      And its RAN/NAS Cause in the Bearer Context has value "1019"
      When it is sent
      And it is passed on
      Then it is passed on with its RAN/NAS Cause in the Bearer Context unchanged

      Examples:
        | request               | response               |
        | Create Bearer Request | Create Bearer Response |
        | Update Bearer Request | Update Bearer Response |

  @29.274/7.2.5-4 @shall
  Rule: An SGW passes on all that a Bearer Resource Command says of the mobile's wish

    Scenario Outline: <ie> of the Command
      Given an active context
      And a secondary context
      And a Bearer Resource Command for the second context
      And its <ie> has value "<value>"
      When it is sent
      Then it is passed on with its <ie> unchanged

      Examples:
        | ie             | value           |
        | EBI instance 1 | {context's EBI} |

      @since=10
      Examples:
        | ie                             | value     |
        | PCO                            | 80 000d00 |
        | Signalling Priority Indication | 01        |

  @29.274/7.2.7-13 @shall @since=10
  Rule: An SGW tells the PGW what a Modify Bearer Request reports of the mobile
    With no ISR, a new location is reason enough for that (TS 23.401 clauses 5.3.4.1 and 5.5.1.1.2).
    For a usage report the duty is in clause 8.132.

    Scenario Outline: <ie> alone
      Given a Modify Bearer Request
      And it lacks ULI
      And its <ie> has value "<value>"
      When it is sent
      Then it is passed on with its <ie> unchanged
      And the node accepts it

      Examples:
        | ie  | value                                |
        | ULI | 18 {network} 1a2c {network} 01234567 |
        | UCI | {network} 01a2b3c4 41                |

      @since=12
      Examples:
        | ie                                  | value     |
        | Presence Reporting Area Information | 8a2b3c 01 |

      @since=14
      Examples:
        | ie      | value       |
        | Counter | e9a1b2c3 07 |

      @since=15
      Examples:
        | ie                              | value                                                                     |
        | Secondary RAT Usage Data Report | 03 00 {context's EBI} e9a1b2c3 e9a1b3d4 00000000001a2b3c 0000000000004d5e |

    Scenario Outline: <ie> beside a new time zone
      Given a Modify Bearer Request
      And its UE Time Zone has value "8001"
      And its <ie> has value "<value>"
      When it is sent
      And it is passed on
      Then it is passed on with its <ie> unchanged

      Examples:
        | ie  | value                                |
        | ULI | 18 {network} 1a2c {network} 01234567 |

      @since=11
      Examples:
        | ie          | value    |
        | IP Address  | c0000263 |
        | Port Number | 1194     |

    Scenario: The MEI that the session has, beside a new time zone
      Given a Create Session Request
      And its MEI has value "5396100000000010"
      And it is sent
      And the request is carried out
      And a Modify Bearer Request
      And its UE Time Zone has value "8001"
      And its MEI has value "5396100000000010"
      When it is sent
      And it is passed on
      Then it is passed on with its MEI unchanged

    @since=14
    Scenario: Two presence reporting areas
      Given a Modify Bearer Request
      And it also carries Presence Reporting Area Information with value "8a2b3c 01"
      And it also carries Presence Reporting Area Information with value "8a2b3d 02"
      When it is sent
      Then it is passed on with its Presence Reporting Area Information, second Presence Reporting Area Information unchanged

    Scenario: The MME's support for reports
      Given a Modify Bearer Request
      And its UE Time Zone has value "8001"
      And it sets the flags CRSI, CCRSI
      When it is sent
      And it is passed on
      Then the request has the flags CRSI, CCRSI set

    Scenario Outline: <ies> at a change of SGW
      Given a Create Session Request for a relocated context
      When it is sent
      Then it is passed on with its <ies> unchanged

      Examples:
        | ies                            |
        | ULI, Serving Network, RAT Type |

  @29.274/7.2.7-18 @shall @since=15
  Rule: An SGW tells the PGW of a new RAT
    Under one MME, the RAT changes between NB-IoT and wideband E-UTRAN. The request gives no other reason to tell the PGW.

    Scenario: From NB-IoT to wideband E-UTRAN
      Given a Create Session Request
      And its RAT Type has value "08"
      And it is sent
      And the node is one that accepts it
      And a Modify Bearer Request
      And it lacks ULI
      And its RAT Type has value "06"
      When it is sent
      Then it is passed on with its RAT Type unchanged
      And the node accepts it

    Scenario: Back to the RAT of the attach
      Given a Create Session Request
      And its RAT Type has value "08"
      And it is sent
      And the node is one that accepts it
      And a Modify Bearer Request
      And its RAT Type has value "06"
      And it is sent
      And the node accepts it
      And a Modify Bearer Request
      And it lacks ULI
      And its RAT Type has value "08"
      When it is sent
      Then it is passed on with its RAT Type unchanged
      And the node accepts it

  @29.274/7.2.9.1-7 @shall @since=11
  Rule: An SGW passes on why, where and when a session has ended

    Scenario Outline: <ie> of a Delete Session Request
      Given a Delete Session Request
      And its <ie> has value "<value>"
      When it is sent
      Then it is passed on with its <ie> unchanged

      Examples:
        | ie           | value |
        | UE Time Zone | 8001  |

      @since=12
      Examples:
        | ie            | value    |
        | ULI Timestamp | e9a1b2c3 |
        | RAN/NAS Cause | 3024     |
        | Cause         | 0d00     |

      @since=15
      Examples:
        | ie                              | value                                                                     |
        | Secondary RAT Usage Data Report | 03 00 {context's EBI} e9a1b2c3 e9a1b3d4 00000000001a2b3c 0000000000004d5e |

  @29.274/7.2.9.2-7 @shall
  Rule: An SGW passes on the options and the rate control status that the PGW gives at a deletion
    Table 7.2.10.1-1 has the latter for a Delete Session Response.

    Scenario Outline: <ie> of a Delete Bearer Request
      Given a Delete Bearer Request
      And its <ie> has value "<value>"
      When it is sent
      Then it is passed on with its <ie> unchanged

      Examples:
        | ie  | value              |
        | PCO | 80 000d04 c0000235 |

      @since=16
      Examples:
        | ie                      | value                                       |
        | APN Rate Control Status | 00001a2b 0000003c 00004d5e f9a1b2c300000000 |

    Scenario Outline: <ie> of a Delete Session Response
      Given a Delete Session Request
      And the tester withholds its answer to the next Delete Session Request
      And it is sent
      And it is passed on
      And a valid Delete Session Response
      And its <ie> has value "<value>"
      When it is sent
      Then it is passed on with its <ie> unchanged

      @since=16
      Examples:
        | ie                      | value                                       |
        | APN Rate Control Status | 00001a2b 0000003c 00004d5e f9a1b2c300000000 |

  @29.274/7.2.15-3 @shall
  Rule: An SGW passes on the PTI of an update or deletion that the mobile has asked for
    Table 7.2.9.2-1 has this for a deletion.

    Scenario Outline: <request> for a Bearer Resource Command
      Given an active context
      And a secondary context
      And a Bearer Resource Command for the second context
      And it asks to <change> its bearer
      And the tester withholds its answer to the next Bearer Resource Command
      And it is sent
      And it is passed on
      And a valid <request> for the second context
      When it is sent
      Then it is passed on with its PTI unchanged

      Examples:
        | change               | request               |
        | add a filter to      | Update Bearer Request |
        | delete the filter of | Delete Bearer Request |

  @29.274/7.2.17.1-2 @shall @since=11
  Rule: An SGW passes on why, where and when the MME has released a bearer

    Scenario Outline: <ie> of a Delete Bearer Command
      Given an active context
      And a secondary context
      And a Delete Bearer Command for the second context
      And its <ie> has value "<value>"
      When it is sent
      Then it is passed on with its <ie> unchanged

      @basis=reading
      Examples:
        | ie                                 | value |
        | Bearer Flags in the Bearer Context | 02    |

      @since=12
      Examples:
        | ie                                  | value                                |
        | ULI                                 | 18 {network} 1a2c {network} 01234567 |
        | UE Time Zone                        | 8001                                 |
        | ULI Timestamp                       | e9a1b2c3                             |
        | RAN/NAS Cause in the Bearer Context | 1015                                 |

      @since=15
      Examples:
        | ie                              | value                                                                     |
        | Secondary RAT Usage Data Report | 03 00 {context's EBI} e9a1b2c3 e9a1b3d4 00000000001a2b3c 0000000000004d5e |

    @since=13
    Scenario: A RAN cause and a NAS cause
      Given an active context
      And a secondary context
      And a Delete Bearer Command for the second context
      And it also carries RAN/NAS Cause in the Bearer Context with value "1015"
      And it also carries RAN/NAS Cause in the Bearer Context with value "3024"
      When it is sent
      Then it is passed on with its RAN/NAS Cause in the Bearer Context, second RAN/NAS Cause in the Bearer Context unchanged
