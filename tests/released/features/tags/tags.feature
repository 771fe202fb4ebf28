# Each released form of tag, and each place where one may stand. Loaded, never run. @sender needs code of ours.
@gtp-u
Feature: Released tags

  @tags/1-1 @shall @basis=text
  Rule: Each released tag is still known

    @since=3
    Scenario Outline: Tag <tag>
      Given a valid Echo Request
      When it is sent
      Then the node answers

      @shall
      Examples:
        | tag |
        | shall |

      @should
      Examples:
        | tag |
        | should |

      @may
      Examples:
        | tag |
        | may |

      @basis=text
      Examples:
        | tag |
        | basis=text |

      @basis=quoted
      Examples:
        | tag |
        | basis=quoted |

      @basis=reading
      Examples:
        | tag |
        | basis=reading |

      @basis=code
      Examples:
        | tag |
        | basis=code |

      @basis=recalled
      Examples:
        | tag |
        | basis=recalled |

      @basis=policy
      Examples:
        | tag |
        | basis=policy |

      @ggsn
      Examples:
        | tag |
        | ggsn |

      @sgsn
      Examples:
        | tag |
        | sgsn |

      @relay
      Examples:
        | tag |
        | relay |

      @user-plane
      Examples:
        | tag |
        | user-plane |

      @upf
      Examples:
        | tag |
        | upf |

      @gsn
      Examples:
        | tag |
        | gsn |

      @gtp-c
      Examples:
        | tag |
        | gtp-c |

      @gtp-u
      Examples:
        | tag |
        | gtp-u |

      @endpoint
      Examples:
        | tag |
        | endpoint |

      @since=4
      Examples:
        | tag |
        | since=4 |

      @since=99
      Examples:
        | tag |
        | since=99 |

      @since=R6
      Examples:
        | tag |
        | since=R6 |

      @since=Rel-19
      Examples:
        | tag |
        | since=Rel-19 |

      @until=7
      Examples:
        | tag |
        | until=7 |

      @until=19
      Examples:
        | tag |
        | until=19 |

      @needs=ping
      Examples:
        | tag |
        | needs=ping |

      @needs=ping6
      Examples:
        | tag |
        | needs=ping6 |

      @needs=second-local
      Examples:
        | tag |
        | needs=second-local |

      @needs=host6
      Examples:
        | tag |
        | needs=host6 |

      @needs=apn-ipv4-only
      Examples:
        | tag |
        | needs=apn-ipv4-only |

      @needs=apn-unserved
      Examples:
        | tag |
        | needs=apn-unserved |

      @needs=static-address
      Examples:
        | tag |
        | needs=static-address |

      @needs=dns
      Examples:
        | tag |
        | needs=dns |

      @needs=dns6
      Examples:
        | tag |
        | needs=dns6 |

      @needs=mtu
      Examples:
        | tag |
        | needs=mtu |

      @needs=ue-pool6
      Examples:
        | tag |
        | needs=ue-pool6 |

      @needs=mobile
      Examples:
        | tag |
        | needs=mobile |

      @needs=t3
      Examples:
        | tag |
        | needs=t3 |

      @needs=load
      Examples:
        | tag |
        | needs=load |

      @needs=exhaust-apn
      Examples:
        | tag |
        | needs=exhaust-apn |

      @needs=restart
      Examples:
        | tag |
        | needs=restart |

      @needs=hazards
      Examples:
        | tag |
        | needs=hazards |

      @needs=tunnel
      Examples:
        | tag |
        | needs=tunnel |

      @needs=tunnels
      Examples:
        | tag |
        | needs=tunnels |

      @needs=second-network
      Examples:
        | tag |
        | needs=second-network |

      @needs=echo
      Examples:
        | tag |
        | needs=echo |

      @needs=activate
      Examples:
        | tag |
        | needs=activate |

      @needs=update
      Examples:
        | tag |
        | needs=update |

      @needs=delete
      Examples:
        | tag |
        | needs=delete |

      @needs=uplink
      Examples:
        | tag |
        | needs=uplink |

      @needs=notify
      Examples:
        | tag |
        | needs=notify |

      @needs=initiate
      Examples:
        | tag |
        | needs=initiate |

      @needs=ipv6
      Examples:
        | tag |
        | needs=ipv6 |

      @needs=ipv4v6
      Examples:
        | tag |
        | needs=ipv4v6 |

      @needs=secondary
      Examples:
        | tag |
        | needs=secondary |

      @needs=ppp
      Examples:
        | tag |
        | needs=ppp |

      @needs=evolved-arp
      Examples:
        | tag |
        | needs=evolved-arp |

      @needs=apn-ambr
      Examples:
        | tag |
        | needs=apn-ambr |

      @needs=mobile-to-mobile
      Examples:
        | tag |
        | needs=mobile-to-mobile |

      @needs=network-activation
      Examples:
        | tag |
        | needs=network-activation |

      @needs=location-management
      Examples:
        | tag |
        | needs=location-management |

      @needs=anonymous-access
      Examples:
        | tag |
        | needs=anonymous-access |

      @needs=tcp
      Examples:
        | tag |
        | needs=tcp |

      @needs=fallback
      Examples:
        | tag |
        | needs=fallback |

      @needs=pgw
      Examples:
        | tag |
        | needs=pgw |

      @needs=sgw
      Examples:
        | tag |
        | needs=sgw |

      @needs=end-marker
      Examples:
        | tag |
        | needs=end-marker |

      @needs=error-indication
      Examples:
        | tag |
        | needs=error-indication |

      @needs=no-gtpv0
      Examples:
        | tag |
        | needs=no-gtpv0 |

      @needs=ping,second-local
      Examples:
        | tag |
        | needs=ping,second-local |

      @v0
      Examples:
        | tag |
        | v0 |

      @fresh
      Examples:
        | tag |
        | fresh |

      @proves=lab-echo
      Examples:
        | tag |
        | proves=lab-echo |

      @our-own-tag
      Examples:
        | tag |
        | our-own-tag |

  @tags/A.2_b-100 @may @ggsn @sgsn @untested
  Rule: A rule with no scenario
    It cannot be seen on the wire.
