@gsn
Feature: TS 29.060 clause 7.3.6, Delete PDP Context Response

  @29.060/7.3.6-1 @shall
  Rule: A Delete for a context that does not exist is answered with cause 192

    @proves=unknown-context
    Scenario: Delete for an unknown TEID
      Given a Delete PDP Context Request for an unknown context
      When it is sent
      Then the node answers with cause "Non-existent" or "Context not found"

    Scenario: Delete for an unknown TEID without Teardown Ind
      Given a Delete PDP Context Request for an unknown context
      And it lacks Teardown Ind
      And it comes from the well-known port
      When it is sent
      Then the node answers with cause "Non-existent" or "Context not found"

    Scenario: Delete on TEID 0
      Given a Delete PDP Context Request for an unknown context
      And its TEID is 0
      When it is sent
      Then the node answers with cause "Non-existent" or "Context not found"

    @ggsn
    Scenario: Delete for an unknown NSAPI on a valid TEID
      Given a Delete PDP Context Request
      And its NSAPI has value "0b"
      When it is sent
      Then the node answers with cause "Non-existent" or "Context not found"
      And nothing has changed

    @ggsn
    Scenario: A new Delete for a context already deleted
      Given a Delete PDP Context Request
      And it is sent
      And the node accepts it
      And a Delete PDP Context Request
      When it is sent
      Then the node answers with cause "Non-existent" or "Context not found"

  @29.060/7.3.6-2 @shall
  Rule: A Delete response for a context that does not exist is ignored

    Scenario: Response for an unknown context
      Given a Delete PDP Context Response for an unknown context
      When it is sent
      Then it is discarded

  @29.060/7.3.6-3 @shall @needs=delete
  Rule: The context is gone once the node's own Delete is answered

    Scenario: The peer accepts the Delete
      Given an active context
      When the node is told to delete the context
      And a Delete PDP Context Response
      And it is sent
      Then the context is gone
