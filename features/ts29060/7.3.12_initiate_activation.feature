@gsn @since=7
Feature: TS 29.060 clause 7.3.12, Initiate PDP Context Activation

  @29.060/7.3.12-1 @shall @ggsn @needs=initiate
  Rule: An Initiate PDP Context Activation Request goes to the control address and TEID of a connection

    Scenario: The GGSN asks for a secondary context
      Given an active context
      When the node is told to ask for a secondary context
      Then the request is addressed to the context

  @29.060/7.3.12-2 @shall @basis=reading @sgsn
  Rule: An Initiate PDP Context Activation Request for an unknown context is refused
    An SGSN without network-requested bearers may count it as unexpected (11.1.4), so silence only warns.

    Scenario: Initiate on an unknown TEID
      Given an Initiate PDP Context Activation Request for an unknown context
      When it is sent
      Then the node answers with cause "Context not found" or "Non-existent" or "Service not supported"

  @29.060/7.3.12-3 @shall @sgsn @untested
  Rule: The SGSN answers once the mobile has, and its Create carries the Correlation-ID
    It takes a mobile that answers a network request.
