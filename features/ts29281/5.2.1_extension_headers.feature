@gtp-u
Feature: TS 29.281 clause 5.2.1, extension headers in general

  @29.281/5.2.1-1 @shall @sender
  Rule: A chain of extension headers is well formed

  @29.281/5.2.1-2 @shall
  Rule: An unknown header that needs no comprehension is stepped over
    These are the types whose top bits are 00 or 01.

    @endpoint @sgw @needs=tunnel,ping
    Scenario Outline: G-PDU with <chain>
      Given a G-PDU
      And it carries extension headers <chain>
      When it is sent
      Then the packet is delivered
      And the node sends no Supported Extension Headers Notification

      Examples:
        | chain                                     |
        | 0x3F                                      |
        | 0x7F                                      |
        | 0x1F of 8 octets                          |
        | 0x41 of 12 octets                         |
        | 0x3F of 260 octets                        |
        | 0x7F of 1020 octets                       |
        | 0x3F, 0x7F                                |
        | 0x7F of 8 octets, 0x3F                    |
        | 0x3F, 0x7F of 12 octets, 0x1F of 8 octets |
        | 0x1F, 0x3F, 0x41, 0x7F, 0x1F, 0x3F        |

    @endpoint @sgw @needs=tunnel,ping
    Scenario: G-PDU with a sequence number and a header
      Given a G-PDU
      And it carries extension header 0x3F of 8 octets
      And its flags are E=1 S=1 PN=1
      When it is sent
      Then the packet is delivered

    @gnb @needs=tunnel,ping
    Scenario: G-PDU with 0x3F before its PDU Session Container
      Given a G-PDU
      And it carries extension header 0x3F
      And its PDU Session Container comes last
      When it is sent
      Then the packet is delivered

    Scenario Outline: Echo Request with <chain>
      Given an Echo Request on GTP-U
      And it carries extension headers <chain>
      When it is sent
      Then the node answers
      And the node sends no Supported Extension Headers Notification

      Examples:
        | chain                   |
        | 0x3F                    |
        | 0x7F of 8 octets        |
        | 0x7F of 12 octets, 0x3F |

    @endpoint @sgw @needs=tunnel,ping
    Scenario Outline: <node>: a header on <kind> after <history>
      Given a context of kind <kind>
      And the context has been through <history>
      And a G-PDU
      And it carries extension header 0x3F of 8 octets
      When it is sent
      Then the packet is delivered

      @ggsn
      Examples:
        | node | kind      | history                     |
        | GGSN | IPv6      | nothing                     |
        | GGSN | IPv4v6    | a new TEID                  |
        | GGSN | secondary | a new QoS                   |
        | GGSN | IPv4      | a new TEID, then a new TEID |
        | GGSN | IPv6      | a new user address          |
        | GGSN | IPv4v6    | a new peer                  |
        | GGSN | secondary | a sibling made              |
        | GGSN | IPv4      | a sibling deleted           |
        | GGSN | IPv6      | being made anew             |

      @gateway
      Examples:
        | node    | kind      | history                     |
        | gateway | IPv6      | nothing                     |
        | gateway | IPv4v6    | a new TEID                  |
        | gateway | secondary | a new QoS                   |
        | gateway | IPv4      | a new TEID, then a new TEID |
        | gateway | IPv6      | a new user address          |
        | gateway | IPv4v6    | a new peer                  |
        | gateway | secondary | a sibling made              |
        | gateway | IPv4      | a sibling deleted           |
        | gateway | IPv6      | being made anew             |

      @upf
      Examples:
        | node | kind   | history                     |
        | UPF  | IPv4v6 | nothing                     |
        | UPF  | IPv4   | a new TEID                  |
        | UPF  | IPv6   | a new TEID, then a new TEID |
        | UPF  | IPv4v6 | a new user address          |
        | UPF  | IPv4   | a new peer                  |
        | UPF  | IPv6   | a neighbour made            |
        | UPF  | IPv4v6 | a neighbour deleted         |

      @user-plane
      Examples:
        | node       | kind | history                     |
        | user plane | IPv4 | a new TEID                  |
        | user plane | IPv4 | a new TEID, then a new TEID |
        | user plane | IPv4 | a new user address          |
        | user plane | IPv4 | a neighbour made            |
        | user plane | IPv4 | a neighbour deleted         |

      @base-station
      Examples:
        | node         | kind | history             |
        | base station | IPv4 | a new user address  |
        | base station | IPv4 | a neighbour deleted |

    @endpoint @sgw @needs=tunnel,ping
    Scenario Outline: <chain> before <payload>
      Given a G-PDU
      And its payload is <payload>
      And it carries extension headers <chain>
      When it is sent
      Then it fares like the same packet behind the plain header

      Examples:
        | chain                   | payload                                    |
        | 0x3F                    | a ping of 1280 octets                      |
        | 0x7F of 12 octets, 0x3F | a ping of 45 octets                        |
        | 0x3F of 8 octets        | a UDP datagram of 1200 octets to port 2152 |
        | 0x7F, 0x3F              | a UDP datagram of 28 octets to port 33434  |
        | 0x3F                    | a TCP SYN to port 9                        |

  @29.281/5.2.1-3 @shall @since=8
  Rule: A message with an unknown header that needs comprehension is dropped
    These are the types whose top bits are 10 or 11; at a relay, only 11.

    @endpoint @needs=tunnel,ping
    Scenario Outline: G-PDU with <chain> is dropped
      Given a G-PDU
      And it carries extension headers <chain>
      When it is sent
      Then the packet is not delivered
      And the context is alive

      Examples:
        | chain                         |
        | 0xBF                          |
        | 0xFF                          |
        | 0x80 of 8 octets              |
        | 0xC3, 0x3F                    |
        | 0x3F, 0xBF                    |
        | 0x7F of 8 octets, 0xFF, 0x3F  |
        | 0x3F, 0x7F, 0xFF of 12 octets |

    @upf @needs=ping
    Scenario Outline: G-PDU on N3 that begins with <chain> is dropped
      Given a G-PDU
      And its PDU Session Container is ""
      And it carries extension headers <chain>
      When it is sent
      Then the packet is not delivered

      Examples:
        | chain      |
        | 0xFF       |
        | 0xBF, 0x85 |

    Scenario Outline: Echo Request with <chain> is dropped
      Given an Echo Request on GTP-U
      And it carries extension headers <chain>
      When it is sent
      Then the request is not answered

      Examples:
        | chain      |
        | 0xFF       |
        | 0x3F, 0xFF |

      @gsn @endpoint
      Examples:
        | chain |
        | 0xBF  |

    @relay @sgw @upf @interface=n9 @relaying @needs=second-local
    Scenario Outline: G-PDU with <chain> going <way> is not relayed
      Given a context of kind IPv4
      And a G-PDU
      And it goes <way>
      And it carries extension headers <chain>
      When it is sent
      Then the packet is not delivered

      Examples:
        | chain      | way  |
        | 0xFF       | up   |
        | 0x3F, 0xFF | down |

    @endpoint @sgw @needs=tunnel,ping
    Scenario Outline: <node>: a header that stops a packet of <kind> after <history>
      Given a context of kind <kind>
      And the context has been through <history>
      And a G-PDU
      And it carries extension header 0xFF
      When it is sent
      Then the packet is not delivered
      And every active context works

      @ggsn
      Examples:
        | node | kind      | history                     |
        | GGSN | IPv4v6    | nothing                     |
        | GGSN | secondary | a new TEID                  |
        | GGSN | IPv4      | a new QoS                   |
        | GGSN | IPv6      | a new TEID, then a new TEID |
        | GGSN | IPv4v6    | a new user address          |
        | GGSN | secondary | a new peer                  |
        | GGSN | IPv4      | a sibling made              |
        | GGSN | IPv6      | a sibling deleted           |
        | GGSN | IPv4v6    | being made anew             |

      @gateway
      Examples:
        | node    | kind      | history                     |
        | gateway | IPv4v6    | nothing                     |
        | gateway | secondary | a new TEID                  |
        | gateway | IPv4      | a new QoS                   |
        | gateway | IPv6      | a new TEID, then a new TEID |
        | gateway | IPv4v6    | a new user address          |
        | gateway | secondary | a new peer                  |
        | gateway | IPv4      | a sibling made              |
        | gateway | IPv6      | a sibling deleted           |
        | gateway | IPv4v6    | being made anew             |

      @upf
      Examples:
        | node | kind   | history                     |
        | UPF  | IPv4   | nothing                     |
        | UPF  | IPv6   | a new TEID                  |
        | UPF  | IPv4v6 | a new TEID, then a new TEID |
        | UPF  | IPv4   | a new user address          |
        | UPF  | IPv6   | a new peer                  |
        | UPF  | IPv4v6 | a neighbour made            |
        | UPF  | IPv4   | a neighbour deleted         |

      @user-plane
      Examples:
        | node       | kind | history                     |
        | user plane | IPv4 | a new TEID                  |
        | user plane | IPv4 | a new TEID, then a new TEID |
        | user plane | IPv4 | a new user address          |
        | user plane | IPv4 | a neighbour made            |
        | user plane | IPv4 | a neighbour deleted         |

      @base-station
      Examples:
        | node         | kind | history             |
        | base station | IPv4 | a new user address  |
        | base station | IPv4 | a neighbour deleted |

    @sgw
    Scenario: An SGW drops a G-PDU with a header that every recipient must know
      Given a G-PDU
      And it carries extension header 0xFF
      When it is sent
      Then the packet is not delivered

  @29.281/5.2.1-4 @shall
  Rule: A message with an unknown header that needs comprehension draws a Supported Extension Headers Notification

    @endpoint @needs=tunnel
    Scenario Outline: G-PDU with <chain> draws the notification
      Given a G-PDU
      And it carries extension headers <chain>
      And it comes from <port>
      When it is sent
      Then the node sends a Supported Extension Headers Notification

      Examples:
        | chain                        | port                |
        | 0xBF                         | a new port          |
        | 0xFF                         | the well-known port |
        | 0x80 of 8 octets, 0x3F       | a new port          |
        | 0x3F, 0xBF                   | the well-known port |
        | 0x7F of 8 octets, 0xFF, 0x3F | a new port          |

    @upf
    Scenario: G-PDU on N3 with such a header before the container draws the notification
      Given a G-PDU
      And it carries extension headers 0xFF, 0x85
      When it is sent
      Then the node sends a Supported Extension Headers Notification

    Scenario Outline: Echo Request with <chain> draws the notification
      Given an Echo Request on GTP-U
      And it carries extension headers <chain>
      When it is sent
      Then the node sends a Supported Extension Headers Notification

      Examples:
        | chain      |
        | 0xFF       |
        | 0x7F, 0xC3 |

      @gsn @endpoint
      Examples:
        | chain            |
        | 0xBF of 8 octets |

    @relay @sgw @upf @interface=n9 @relaying @needs=second-local
    Scenario Outline: G-PDU of class 11 going <way> draws the notification
      Given a G-PDU
      And it goes <way>
      And it carries extension header 0xFF
      When it is sent
      Then the node sends a Supported Extension Headers Notification

      Examples:
        | way  |
        | up   |
        | down |

    @sgw
    Scenario: An SGW reports a header that every recipient must know
      Given a G-PDU
      And it carries extension header 0xFF
      When it is sent
      Then the node sends a Supported Extension Headers Notification

  @29.281/5.2.1-5 @should @basis=reading
  Rule: A broken or very long chain does not stop the node
    The standard gives no reaction to a broken one, and no limit to the number of headers.

    @endpoint @sgw @needs=tunnel
    Scenario Outline: G-PDU with a long chain of <chain>
      Given a G-PDU
      And it carries extension headers <chain>
      When it is sent
      Then the node keeps working
      And nothing has changed

      Examples:
        | chain          |
        | 0x3F 300 times |
        | 0x40 300 times |

    Scenario: Echo Request with a long chain
      Given an Echo Request on GTP-U
      And it carries extension headers 0x3F 300 times
      When it is sent
      Then the node keeps working

    @endpoint @sgw @needs=tunnel
    Scenario: G-PDU with a header of length 0
      Given a G-PDU
      And it carries extension header 0x3F of 0 octets
      When it is sent
      Then the node keeps working
      And nothing has changed

    Scenario: Echo Request whose header runs past the end
      Given an Echo Request on GTP-U
      And it carries extension header 0x3F of 16 octets
      And it is cut to 16 octets
      And its Length is off by -12
      When it is sent
      Then the node keeps working

    Scenario: Echo Response with a header that needs comprehension
      Given an Echo Response on GTP-U
      And it carries extension header 0xFF
      When it is sent
      Then the node keeps working

  @29.281/5.2.1-6 @should @since=15 @sender
  Rule: The PDU Session Container comes first in a chain

  @29.281/5.2.1-7 @shall @untested
  Rule: An eNB or gNB sends the Long PDCP PDU Number as type 0x03
    Only a packet that still waits for the radio at a handover has such a number, which no trigger arranges.

  @29.281/5.2.1-8 @shall @since=18 @upf @sender
  Rule: The PDU Session and PDU Set Information Containers of a G-PDU have the same QFI

  @29.281/5.2.1-9 @should @since=18 @upf @sender
  Rule: No header but the PDU Session Container comes before the PDU Set Information Container
