@gsn
Feature: TS 29.060 clause 7.3.3, Update PDP Context Request

  @29.060/7.3.3-1 @shall @ggsn
  Rule: A valid Update is accepted
    Where there is a host to ping, downlink packets must also take its TEID Data I.

    @proves=update
    Scenario: New data TEID
      Given an Update PDP Context Request
      When it is sent
      Then the request is carried out

    Scenario: Update with no optional IE
      Given an Update PDP Context Request
      And it lacks IMSI, Recovery, User Location Information
      When it is sent
      Then the request is carried out

    Scenario: Two Updates in a row
      Given an Update PDP Context Request
      And it is sent
      And the node accepts it
      And an Update PDP Context Request
      And its TEID Data I has value "ffffffff"
      And it comes from the well-known port
      When it is sent
      Then the request is carried out

    Scenario Outline: <kind> gets <change> after <history>
      Given a context of kind <kind>
      And the context has been through <history>
      Then the context works after <change>
      And every active context works

      Examples:
        | kind      | history                     | change     |
        | IPv4      | nothing                     | a new TEID |
        | IPv4      | nothing                     | a new QoS  |
        | IPv6      | nothing                     | a new TEID |
        | IPv6      | nothing                     | a new QoS  |
        | IPv4v6    | nothing                     | a new TEID |
        | IPv4v6    | nothing                     | a new QoS  |
        | secondary | nothing                     | a new TEID |
        | secondary | nothing                     | a new QoS  |
        | IPv6      | a new TEID                  | a new TEID |
        | IPv4v6    | a new QoS                   | a new TEID |
        | secondary | a new TEID, then a new TEID | a new TEID |
        | IPv4      | being made anew             | a new TEID |
        | IPv6      | a new user address          | a new QoS  |
        | IPv4v6    | a new peer                  | a new TEID |
        | secondary | a sibling made              | a new QoS  |
        | IPv4      | a sibling deleted           | a new TEID |

  @29.060/7.3.3-2 @shall @ggsn
  Rule: Later signalling takes the Update's control TEID
    An SGSN whose TEID is confirmed may not send the IE, so a GGSN that ignores it from the same address only warns.

    @needs=second-local
    Scenario: A new SGSN's control TEID, then a Delete
      Given an Update PDP Context Request
      And it comes from the second address
      And it names the second address for both
      And it also carries TEID Control Plane with value "{new TEID}"
      And it is sent
      And the node accepts it
      And a Delete PDP Context Request
      When it is sent
      Then the answer is addressed to the context

    @basis=reading
    Scenario: New control TEID, then a Delete
      Given an Update PDP Context Request
      And it also carries TEID Control Plane with value "{new TEID}"
      And it is sent
      And the node accepts it
      And a Delete PDP Context Request
      When it is sent
      Then the answer is addressed to the context

  @29.060/7.3.3-3 @shall @ggsn @needs=second-local
  Rule: A new SGSN can take a context over

    @needs=ping
    Scenario: Downlink packets follow to the new SGSN
      Given an Update PDP Context Request
      And it comes from the second address
      And it names the second address for both
      And it also carries TEID Control Plane with value "{new TEID}"
      When it is sent
      Then the request is carried out

    @needs=ping
    Scenario: Only user traffic moves
      Given an Update PDP Context Request
      And it names the second address for user traffic
      When it is sent
      Then the request is carried out

    @needs=delete
    Scenario: The GGSN's requests follow to the new SGSN
      Given an Update PDP Context Request
      And it comes from the second address
      And it names the second address for both
      And it also carries TEID Control Plane with value "{new TEID}"
      When it is sent
      And the node accepts it
      And the node is told to delete the context
      Then the request is addressed to the context

    @needs=ping
    Scenario Outline: <kind> moves to <change> after <history>
      Given a context of kind <kind>
      And the context has been through <history>
      Then the context works after <change>
      And every other active context works

      # A node may move its other contexts too, and another scenario's move would put them back.
      @alone
      Examples:
        | kind | history | change             |
        | IPv4 | nothing | a new user address |
        | IPv4 | nothing | a new peer         |

      Examples:
        | kind      | history                     | change             |
        | IPv6      | nothing                     | a new user address |
        | IPv6      | nothing                     | a new peer         |
        | IPv4v6    | nothing                     | a new user address |
        | IPv4v6    | nothing                     | a new peer         |
        | secondary | nothing                     | a new user address |
        | secondary | nothing                     | a new peer         |
        | IPv6      | a new user address          | a new user address |
        | IPv4v6    | a new TEID                  | a new user address |
        | secondary | a new QoS                   | a new user address |
        | IPv4      | a new TEID, then a new TEID | a new user address |
        | IPv6      | a sibling made              | a new peer         |
        | IPv4v6    | a new peer                  | a new user address |
        | secondary | a sibling deleted           | a new peer         |
        | IPv4      | being made anew             | a new user address |

  @29.060/7.3.3-4 @shall
  Rule: Header TEID and NSAPI select the context; with no match the Update is refused as non-existent

    @proves=unknown-update
    Scenario: Update for an unknown TEID
      Given an Update PDP Context Request for an unknown context
      When it is sent
      Then the node answers with cause "Non-existent" or "Context not found"

    @ggsn
    Scenario Outline: Update for an unknown NSAPI, <how>
      Given an Update PDP Context Request
      And its NSAPI has value "0b"
      And it lacks <lacking>
      When it is sent
      Then the node answers with cause "Non-existent" or "Context not found"
      And nothing has changed

      Examples:
        | how              | lacking  |
        | with the IMSI    | Recovery |
        | without the IMSI | IMSI     |

    @ggsn
    Scenario: Update for an unknown TEID with the IMSI of an active context
      Given an Update PDP Context Request
      And its TEID is unknown
      When it is sent
      Then the node answers with cause "Non-existent" or "Context not found"
      And nothing has changed

    @ggsn @needs=secondary
    Scenario: Update of a secondary context leaves the first alone
      Given an active context
      And a secondary context
      And an Update PDP Context Request for the second context
      When it is sent
      Then the node accepts it
      And the first context is alive

    @ggsn
    Scenario Outline: Update for NSAPI <other> on a context with NSAPI <own>
      Given an active context with NSAPI <own>
      And an Update PDP Context Request
      And its NSAPI has value "<octet>"
      When it is sent
      Then the node answers with cause "Non-existent" or "Context not found"
      And nothing has changed

      Examples:
        | own | other | octet |
        | 5   | 13    | 0d    |
        | 13  | 9     | 09    |
        | 15  | 13    | 0d    |
        | 6   | 7     | 07    |
        | 14  | 6     | 06    |

    @ggsn
    Scenario Outline: Update for a TEID that differs in bit <bit>
      Given an Update PDP Context Request
      And its TEID is the context's control TEID with bit <bit> inverted
      When it is sent
      Then the node answers with cause "Non-existent" or "Context not found"
      And nothing has changed

      Examples:
        | bit |
        | 31  |
        | 23  |

    @ggsn
    Scenario: Update for the NSAPI of the subscriber's other connection
      Given an active context
      And another active context of the same subscriber
      And an Update PDP Context Request
      And its NSAPI has value "06"
      When it is sent
      Then the node answers with cause "Non-existent" or "Context not found"
      And nothing has changed

  @29.060/7.3.3-5 @should @ggsn @since=14
  Rule: An IMSI in an Update is checked against the context

    Scenario: Update with another subscriber's IMSI
      Given an Update PDP Context Request
      And its IMSI has value "{other IMSI}"
      When it is sent
      Then the request is refused
      And nothing has changed

    Scenario Outline: Update with an IMSI that differs in digit <digit>
      Given an Update PDP Context Request
      And its IMSI has value "{IMSI with digit <digit> changed}"
      When it is sent
      Then the request is refused
      And nothing has changed

      Examples:
        | digit |
        | 7     |
        | 15    |

  @29.060/7.3.3-6 @shall @ggsn
  Rule: A raised restart counter in an Update ends the SGSN's other contexts and spares the updated one
    A node may first confirm the restart (TS 23.007 clause 18): declare that as the capability restart-check.

    Scenario: Update after an SGSN restart
      Given the node has the tester's restart counter
      And an active context
      And another active context
      And an Update PDP Context Request for the second context
      And its Recovery has value "{raised counter}"
      When it is sent
      Then the request is carried out
      And the node has had its chance to confirm the restart
      And the first context is gone
      And the second context is alive

  @29.060/7.3.3-7 @shall @ggsn @since=5 @needs=host6,ping
  Rule: Given SGSN addresses of both families, a dual-stack GGSN uses IPv6

    Scenario: IPv6 as the alternative addresses
      Given an Update PDP Context Request
      And it also carries GSN Address with value "{local6}"
      And it also carries GSN Address with value "{local6}"
      When it is sent
      Then the request is carried out

  @29.060/7.3.3-8 @shall @needs=update
  Rule: The node's own Update is addressed to the context

    Scenario: The node updates a context
      Given an active context
      When the node is told to update the context
      Then the request is addressed to the context

  @29.060/7.3.3-9 @shall @ggsn @sender
  Rule: A GGSN's Update that only checks whether a context is alive has the IMSI
    An Update with nothing to change is taken as such a check.

    @needs=update
    Scenario: The GGSN checks a context
      Given an active context
      When the node is told to update the context
      Then the node's messages keep this rule

  @29.060/7.3.3-10 @shall @sgsn @needs=activate,update
  Rule: An SGSN's Update has its tunnel end and QoS, and no control TEID once that is confirmed

    Scenario: The SGSN updates a context
      Given an active context
      When the node is told to update the context
      Then the request has TEID Data I, GSN Address, second GSN Address, QoS Profile
      And the request has no TEID Control Plane
