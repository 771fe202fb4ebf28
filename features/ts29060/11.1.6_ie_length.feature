@gsn
Feature: TS 29.060 clause 11.1.6, invalid IE length

  @29.060/11.1.6-1 @shall @since=9
  Rule: Surplus octets of an extendable IE are cut off
    Clause 7.7.34 brings the QoS Profile under this rule.

    @ggsn
    Scenario Outline: <request> with a QoS Profile of <size> octets
      Given a valid <request>
      And its QoS Profile has value "02 23921f 7396804874fb4040 {<padding> zeros}"
      When it is sent
      Then the request is carried out

      Examples:
        | request                    | size | padding |
        | Create PDP Context Request | 24   | 12      |
        | Create PDP Context Request | 255  | 243     |
        | Update PDP Context Request | 24   | 12      |
        | Update PDP Context Request | 255  | 243     |

    @basis=reading
    Scenario Outline: <message>, <change>
      These IEs are optional, and the clause names only mandatory and conditional ones.
      Given a <message> in its procedure
      And it has the change "<change>"
      When it is sent
      Then the node goes along with it
      And life goes on

      Examples: the tables of TS 29.060, with each extendable IE longer than its fixed octets
        | message | change |

  @29.060/11.1.6-2 @shall @ggsn
  Rule: An extendable IE shorter than its fixed part is got round or refused with cause 201

    Scenario Outline: <request> with a QoS Profile of only <size> octets
      Given a valid <request>
      And its QoS Profile has value "<value>"
      When it is sent
      Then the request is carried out, or refused with cause "Mandatory IE incorrect"

      Examples:
        | request                    | size | value  |
        | Create PDP Context Request | 3    | 022392 |
        | Update PDP Context Request | 3    | 022392 |

      @basis=reading
      Examples:
        | request                    | size | value |
        | Create PDP Context Request | 0    |       |

  @29.060/11.1.6-3 @shall @basis=reading @ggsn
  Rule: A mandatory IE of impossible length is refused
    No clause covers an IE that cannot be extended, or one that runs past the end.

    Scenario Outline: <request> whose <IE> has <size> octets
      Given a valid <request> for an active context
      And its <IE> has value "<value>"
      When it is sent
      Then the node answers with cause "Mandatory IE incorrect" or "Invalid message format"
      And nothing has changed

      Examples:
        | request                    | IE                 | size | value             |
        | Create PDP Context Request | second GSN Address | 3    | 000000            |
        | Update PDP Context Request | second GSN Address | 5    | {zero address} 00 |

      @needs=hazards
      Examples:
        | request                    | IE                 | size | value             |
        | Create PDP Context Request | GSN Address        | 5    | {zero address} 00 |

    Scenario Outline: <request> whose QoS Profile runs past the end
      Given a valid <request> for an active context
      And its QoS Profile claims a length of 200
      When it is sent
      Then the node answers with cause "Mandatory IE incorrect" or "Invalid message format" or "Mandatory IE missing"
      And nothing has changed

      Examples:
        | request                    |
        | Create PDP Context Request |
        | Update PDP Context Request |

  @29.060/11.1.6-4 @shall @basis=reading @ggsn
  Rule: An optional IE that runs past the end is ignored or refused as faulty

    Scenario Outline: <request> whose Private Extension runs past the end
      Given a valid <request>
      And it also carries Private Extension with value "7ed9"
      And its Private Extension claims a length of 65535
      When it is sent
      Then the request is carried out, or refused with cause "Optional IE incorrect" or "Invalid message format"

      @ggsn
      Examples:
        | request                    |
        | Create PDP Context Request |
        | Update PDP Context Request |
        | Delete PDP Context Request |
