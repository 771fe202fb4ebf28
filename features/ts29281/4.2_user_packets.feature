@gtp-u
Feature: TS 29.281 clause 4.2, user packets of every kind
  The tables are the kinds of packet that a mobile and its network send, each in IPv4 and IPv6. An anchor's downlink
  can be fed only from the tester's other sessions, so what is meant for one link alone never goes down it.

  @29.281/4.2.1-4 @shall @relay @sgw @upf @interface=n9 @relaying @needs=second-local
  Rule: A node that relays G-PDUs passes each T-PDU on unchanged
    Clause 4.2.3 lets the node change the hop limit, and lets a policy drop packets, so any but a plain ping only warns.

    Scenario Outline: <change> going <way> on <kind>
      Given a context of kind <kind>
      When the tunnel is sent <change>, going <way>
      Then each comes out unchanged
      And life goes on

      Examples: each well-formed packet, going either way, on each kind of session
        | change | way | kind |

  @29.281/4.2.1-5 @shall @basis=reading
  Rule: No user packet harms its session or another
    It may be carried, answered or dropped.

    @ggsn @pgw @user-plane @upf @needs=tunnel
    Scenario Outline: <change> from the mobile on <kind>
      Given a context of kind <kind>
      When the tunnel is sent <change>, going up
      Then life goes on

      Examples: each user packet, going up, on each kind of session
        | change | kind |

    @upf
    Scenario Outline: <change> under an SDF filter
      Given a context set up with an SDF filter for any packet
      When the tunnel is sent <change>, going up
      Then life goes on

      Examples: each unusual or malformed packet, going up, on an IPv4 session
        | change |

    @ggsn @pgw @user-plane @upf @needs=tunnels
    Scenario Outline: <change> for the mobile on <kind>
      Given a context of kind <kind> that another mobile can reach
      When the other mobile sends it <change>
      Then life goes on

      Examples: each unusual or malformed packet, between mobiles, on each kind of session
        | change | kind |

    @relay @sgw @upf @interface=n9 @relaying @needs=second-local
    Scenario Outline: <change> relayed <way> on <kind>
      Given a context of kind <kind>
      When the tunnel is sent <change>, going <way>
      Then life goes on

      Examples: each malformed packet, going either way, on each kind of session
        | change | way | kind |

    @sgsn @needs=activate
    Scenario Outline: <change> from the GGSN
      Given an active context
      When the tunnel is sent <change>, going down
      Then life goes on

      Examples: each user packet, going down, on an IPv4 session
        | change |

    @base-station @needs=tunnel
    Scenario Outline: <change> from the core network
      Given an active context
      When the tunnel is sent <change>, going down
      Then life goes on

      Examples: each user packet, going down, on an IPv4 session
        | change |
