@ggsn @pgw @interface=s5
Feature: TS 29.061 clause 11.2.1.2.1, IPCP
  The clause speaks of a GGSN. A PGW gets the same options from the same mobiles.

  @29.061/11.2.1.2.1-1 @shall
  Rule: An IPCP option that is unsupported or wrong is no ground for refusing a context

    @ggsn
    Scenario Outline: IPCP with <what>
      Given a Create PDP Context Request
      And it also carries PCO with value "80 8021 <packet>"
      When it is sent
      Then the request is carried out

      Examples:
        | what                                    | packet                              |
        | header compression                      | 0a 0121000a 0206 002d0f01           |
        | an unassigned option, then DNS          | 0e 0122000e 7d04 a1b2 8106 00000000 |
        | a DNS server of the mobile's own choice | 0a 0123000a 8106 c00002fe           |

    @pgw @basis=reading
    Scenario Outline: IPCP to a PGW with <what>
      Given a Create Session Request
      And it also carries PCO with value "80 8021 <packet>"
      When it is sent
      Then the request is carried out

      Examples:
        | what                                    | packet                              |
        | header compression                      | 0a 0121000a 0206 002d0f01           |
        | an unassigned option, then DNS          | 0e 0122000e 7d04 a1b2 8106 00000000 |
        | a DNS server of the mobile's own choice | 0a 0123000a 8106 c00002fe           |

  @29.061/11.2.1.2.1-2 @shall @sender
  Rule: An IPCP request draws at most one Reject, one Nak and one Ack, under its own identifier
    RFC 1661 allows no more, and TS 24.008 clause 10.5.6.3 holds a PGW to it too.

    Scenario: IPCP with options to take and one to reject
      Given a request for a context
      And it also carries PCO with value "80 8021 16 01c70016 0206 002d0f01 8106 00000000 8306 00000000"
      When it is sent
      And the node accepts it
      Then the node's messages keep this rule
