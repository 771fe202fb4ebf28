@mme
Feature: TS 29.274 clause 7.2.1, an MME's Create Session Request
  A new connection is one that the mobile asks for, at its attach or later. A value is compared only where the triggers
  set it, and so not with a lab's own handset or HSS.

  @29.274/7.2.1-24 @shall @sender
  Rule: An MME names the mobile by its IMSI, or at least by its MEI

  @29.274/7.2.1-25 @shall @sender
  Rule: An MME's request for a new connection has a ULI with the TAI and the ECGI

  @29.274/7.2.1-26 @shall @sender
  Rule: An MME's request for a new connection has the Serving Network

  @29.274/7.2.1-27 @shall @sender
  Rule: An MME names the PGW by an F-TEID

  @29.274/7.2.1-28 @shall @sender
  Rule: An MME's request for a new connection has the Selection Mode

  @29.274/7.2.1-29 @shall @sender
  Rule: An MME's request for a new connection has a PDN Type, and a PAA of the same type

  @29.274/7.2.1-30 @shall @sender
  Rule: An MME's request for a new connection has the Maximum APN Restriction

  @29.274/7.2.1-31 @shall @sender
  Rule: An MME's request for a new connection has the APN-AMBR

  @29.274/7.2.1-32 @shall @since=10 @sender
  Rule: An MME's request for a new connection has the UE Time Zone

  @29.274/7.2.1-33 @shall @sender
  Rule: An MME's request for a new connection has one bearer, with an EBI

  @29.274/7.2.1-34 @shall @needs=activate
  Rule: The identities are those that the mobile and the HSS have given
    An MME that has not asked for the MEI need not send one.

    Scenario Outline: The <identity> at an attach
      When the tester accepts the mobile's attach
      Then the request has the <identity> that the MME was given

      Examples:
        | identity |
        | IMSI     |
        | MEI      |
        | MSISDN   |

  @29.274/7.2.1-35 @shall @needs=activate
  Rule: The APN and the PDN type are those that the mobile has asked for and subscribes to
    The case of the APN and its operator identifier are the MME's choice.

    Scenario Outline: The <value> at an attach
      When the tester accepts the mobile's attach
      Then the request has the <value> that the MME was given

      Examples:
        | value    |
        | APN      |
        | PDN type |

    @needs=ipv6
    Scenario: The PDN type at an attach with IPv6
      When the tester accepts the mobile's IPv6 attach
      Then the request has the PDN type that the MME was given

    @needs=apn-other-network
    Scenario: The APN of a second connection
      When the tester accepts the mobile's second connection
      Then the request has the APN that the MME was given

  @29.274/7.2.1-36 @shall @needs=activate
  Rule: The location, the network and the radio access are those that the eNB has reported

    Scenario Outline: The <value> of the cell
      When the tester accepts the mobile's attach
      Then the request has the <value> that the MME was given

      Examples:
        | value           |
        | TAI             |
        | ECGI            |
        | Serving Network |
        | RAT Type        |

  @29.274/7.2.1-37 @shall @basis=reading @needs=activate
  Rule: The default bearer has the subscribed QCI and priority level
    TS 23.401 4.7.2.1 lets an MME change them only for a roaming subscriber.

    Scenario: The QoS at an attach
      When the tester accepts the mobile's attach
      Then the request has the QoS that the MME was given

  @29.274/7.2.1-38 @shall @needs=activate
  Rule: The mobile's protocol configuration options are passed on

    Scenario: The PCO at an attach
      When the tester accepts the mobile's attach
      Then the request has the PCO that the MME was given

  @29.274/7.2.1-39 @shall @basis=reading @needs=activate,apn-other-network
  Rule: A further connection has an EBI of its own
    The SGW would take a known IMSI and EBI for a collision, and delete the first connection.

    Scenario: The EBI of a second connection
      When the tester accepts the mobile's second connection
      Then the request has an unused EBI
