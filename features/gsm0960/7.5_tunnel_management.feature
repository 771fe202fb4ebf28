@v0 @basis=code
Feature: GSM 09.60 clause 7.5, tunnel management
  We have not read this clause's wording. Independent implementations agree on it, and its rules warn.

  @09.60/7.5-1 @shall @gsn @sender
  Rule: A message has its mandatory IEs, and an acceptance has its tunnel end, QoS and Charging ID

    @sgsn @needs=activate @proves=v0-activate
    Scenario: The SGSN activates a context
      When the node is told to activate a context
      Then the node's messages keep this rule

  @09.60/7.5-2 @shall @gsn @sender
  Rule: A message has no IE that version 0 does not give it

  @09.60/7.5.1-1 @shall @ggsn
  Rule: A valid Create makes a context with a dynamic address

    @proves=v0-create
    Scenario: Dynamic IPv4 address
      Given a Create PDP Context Request
      When it is sent
      Then the request is carried out
      And the answer has End User Address

    @proves=v0-acceptance
    Scenario: The acceptance has both tunnel ends and the mobile's address
      Given a Create PDP Context Request
      When it is sent
      Then the node accepts it

  @09.60/7.5.1-2 @shall @ggsn @needs=second-local,ping
  Rule: T-PDUs go to the second GSN Address

    Scenario: User traffic at another address
      Given a Create PDP Context Request
      And it names the second address for user traffic
      When it is sent
      Then the request is carried out

  @09.60/7.5.1-3 @shall @ggsn
  Rule: A Create for a TID in use is accepted
    Where there is a host to ping, T-PDUs must then take the new label.

    Scenario: Second Create for one TID
      Given a Create PDP Context Request for an active context
      When it is sent
      Then the request is carried out

  @09.60/7.5.1-4 @shall @basis=recalled @ggsn
  Rule: A changed restart counter ends the peer's older contexts

    Scenario: Create after an SGSN restart
      Given the node has the tester's restart counter
      And an active context
      And a Create PDP Context Request
      And its Recovery has value "{raised counter}"
      When it is sent
      Then the request is carried out
      And the first context is gone

  @09.60/7.5.2-1 @shall @basis=recalled @ggsn @sender
  Rule: The rejection of a Create has a cause that version 0 knows, and at most Recovery and PCO

    Scenario: A PDP type that no node serves
      Given a Create PDP Context Request
      And its End User Address has value "f12b"
      When it is sent
      Then the request is refused
      And the node's messages keep this rule

    @ggsn
    Scenario Outline: Create for <what>
      Given a Create PDP Context Request
      And its <IE> has value "<value>"
      When it is sent
      Then the node's messages keep this rule

      Examples:
        | what                       | IE               | value                               |
        | an APN that no network has | APN              | 07 67747073706563 07 696e76616c6964 |
        | an unassigned PDP type     | End User Address | f0ee                                |

  @09.60/7.5.2-2 @shall @sgsn @needs=activate,uplink
  Rule: The SGSN sends T-PDUs with the context's TID and the GGSN's data label

    @proves=v0-uplink
    Scenario: Uplink after a Create
      Given an active context
      Then the context is alive

  @09.60/7.5.3-1 @shall @ggsn
  Rule: An Update is accepted, and keeps the Charging ID
    Where there is a host to ping, T-PDUs must also take its data label and address.

    @proves=v0-update
    Scenario: New data label
      Given an Update PDP Context Request
      When it is sent
      Then the request is carried out
      And the answer's Charging ID is as at creation

    @needs=second-local
    Scenario: New SGSN
      Given an Update PDP Context Request
      And it comes from the second address
      And it names the second address for both
      When it is sent
      Then the request is carried out

  @09.60/7.5.4-1 @shall @ggsn
  Rule: An Update for an unknown TID is refused with cause 192

    Scenario: Update for an unknown context
      Given an Update PDP Context Request for an unknown context
      When it is sent
      Then the node answers with cause "Non-existent"

  @09.60/7.5.5-1 @shall @gsn
  Rule: A Delete removes the context

    @proves=v0-delete
    Scenario: Delete for an active context
      Given a Delete PDP Context Request
      When it is sent
      Then the node accepts it
      And the context is gone

  @09.60/7.5.5-2 @shall @gsn @needs=delete
  Rule: The node's own Delete has the context's TID and the peer's signalling label

    Scenario: The node deletes a context
      Given an active context
      When the node is told to delete the context
      Then the request is addressed to the context

  @09.60/7.5.6-1 @shall @gsn @basis=text
  Rule: A Delete for an unknown context is answered
    Clause 7.8 has every request answered.

    Scenario: Delete for an unknown TID
      Given a Delete PDP Context Request for an unknown context
      When it is sent
      Then the node answers

    @basis=code
    Scenario: The cause for an unknown TID
      Given a Delete PDP Context Request for an unknown context
      When it is sent
      Then the node answers with cause "Request accepted" or "Non-existent"

  @09.60/7.5.7-1 @shall @basis=recalled @ggsn @needs=anonymous-access
  Rule: An anonymous context can be created, used and deleted

    Scenario: Anonymous Create, then Delete
      Given a Create AA PDP Context Request
      When it is sent
      Then the request is carried out
      When a Delete AA PDP Context Request
      And it is sent
      Then the request is carried out

  @09.60/7.5.11-1 @shall @user-plane @gsn @needs=error-indication
  Rule: A T-PDU for no known context draws an Error Indication with its TID

    Scenario: T-PDU for an unknown context
      Given a T-PDU for an unknown context
      When it is sent
      Then the node sends an Error Indication
      And the answer's TID is as in the request

  @09.60/7.5.11-2 @shall @ggsn @needs=ping
  Rule: An Error Indication ends the context that its TID names, with no reply

    Scenario: Error Indication for an active context
      Given an Error Indication
      When it is sent
      Then it is discarded
      And the context is gone

    Scenario: Error Indication for one of two contexts
      Given an active context
      And another active context
      And an Error Indication for the second context
      When it is sent
      Then the node keeps working
      And the first context is alive
