@gtp-c
Feature: TS 29.060 clause 11.1.11, unexpected information elements

  @29.060/11.1.11-1 @shall @invalid
  Rule: A defined IE that does not belong in the message is skipped
    This takes knowing the length of every TV type.

    Scenario Outline: <request> with a foreign TLV
      Given a valid <request>
      And it also carries SGSN Number with value "91 99092143"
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
        | Delete PDP Context Request for an unknown context |

    @sgsn
    Scenario: SGSN Context Request with a foreign TLV
      Given an SGSN Context Request
      And it also carries MSISDN with value "91 99092143"
      When it is sent
      Then the request is carried out

    @ggsn @since=6
    Scenario Outline: Create with the foreign TV <IE>
      Given a Create PDP Context Request
      And it also carries <IE> with value "{<size> ones}"
      When it is sent
      Then the request is carried out

      Examples:
        | IE                      | size |
        | Cause                   | 1    |
        | TLLI                    | 4    |
        | P-TMSI                  | 4    |
        | Reordering Required     | 1    |
        | Authentication Triplet  | 28   |
        | MAP Cause               | 1    |
        | P-TMSI Signature        | 3    |
        | MS Validated            | 1    |
        | TEID Data II            | 5    |
        | Teardown Ind            | 1    |
        | RANAP Cause             | 1    |
        | RAB Context             | 9    |
        | Radio Priority SMS      | 1    |
        | Radio Priority          | 1    |
        | Packet Flow Id          | 2    |
        | MS Not Reachable Reason | 1    |
        | Charging ID             | 4    |

    @since=6
    Scenario Outline: <request> with the foreign <IE>
      Given a valid <request>
      And it also carries <IE> with value "<value>"
      When it is sent
      Then the request is carried out

      Examples:
        | request      | IE          | value    |
        | Echo Request | Charging ID | 01020304 |

      @ggsn
      Examples:
        | request                    | IE                         | value    |
        | Update PDP Context Request | P-TMSI                     | c1a2b3d4 |
        | Update PDP Context Request | Teardown Ind               | ff       |
        | Delete PDP Context Request | TLLI                       | c1a2b3d4 |
        | Create PDP Context Request | Extension Header Type List | 01c0     |
