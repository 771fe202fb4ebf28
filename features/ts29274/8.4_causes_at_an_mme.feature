@mme @needs=activate
Feature: TS 29.274 clause 8.4, the causes in the responses that an MME gets

  @29.274/8.4-5 @shall @needs=ipv4v6
  Rule: An MME takes a cause that reports a new PDN type for an acceptance

    Scenario Outline: <family> alone, with "<cause>"
      Given the mobile asks for an IPv4v6 connection
      And a Create Session Response
      And it grants only <family>, with cause "<cause>"
      When it is sent
      Then a Modify Bearer Request follows
      And the context is alive

      Examples:
        | family | cause                                          |
        | IPv4   | New PDN type due to network preference         |
        | IPv6   | New PDN type due to network preference         |
        | IPv4   | New PDN type due to single address bearer only |
        | IPv6   | New PDN type due to single address bearer only |

  @29.274/8.4-6 @shall
  Rule: An MME sets up no bearer for a session that was refused
    It may ask again, or turn to another gateway.

    Scenario Outline: Create Session Response with cause <cause>
      Given the node is told to activate a context
      And a Create Session Response
      And its Cause has value "<octet> 00"
      When it is sent
      Then no Modify Bearer Request follows
      And the node keeps working

      Examples:
        | cause | octet |
        | 64    | 40    |
        | 72    | 48    |
        | 73    | 49    |
        | 78    | 4e    |
        | 83    | 53    |
        | 84    | 54    |
        | 92    | 5c    |
        | 93    | 5d    |
        | 94    | 5e    |
        | 100   | 64    |
        | 104   | 68    |
        | 113   | 71    |
        | 116   | 74    |
        | 120   | 78    |
        | 125   | 7d    |

  @29.274/8.4-7 @shall
  Rule: An MME takes a rejecting cause that it does not know for an unspecified rejection
    Notes 3 and 4 of table 8.4-1 say so of the values that were once used, and of the spare ones.

    Scenario Outline: Create Session Response with the unassigned cause <cause>
      Given the node is told to activate a context
      And a Create Session Response
      And its Cause has value "<octet> 00"
      When it is sent
      Then no Modify Bearer Request follows
      And the node keeps working

      Examples:
        | cause | octet |
        | 71    | 47    |
        | 99    | 63    |
        | 200   | c8    |
        | 239   | ef    |

  @29.274/8.4-8 @shall @basis=reading
  Rule: An MME goes on serving, whatever cause refuses a request for a session that it has
    No clause says what becomes of the session, so the MME may keep it, release it or detach the mobile.

    Scenario Outline: Modify Bearer Response with cause <cause>
      Given the node is told to activate a context
      And a Create Session Response
      And the tester withholds its answer to the next Modify Bearer Request
      And it is sent
      And a Modify Bearer Request follows
      And a Modify Bearer Response
      And its Cause has value "<octet> 00"
      When it is sent
      Then the node keeps working

      Examples:
        | cause | octet |
        | 68    | 44    |
        | 100   | 64    |
        | 110   | 6e    |
        | 239   | ef    |

    @needs=idle
    Scenario Outline: Release Access Bearers Response with cause <cause>
      Given an active context
      And the node is told to let the mobile go idle
      And a Release Access Bearers Response
      And its Cause has value "<octet> 00"
      When it is sent
      Then the node keeps working

      Examples:
        | cause | octet |
        | 72    | 48    |
        | 239   | ef    |

  @29.274/8.4-9 @should @basis=reading @needs=detach
  Rule: An MME gives up the session of a mobile that has detached, whatever the SGW answers

    Scenario Outline: Delete Session Response with cause <cause>
      Given an active context
      And the node is told to detach the mobile
      And a Delete Session Response
      And its Cause has value "<octet> 00"
      When it is sent
      And the node has had time to tell the mobile
      Then the context is gone

      Examples:
        | cause | octet |
        | 16    | 10    |
        | 64    | 40    |
        | 100   | 64    |
        | 239   | ef    |

  @29.274/8.4-10 @shall @untested
  Rule: An MME tells the mobile of a refusal by the NAS cause that fits the SGW's
    Annex C has the mapping. It shows on S1, and the mobile gives no verdicts.
