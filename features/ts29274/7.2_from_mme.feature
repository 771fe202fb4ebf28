@mme
Feature: TS 29.274 clauses 4 to 8, what else an MME sends on S11

  @29.274/4.1-6 @shall @needs=activate,apn-other-network
  Rule: An MME has one control TEID for all connections of a mobile

    Scenario: The Sender F-TEID of a second connection
      When the tester accepts the mobile's second connection
      Then the request has the first connection's control TEID

  @29.274/5.5.2-4 @shall @needs=activate
  Rule: An MME's first Create Session Request for a mobile has header TEID 0

    Scenario: The header at an attach
      When the tester accepts the mobile's attach
      Then the request's header TEID is "00000000"

  @29.274/5.5.2-5 @shall @needs=activate
  Rule: An MME's later requests for a mobile have the SGW's control TEID

    @proves=activate
    Scenario: The header at the end of an attach
      When the tester accepts the mobile's attach
      Then the Modify Bearer Request has the SGW's control TEID

    @needs=apn-other-network
    Scenario: The header for a second connection
      When the tester accepts the mobile's second connection
      Then the request has the SGW's control TEID

    @needs=idle @proves=idle
    Scenario: The header at a release to idle
      When the tester accepts the mobile's release to idle
      Then the request has the SGW's control TEID

    @needs=idle,resume @proves=resume
    Scenario: The header at a service request
      When the tester accepts the mobile's service request
      Then the request has the SGW's control TEID

    @needs=handover @proves=handover
    Scenario: The header at a handover
      When the tester accepts the mobile's handover
      Then the request has the SGW's control TEID

    @needs=detach @proves=detach
    Scenario: The header at a detach
      When the tester accepts the mobile's detach
      Then the request has the SGW's control TEID

  @29.274/6.2-4 @shall @needs=activate,idle,apn-other-network
  Rule: An MME sends one Release Access Bearers Request for a mobile, however many connections it has

    Scenario: A mobile with two connections goes idle
      When the tester accepts the mobile's second connection
      And the tester accepts the mobile's release to idle
      Then there is one such request for the mobile

  @29.274/6.2-5 @shall @needs=activate,apn-other-network
  Rule: An MME sends a Modify Bearer Request or a Delete Session Request for each connection

    @needs=idle,resume
    Scenario: A mobile with two connections asks for service
      When the tester accepts the mobile's second connection
      And the tester accepts the mobile's service request
      Then there is one such request for each connection

    @needs=detach
    Scenario: A mobile with two connections detaches
      When the tester accepts the mobile's second connection
      And the tester accepts the mobile's detach
      Then there is one such request for each connection

  @29.274/7.2.4-5 @shall @since=13 @sender
  Rule: An MME's Create Bearer Response answers for each bearer, with the eNB's F-TEID and the one that the SGW gave

    @needs=activate
    Scenario: The ends of a new bearer
      Given a Create Bearer Request for an active context
      When it is sent
      Then the node's messages keep this rule

  @29.274/7.2.4-6 @shall @basis=reading @sender
  Rule: An MME gives each new bearer an EBI of its own

    @needs=activate
    Scenario: The EBI of a new bearer
      Given a Create Bearer Request for an active context
      When it is sent
      Then the node's messages keep this rule

  @29.274/7.2.4-7 @shall @since=12 @sender
  Rule: An MME that accepts a Create Bearer Request reports the ECGI

    @needs=activate
    Scenario: The cell at the creation of a bearer
      Given a Create Bearer Request for an active context
      When it is sent
      Then the node's messages keep this rule

  @29.274/7.2.7-19 @shall @needs=activate
  Rule: An MME gives the SGW the eNB's F-TEID for each bearer

    Scenario: The eNB's end after an attach
      When the tester accepts the mobile's attach
      Then the SGW is given the eNB's end of each bearer

    @needs=idle,resume
    Scenario: The eNB's end after a service request
      When the tester accepts the mobile's service request
      Then the SGW is given the eNB's end of each bearer

    @needs=handover
    Scenario: The eNB's end after a handover
      When the tester accepts the mobile's handover
      Then the SGW is given the eNB's end of each bearer

    @needs=idle,resume
    Scenario: The eNB's ends after a service request, with a dedicated bearer
      Given a secondary context
      When the tester accepts the mobile's service request
      Then the SGW is given the eNB's end of each bearer

  @29.274/7.2.7-20 @shall @needs=activate,idle,resume
  Rule: The Modify Bearer Request of a service request has the RAT Type

    Scenario: The RAT Type at a service request
      When the tester accepts the mobile's service request
      Then the request has RAT Type

  @29.274/7.2.7-21 @shall @needs=activate,idle,resume
  Rule: The Modify Bearer Request of a service request has the delay for Downlink Data Notifications

    Scenario: The delay at a service request
      When the tester accepts the mobile's service request
      Then the request has Delay Value

  @29.274/7.2.9.1-11 @shall @sender
  Rule: An MME's Delete Session Request that is for the PGW too has a Linked EBI, and no Scope Indication

  @29.274/7.2.9.1-12 @shall @since=12 @sender
  Rule: The ULI of an MME's Delete Session Request comes with its timestamp

  @29.274/7.2.9.1-13 @shall @needs=activate
  Rule: The Linked EBI of an MME's Delete Session Request is the connection's default bearer

    @needs=detach
    Scenario: The Linked EBI at a detach
      When the tester accepts the mobile's detach
      Then the request names the connection by its default bearer

    @needs=delete,apn-other-network
    Scenario: The Linked EBI when the second connection is closed
      When the tester accepts the mobile's second connection
      And the tester accepts the mobile's disconnection
      Then the request names the connection by its default bearer

  @29.274/7.2.9.1-14 @shall @needs=activate
  Rule: At a detach or a disconnection, the Operation Indication tells the SGW to pass the request on

    @needs=detach
    Scenario: The Operation Indication at a detach
      When the tester accepts the mobile's detach
      Then the request has the flag OI set

    @needs=delete,apn-other-network
    Scenario: The Operation Indication when the second connection is closed
      When the tester accepts the mobile's second connection
      And the tester accepts the mobile's disconnection
      Then the request has the flag OI set

  @29.274/7.2.9.1-15 @shall @since=9 @needs=activate,detach
  Rule: At a detach, the Delete Session Request has the mobile's cell

    Scenario: The cell at a detach
      When the tester accepts the mobile's detach
      Then the request has ULI
      And the request has the ECGI that the MME was given

    @needs=handover
    Scenario: The cell at a detach after a handover
      When the tester accepts the mobile's handover
      And the tester accepts the mobile's detach
      Then the request has ULI
      And the request has the ECGI that the MME was given

  @29.274/7.2.10.2-3 @shall @since=13 @sender
  Rule: An MME's Delete Bearer Response has the request's Linked EBI, or a Bearer Context for each of its EBIs

    @needs=activate
    Scenario: The deletion of a connection
      Given a Delete Bearer Request for an active context
      When it is sent
      Then the node's messages keep this rule

    @needs=activate
    Scenario: The deletion of a dedicated bearer
      Given a secondary context
      And a Delete Bearer Request for the second context
      When it is sent
      Then the node's messages keep this rule

  @29.274/7.2.10.2-4 @shall @since=12 @sender
  Rule: The ULI of an MME's Delete Bearer Response comes with its timestamp

    @needs=activate
    Scenario: The timestamp at the deletion of a bearer
      Given a secondary context
      And a Delete Bearer Request for the second context
      When it is sent
      Then the node's messages keep this rule

  @29.274/7.2.10.2-5 @shall @since=12 @sender
  Rule: An MME that accepts a Delete Bearer Request reports the ECGI

    @needs=activate
    Scenario: The cell at the deletion of a bearer
      Given a secondary context
      And a Delete Bearer Request for the second context
      When it is sent
      Then the node's messages keep this rule

  @29.274/7.2.16-4 @shall @since=12 @sender
  Rule: An MME that accepts an Update Bearer Request reports the ECGI

    @needs=activate
    Scenario: The cell at an update
      Given an Update Bearer Request for an active context
      When it is sent
      Then the node's messages keep this rule

  @29.274/8.6-3 @shall @since=10 @sender
  Rule: An MME sends the APN with its operator identifier

  @29.274/8.7-2 @shall @needs=activate
  Rule: An MME gives the subscribed APN-AMBR in kbit/s, the uplink first
    The HSS gives it in bit/s. An MME's policy may lower it, and the scenario is then not tested.

    Scenario: The APN-AMBR at an attach
      When the tester accepts the mobile's attach
      Then the request has the APN-AMBR that the MME was given

  @29.274/8.22-3 @shall @sender
  Rule: An F-TEID that an MME sends has the interface type of its place in the message
