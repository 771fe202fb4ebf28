@gtp-c
Feature: TS 29.060 clause 7.7.0, information elements in general

  @29.060/7.7.0-1 @shall @sender
  Rule: IEs are sent in rising order of type

  @29.060/7.7.0-2 @shall @sender
  Rule: Each IE ends inside the message, and no TV type is undefined

  @29.060/7.7.0-3 @shall @sender
  Rule: Spare bits in IEs are sent as defined
    They are ones in Reordering Required, MS Validated, Selection Mode, Teardown Ind and End User Address,
    and zeros in NSAPI.

  @29.060/7.7.0-4 @shall @sender
  Rule: An IE of fixed length has that length, and no value is a reserved one

  @29.060/7.7.0-5 @shall @gsn
  Rule: Spare bits in received IEs are not looked at

    @ggsn @invalid
    Scenario Outline: <request> with the spare bits of <IE> inverted
      Given a valid <request>
      And its <IE> has value "<value>"
      When it is sent
      Then the request is carried out

      Examples:
        | request                    | IE               | value |
        | Create PDP Context Request | NSAPI            | f5    |
        | Create PDP Context Request | Selection Mode   | 00    |
        | Create PDP Context Request | End User Address | 0121  |
        | Update PDP Context Request | NSAPI            | f5    |
        | Delete PDP Context Request | NSAPI            | f5    |
        | Delete PDP Context Request | Teardown Ind     | 01    |

    Scenario Outline: <message>, <change>
      Given a <message> in its procedure
      And it has the change "<change>"
      When it is sent
      Then the node goes along with it
      And life goes on

      Examples: the tables of TS 29.060, with each IE with its spare bits inverted
        | message | change |

  @29.060/7.7.0-6 @shall @since=13
  Rule: An IE of type 238 with an unknown extended type is ignored

    Scenario Outline: <request> with extended type 65000
      Given a valid <request>
      And it also carries IE type 238 with value "fde8 cafe"
      When it is sent
      Then the request is carried out

      @gtp-c
      Examples:
        | request      |
        | Echo Request |

      @ggsn
      Examples:
        | request                    |
        | Create PDP Context Request |
        | Update PDP Context Request |
        | Delete PDP Context Request |

      @sgsn
      Examples:
        | request                                           |
        | Identification Request                            |
        | SGSN Context Request                              |
        | Delete PDP Context Request for an unknown context |

  @29.060/7.7.0-7 @shall @sender
  Rule: Locations, flags, modes, priorities and filters are sent with values that their clauses define
    That is RAI, TFT, APN Restriction, User Location Information, MS Time Zone, IMEI(SV), MS Info Change Reporting
    Action, Direct Tunnel Flags, Bearer Control Mode and Evolved ARP I.
