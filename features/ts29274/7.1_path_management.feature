@gateway @mme
Feature: TS 29.274 clause 7.1, path management

  @29.274/7.1.1-1 @shall
  Rule: An Echo Request is answered, with or without a session

    @proves=echo
    Scenario: Echo Request
      Given an Echo Request
      And its sequence number is 0x11C4FA
      When it is sent
      Then the node answers

    @gateway
    Scenario: Echo Request with Node Features and a Private Extension
      Given an active context
      And an Echo Request
      And it also carries IE type 152 with value "01"
      And it also carries Private Extension with value "7ed9 cafe"
      When it is sent
      Then the node answers

    @mme
    Scenario: Echo Request to an MME with Node Features and a Private Extension
      Given an Echo Request
      And it also carries IE type 152 with value "01"
      And it also carries Private Extension with value "7ed9 cafe"
      When it is sent
      Then the node answers

  @29.274/7.1.1-2 @shall @sgw @since=10 @needs=modify-access-bearers
  Rule: An SGW that has Modify Access Bearers says so in the Node Features of its Echo messages
    The MME announces the feature first, since a node need not announce one that it will not use (clause 11.2.2).

    Scenario: Echo Response to an MME
      Given an active context
      And an Echo Request
      And its Node Features has value "02"
      When it is sent
      Then the answer's Node Features has bit 2 set

    @needs=echo
    Scenario: Echo Request to an MME
      Given an active context
      And an Echo Request
      And its Node Features has value "02"
      And it is sent
      And the node answers
      When the node is told to send an Echo Request
      Then the request's Node Features has bit 2 set

  @29.274/7.1.2-1 @shall @sender
  Rule: Echo Request and Echo Response have the Recovery IE

  @29.274/7.1.2-2 @shall
  Rule: The restart counter stays the same while the node runs

    @gateway
    Scenario: Echo before and after a session
      Given an Echo Request
      And it is sent
      And the node answers
      And an active context
      And an Echo Request
      When it is sent
      Then the answer's Recovery is as before

    @gateway
    Scenario: A Create Session Response tells the counter of the Echo Response
      Given an Echo Request
      And it is sent
      And the node answers
      And a Create Session Request
      When it is sent
      Then the answer's Recovery is as before

    @sgw
    Scenario: The same, once its peers have raised their counters
      An SGW that passes on the PGW's counter goes unseen for as long as that equals its own.

      Given an Echo Request
      And it is sent
      And the node answers
      And a Create Session Request
      And its Recovery has value "{raised counter}"
      When it is sent
      Then the answer's Recovery is as before

    @mme
    Scenario: Echo Requests with two counters of the SGW's
      An MME that copies the request's counter goes unseen for as long as that stays the same.

      Given an Echo Request
      And it is sent
      And the node answers
      And an Echo Request
      And its Recovery has value "{raised counter}"
      When it is sent
      Then the answer's Recovery is as before

    @mme @needs=activate
    Scenario: Echo before and after an attach
      Given an Echo Request
      And it is sent
      And the node answers
      And an active context
      And an Echo Request
      When it is sent
      Then the answer's Recovery is as before

  @29.274/7.1.3-1 @shall @sender
  Rule: A Version Not Supported Indication is a header alone
