@v0 @ggsn @user-plane @basis=code @needs=tunnels,ping
Feature: GSM 09.60 clause 8, user data

  @09.60/8.1.1-1 @shall
  Rule: A T-PDU is delivered, and the reply has the context's TID and the receiver's data label

    @proves=v0-delivery
    Scenario: Ping through a tunnel
      Given a T-PDU
      When it is sent
      Then the packet is delivered
      And the answer's TID is as in the request

    Scenario: T-PDU of 1280 octets from port 3386
      Given a T-PDU
      And its payload is a ping of 1280 octets
      And it comes from the well-known port
      When it is sent
      Then the packet is delivered

  @09.60/8.1.1.1-1 @shall
  Rule: T-PDUs are numbered from 0, in steps of 1

    Scenario: Three pings through a new tunnel
      Given an active context
      Then downlink packets are numbered from 0

  @09.60/8.1.1.1-2 @shall @basis=recalled @untested
  Rule: The receiver restores the order where Reordering Required is set
    It may also discard packets that are out of sequence, and may give up waiting at any time.

  @09.60/12.2-1 @shall @basis=recalled
  Rule: A T-PDU that arrives as IP fragments is put together

    Scenario: Ping of 1500 octets in outer fragments
      Given a T-PDU
      And its payload is a ping of 1500 octets
      When it is sent in fragments
      Then the packet is delivered
