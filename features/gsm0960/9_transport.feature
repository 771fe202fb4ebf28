@v0 @gsn @user-plane @basis=code
Feature: GSM 09.60 clause 9, transport

  @09.60/9.1.1.1-1 @shall @sender
  Rule: Requests and T-PDUs go to port 3386

  @09.60/9.1.1.2-1 @shall @sender
  Rule: A response swaps the ports of its request

  @09.60/9.1.2.2-1 @shall @sender
  Rule: A response goes to the request's source address

    @ggsn @needs=second-local
    Scenario: Create that names another signalling address
      Given a Create PDP Context Request
      And it names the second address for signalling
      When it is sent
      Then the node's messages keep this rule

  @09.60/9.2-1 @shall @basis=recalled @gsn @needs=tcp
  Rule: On a TCP path, header and Length delimit the messages

    Scenario: Echo Request over TCP, in two segments
      Given an Echo Request
      When it is sent over TCP
      Then the node answers
