@gateway @interface=s5 @since=9
Feature: TS 29.274 clause 7.4, Suspend and Resume

  @29.274/7.4-1 @clause=7.4.2 @shall @basis=reading
  Rule: A Suspend Notification is acknowledged
    A network need not have CS fallback or SRVCC, so silence only warns, and the other Rules then do not apply.

    @proves=suspend
    Scenario: The mobile falls back to a circuit-switched call
      Then the node accepts a Suspend Notification, or refuses it on grounds of policy

  @29.274/7.4.1-1 @shall @sgw @needs=suspend
  Rule: An SGW passes a Suspend Notification on to the connection's PGW

    Scenario: The only connection is suspended
      Given a Suspend Notification
      When it is sent
      Then it is passed on
      And the node accepts it

    Scenario: The second connection of a mobile is suspended
      Given an active context
      And another active context of the same subscriber
      And a Suspend Notification for the second context
      When it is sent
      Then it is passed on

    @since=18
    Scenario: The Sender F-TEID of a Suspend Notification
      Given a Suspend Notification
      When it is sent
      And it is passed on
      Then the request has the node's latest Sender F-TEID as its F-TEID

  @29.274/7.4.1-2 @should @pgw @needs=suspend,ping
  Rule: A PGW drops the packets for a suspended mobile

    Scenario Outline: Downlink for suspended <kind>
      Given a context of kind <kind>
      And a Suspend Notification
      When it is sent
      And the node accepts it
      Then the downlink stops

      Examples:
        | kind |
        | IPv4 |

      @needs=ping6
      Examples:
        | kind |
        | IPv6 |

  @29.274/7.4.1-3 @shall @since=18 @needs=suspend
  Rule: A Suspend Notification is handled only if its Sender F-TEID is the one that the session has
    Clause 7.4.3 has the same for a Resume Notification.

    @pgw @needs=ping
    Scenario: Suspend Notification from an SGW that the session has left
      Given a Suspend Notification
      And its F-TEID has value "{foreign F-TEID}"
      When it is sent
      Then the downlink flows
      And a Suspend Notification
      And it is sent
      And the node is one whose downlink stops

    @pgw @needs=ping
    Scenario: Resume Notification from an SGW that the session has left
      Given a Resume Notification
      And the node is one whose downlink stops
      And its F-TEID has value "{foreign F-TEID}"
      When it is sent
      Then the downlink stops

    @sgw
    Scenario Outline: <message> from an MME that the session has left
      Given a <message>
      And its F-TEID has value "{foreign F-TEID}"
      When it is sent
      Then it is not passed on

      Examples:
        | message              |
        | Suspend Notification |
        | Resume Notification  |

  @29.274/7.4.1-4 @shall @basis=reading @needs=suspend
  Rule: A suspension ends no session, and leaves other mobiles alone

    @since=11
    Scenario: A call while another mobile sends data
      Given a Suspend Notification
      When it is sent
      And the node accepts it
      Then life goes on

    Scenario: Detach during a call
      Given a Suspend Notification
      And it is sent
      And the node accepts it
      And a Delete Session Request
      When it is sent
      Then the node accepts it
      And life goes on

  @29.274/7.4.2-1 @shall @sgw @needs=suspend
  Rule: A Suspend Notification on S11 that has no IMSI gets "Mandatory IE missing"

    Scenario: Suspend Notification without IMSI
      Given a Suspend Notification
      And it lacks IMSI
      When it is sent
      Then the node answers with cause "Mandatory IE missing"

  @29.274/7.4.3-1 @shall @pgw @needs=suspend,ping
  Rule: A PGW forwards a mobile's packets again after a Resume Notification or a Modify Bearer Request

    Scenario: Resume Notification
      Given a Resume Notification
      When it is sent
      Then the downlink flows

    @since=11
    Scenario: An implicit resume by another SGW
      Given a Suspend Notification
      And it is sent
      And the node accepts it
      And a Modify Bearer Request
      When it is sent
      And the node accepts it
      Then the downlink flows

  @29.274/7.4.3-2 @should @sgw @needs=suspend
  Rule: An SGW tells the PGW that a mobile has resumed
    After a Modify Bearer Request it may do so by either message.

    Scenario: A Resume Notification reaches the PGW
      Given a Resume Notification
      When it is sent
      Then it is passed on with its IMSI unchanged

    @since=11
    Scenario: An implicit resume reaches the PGW
      Given a Suspend Notification
      And it is sent
      And the node accepts it
      And a Modify Bearer Request
      And it lacks ULI
      When it is sent
      Then the PGW is told to resume
      And the request is carried out

  @29.274/7.4.3-3 @clause=7.2.7 @should @since=11 @pgw @needs=suspend,ping
  Rule: A PGW takes a Modify Bearer Request with no IE at all for an implicit resume

    Scenario: An implicit resume with no IE
      Given a Suspend Notification
      And it is sent
      And the node accepts it
      And a Modify Bearer Request
      And it lacks ULI, RAT Type, F-TEID, Serving Network, Recovery, Bearer Context
      When it is sent
      Then the downlink flows

  @29.274/7.4.4-1 @should @needs=suspend
  Rule: A Resume Notification is acknowledged

    Scenario: The mobile is back from its call
      Given a Resume Notification
      When it is sent
      Then the node accepts it
      And life goes on
