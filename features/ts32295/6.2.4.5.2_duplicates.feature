@cgf
Feature: TS 32.295 clauses 6.2.4.5.2 to 6.2.4.5.5, possibly duplicated packets
  A sender that loses its gateway sends the unacknowledged packets to the next as possibly duplicated, and later releases
  or cancels them there. A gateway holds them back meanwhile, or is configured only to mark their records.

  @32.295/6.2.4.5.2-12 @shall @basis=code
  Rule: A possibly duplicated packet is accepted

    @proves=duplicate
    Scenario: A possibly duplicated packet
      Given a Data Record Transfer Request
      And it is possibly duplicated
      When it is sent
      Then the node accepts it

  @32.295/6.2.4.5.2-13 @shall @basis=code @needs=holding
  Rule: A possibly duplicated packet is held back from billing until it is released

    Scenario: One of two packets is released
      Given 2 possibly duplicated packets have been accepted
      And a Data Record Transfer Request
      And it releases the first packet
      When it is sent
      And the node accepts it
      Then only the first record is billed once

  @32.295/6.2.4.5.2-14 @shall @basis=reading @needs=holding,restart
  Rule: A packet that is held outlasts a restart

    Scenario: A release after a restart
      Given 1 possibly duplicated packet has been accepted
      When the node restarts
      And no record is billed
      And a Data Record Transfer Request
      And it releases those packets
      And it is sent
      Then each record is billed once

  @32.295/6.2.4.5.2-15 @shall @basis=reading
  Rule: The empty test packet does not stop the node
    With it, a sender asks whether the gateway has had the packet with that sequence number.

    Scenario: A test for a packet that never came
      Given a Data Record Transfer Request
      And it is an empty test packet
      When it is sent
      Then the node keeps working

    Scenario: A test for a packet that was accepted
      Given a Data Record Transfer Request
      When it is sent
      And the node accepts it
      And a Data Record Transfer Request
      And it is an empty test packet
      And its sequence number is the last one sent
      And it is sent
      Then the node keeps working

  @32.295/6.2.4.5.2-16 @shall @basis=recalled @untested
  Rule: The empty test packet gets cause 252 if the node has had the packet, and otherwise 128
    Both the octets of the test packet and the choice of cause are recalled, and no source confirms them.

  @32.295/6.2.4.5.2-17 @shall @basis=recalled @untested
  Rule: A sender cancels its copy after cause 252, and releases it after cause 128
    This is recalled, and binds the sender of the records.

  @32.295/6.2.4.5.4-11 @shall @basis=code
  Rule: A release is answered, and accepted by a node that holds the packets

    @proves=release
    Scenario: The answer to a release
      Given 1 possibly duplicated packet has been accepted
      And a Data Record Transfer Request
      And it releases those packets
      When it is sent
      Then the node answers

    @needs=holding
    Scenario: A release of three packets
      Given 3 possibly duplicated packets have been accepted
      And a Data Record Transfer Request
      And it releases those packets
      When it is sent
      Then the node accepts it

  @32.295/6.2.4.5.4-12 @shall @basis=code
  Rule: The records of released packets are billed once
    That also holds for a gateway that has only marked them.

    Scenario: Three released packets in billing
      Given 3 possibly duplicated packets have been accepted
      And a Data Record Transfer Request
      And it releases those packets
      When it is sent
      And the node answers
      Then each record is billed once

    @basis=reading
    Scenario: A packet that is released twice
      Given 1 possibly duplicated packet has been accepted
      And a Data Record Transfer Request
      And it releases those packets
      When it is sent
      And the node answers
      And a Data Record Transfer Request
      And it releases those packets
      And it is sent
      Then each record is billed once

  @32.295/6.2.4.5.4-13 @shall @basis=code @needs=holding
  Rule: A release or a cancel that names a packet which is not held gets cause 254
    This rests on one source.

    Scenario Outline: A request that <does> an unknown packet
      Given a Data Record Transfer Request
      And it <does> a packet that was never sent
      When it is sent
      Then the node answers with cause "Sequence numbers of released or cancelled packets incorrect"

      Examples:
        | does     |
        | releases |
        | cancels  |

  @32.295/6.2.4.5.5-11 @shall @basis=code
  Rule: A cancel is answered, and accepted by a node that holds the packets

    @proves=cancel
    Scenario: The answer to a cancel
      Given 1 possibly duplicated packet has been accepted
      And a Data Record Transfer Request
      And it cancels those packets
      When it is sent
      Then the node answers

    @needs=holding
    Scenario: A cancel of three packets
      Given 3 possibly duplicated packets have been accepted
      And a Data Record Transfer Request
      And it cancels those packets
      When it is sent
      Then the node accepts it

  @32.295/6.2.4.5.5-12 @shall @basis=code @needs=holding
  Rule: The records of cancelled packets are never billed

    Scenario: Two cancelled packets in billing
      Given 2 possibly duplicated packets have been accepted
      And a Data Record Transfer Request
      And it cancels those packets
      When it is sent
      And the node accepts it
      Then no record is billed

    Scenario: A release after the cancel
      Given 1 possibly duplicated packet has been accepted
      And a Data Record Transfer Request
      And it cancels those packets
      When it is sent
      And the node accepts it
      And a Data Record Transfer Request
      And it releases those packets
      And it is sent
      Then no record is billed
