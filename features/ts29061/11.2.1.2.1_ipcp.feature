@ggsn
Feature: TS 29.061 clause 11.2.1.2.1, IPCP

  @29.061/11.2.1.2.1-1 @shall
  Rule: An IPCP option that is unsupported or wrong is no ground for refusing a context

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

  @29.061/11.2.1.2.1-2 @shall @sender
  Rule: An IPCP request draws at most one Reject, one Nak and one Ack, under its own identifier
