@sgsn @needs=activate
Feature: TS 29.060 clause 7.3.2, Create PDP Context Response

  @29.060/7.3.2-30 @shall @needs=uplink
  Rule: The SGSN sends uplink data to the TEID and address of the Create response

    @proves=uplink
    Scenario: The GGSN's user address is its source address
      Given an active context
      Then the context is alive

    @needs=second-local
    Scenario: The GGSN has another address for user traffic
      When the node is told to activate a context
      And a Create PDP Context Response
      And it names the second address for user traffic
      And it is sent
      Then the context is alive

    Scenario Outline: Uplink after <event>
      Given a context of kind IPv4
      Then the context works after <event>
      And every other active context works

      Examples:
        | event               |
        | a neighbour made    |
        | a neighbour deleted |
        | being made anew     |

    @needs=update
    Scenario Outline: Walk <number>
      A failure is charged to the rule that it breaks.
      Then walk <number> over IPv4 leaves every tunnel as it should be

      Examples:
        | number |
        | 1      |
        | 2      |

  @29.060/7.3.2-31 @shall @needs=delete
  Rule: The SGSN sends later requests to the control TEID and address of the Create response

    Scenario: Delete after a Create
      Given an active context
      When the node is told to delete the context
      Then the request is addressed to the context

    @needs=second-local
    Scenario: The GGSN has another address for signalling
      When the node is told to activate a context
      And a Create PDP Context Response
      And it names the second address for signalling
      And it is sent
      And the node is told to delete the context
      Then the request is addressed to the context

    @needs=uplink
    Scenario Outline: Its Delete for <kind> after <history>
      Given a context of kind <kind>
      And the context has been through <history>
      When the node is told to delete the context
      Then the request is addressed to the context

      Examples:
        | kind | history                     |
        | IPv4 | a new TEID                  |
        | IPv4 | a new TEID, then a new TEID |
        | IPv4 | a new user address          |
        | IPv4 | a new QoS                   |
        | IPv4 | a neighbour made            |
        | IPv4 | a neighbour deleted         |

  @29.060/7.3.2-32 @shall @basis=reading @since=9 @needs=uplink
  Rule: Causes 129 and 130 accept the context
    Table 39 makes every cause from 128 to 191 an acceptance. These two are meant for a request for IPv4v6, which no
    trigger asks for.

    @invalid
    Scenario Outline: Response with cause <cause>
      When the node is told to activate a context
      And a Create PDP Context Response
      And its Cause has value "<hex>"
      And it is sent
      Then the context is alive

      Examples:
        | cause | hex |
        | 129   | 81  |
        | 130   | 82  |

  @29.060/7.3.2-33 @shall
  Rule: No context exists after the rejection of a Create
    Causes from 64 to 127 count as rejections too.

    Scenario Outline: Rejection with cause <cause>
      When the node is told to activate a context
      And a Create PDP Context Response
      And its Cause has value "<hex>"
      And it is sent
      Then the context is gone

      Examples:
        | cause | hex |
        | 199   | c7  |
        | 64    | 40  |

  @29.060/7.3.2-34 @shall @untested
  Rule: Reordering Required is ignored with a Release 99 QoS profile
    Reordering shows only on the radio side.
