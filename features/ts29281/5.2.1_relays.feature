@relay @sgw @upf @interface=n9 @relaying @needs=second-local
Feature: TS 29.281 clause 5.2.1, extension headers in general

  @29.281/5.2.1-10 @shall @clause=4.2.1
  Rule: A relay passes a G-PDU on to the next hop's tunnel

    @relay @proves=delivery
    Scenario: Plain G-PDU going up
      Given a G-PDU
      When it is sent
      Then it comes out

    @upf @proves=relaying
    Scenario: Plain G-PDUs through an intermediate UPF
      Given a G-PDU
      When it is sent
      Then it comes out
      And every active context works

    Scenario: Plain G-PDU going down
      Given a G-PDU
      And it goes down
      When it is sent
      Then it comes out

    @relay @sgw
    Scenario Outline: G-PDU with the short header going <way>
      Given a G-PDU
      And it goes <way>
      And its flags are E=0 S=0 PN=0
      When it is sent
      Then it comes out

      Examples:
        | way  |
        | up   |
        | down |

    Scenario Outline: Both ways after <event>
      Given a context of kind IPv4
      Then the context works after <event>
      And every other active context works

      Examples:
        | event                                      |
        | a neighbour made                           |
        | a neighbour made, then a neighbour deleted |
        | being made anew                            |

      @upf
      Examples:
        | event                               |
        | a new TEID                          |
        | a new user address, then a new peer |

    @relay @sgw
    Scenario Outline: <payload> with S=<s> PN=<pn> going <way>
      Given a G-PDU
      And its payload is <payload>
      And it goes <way>
      And its flags are E=0 S=<s> PN=<pn>
      When it is sent
      Then it comes out

      Examples:
        | payload               | s | pn | way  |
        | a ping of 1280 octets | 0 | 0  | up   |
        | a ping of 45 octets   | 1 | 0  | down |

    @relay @sgw
    Scenario Outline: G-PDU with E=<e> S=<s> PN=<pn> whose <field> is <value>
      What is unused must not come out as it went in.
      Given a G-PDU
      And its <field> is <value>
      And its flags are E=<e> S=<s> PN=<pn>
      When it is sent
      Then it comes out

      Examples:
        | e | s | pn | field        | value |
        | 0 | 1 | 0  | spare bit    | 1     |
        | 0 | 1 | 0  | N-PDU number | 0xA5  |

  @29.281/5.2.1-11 @shall
  Rule: A relay passes on an unknown header of class 00

    Scenario Outline: Class 00 as <chain> going <way>
      Given a G-PDU
      And it goes <way>
      And it carries extension headers <chain>
      When it is sent
      Then it comes out with extension headers <chain>

      Examples:
        | chain                   | way  |
        | 0x3F                    | up   |
        | 0x1F of 12 octets, 0x3F | down |

  @29.281/5.2.1-12 @shall
  Rule: A relay strips an unknown header of class 01, and treats the others on their own

    Scenario Outline: Class 01 alone going <way>
      Given a G-PDU
      And it goes <way>
      And it carries extension header 0x7F
      When it is sent
      Then it comes out with no extension header

      Examples:
        | way  |
        | up   |
        | down |

    Scenario Outline: Class 01 in the chain <chain>
      Given a G-PDU
      And it carries extension headers <chain>
      When it is sent
      Then it comes out with extension headers <left>

      Examples:
        | chain                        | left                   |
        | 0x7F of 8 octets, 0x3F       | 0x3F                   |
        | 0x3F, 0x7F, 0x1F of 8 octets | 0x3F, 0x1F of 8 octets |
        | 0x3F, 0x41                   | 0x3F                   |

  @29.281/5.2.1-13 @shall
  Rule: A relay passes on an unknown header of class 10, whole

    Scenario Outline: Class 10 as <chain> going <way>
      Given a G-PDU
      And it goes <way>
      And it carries extension headers <chain>
      When it is sent
      Then it comes out with extension headers <chain>
      And the node sends no Supported Extension Headers Notification

      Examples:
        | chain                   | way  |
        | 0xBF                    | up   |
        | 0x80 of 16 octets, 0xBF | down |

  @29.281/5.2.1-14 @shall @since=13 @relay @sgw @needs=sgw
  Rule: An SGW does not refuse a G-PDU for its PDCP PDU Number

    Scenario Outline: G-PDU with 0xC0 going <way>
      Given a G-PDU
      And it goes <way>
      And it carries extension header 0xC0
      When it is sent
      Then it comes out

      Examples:
        | way  |
        | up   |
        | down |

  @29.281/5.2.1-15 @shall @basis=reading
  Rule: A relay that passes on a G-PDU with a PDCP PDU Number keeps that header
    Handover forwarding exists to carry this number. A relay that does not know the header refuses the G-PDU instead.

    Scenario: G-PDU with 0xC0 keeps it
      Given a G-PDU
      And it carries extension header 0xC0
      When it is sent
      Then it comes out with extension headers 0xC0, or is refused with a notification
