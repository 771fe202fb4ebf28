@ggsn @pgw @interface=s5
Feature: TS 24.008 clause 10.5.6.3, protocol configuration options
  What a gateway hands out is its operator's choice. The checks that compare it with the profile only warn. TS 29.274
  clause 8.13 adopts this coding for a PGW.

  @24.008/10.5.6.3-1 @should @basis=policy @needs=dns
  Rule: An IPCP request for DNS servers gets those that it asks for, under its own identifier
    TS 29.061 clause 11.2.1.2.1 has the GGSN answer IPCP, and lets it reject an option.

    Scenario Outline: IPCP asks for <what>
      Given a request for a context
      And it also carries PCO with value "<pco>"
      When it is sent
      And the node accepts it
      Then the answer's PCO has the DNS servers that IPCP asked for

      Examples:
        | what                                            | pco                                                                      |
        | both servers                                    | 80 8021 10 01 5a 0010 8106 00000000 8306 00000000                        |
        | the primary server                              | 80 8021 0a 01 00 000a 8106 00000000                                      |
        | the secondary server                            | 80 8021 0a 01 ff 000a 8306 00000000                                      |

      @invalid
      Examples:
        | what                                            | pco                                                                      |
        | each in its own entry, after an empty PAP entry | 80 c023 00 8021 0a 0111000a 8106 00000000 8021 0a 0112000a 8306 00000000 |

    @needs=ipv4v6 @since=9
    Scenario: IPCP on a dual-stack context
      Given a request for a context
      And it asks for PDP type IPv4v6
      And it also carries PCO with value "80 8021 10 01 5a 0010 8106 00000000 8306 00000000"
      When it is sent
      And the node accepts it
      Then the answer's PCO has the DNS servers that IPCP asked for

  @24.008/10.5.6.3-2 @should @basis=policy
  Rule: A DNS container gets the servers of its family
    Any order passes. The standard declares the IPv4 container for S1 and N1 mode, but GGSNs commonly answer it.

    Scenario Outline: DNS container for <family> on an <type> context
      Given a request for a context
      And it asks for PDP type <type>
      And it also carries PCO with value "80 <container> 00"
      When it is sent
      And the node accepts it
      Then the answer's PCO has the <family> DNS servers

      @needs=dns @since=8
      Examples:
        | family | type | container |
        | IPv4   | IPv4 | 000d      |

      @needs=dns6,ipv6
      Examples:
        | family | type | container |
        | IPv6   | IPv6 | 0003      |

      @needs=dns,dns6,ipv4v6 @since=9
      Examples:
        | family | type   | container |
        | IPv4   | IPv4v6 | 000d      |
        | IPv6   | IPv4v6 | 0003      |

  @24.008/10.5.6.3-3 @should @basis=policy @needs=mtu @since=10
  Rule: A link MTU container gets the MTU

    Scenario: Link MTU container
      Given a request for a context
      And it also carries PCO with value "80 0010 00"
      When it is sent
      And the node accepts it
      Then the answer's PCO has the link MTU

  @24.008/10.5.6.3-4 @should @basis=policy @needs=dns
  Rule: A faulty PAP request does not cost the mobile its IPCP answer, and no PPP answer comes twice

    @invalid
    Scenario: PAP with a wrong peer-id length, then IPCP
      Given a request for a context
      And it also carries PCO with value "80 c023 0b 0107000b 09 6d6967 02 7077 8021 0a 0108000a 8106 00000000"
      When it is sent
      And the node accepts it
      Then the answer's PCO has the DNS servers that IPCP asked for
      And the answer's PCO has each PPP protocol at most once

  @24.008/10.5.6.3-5 @shall
  Rule: An unknown protocol or container in a PCO is skipped

    Scenario Outline: PCO with <what>
      Given a request for a context
      And it also carries PCO with value "<pco>"
      When it is sent
      Then the request is carried out

      Examples:
        | what                 | pco                 |
        | an unknown protocol  | 80 802b 04 01010004 |
        | an unknown container | 80 0f7d 03 a1b2c3   |

    @needs=dns
    Scenario: IPCP behind an unknown container
      Given a request for a context
      And it also carries PCO with value "80 8021 0a 0108000a 8106 00000000"
      And it is sent
      And the answer's PCO has the DNS servers that IPCP asked for
      And a request for a context
      And it also carries PCO with value "80 0f7d 03 a1b2c3 8021 0a 0108000a 8106 00000000"
      When it is sent
      And the node accepts it
      Then the answer's PCO has the DNS servers that IPCP asked for

  @24.008/10.5.6.3-6 @shall
  Rule: Content in a container that only asks for something is ignored

    Scenario Outline: Request for <what> with content
      Given a request for a context
      And it also carries PCO with value "80 <container> 02 a1b2"
      When it is sent
      Then the request is carried out

      Examples:
        | what                 | container |
        | the IPv6 DNS servers | 0003      |
        | the IPv4 DNS servers | 000d      |
        | the link MTU         | 0010      |

  @24.008/10.5.6.3-7 @shall @sender
  Rule: The network's PCO is well formed, and its addresses and MTU have their defined lengths
    A PPP packet comes without padding, so the options of an IPCP packet fill it (RFC 1661).

    Scenario Outline: The coding of the answer to <what>
      Given a request for a context
      And it also carries PCO with value "80 <entries>"
      When it is sent
      And the node accepts it
      Then the node's messages keep this rule

      Examples:
        | what                           | entries                                                                  |
        | IPCP for both DNS servers      | 8021 10 015a0010 8106 00000000 8306 00000000                             |
        | IPCP for the primary server    | 8021 0a 015b000a 8106 00000000                                           |
        | IPCP for the secondary server  | 8021 0a 015c000a 8306 00000000                                           |
        | IPCP for DNS and NBNS servers  | 8021 1c 015d001c 8106 00000000 8206 00000000 8306 00000000 8406 00000000 |
        | IPCP and the usual containers  | 8021 10 01000010 8106 00000000 8306 00000000 000d00 000a00 000500 001000 |
        | containers for DNS and P-CSCFs | 000d00 000300 000c00 000100                                              |
