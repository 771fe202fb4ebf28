@gateway @mme
Feature: TS 29.274 clause 8, the coding of IEs

  @29.274/8.1-1 @shall
  Rule: IEs may come in any order

    @gateway
    Scenario Outline: <request> with its IEs reversed
      Given a <request>
      And its IEs are in reverse order
      When it is sent
      Then the request is carried out

      Examples:
        | request                |
        | Create Session Request |
        | Modify Bearer Request  |
        | Delete Session Request |

    @mme @needs=activate
    Scenario Outline: An SGW's <request> with its IEs reversed
      Given a valid <request>
      And its IEs are in reverse order
      When it is sent
      Then the request is carried out

      Examples:
        | request               |
        | Create Bearer Request |
        | Update Bearer Request |

    @mme @needs=activate
    Scenario: An SGW's Create Session Response with its IEs reversed
      Given the node is told to activate a context
      And a Create Session Response
      And its IEs are in reverse order
      When it is sent
      Then the node goes on with the attach

  @29.274/8.2.1-1 @shall @sender
  Rule: Each IE ends inside its message and its group

  @29.274/8.2.1-2 @shall @sender
  Rule: The spare bits beside an IE's instance are sent as 0

  @29.274/8.2.1A-1 @shall @sender
  Rule: No IE has the reserved type 0, or a type extension below 256

  @29.274/8.2.1A-2 @shall
  Rule: An IE with an unknown type extension is skipped

    @gateway
    Scenario Outline: <request> with extended type 65000
      Given a valid <request>
      And it also carries IE type 254 with value "fde8 cafe"
      When it is sent
      Then the request is carried out

      Examples:
        | request                |
        | Create Session Request |
        | Delete Session Request |
        | Echo Request           |

    @mme
    Scenario Outline: An SGW's <request> with extended type 65000
      Given a valid <request>
      And it also carries IE type 254 with value "fde8 cafe"
      When it is sent
      Then the request is carried out

      Examples:
        | request      |
        | Echo Request |

      @needs=activate
      Examples:
        | request               |
        | Update Bearer Request |

  @29.274/8.3-1 @shall @sgw @mme @sender
  Rule: An IMSI is up to 15 digits, with the last half-octet filled

  @29.274/8.4-1 @shall @sender
  Rule: A Cause has 2 octets, or 6 with an offending IE of length 0, and its spare bits are 0

  @29.274/8.4-2 @shall @sender
  Rule: A reply's cause is an acceptance or a rejection that is in use, and a Failure Indication's is a rejection

  @29.274/8.4-3 @shall @sender
  Rule: A Cause about a missing or incorrect IE names that IE

  @29.274/8.4-4 @should @sgw
  Rule: An SGW marks a refusal that it passes on as coming from the remote node

    Scenario: The PGW does not know the APN
      Given the tester withholds its answer to the next Create Session Request
      And a Create Session Request
      And it is sent
      And it is passed on
      And a Create Session Response
      And its Cause has value "4e 00"
      When it is sent
      And it is passed on
      Then the answer's Cause is "4e 01"

  @29.274/8.5-1 @shall @sender
  Rule: A Recovery IE is the one octet of the restart counter

  @29.274/8.6-1 @shall @sgw @mme @sender
  Rule: An APN is a run of labels, each behind its length

  @29.274/8.6-2 @shall @pgw
  Rule: A served APN is known with its operator identifier, and in either case
    The clause allows no APN without that identifier.

    Scenario Outline: <form>
      Given a Create Session Request
      And its APN has value "{<form>}"
      When it is sent
      Then the request is carried out

      Examples:
        | form                  |
        | APN with its operator |

      @basis=reading
      Examples:
        | form                  |
        | APN in the other case |

  @29.274/8.7-1 @shall @sender
  Rule: An AMBR has 8 octets

  @29.274/8.8-1 @shall @sender
  Rule: The spare bits of an EBI are sent as 0

  @29.274/8.10-1 @shall @sgw @mme @sender
  Rule: An MEI has 15 or 16 digits

  @29.274/8.11-1 @shall @sender
  Rule: An MSISDN is up to 15 digits

  @29.274/8.12-1 @shall @sgw @mme @sender
  Rule: An Indication has at least two octets

  @29.274/8.12-2 @shall @basis=reading @sender
  Rule: A message is piggybacked only for a peer that has offered to take that

  @29.274/8.13-1 @shall @sender
  Rule: A PCO begins with its octet of the configuration protocol

  @29.274/8.14-1 @shall @sender
  Rule: A PAA has a defined PDN type, and the addresses of that type

  @29.274/8.14-2 @shall @basis=reading @sender @gateway
  Rule: An IPv6 address is granted with prefix length 64
    The clause says so in a note.

  @29.274/8.15-1 @shall @sender
  Rule: A Bearer QoS has its 22 octets, a priority level, a QCI and spare bits of 0

  @29.274/8.17-1 @shall @sgw @mme @sender
  Rule: A RAT Type is never the reserved 0

  @29.274/8.18-1 @shall @sgw @mme @sender
  Rule: A Serving Network is an MCC and an MNC in digits

  @29.274/8.19-1 @shall @sender @gateway
  Rule: A Bearer TFT has a defined operation, and as many well-formed filters as it counts

  @29.274/8.21-1 @shall @sgw @mme @sender
  Rule: A ULI holds each part that its flags announce

  @29.274/8.22-1 @shall @sender
  Rule: An F-TEID has at least one address, and each that its flags announce

  @29.274/8.22-2 @shall @sender @gateway
  Rule: An F-TEID has the interface type of its place in the message

  @29.274/8.29-1 @shall @pgw @sender
  Rule: A Charging ID has 4 octets

  @29.274/8.34-1 @shall @sgw @mme @sender
  Rule: A PDN Type has a defined value and spare bits of 0

  @29.274/8.35-1 @shall @sender @gateway
  Rule: A PTI has its octet

  @29.274/8.57-1 @shall @sender
  Rule: An APN Restriction is a value from 0 to 4

  @29.274/8.58-1 @shall @sgw @mme @sender
  Rule: A Selection Mode is 0, 1 or 2, with spare bits of 0

  @29.274/8.86-1 @shall @sgw @sender
  Rule: The spare bits of an ARP are sent as 0
