@gateway @interface=s5
Feature: TS 29.274 clause 6.1.3 and 7.2, several bearers in one message
  Bearer Contexts of one instance are a list. Each bearer in these scenarios has tunnel ends and a QoS of its own.

  @29.274/7.2.1-21 @shall @sgw
  Rule: A new SGW takes over all bearers of a connection, and tells the PGW of each
    The Linked EBI says which is the default one. Those to be removed go to the PGW too (table 7.2.7-1).

    Scenario Outline: Relocation of the bearers <bearers>
      Given a Create Session Request for a relocated context
      And it lists these bearers: <bearers>
      When it is sent
      Then each of its bearers is passed on
      And the node accepts each known bearer and finds no other
      And life goes on

      Examples:
        | bearers                         |
        | default, 1 new                  |
        | 2 new, default                  |
        | default, 1 new, 1 to be removed |

    Scenario Outline: Relocation with <count> dedicated bearers
      Given a Create Session Request for a relocated context
      And it lists these bearers: default, <count> new
      When it is sent
      Then each of its bearers is passed on
      And the node accepts each known bearer and finds no other
      And life goes on

      Examples: each count of dedicated bearers
        | count |

  @29.274/7.2.2-21 @shall @sgw @sender
  Rule: A Create Session Response marks for removal each bearer that the request has to be removed

    Scenario: Relocation with two bearers to be removed
      Given a Create Session Request for a relocated context
      And it lists these bearers: default, 2 to be removed
      When it is sent
      And the node accepts it
      Then the node's messages keep this rule

  @29.274/7.2.3-8 @shall @sgw
  Rule: An SGW sets up each bearer of a Create Bearer Request

    Scenario Outline: <count> bearers at once
      Given a Create Bearer Request
      And it lists these bearers: <count> new
      When it is sent
      Then each of its bearers is passed on
      And the node accepts each known bearer and finds no other
      And life goes on

      Examples:
        | count |
        | 2     |

      Examples: each count of dedicated bearers
        | count |

  @29.274/7.2.4-4 @shall @sgw
  Rule: An SGW matches the bearers of a Create Bearer Response by their F-TEIDs, and answers for each

    Scenario Outline: <count> new bearers, answered in reverse order
      Given a Create Bearer Request
      And it lists these bearers: <count> new
      And the tester withholds its answer to the next Create Bearer Request
      And it is sent
      And each of its bearers is passed on
      And a valid Create Bearer Response
      And its bearers are in reverse order
      When it is sent
      Then each of its bearers is passed on
      And life goes on

      Examples:
        | count |
        | 2     |

      Examples: each count of dedicated bearers
        | count |

    Scenario Outline: The MME refuses the <which> of <count> new bearers
      Given a Create Bearer Request
      And it lists these bearers: <count> new
      And the tester withholds its answer to the next Create Bearer Request
      And it is sent
      And each of its bearers is passed on
      And a valid Create Bearer Response
      And its <which> bearer is refused with cause "No resources available"
      When it is sent
      Then each of its bearers is passed on
      And life goes on

      Examples:
        | which | count |
        | first | 2     |
        | last  | 3     |

  @29.274/7.2.7-15 @shall
  Rule: A Modify Bearer Request moves each bearer that it lists

    Scenario Outline: Modification of the bearers <bearers>
      Given an active context
      And <count> secondary contexts
      And a Modify Bearer Request
      And it lists these bearers: <bearers>
      When it is sent
      Then the node accepts each known bearer and finds no other
      And every active context works
      And life goes on

      Examples:
        | count | bearers              |
        | 1     | 1 dedicated, default |
        | 2     | default, 2 dedicated |

    Scenario Outline: Modification of the default and <count> dedicated bearers
      Given an active context
      And <count> secondary contexts
      And a Modify Bearer Request
      And it lists these bearers: default, <count> dedicated
      When it is sent
      Then the node accepts each known bearer and finds no other
      And every active context works
      And life goes on

      Examples: each count of dedicated bearers
        | count |

  @29.274/7.2.7-16 @shall @since=12 @sgw
  Rule: An SGW forgets the eNB's end of a bearer for which a Modify Bearer Request has only the EBI

    Scenario: A tracking area update to a new MME, with no radio bearers
      Given a context of kind IPv4
      And a Modify Bearer Request
      And it lacks F-TEID in the Bearer Context, Delay Value
      And it also carries F-TEID with value "{foreign F-TEID}"
      When it is sent
      Then the node accepts it

    Scenario: Downlink after such an update
      Given a context of kind IPv4
      And a Modify Bearer Request
      And it lacks F-TEID in the Bearer Context, Delay Value
      And it also carries F-TEID with value "{foreign F-TEID}"
      And it is sent
      And the node accepts it
      And a G-PDU
      And it goes down
      When it is sent
      Then the packet is not delivered

  @29.274/7.2.7-17 @shall @since=10 @sgw
  Rule: An SGW keeps a bearer that a Modify Bearer Request has to be removed, until a procedure of its own deletes it

    Scenario: The Delete Bearer Command after a handover
      Given an active context
      And 2 secondary contexts
      And a Modify Bearer Request
      And it lists these bearers: default, 1 to be removed, 1 dedicated
      And it is sent
      And the node accepts it
      And a Delete Bearer Command for the second context
      When it is sent
      Then each of its bearers is passed on

  @29.274/7.2.8-7 @shall @sgw @sender
  Rule: A Modify Bearer Response marks for removal each bearer that the request has to be removed

    Scenario Outline: A handover with the bearers <bearers>
      Given an active context
      And <count> secondary contexts
      And a Modify Bearer Request
      And it lists these bearers: <bearers>
      When it is sent
      And the node accepts it
      Then the node's messages keep this rule

      Examples:
        | count | bearers                               |
        | 1     | default, 1 to be removed              |
        | 3     | 2 to be removed, default, 1 dedicated |

  @29.274/7.2.8-8 @shall @since=10
  Rule: A Modify Bearer Request whose default bearer fails is refused as a whole

    @invalid
    Scenario Outline: No address in the first <ie>
      Given an active context
      And 1 secondary context
      And a Modify Bearer Request
      And it lists these bearers: default, 1 dedicated
      And its <ie> has value "00 1a2b3c4d 00000000"
      When it is sent
      Then the answer does not accept the request and refuse its default bearer

      @sgw
      Examples:
        | ie                           |
        | F-TEID in the Bearer Context |

      @pgw @invalid
      Examples:
        | ie                                      |
        | F-TEID instance 1 in the Bearer Context |

  @29.274/7.2.9.2-8 @shall @sgw
  Rule: An SGW deletes each bearer that a Delete Bearer Request lists, and no other

    Scenario Outline: Deletion of <listed> of <count> dedicated bearers
      Given an active context
      And <count> secondary contexts
      And a Delete Bearer Request
      And it lists these bearers: <listed> dedicated
      When it is sent
      Then each of its bearers is passed on
      And the node accepts each known bearer and finds no other
      And no context that has ended carries packets
      And life goes on

      Examples:
        | listed | count |
        | 2      | 2     |
        | 2      | 3     |

    Scenario Outline: Deletion of all <count> dedicated bearers
      Given an active context
      And <count> secondary contexts
      And a Delete Bearer Request
      And it lists these bearers: <count> dedicated
      When it is sent
      Then each of its bearers is passed on
      And the node accepts each known bearer and finds no other
      And no context that has ended carries packets
      And life goes on

      Examples: each count of dedicated bearers
        | count |

  @29.274/7.2.10.2-2 @shall @basis=reading @sgw
  Rule: An unknown bearer in a Delete or Update Bearer Request gets "Context Not Found", and the others are served
    Clause 8.4 also lets that cause stand for the whole request.

    Scenario Outline: Deletion of the bearers <bearers>
      Given an active context
      And <count> secondary contexts
      And a valid Delete Bearer Request
      And it lists these bearers: <bearers>
      When it is sent
      Then the node accepts each known bearer and finds no other, or refuses the request for that
      And no context that has ended carries packets
      And life goes on

      Examples:
        | count | bearers                |
        | 2     | 1 unknown, 2 dedicated |

      Examples: each mix of known and unknown bearers
        | count | bearers |

    Scenario Outline: Update of the bearers <bearers>
      Given an active context
      And <count> secondary contexts
      And a valid Update Bearer Request
      And it lists these bearers: <bearers>
      When it is sent
      Then the node accepts each known bearer and finds no other, or refuses the request for that
      And life goes on

      Examples:
        | count | bearers                |
        | 2     | 1 unknown, 2 dedicated |

      Examples: each mix of known and unknown bearers
        | count | bearers |

  @29.274/7.2.15-4 @shall @sgw
  Rule: An SGW passes on the update of each bearer that an Update Bearer Request lists

    Scenario Outline: An update of the default and <count> dedicated bearers
      Given an active context
      And <count> secondary contexts
      And an Update Bearer Request
      And it lists these bearers: <count> dedicated, default
      When it is sent
      Then each of its bearers is passed on
      And the node accepts each known bearer and finds no other
      And life goes on

      Examples:
        | count |
        | 1     |
        | 2     |

      Examples: each count of dedicated bearers
        | count |

  @29.274/7.2.16-3 @shall @sgw
  Rule: An SGW passes on the MME's answer for each bearer that it has asked to update or delete
    Table 7.2.10.2-1 has this for a deletion.

    Scenario Outline: <response> that gives its <which> bearer the cause <cause>
      Given an active context
      And 2 secondary contexts
      And a valid <request>
      And it lists these bearers: 2 dedicated
      And the tester withholds its answer to the next <request>
      And it is sent
      And each of its bearers is passed on
      And a valid <response>
      And its bearers are in reverse order
      And its <which> bearer is refused with cause "<cause>"
      When it is sent
      Then each of its bearers is passed on
      And life goes on

      Examples:
        | request               | response               | which | cause                  |
        | Update Bearer Request | Update Bearer Response | first | UE refuses             |
        | Update Bearer Request | Update Bearer Response | last  | No resources available |
        | Delete Bearer Request | Delete Bearer Response | first | Context Not Found      |

  @29.274/7.2.17.1-3 @shall
  Rule: Each bearer of a Delete Bearer Command is passed on by an SGW, and asked to be deleted by a PGW

    @sgw
    Scenario Outline: A Command for <count> bearers reaches the PGW
      Given an active context
      And <count> secondary contexts
      And a Delete Bearer Command
      And it lists these bearers: <count> dedicated
      When it is sent
      Then each of its bearers is passed on
      And life goes on

      Examples:
        | count |
        | 2     |

      Examples: each count of dedicated bearers
        | count |

    @pgw
    Scenario Outline: A Command for <count> bearers
      Given an active context
      And <count> secondary contexts
      And a Delete Bearer Command
      And it lists these bearers: <count> dedicated
      When it is sent
      Then the command draws a request
      And the node asks for the deletion of each known bearer
      And life goes on

      Examples:
        | count |
        | 2     |

      Examples: each count of dedicated bearers
        | count |

  @29.274/7.2.17.2-3 @shall @basis=reading
  Rule: A Delete Bearer Command does not fail while one of its bearers can be deleted
    That is for the PGW to say. Clause 8.4 lets an SGW answer the whole Command with "Context Not Found".

    @sgw
    Scenario Outline: A Command for the bearers <bearers> reaches the PGW
      Given an active context
      And <count> secondary contexts
      And a Delete Bearer Command
      And it lists these bearers: <bearers>
      When it is sent
      Then each of its bearers is passed on, or it is refused for an unknown one
      And life goes on

      Examples:
        | count | bearers                |
        | 2     | 1 unknown, 2 dedicated |

      Examples: each mix of known and unknown bearers
        | count | bearers |

    @pgw
    Scenario Outline: A Command for the bearers <bearers>
      Given an active context
      And <count> secondary contexts
      And a Delete Bearer Command
      And it lists these bearers: <bearers>
      When it is sent
      Then the command draws a request
      And the node asks for the deletion of each known bearer
      And life goes on

      Examples:
        | count | bearers                |
        | 2     | 1 unknown, 2 dedicated |

      Examples: each mix of known and unknown bearers
        | count | bearers |
