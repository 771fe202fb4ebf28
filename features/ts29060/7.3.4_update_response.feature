@gsn
Feature: TS 29.060 clause 7.3.4, Update PDP Context Response

  @29.060/7.3.4-1 @shall @ggsn @sender
  Rule: The acceptance of an Update has TEID Data I, Charging ID, both GGSN addresses and the QoS Profile

  @29.060/7.3.4-2 @shall @ggsn
  Rule: The Charging ID in an Update response is the one given at creation

    Scenario: Charging ID after an Update
      Given an Update PDP Context Request
      When it is sent
      And the node accepts it
      Then the answer's Charging ID is as at creation

    Scenario Outline: Charging ID of <kind> after <history>
      Given a context of kind <kind>
      And the context has been through <history>
      And an Update PDP Context Request
      When it is sent
      And the node accepts it
      Then the answer's Charging ID is as at creation

      Examples:
        | kind      | history                     |
        | IPv4      | nothing                     |
        | IPv6      | a new TEID                  |
        | IPv4v6    | a new QoS                   |
        | secondary | a new TEID, then a new TEID |
        | IPv4      | a new user address          |
        | IPv6      | a new peer                  |
        | IPv4v6    | a sibling made              |
        | secondary | a sibling deleted           |
        | IPv4      | being made anew             |

  @29.060/7.3.4-3 @shall @ggsn @since=4
  Rule: The GGSN's control address stays for the life of the context

    Scenario: Control address after an Update
      Given an Update PDP Context Request
      When it is sent
      And the node accepts it
      Then the answer's GSN Address is as at creation

    Scenario Outline: GSN Address of <kind> after <history>
      Given a context of kind <kind>
      And the context has been through <history>
      And an Update PDP Context Request
      When it is sent
      And the node accepts it
      Then the answer's GSN Address is as at creation

      Examples:
        | kind      | history                     |
        | IPv6      | nothing                     |
        | IPv4v6    | a new TEID                  |
        | secondary | a new QoS                   |
        | IPv4      | a new TEID, then a new TEID |
        | IPv6      | a new user address          |
        | IPv4v6    | a new peer                  |
        | secondary | a sibling made              |
        | IPv4      | a sibling deleted           |
        | IPv6      | being made anew             |

  @29.060/7.3.4-4 @shall @ggsn @since=7
  Rule: With a direct tunnel, the GGSN keeps its data TEID and user address

    Scenario: Update with DTI set
      Given an Update PDP Context Request
      And it also carries Direct Tunnel Flags with value "01"
      When it is sent
      And the node accepts it
      Then the answer's TEID Data I is as at creation
      And the answer's second GSN Address is as at creation

    Scenario Outline: Direct tunnel for <kind>
      Given a context of kind <kind>
      And an Update PDP Context Request
      And it also carries Direct Tunnel Flags with value "01"
      When it is sent
      And the node accepts it
      Then the answer's TEID Data I is as at creation
      And the answer's second GSN Address is as at creation

      Examples:
        | kind      |
        | IPv6      |
        | IPv4v6    |
        | secondary |

  @29.060/7.3.4-5 @shall @ggsn @since=7
  Rule: With No QoS Negotiation, the QoS comes back unchanged and there is no PCO
    The values are compared, so extension octets of zeros change nothing.

    Scenario: Update with No QoS Negotiation
      Given an Update PDP Context Request
      And it also carries Common Flags with value "10"
      And it also carries PCO with value "80 000d 00"
      When it is sent
      And the node accepts it
      Then the answer's QoS Profile is as in the request
      And the answer has no PCO

  @29.060/7.3.4-6 @shall @sender
  Rule: The rejection of an Update has Cause, and at most Recovery and PCO

  @29.060/7.3.4-7 @shall @sgsn @needs=activate
  Rule: An SGSN that accepts a GGSN's Update returns the QoS
    It may refuse, but clause 7.6 has it answer.

    @proves=update
    Scenario: The GGSN changes the QoS
      Given an Update PDP Context Request
      When it is sent
      Then the node is one that serves such a request
      And the node accepts it
      And the answer has QoS Profile

    @needs=uplink
    Scenario: Uplink data after two changes of QoS
      Given a context of kind IPv4
      Then the context works after a new QoS, then a new QoS

  @29.060/7.3.4-8 @shall @sgsn @needs=activate
  Rule: A GGSN's Update with another subscriber's IMSI is refused as non-existent

    Scenario: The GGSN has a stale context
      Given an Update PDP Context Request
      And its IMSI has value "{other IMSI}"
      When it is sent
      Then the node answers with cause "Non-existent"

  @29.060/7.3.4-9 @shall @sgsn @needs=activate,update
  Rule: An SGSN whose Update is refused as non-existent deletes the context

    Scenario: The GGSN has lost the context
      Given an active context
      When the node is told to update the context
      And an Update PDP Context Response
      And its Cause has value "c0"
      And it is sent
      Then the context is gone

  @29.060/7.3.4-10 @shall @basis=reading @needs=update
  Rule: An Update refused for another cause is abandoned, and the context stays
    A node may still decide to deactivate the context, so its loss only warns.

    Scenario: The peer cannot do the Update
      Given an active context
      When the node is told to update the context
      And an Update PDP Context Response
      And its Cause has value "cc"
      And it is sent
      Then the context is alive

  @29.060/7.3.4-11 @shall @ggsn @untested
  Rule: A GGSN whose Update with a new address is refused deletes the context
    Only an external address allocation makes a GGSN send such an Update.

  @29.060/7.3.4-12 @shall @ggsn @untested
  Rule: A PCO in an Update response holds at least what the earlier one did
    What counts as the same information depends on the protocols inside, which the clause leaves open.

  @29.060/7.3.4-13 @shall @sgsn @needs=activate,update,uplink
  Rule: The SGSN sends uplink data to the TEID and address of the Update response

    Scenario Outline: The response gives <change> after <history>
      Given a context of kind IPv4
      And the context has been through <history>
      Then the context works after <change>
      And every other active context works

      Examples:
        | history             | change             |
        | nothing             | a new TEID         |
        | nothing             | a new user address |
        | a new TEID          | a new TEID         |
        | a new user address  | a new user address |
        | a new user address  | a new TEID         |
        | a new QoS           | a new TEID         |
        | a neighbour made    | a new TEID         |
        | a neighbour deleted | a new user address |
