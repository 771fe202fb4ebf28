@gtp-u
Feature: TS 29.281 clause 9.1, protocol errors
  This clause adopts TS 29.060 clause 11.1.

  @29.281/9.1-1 @shall
  Rule: A datagram too short for its header is dropped silently

    Scenario Outline: <message> cut to <size> octets
      Given a valid <message> on GTP-U
      And it is cut to <size> octets
      When it is sent
      Then it is discarded

      Examples:
        | message                      | size |
        | Echo Request                 | 0    |
        | Echo Request                 | 1    |
        | Echo Request                 | 7    |
        | Echo Request                 | 8    |
        | Echo Request                 | 11   |
        | G-PDU for an unknown context | 7    |

  @29.281/9.1-2 @shall
  Rule: A message of unknown type is dropped silently

    Scenario Outline: Message type <type>
      Given an Echo Request on GTP-U
      And its message type is <type>
      And its TEID is unknown
      When it is sent
      Then it is discarded

      Examples:
        | type |
        | 0    |
        | 8    |
        | 25   |
        | 100  |
        | 200  |
        | 252  |

    @endpoint @sgw @needs=tunnel,ping
    Scenario: Message type 127 with the TEID and payload of a G-PDU
      Given a G-PDU
      And its message type is 127
      When it is sent
      Then it is discarded
      And nothing has changed

  @29.281/9.1-3 @shall @invalid
  Rule: An unexpected message is dropped silently

    Scenario Outline: Unasked <message>
      Given a valid <message> on GTP-U
      When it is sent
      Then it is discarded

      Examples:
        | message                                  |
        | Echo Response                            |
        | Supported Extension Headers Notification |
        | Error Indication for an unknown context  |

    @ggsn
    Scenario: Delete PDP Context Request on the user plane
      Given a Delete PDP Context Request on GTP-U
      When it is sent
      Then it is discarded
      And nothing has changed

    @gateway
    Scenario: Delete Session Request on the user plane
      Given a Delete Session Request on GTP-U
      When it is sent
      Then the request is not answered
      And nothing has changed

    @endpoint @sgw @needs=tunnel
    Scenario: The type of a Delete PDP Context Request, with the TEID of a tunnel
      Given a G-PDU
      And its payload is the octets "13ff 1405"
      And its message type is 20
      And its sequence number is 0x5AC3
      When it is sent
      Then it is discarded
      And nothing has changed

  @29.281/9.1-4 @shall
  Rule: A faulty response draws no reply and has no effect

    @since=9
    Scenario: Echo Response with a wrong Length
      Given an Echo Response on GTP-U
      And its Length is off by 3
      When it is sent
      Then it is discarded

    @ggsn @gateway @user-plane @upf @needs=tunnel @since=9
    Scenario: Error Indication with a wrong Length
      Given an Error Indication
      And its Length is off by 4
      When it is sent
      Then it is discarded
      And nothing has changed

    # A base station that heeds it would release a tunnel that the user has given.
    @base-station @needs=tunnels @since=9
    Scenario: Error Indication with a wrong Length, to a base station
      Given an Error Indication
      And its Length is off by 4
      When it is sent
      Then it is discarded
      And nothing has changed

    @ggsn @gateway @user-plane @upf @needs=tunnel
    Scenario: Error Indication with its IEs out of order
      Given an Error Indication
      And its TEID Data I and GSN Address change places
      When it is sent
      Then it is discarded
      And nothing has changed

    # A base station that heeds it would release a tunnel that the user has given.
    @base-station @needs=tunnels
    Scenario: Error Indication with its IEs out of order, to a base station
      Given an Error Indication
      And its TEID Data I and GSN Address change places
      When it is sent
      Then it is discarded
      And nothing has changed

    Scenario: Error Indication without its IEs
      Given an Error Indication for an unknown context
      And it lacks TEID Data I, GSN Address
      When it is sent
      Then it is discarded

  @29.281/9.1-5 @shall
  Rule: An unknown TLV or a foreign IE is skipped

    Scenario Outline: Echo Request with <what>
      Given an Echo Request on GTP-U
      And it also carries <IE> with value "<value>"
      When it is sent
      Then the node answers

      Examples:
        | what                  | IE                  | value      |
        | an unassigned TLV     | IE type 232         | cafe       |
        | a long unassigned TLV | IE type 237         | {300 ones} |
        | a Recovery IE         | Recovery            | 00         |
        | a Recovery Time Stamp | Recovery Time Stamp | e9a1b2c3   |

      @invalid
      Examples:
        | what                  | IE                  | value      |
        | a TEID Data I         | TEID Data I         | 01020304   |

  @29.281/9.1-6 @shall @basis=reading @endpoint @sgw @needs=tunnel,ping
  Rule: A packet of another version is never delivered
    The rule on other versions speaks of GTP-C alone.

    Scenario Outline: G-PDU of version <version>
      Given a G-PDU
      And its version is <version>
      When it is sent
      Then the packet is not delivered
      And the context is alive

      Examples:
        | version |
        | 2       |
        | 3       |
        | 7       |

  @29.281/9.1-7 @should @basis=reading
  Rule: Faults that the standards give no reaction to do not stop the node
    These fixed cases are no substitute for the fuzzing of TS 33.513 clauses 4.2.2.8 and 4.4.4.

    Scenario Outline: Echo Request whose <field> is <value>
      Given an Echo Request on GTP-U
      And its <field> is <value>
      When it is sent
      Then the node keeps working

      Examples:
        | field   | value |
        | PT      | 0     |
        | version | 7     |

    Scenario: Echo Request with S=0
      Given an Echo Request on GTP-U
      And its flags are E=0 S=0 PN=0
      When it is sent
      Then the node keeps working

    Scenario: Echo Request with an unknown TV
      Given an Echo Request on GTP-U
      And it also carries IE type 100 with value "00"
      When it is sent
      Then the node keeps working

    Scenario Outline: <what> on port 2152
      Given the octets "<octets>" on GTP-U
      When it is sent
      Then the node keeps working

      Examples:
        | what               | octets                                           |
        | GTPv0 Echo Request | 1e 01 0000 {seq} 0000 ff ffffff 0000000000000000 |
        | GTPv2 Echo Request | 40 01 0009 {seq}00 00 03 0001 00 01              |
        | GTP' Echo Request  | 4e 01 0000 {seq}                                 |

    @base-station @needs=tunnels
    Scenario Outline: G-PDU with <type>, a PDCP PDU number, outside a handover
      A base station may act on the made-up number, so only the other tunnel has to work afterwards.

      Given an active context
      And another active context
      And a G-PDU
      And it carries extension header <type>
      When it is sent
      Then the node keeps working
      And every other active context works

      Examples:
        | type |
        | 0x03 |
        | 0x82 |
        | 0xC0 |

    @endpoint @sgw @needs=tunnel
    Scenario Outline: G-PDU with Length off by <error>
      Given a G-PDU
      And its Length is off by <error>
      When it is sent
      Then the node keeps working
      And nothing has changed

      Examples:
        | error |
        | -8    |
        | 2000  |
