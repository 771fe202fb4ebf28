@gtp-u @since=8
Feature: TS 29.281 clause 1, GTPv0 on the user plane

  @29.281/1-1 @shall @needs=no-gtpv0
  Rule: A GTPv0 user packet is dropped with no reply

    Scenario: T-PDU on port 3386
      Given the octets "1e ff 0004 0000 7a5b ff ffffff 0001012143658759 00000000" on GTPv0
      When it is sent
      Then it is discarded

  @29.281/1-2 @should @untested
  Rule: Port 3386 stays closed
    A closed port and one that drops everything look alike wherever ICMP is filtered.

  @29.281/1-3 @shall @sgsn @needs=no-gtpv0,activate
  Rule: A node never falls back to GTPv0

    Scenario: The GGSN speaks only version 0
      When the node is told to activate a context
      And the tester answers that it speaks only GTPv0
      Then the node does not send the request again in GTPv0

    @invalid
    Scenario: The GGSN's acceptance is faulty
      Given the node is told to activate a context
      And a Create PDP Context Response
      And it lacks TEID Data I
      When it is sent
      Then the node does not send the request again in GTPv0

    @needs=t3
    Scenario: The GGSN does not answer
      When the node is told to activate a context
      And the node repeats it until it gives up
      Then the node does not send the request again in GTPv0
