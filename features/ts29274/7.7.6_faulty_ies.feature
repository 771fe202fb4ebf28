@gateway @mme
Feature: TS 29.274 clause 7.7.6 to 7.7.11, faulty IEs

  @29.274/7.7.6-1 @shall
  Rule: A request that lacks a mandatory IE gets "Mandatory IE missing", which names that IE

    @gateway
    Scenario Outline: <request> without <ie>
      Given a valid <request>
      And it lacks <ie>
      When it is sent
      Then the node answers with cause "Mandatory IE missing"
      And the answer names <ie> as the offending IE
      And nothing has changed

      Examples:
        | request                | ie             |
        | Create Session Request | RAT Type       |
        | Create Session Request | F-TEID         |
        | Create Session Request | APN            |
        | Create Session Request | Bearer Context |

      @sgw
      Examples:
        | request               | ie             |
        | Create Bearer Request | EBI            |
        | Create Bearer Request | Bearer Context |
        | Update Bearer Request | AMBR           |
        | Update Bearer Request | Bearer Context |

    Scenario Outline: Mandatory: <message>, <change>
      Given a <message> in its procedure
      And it has the change "<change>"
      When it is sent
      Then the node refuses it with cause "Mandatory IE missing", naming that IE
      And life goes on

      Examples: tables 7.1.1-1 to 7.12.2-1 of TS 29.274, with each mandatory IE of a request absent
        | message | change |

    @mme @needs=activate
    Scenario Outline: An SGW's <request> without <ie>
      Given a valid <request>
      And it lacks <ie>
      When it is sent
      Then the node answers with cause "Mandatory IE missing"
      And the answer names <ie> as the offending IE
      And nothing has changed

      Examples:
        | request               | ie             |
        | Create Bearer Request | EBI            |
        | Create Bearer Request | Bearer Context |
        | Update Bearer Request | AMBR           |
        | Update Bearer Request | Bearer Context |

  @29.274/7.7.6-2 @shall
  Rule: A request whose Bearer Context lacks a mandatory IE is refused, and the Cause names that IE
    Inside a conditional group such an IE counts as conditional (clause 6.1.1), so there either cause passes.

    @gateway
    Scenario Outline: <request> without <ie> in its group
      Given a valid <request>
      And it lacks <ie> in the Bearer Context
      When it is sent
      Then the node answers with cause <causes>
      And the answer names <ie> in the Bearer Context as the offending IE
      And nothing has changed

      Examples:
        | request                | ie         | causes                                             |
        | Create Session Request | EBI        | "Mandatory IE missing"                             |
        | Create Session Request | Bearer QoS | "Mandatory IE missing"                             |
        | Modify Bearer Request  | EBI        | "Conditional IE missing" or "Mandatory IE missing" |

      @sgw
      Examples:
        | request               | ie         | causes                 |
        | Create Bearer Request | EBI        | "Mandatory IE missing" |
        | Create Bearer Request | Bearer TFT | "Mandatory IE missing" |
        | Create Bearer Request | Bearer QoS | "Mandatory IE missing" |
        | Update Bearer Request | EBI        | "Mandatory IE missing" |

    Scenario Outline: Group: <message>, <change>
      Given a <message> in its procedure
      And it has the change "<change>"
      When it is sent
      Then the node refuses it with cause "Mandatory IE missing", naming that IE
      And life goes on

      Examples: tables 7.1.1-1 to 7.12.2-1 of TS 29.274, with each mandatory IE of a request's group absent
        | message | change |

    @mme @needs=activate
    Scenario Outline: An SGW's <request> without <ie> in its group
      Given a valid <request>
      And it lacks <ie> in the Bearer Context
      When it is sent
      Then the node answers with cause "Mandatory IE missing"
      And the answer names <ie> in the Bearer Context as the offending IE
      And nothing has changed

      Examples:
        | request               | ie         |
        | Create Bearer Request | Bearer TFT |
        | Create Bearer Request | Bearer QoS |
        | Update Bearer Request | EBI        |

  @29.274/7.7.6-3 @shall @basis=reading @gateway
  Rule: A Command that lacks a mandatory IE gets a Failure Indication with "Mandatory IE missing"
    The clause speaks of requests. Clause 4.2.5 gives a Command that fails this reply.

    Scenario Outline: <command> without <ie>
      Given a <command>
      And it lacks <ie>
      When it is sent
      Then the node answers with cause "Mandatory IE missing"
      And the answer names <ie> as the offending IE
      And nothing has changed

      Examples:
        | command                 | ie                        |
        | Modify Bearer Command   | AMBR                      |
        | Modify Bearer Command   | Bearer Context            |
        | Modify Bearer Command   | EBI in the Bearer Context |
        | Delete Bearer Command   | Bearer Context            |
        | Delete Bearer Command   | EBI in the Bearer Context |
        | Bearer Resource Command | EBI                       |
        | Bearer Resource Command | PTI                       |

    Scenario: Bearer Resource Command without its TAD
      Given a Bearer Resource Command
      And it lacks TAD
      When it is sent
      Then the request is refused
      And nothing has changed

    Scenario Outline: Command: <message>, <change>
      Given a <message> in its procedure
      And it has the change "<change>"
      When it is sent
      Then the node refuses it with cause "Mandatory IE missing", naming that IE
      And life goes on

      Examples: tables 7.1.1-1 to 7.12.2-1 of TS 29.274, with each mandatory IE of a Command absent
        | message | change |

  @29.274/7.7.6-4 @shall
  Rule: A request that lacks a conditional IE which the node can tell is due gets "Conditional IE missing"
    Only IEs without which no session can work are tried.

    @gateway
    Scenario Outline: <node>: Create Session Request without <ie>
      Given a Create Session Request
      And it lacks <ie>
      When it is sent
      Then the node answers with cause "Conditional IE missing"
      And the answer names <ie> as the offending IE

      @pgw
      Examples:
        | node | ie                                      |
        | PGW  | F-TEID instance 2 in the Bearer Context |

      @sgw
      Examples:
        | node | ie                |
        | SGW  | F-TEID instance 1 |

    @mme @needs=activate
    Scenario: Create Bearer Request without the SGW's S1-U F-TEID
      Given a Create Bearer Request
      And it lacks F-TEID in the Bearer Context
      When it is sent
      Then the node answers with cause "Conditional IE missing"
      And the answer names F-TEID in the Bearer Context as the offending IE

  @29.274/7.7.6-5 @shall
  Rule: An Indication with no flag set is no ground for refusal

    @gateway
    Scenario Outline: <request> with Indication <value>
      Given a <request>
      And its Indication has value "<value>"
      When it is sent
      Then the request is carried out

      Examples:
        | request                | value                |
        | Create Session Request | 0000                 |
        | Create Session Request | 00000000000000000000 |
        | Modify Bearer Request  | 000000               |

    @mme @needs=activate
    Scenario: An SGW's Update Bearer Request with an Indication of zeros
      Given an Update Bearer Request
      And its Indication has value "000000"
      When it is sent
      Then the request is carried out

  @29.274/7.7.6-6 @shall @since=16 @sgw
  Rule: An SGW turns an acceptance that lacks a mandatory IE into "Invalid reply from remote peer"

    @invalid
    Scenario Outline: <response> without <ie>
      Given a valid <request>
      And the tester withholds its answer to the next <request>
      And it is sent
      And it is passed on
      And a valid <response>
      And it lacks <ie>
      When it is sent
      Then it is passed on with cause "Invalid reply from remote peer"

      Examples:
        | request                | response                | ie             |
        | Create Bearer Request  | Create Bearer Response  | Bearer Context |

      @invalid
      Examples:
        | request                | response                | ie             |
        | Create Session Request | Create Session Response | Bearer Context |
        | Create Session Request | Create Session Response | Cause          |
        | Update Bearer Request  | Update Bearer Response  | Bearer Context |

    Scenario Outline: Acceptance: <message>, <change>
      Given a <message> in its procedure
      And it has the change "<change>"
      When it is sent
      Then the node refuses it with cause "Invalid reply from remote peer"
      And life goes on

      Examples: tables 7.1.1-1 to 7.12.2-1 of TS 29.274, with each mandatory IE of an acceptance absent
        | message | change |

  @29.274/7.7.6-7 @shall @basis=reading
  Rule: An Echo Request with a missing or faulty IE is answered all the same
    Clauses 7.7.3 and 7.7.6 to 7.7.8 exempt it from every refusal, and clause 7.6 has every request answered.

    @invalid
    Scenario: Echo Request without Recovery
      Given an Echo Request
      And it lacks Recovery
      When it is sent
      Then the node answers

    Scenario: Echo Request with an empty Recovery
      Given an Echo Request
      And its Recovery has value ""
      When it is sent
      Then the node answers

  @29.274/7.7.7-1 @shall
  Rule: A request with an IE that runs past its end gets "Invalid length", which names that IE
    An IE behind the faulty one cannot be found, and a missing IE comes first, so the faulty one is put last.

    @gateway
    Scenario Outline: <request> whose last IE claims <length> octets
      Given a valid <request>
      And it also carries Private Extension with value "7ed9 cafe"
      And its Private Extension claims a length of <length>
      When it is sent
      Then the node answers with cause "Invalid length"
      And the answer names Private Extension as the offending IE
      And nothing has changed

      Examples:
        | request                | length |
        | Create Session Request | 5      |
        | Create Session Request | 65535  |
        | Modify Bearer Request  | 300    |
        | Delete Session Request | 5      |

      @sgw
      Examples:
        | request               | length |
        | Update Bearer Request | 5      |

    @gateway
    Scenario Outline: Create Session Request whose <ie> claims 2000 octets
      Given a Create Session Request
      And its <ie> claims a length of 2000
      When it is sent
      Then the node answers with cause "Invalid length" or "Mandatory IE missing" or "Conditional IE missing"
      And nothing has changed

      Examples:
        | ie                               |
        | APN                              |
        | Bearer Context                   |
        | Bearer QoS in the Bearer Context |

    @mme @needs=activate
    Scenario Outline: An SGW's <request> whose last IE claims <length> octets
      Given a valid <request>
      And it also carries Private Extension with value "7ed9 cafe"
      And its Private Extension claims a length of <length>
      When it is sent
      Then the node answers with cause "Invalid length"
      And the answer names Private Extension as the offending IE
      And nothing has changed

      Examples:
        | request               | length |
        | Create Bearer Request | 5      |
        | Update Bearer Request | 65535  |
        | Delete Bearer Request | 300    |

  @29.274/7.7.7-2 @shall
  Rule: A mandatory IE that is shorter than its fixed octets gets "Invalid length", which names that IE

    @gateway
    Scenario Outline: <request> with too short a <ie>
      Given a valid <request>
      And its <ie> has value "<value>"
      When it is sent
      Then the node answers with cause "Invalid length"
      And the answer names <ie> as the offending IE
      And nothing has changed

      Examples:
        | request                | ie                               | value           |
        | Create Session Request | RAT Type                         |                 |
        | Create Session Request | F-TEID                           | 86112233        |
        | Create Session Request | EBI in the Bearer Context        |                 |
        | Create Session Request | Bearer QoS in the Bearer Context | 6509 {19 zeros} |

      @sgw
      Examples:
        | request               | ie                               | value           |
        | Update Bearer Request | AMBR                             | 00001234 000056 |
        | Create Bearer Request | EBI                              |                 |
        | Create Bearer Request | Bearer QoS in the Bearer Context | 6108            |

      @basis=reading
      Examples:
        | request                 | ie   | value    |
        | Modify Bearer Command   | AMBR | 00001234 |
        | Bearer Resource Command | PTI  |          |

    Scenario Outline: Too short: <message>, <change>
      Given a <message> in its procedure
      And it has the change "<change>"
      When it is sent
      Then the node refuses it with cause "Invalid length", naming that IE
      And life goes on

      Examples: tables 7.1.1-1 to 7.12.2-1 of TS 29.274, with each mandatory IE of a request short of its fixed octets
        | message | change |

    @mme @needs=activate
    Scenario Outline: An SGW's <request> with too short a <ie>
      Given a valid <request>
      And its <ie> has value "<value>"
      When it is sent
      Then the node answers with cause "Invalid length"
      And the answer names <ie> as the offending IE
      And nothing has changed

      Examples:
        | request               | ie                               | value           |
        | Update Bearer Request | AMBR                             | 00001234 000056 |
        | Create Bearer Request | EBI                              |                 |
        | Create Bearer Request | Bearer QoS in the Bearer Context | 6108            |

  @29.274/7.7.7-3 @shall
  Rule: Octets beyond those that an IE is known to have are discarded

    @gateway
    Scenario Outline: <request> with a longer <ie>
      Given a <request>
      And its <ie> has value "<value>"
      When it is sent
      Then the request is carried out

      Examples:
        | request                | ie                        | value                  |
        | Create Session Request | EBI in the Bearer Context | 05 a55a                |
        | Create Session Request | Selection Mode            | 00 a5                  |
        | Create Session Request | PDN Type                  | 01 a5a5a5              |
        | Create Session Request | F-TEID                    | {foreign F-TEID} a55a  |
        | Create Session Request | Indication                | {24 zeros}             |
        | Delete Session Request | EBI                       | 05 a5                  |

      @invalid
      Examples:
        | request                | ie                        | value                  |
        | Create Session Request | AMBR                      | 0000c822 000181cd a55a |

    Scenario Outline: Too long: <message>, <change>
      Given a <message> in its procedure
      And it has the change "<change>"
      When it is sent
      Then the node goes along with it
      And life goes on

      Examples: tables 7.1.1-1 to 7.12.2-1 of TS 29.274, with each IE longer than its fixed octets
        | message | change |

    @mme @needs=activate
    Scenario Outline: An SGW's <request> with a longer <ie>
      Given a valid <request>
      And its <ie> has value "<value>"
      When it is sent
      Then the request is carried out

      Examples:
        | request               | ie                               | value                |
        | Create Bearer Request | Bearer QoS in the Bearer Context | 6108 {20 zeros} a55a |
        | Create Bearer Request | EBI                              | {context's EBI} a5   |

  @29.274/7.7.7-4 @shall
  Rule: An optional IE that is too short is discarded, and the request is carried out

    @gateway @invalid
    Scenario Outline: Create Session Request with too short a <ie>
      Given a Create Session Request
      And its <ie> has value "<value>"
      When it is sent
      Then the request is carried out

      Examples:
        | ie                | value |
        | Private Extension | 7e    |
        | IE type 157       |       |

    Scenario Outline: Optional: <message>, <change>
      Given a <message> in its procedure
      And it has the change "<change>"
      When it is sent
      Then the node goes along with it
      And life goes on

      Examples: tables 7.1.1-1 to 7.12.2-1 of TS 29.274, with each optional IE short of its fixed octets
        | message | change |

    @mme @needs=activate @invalid
    Scenario: Update Bearer Request with too short a Private Extension
      Given an Update Bearer Request
      And its Private Extension has value "7e"
      When it is sent
      Then the request is carried out

  @29.274/7.7.8-1 @shall @gateway
  Rule: A mandatory IE with a reserved or invalid value gets "Mandatory IE incorrect", which names that IE

    Scenario Outline: Create Session Request with <what>
      Given a Create Session Request
      And its <ie> has value "<value>"
      When it is sent
      Then the node answers with cause "Mandatory IE incorrect"
      And the answer names <ie> as the offending IE
      And nothing has changed

      Examples:
        | what                          | ie       | value                |
        | the reserved RAT Type         | RAT Type | 00                   |
        | an F-TEID that has no address | F-TEID   | 06 11223344 c0000201 |

    @pgw
    Scenario: Create Session Request with the reserved PDN type 7
      Given a Create Session Request
      And its PDN Type has value "07"
      And its PAA has value "07 00000000"
      When it is sent
      Then the node answers with cause "Mandatory IE incorrect" or "Preferred PDN type not supported"

    @pgw
    Scenario: Create Session Request whose APN has a label that is too long
      Given a Create Session Request
      And its APN has value "3f 696e7465726e6574"
      When it is sent
      Then the node answers with cause "Mandatory IE incorrect" or "Missing or unknown APN" or "Invalid length"

    Scenario Outline: Reserved: <message>, <change>
      Given a <message> in its procedure
      And it has the change "<change>"
      When it is sent
      Then the node refuses it with cause "Mandatory IE incorrect", naming that IE
      And life goes on

      Examples: tables 7.1.1-1 to 7.12.2-1 of TS 29.274, with each mandatory IE of a request with a reserved value
        | message | change |

  @29.274/7.7.8-2 @shall
  Rule: Spare bits inside and beside an IE are not looked at

    @gateway @invalid
    Scenario Outline: <request> with spare bits set in its <ie>
      Given a <request>
      And its <ie> has value "<value>"
      When it is sent
      Then the request is carried out

      Examples:
        | request                | ie                        | value       |
        | Create Session Request | EBI in the Bearer Context | f5          |
        | Create Session Request | PDN Type                  | f9          |
        | Create Session Request | PAA                       | f9 00000000 |
        | Create Session Request | Selection Mode            | fc          |
        | Delete Session Request | EBI                       | a5          |

    @gateway
    Scenario Outline: <request> with spare bits set beside each instance
      Given a <request>
      And its IEs have the spare bits beside their instance set
      When it is sent
      Then the request is carried out

      Examples:
        | request                |
        | Create Session Request |
        | Delete Session Request |

    Scenario Outline: Spare: <message>, <change>
      Given a <message> in its procedure
      And it has the change "<change>"
      When it is sent
      Then the node goes along with it
      And life goes on

      Examples: tables 7.1.1-1 to 7.12.2-1 of TS 29.274, with each IE with its spare bits set
        | message | change |

    @mme @needs=activate @invalid
    Scenario: An SGW's Update Bearer Request with spare bits set in its EBI
      Given an Update Bearer Request
      And its EBI in the Bearer Context has value "{context's EBI with spare bits}"
      When it is sent
      Then the request is carried out

    @mme @needs=activate
    Scenario: An SGW's Update Bearer Request with spare bits set beside each instance
      Given an Update Bearer Request
      And its IEs have the spare bits beside their instance set
      When it is sent
      Then the request is carried out

  @29.274/7.7.8-3 @shall
  Rule: An optional IE that is incorrect counts as absent

    @gateway @invalid
    Scenario Outline: <request> with an incorrect <ie>
      Given a <request>
      And it also carries <ie> with value "<value>"
      When it is sent
      Then the request is carried out

      Examples:
        | request                | ie                               | value |
        | Create Session Request | Bearer TFT in the Bearer Context |       |
        | Delete Session Request | Private Extension                |       |
        | Delete Session Request | UE Time Zone                     | ff    |

    @gateway
    Scenario Outline: <request> with a time zone that is no number
      On S5/S8 this IE is conditional, except in a Delete Session Request.
      Given a <request>
      And its UE Time Zone has value "ff00"
      When it is sent
      Then the request is carried out

      @sgw
      Examples:
        | request                |
        | Create Session Request |
        | Modify Bearer Request  |

      Examples:
        | request                |
        | Delete Session Request |

    Scenario Outline: Incorrect: <message>, <change>
      Given a <message> in its procedure
      And it has the change "<change>"
      When it is sent
      Then the node goes along with it
      And life goes on

      Examples: tables 7.1.1-1 to 7.12.2-1 of TS 29.274, with each optional IE with a reserved or invalid value
        | message | change |

    @mme @needs=activate @invalid
    Scenario: Update Bearer Request with an empty Private Extension
      Given an Update Bearer Request
      And it also carries Private Extension with value ""
      When it is sent
      Then the request is carried out

  @29.274/7.7.9-1 @clause=7.7.1 @shall
  Rule: An IE of unknown type is skipped

    @gateway
    Scenario Outline: <request> with <what>
      Given a valid <request>
      And it also carries <ie> with value "<value>"
      And its IEs are in reverse order
      When it is sent
      Then the request is carried out

      Examples:
        | request                | what                  | ie                                | value      |
        | Create Session Request | type 240              | IE type 240                       | cafe       |
        | Create Session Request | an empty type 253     | IE type 253                       |            |
        | Create Session Request | a long type 241       | IE type 241                       | {300 ones} |
        | Create Session Request | type 240 in its group | IE type 240 in the Bearer Context | cafe       |
        | Modify Bearer Request  | type 240              | IE type 240                       | cafe       |
        | Delete Session Request | type 240              | IE type 240                       | cafe       |
        | Echo Request           | type 240              | IE type 240                       | cafe       |

    @mme
    Scenario Outline: An SGW's <request> with <what>
      Given a valid <request>
      And it also carries <ie> with value "<value>"
      And its IEs are in reverse order
      When it is sent
      Then the request is carried out

      Examples:
        | request      | what     | ie          | value |
        | Echo Request | type 240 | IE type 240 | cafe  |

      @needs=activate
      Examples:
        | request               | what                  | ie                                | value      |
        | Create Bearer Request | type 240              | IE type 240                       | cafe       |
        | Create Bearer Request | type 240 in its group | IE type 240 in the Bearer Context | cafe       |
        | Update Bearer Request | an empty type 253     | IE type 253                       |            |
        | Update Bearer Request | a long type 241       | IE type 241                       | {300 ones} |

    @mme @needs=activate
    Scenario: An SGW's Create Session Response with type 240
      Given the node is told to activate a context
      And a Create Session Response
      And it also carries IE type 240 with value "cafe"
      And its IEs are in reverse order
      When it is sent
      Then the node goes on with the attach

  @29.274/7.7.9-2 @shall
  Rule: A known IE that the message does not have, or not under this instance, is skipped

    @gateway
    Scenario Outline: <request> with <ie>
      Given a <request>
      And it also carries <ie> with value "<value>"
      And its IEs are in reverse order
      When it is sent
      Then the request is carried out

      Examples:
        | request                | ie                  | value             |
        | Create Session Request | APN instance 5      | 07 6e6f7768657265 |
        | Create Session Request | RAT Type instance 3 | 00                |
        | Create Session Request | PTI                 | 2a                |
        | Delete Session Request | EBI instance 7      | 0e                |
        | Modify Bearer Request  | PAA                 | 01 c6120009       |

    @sgw
    Scenario Outline: An SGW passes on the right <kept>, beside a further <ie>
      Given a Create Session Request
      And it also carries <ie> with value "<value>"
      And its IEs are in reverse order
      When it is sent
      Then it is passed on with its <kept> unchanged

      Examples:
        | ie             | kept | value             |
        | APN instance 5 | APN  | 07 6e6f7768657265 |

    @mme @needs=activate
    Scenario Outline: An SGW's <request> with <ie>
      Given a valid <request>
      And it also carries <ie> with value "<value>"
      And its IEs are in reverse order
      When it is sent
      Then the request is carried out

      Examples:
        | request               | ie             | value       |
        | Create Bearer Request | EBI instance 7 | 0e          |
        | Update Bearer Request | PAA            | 01 c6120009 |

    @mme @needs=activate
    Scenario: An SGW's Create Session Response with Cause instance 3
      Given the node is told to activate a context
      And a Create Session Response
      And it also carries Cause instance 3 with value "49 00"
      And its IEs are in reverse order
      When it is sent
      Then the node goes on with the attach

  @29.274/7.7.10-1 @shall @invalid
  Rule: Of an IE that is repeated where no list is defined, the first counts

    @gateway
    Scenario Outline: <request> with a second <ie>
      Given a <request>
      And it also carries <ie> with value "<value>"
      When it is sent
      Then the request is carried out

      Examples:
        | request                | ie       | value             |
        | Create Session Request | APN      | 07 6e6f7768657265 |
        | Create Session Request | RAT Type | 00                |
        | Delete Session Request | EBI      | 0e                |

    @gateway
    Scenario Outline: Create Session Request with another <ie> behind the first
      Given a Create Session Request
      And it also carries <ie> with value "<value>"
      When it is sent
      Then the node accepts it
      And the answer is addressed to the context
      And the context is alive

      Examples:
        | ie                        | value            |
        | F-TEID                    | {foreign F-TEID} |
        | EBI in the Bearer Context | 0e               |

    @sgw
    Scenario Outline: An SGW passes on the first <kept>
      Given a Create Session Request
      And it also carries <ie> with value "<value>"
      When it is sent
      Then it is passed on with its <kept> unchanged

      Examples:
        | ie       | kept     | value             |
        | APN      | APN      | 07 6e6f7768657265 |
        | RAT Type | RAT Type | 08                |

    Scenario Outline: Twice: <message>, <change>
      Given a <message> in its procedure
      And it has the change "<change>"
      When it is sent
      Then the node goes along with it
      And life goes on

      Examples: tables 7.1.1-1 to 7.12.2-1 of TS 29.274, with each IE repeated that is no list
        | message | change |

    @mme @needs=activate
    Scenario Outline: An SGW's <request> with a second <ie>
      Given a valid <request>
      And it also carries <ie> with value "<value>"
      When it is sent
      Then the request is carried out

      Examples:
        | request               | ie                        | value |
        | Create Bearer Request | EBI                       | 0e    |
        | Update Bearer Request | EBI in the Bearer Context | 0e    |

    @mme @needs=activate
    Scenario Outline: An SGW's Create Session Response with a second <ie>
      Given the node is told to activate a context
      And a Create Session Response
      And it also carries <ie> with value "<value>"
      When it is sent
      Then the node goes on with the attach

      Examples:
        | ie     | value            |
        | Cause  | 49 00            |
        | F-TEID | {foreign F-TEID} |

  @29.274/7.7.11-1 @shall @basis=reading @pgw @needs=secondary @interface=s5
  Rule: A Bearer Resource Command with a badly coded TAD is refused for that reason
    The clause leaves the errors to TS 24.301 and TS 24.008. Those of the latter are tried.

    Scenario Outline: TAD with <what>
      Given a Bearer Resource Command
      And its TAD has value "<value>"
      When it is sent
      Then the node answers with cause "Syntactic error in the TAD operation" or "Syntactic errors in packet filter(s)" or "Semantic error in the TAD operation" or "Mandatory IE incorrect" or "Semantic errors in packet filter(s)" or "Syntactic error in the TFT operation" or "Semantic error in the TFT operation"
      And nothing has changed

      Examples:
        | what                         | value            |
        | no filter to create          | 20               |
        | fewer filters than it counts | 22 31 80 02 3011 |
        | a reserved component         | 21 31 80 02 ee11 |
