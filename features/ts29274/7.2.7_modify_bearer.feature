@gateway
Feature: TS 29.274 clause 7.2.7 and 7.2.8, Modify Bearer

  @29.274/7.2.7-1 @shall @interface=s5
  Rule: A valid Modify Bearer Request is accepted

    @proves=update
    Scenario: A new user F-TEID
      Given a Modify Bearer Request
      When it is sent
      Then the node accepts it

  @29.274/7.2.7-2 @shall @pgw @needs=ping @interface=s5
  Rule: After a change of SGW, a PGW sends each bearer's packets to the new SGW's F-TEID

    Scenario Outline: <kind> after <history>, then <change>
      Given a context of kind <kind>
      And the context has been through <history>
      Then the context works after <change>
      And the context is alive

      Examples:
        | kind      | history            | change             |
        | IPv4      | nothing            | a new TEID         |
        | IPv4      | nothing            | a new user address |
        | IPv4      | nothing            | a new peer         |
        | IPv6      | nothing            | a new TEID         |
        | IPv6      | a new peer         | a new peer         |
        | IPv4v6    | a new TEID         | a new user address |
        | IPv4v6    | a sibling made     | a new peer         |
        | secondary | nothing            | a new TEID         |
        | secondary | a new user address | a new peer         |
        | secondary | being made anew    | a new user address |

  @29.274/7.2.7-3 @shall @sgw
  Rule: After a handover, an SGW sends each bearer's packets to the new eNB's F-TEID
    Where the handover brings a new MME, the responses have that MME's control TEID (clause 5.5.1).

    Scenario Outline: Handover of <kind> after <history>, by <change>
      Given a context of kind <kind>
      And the context has been through <history>
      Then the context works after <change>
      And the context is alive

      Examples:
        | kind      | history         | change             |
        | IPv4      | nothing         | a new TEID         |
        | IPv4      | nothing         | a new user address |
        | IPv4      | nothing         | a new peer         |
        | IPv6      | a new TEID      | a new TEID         |
        | IPv4v6    | a sibling made  | a new peer         |
        | secondary | nothing         | a new TEID         |
        | secondary | a new peer      | a new user address |
        | IPv6      | being made anew | a new user address |

  @29.274/7.2.7-4 @shall
  Rule: A Modify Bearer Request leaves other connections alone, and the ends of bearers that it does not move

    Scenario Outline: The others outlive <change> of <kind>
      Given a context of kind <kind>
      And the context has been through <history>
      And another active context
      When the context has been through <change>
      Then every other active context works

      Examples:
        | kind | history        | change     |
        | IPv4 | a sibling made | a new TEID |

      # A node may move its other contexts too, and another scenario's move would put them back.
      @alone
      Examples:
        | kind      | history          | change             |
        | secondary | nothing          | a new user address |
        | IPv6      | a neighbour made | a new peer         |

    Scenario: Two connections of one mobile
      Given an active context
      And another active context of the same subscriber
      And the first context is alive
      When the second context has been through a new TEID
      Then the first context is alive

  @29.274/7.2.7-5 @should @pgw @interface=s5
  Rule: A Modify Bearer Request without any IE is no error

    Scenario: An implicit resume
      Given a Modify Bearer Request
      And it lacks ULI, RAT Type, F-TEID, Serving Network, Recovery, Bearer Context
      When it is sent
      Then the request is carried out

  @29.274/7.2.7-6 @shall @since=15 @sgw @needs=lte-m
  Rule: An SGW tells the PGW of the RAT LTE-M where the MME has set the flag for that, and otherwise of E-UTRAN
    Table 7.2.1-1 has the same for a new session. An MME sends LTE-M only to an SGW that is known to have it.

    Scenario: The mobile moves to LTE-M
      Given a Modify Bearer Request
      And its RAT Type has value "09"
      And its Indication has value "00000000000004"
      When it is sent
      Then it is passed on with its RAT Type unchanged
      And the node accepts it

    Scenario: The mobile moves to LTE-M and another time zone, with no flag
      Given a Modify Bearer Request
      And its RAT Type has value "09"
      And its UE Time Zone has value "8001"
      When it is sent
      And it is passed on
      Then the request's RAT Type is not "09"

    Scenario Outline: Attach over LTE-M with the flag <flag>
      Given a Create Session Request
      And its RAT Type has value "09"
      And its Indication has value "<indication>"
      When it is sent
      And it is passed on
      Then the request's RAT Type is "<told>"

      Examples:
        | flag  | indication     | told |
        | set   | 00000000000004 | 09   |
        | clear | 00000000000000 | 06   |

  @29.274/7.2.7-7 @shall @sgw @needs=second-local
  Rule: After a change of MME, an SGW sends its requests to the new MME's F-TEID

    Scenario Outline: <request> after a new MME
      Given a context of kind IPv4
      And the context has been through a new peer
      And a valid <request>
      When it is sent
      Then it is passed on

      Examples:
        | request               |
        | Update Bearer Request |
        | Delete Bearer Request |

  @29.274/7.2.7-8 @shall @basis=reading @pgw @needs=gn @interface=s5
  Rule: A combined node keeps a session through a handover from S5 to Gn and back
    TS 23.401 Annex D has the procedure. The new peer uses the control TEID that the node has given the old one.

    Scenario Outline: <kind> goes to Gn and back
      Given a context of kind <kind>
      Then the context is handed over to Gn
      And the context is handed over to S5
      And the answer has EBI, APN Restriction
      And the context is alive

      Examples:
        | kind   |
        | IPv4   |
        | IPv6   |
        | IPv4v6 |

  @29.274/7.2.7-9 @shall @since=11 @sgw
  Rule: An SGW tells the PGW of a new time zone or serving network

    Scenario Outline: A new <ie>
      Given a Modify Bearer Request
      And its <ie> has value "<value>"
      When it is sent
      Then it is passed on with its <ie> unchanged
      And the node accepts it

      Examples:
        | ie              | value  |
        | UE Time Zone    | 8001   |
        | Serving Network | 00f120 |

  @29.274/7.2.8-1 @shall @sender
  Rule: A Modify Bearer Response answers for each bearer of the request

  @29.274/7.2.8-2 @shall @sgw @sender
  Rule: An SGW's Modify Bearer Response has its S1-U F-TEID for each bearer

  @29.274/7.2.8-3 @shall @since=9 @pgw @interface=s5
  Rule: At a change of SGW, a PGW tells the new one each bearer's Charging ID, unchanged

    Scenario: A new SGW
      Given a Modify Bearer Request
      When it is sent
      And the node accepts it
      Then the answer has Charging ID in the Bearer Context
      And the answer's Charging ID in the Bearer Context is as at creation

  @29.274/7.2.8-4 @shall @pgw @interface=s5
  Rule: At a change of SGW, a PGW tells the new one the MSISDN
    The duty holds where the PGW has stored the MSISDN, which TS 23.401 clause 5.7.4 has it do.

    @basis=reading
    Scenario: The MSISDN for a new SGW
      Given a Modify Bearer Request
      When it is sent
      And the node accepts it
      Then the answer has MSISDN

  @29.274/7.2.8-5 @shall @basis=reading
  Rule: A Modify Bearer Request for none but an unknown EBI is refused with "Context Not Found"
    Clause 14.3.1 has a partial acceptance for an unknown dedicated bearer, so the cause may also stand at the bearer.

    Scenario Outline: EBI 0x<ebi> on a connection with EBI 5
      Given a Modify Bearer Request
      And its EBI in the Bearer Context has value "{unused EBI from <lowest>}"
      When it is sent
      Then the node does not find that bearer
      And the context is alive

      Examples:
        | ebi | lowest |
        | 06  | 6      |
        | 0d  | 13     |

  @29.274/7.2.8-6 @shall @sgw
  Rule: An SGW keeps its S1-U F-TEID where the MME has not offered to take a new one

    Scenario: A new eNB
      Given a Modify Bearer Request
      When it is sent
      And the node accepts it
      Then the answer's F-TEID in the Bearer Context is as at creation
