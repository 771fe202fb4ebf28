@ggsn @pgw @interface=s5 @needs=secondary
Feature: TS 24.008 clause 6.1.3, traffic flow templates
  TS 29.060 names causes 215 to 218; this standard says which fault gets which. A PGW gets a mobile's TFT as the TAD of
  a Bearer Resource Command, and TS 29.274 clause 7.2.6 names the four causes for it. Its clause 7.7.11 leaves E-UTRAN
  to TS 24.301, whose text we lack, so a PGW is only warned. The causes of its clauses 7.7.6 and 7.7.8, which come first,
  pass too.

  @24.008/6.1.3-1 @shall
  Rule: A new context's TFT with an operation other than "create" is refused as a semantic error in the operation

    @ggsn
    Scenario Outline: TFT operation <operation>
      Given a secondary Create PDP Context Request
      And its TFT has value "<tft>"
      When it is sent
      Then the node answers with cause "Semantic error in the TFT operation"
      And nothing has changed

      Examples:
        | operation      | tft              |
        | delete the TFT | 40               |
        | add filters    | 61 00 80 02 3011 |
        | delete filters | a1 00            |

    @pgw @basis=reading
    Scenario Outline: TAD operation <operation> for no bearer
      Given a Bearer Resource Command
      And its TAD has value "<tad>"
      When it is sent
      Then the node answers with cause "Semantic error in the TAD operation" or "Semantic error in the TFT operation" or "Conditional IE missing" or "Mandatory IE incorrect"
      And nothing has changed

      Examples:
        | operation      | tad |
        | delete the TFT | 40  |

  @24.008/6.1.3-2 @shall
  Rule: A TFT that is badly coded is refused as a syntactic error in the operation

    @ggsn
    Scenario Outline: TFT with <what>
      Given a secondary Create PDP Context Request
      And its TFT has value "<tft>"
      When it is sent
      Then the node answers with cause "Syntactic error in the TFT operation"
      And nothing has changed

      Examples:
        | what                         | tft                            |
        | no filter                    | 20                             |
        | fewer filters than its count | 22 00 80 02 3011               |
        | more filters than its count  | 21 00 80 02 3011 01 81 02 3006 |

    @ggsn
    Scenario: Update with a TFT that has no filter
      Given an active context
      And a secondary context
      And an Update PDP Context Request for the second context
      And it also carries TFT with value "20"
      When it is sent
      Then the node answers with cause "Syntactic error in the TFT operation"

    @pgw @basis=reading
    Scenario Outline: TAD with <what>
      Given a Bearer Resource Command
      And its TAD has value "<tad>"
      When it is sent
      Then the node answers with cause "Syntactic error in the TAD operation" or "Syntactic error in the TFT operation" or "Mandatory IE incorrect"
      And nothing has changed

      Examples:
        | what                         | tad                            |
        | no filter                    | 20                             |
        | fewer filters than its count | 22 30 80 02 3011               |
        | more filters than its count  | 21 30 80 02 3011 31 81 02 3006 |

  @24.008/6.1.3-3 @shall
  Rule: A filter that nothing can match is refused as a semantic error in packet filters

    @ggsn
    Scenario: Filter with an IPv4 and an IPv6 remote address
      Given a secondary Create PDP Context Request
      And its TFT has value "21 00 80 2a 10 c0000201 ffffffff 20 20010db8 {12 zeros} {16 ones}"
      When it is sent
      Then the node answers with cause "Semantic errors in packet filters" or "Syntactic errors in packet filters"
      And nothing has changed

    @pgw @basis=reading
    Scenario Outline: TAD filter with <what>
      Given a Bearer Resource Command
      And its TAD has value "<tad>"
      When it is sent
      Then the node answers with cause "Semantic errors in packet filter(s)" or "Syntactic errors in packet filter(s)" or "Mandatory IE incorrect"
      And nothing has changed

      Examples:
        | what                               | tad                                                               |
        | an IPv4 and an IPv6 remote address | 21 30 80 2a 10 c0000201 ffffffff 20 20010db8 {12 zeros} {16 ones} |

  @24.008/6.1.3-4 @shall
  Rule: Filters that share an identifier or are badly coded are refused as a syntactic error in packet filters

    @ggsn
    Scenario Outline: Filters with <what>
      Given a secondary Create PDP Context Request
      And its TFT has value "<tft>"
      When it is sent
      Then the node answers with cause "Syntactic errors in packet filters"
      And nothing has changed

      Examples:
        | what                 | tft                            |
        | one identifier       | 22 00 80 02 3011 00 81 02 3006 |
        | a reserved component | 21 00 80 02 ee11               |

    @pgw @basis=reading
    Scenario Outline: TAD filters with <what>
      Given a Bearer Resource Command
      And its TAD has value "<tad>"
      When it is sent
      Then the node answers with cause "Syntactic errors in packet filter(s)" or "Mandatory IE incorrect"
      And nothing has changed

      Examples:
        | what                 | tad              |
        | a reserved component | 21 30 80 02 ee11 |

  @24.008/6.1.3-5 @shall @needs=ping
  Rule: A downlink packet takes the context whose filter matches first, or else the one without a TFT
    The order is that of the filters' precedence values, lowest first (clause 10.5.6.12). The rest is from TS 23.060
    clause 9.3 and TS 23.401 clause 4.7.2.2. A PGW chooses the filters itself, and is held to those that it has granted.

    Scenario Outline: Filter on <what>
      Given an active context
      And a secondary context with TFT "<tft>"
      Then a ping's reply comes down the <which> context

      Examples:
        | what          | tft                            | which  |
        | the ping host | 21 00 10 09 10 {ping} ffffffff | second |
        | UDP or ICMP   | 22 00 10 02 3011 01 11 02 3001 | second |

      @basis=reading
      Examples:
        | what         | tft                              | which |
        | another host | 21 00 10 09 10 c00002fe ffffffff | first |

      @needs=icmp
      Examples:
        | what | tft              | which  |
        | ICMP | 21 00 10 02 3001 | second |

      @needs=icmp @basis=reading
      Examples:
        | what                     | tft                                 | which |
        | UDP                      | 21 00 10 02 3011                    | first |
        | ICMP in the uplink alone | 21 20 10 02 3001                    | first |
        | the ping host and UDP    | 21 00 10 0b 10 {ping} ffffffff 3011 | first |

    @needs=icmp
    Scenario Outline: Two matching filters with precedence <older> and <newer>
      Given an active context
      And a secondary context with TFT "21 00 <older> 02 3001"
      And a secondary context with TFT "21 01 <newer> 09 10 {ping} ffffffff"
      Then a ping's reply comes down the <which> context

      Examples:
        | older | newer | which  |
        | 10    | 20    | second |
        | 20    | 10    | third  |

    @ggsn @needs=icmp
    Scenario: An Update replaces the filter
      Given an active context
      And a secondary context with TFT "21 00 10 02 3011"
      And an Update PDP Context Request for the second context
      And it also carries TFT with value "81 00 10 02 3001"
      When it is sent
      And the node accepts it
      Then a ping's reply comes down the second context

    @ggsn @needs=icmp @basis=reading
    Scenario: The matching context is deleted
      Given an active context
      And a secondary context with TFT "21 00 10 02 3001"
      And a Delete PDP Context Request for the second context
      And it lacks Teardown Ind
      When it is sent
      And the node accepts it
      Then a ping's reply comes down the first context

    @pgw
    Scenario: The matching bearer is deleted
      Given an active context
      And a secondary context with TFT "21 00 10 09 10 {ping} ffffffff"
      And a Delete Bearer Command for the second context
      When it is sent
      And the command draws a request
      Then a ping's reply comes down the first context

  @24.008/6.1.3-6 @shall @ggsn
  Rule: A filter with the precedence of an older one is taken, and the older one's context is deleted

    Scenario: Two filters of one TFT with one precedence
      Given a secondary Create PDP Context Request
      And its TFT has value "22 00 80 02 3011 01 80 02 3006"
      When it is sent
      Then the node accepts it

    Scenario: A new context takes an older one's precedence
      Given an active context
      And a secondary context with TFT "21 00 80 02 3011"
      And a secondary Create PDP Context Request
      And its TFT has value "21 01 80 02 3006"
      When it is sent
      Then the node accepts it
      And the node sends a Delete PDP Context Request of its own for the second context
      And the first context is alive

    Scenario: An Update takes an older context's precedence
      Given an active context
      And a secondary context with TFT "21 00 80 02 3011"
      And a secondary context with TFT "21 01 81 02 3006"
      And an Update PDP Context Request for the third context
      And it also carries TFT with value "81 01 80 02 3006"
      When it is sent
      Then the node accepts it
      And the node sends a Delete PDP Context Request of its own for the second context

  @24.008/6.1.3-7 @shall @ggsn @since=11
  Rule: A secondary context's TFT with no filter for the uplink is refused with cause 217

    Scenario: One filter, for the downlink alone
      Given a secondary Create PDP Context Request
      And its TFT has value "21 10 80 02 3011"
      When it is sent
      Then the node answers with cause "Semantic errors in packet filters"
      And nothing has changed

  @24.008/6.1.3-8 @shall @ggsn
  Rule: In an Update, a TFT that is there already or a filter that is not there is no error
    This is from clause 6.1.3.3.4.

    Scenario Outline: Update that <operation>
      Given an active context
      And a secondary context with TFT "21 00 10 02 3006"
      And an Update PDP Context Request for the second context
      And it also carries TFT with value "<tft>"
      When it is sent
      Then the node accepts it
      And the second context is alive

      Examples:
        | operation                           | tft                            |
        | creates a TFT over the old one      | 22 01 11 02 3001 02 12 02 3011 |
        | replaces filters that are not there | 82 01 11 02 3001 02 12 02 3011 |
        | deletes a filter that is not there  | a1 07                          |
