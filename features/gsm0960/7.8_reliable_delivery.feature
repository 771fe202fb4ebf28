@v0 @gsn
Feature: GSM 09.60 clause 7.8, reliable delivery
  The wording is that of the Release 98 edition.

  @09.60/7.8-1 @shall @ggsn @fresh
  Rule: A retransmitted request gets the same answer

    Scenario Outline: <request> sent twice
      Given a valid <request>
      When it is sent
      And the node accepts it
      And it is sent again
      Then the answer is the same as before

      @ggsn
      Examples:
        | request                    |
        | Create PDP Context Request |
        | Update PDP Context Request |

      @ggsn @invalid
      Examples:
        | request                    |
        | Delete PDP Context Request |

  @09.60/7.8-2 @shall @ggsn
  Rule: Several requests can be outstanding

    Scenario: Eight Creates at once
      When 8 Create PDP Context Requests are sent at once
      Then each of them is accepted

  @09.60/7.8-3 @shall @needs=t3
  Rule: An unanswered request is sent again after T3-RESPONSE, N3-REQUESTS times in all

    @ggsn @needs=delete
    Scenario: Unanswered Delete
      Given an active context
      When the node is told to delete the context
      Then the node repeats it N3 times in all

    @sgsn @needs=activate
    Scenario: Unanswered Create
      When the node is told to activate a context
      Then the node repeats it N3 times in all

  @09.60/7.8-4 @shall @sgsn @needs=activate,uplink
  Rule: A duplicate response is dropped

    @invalid
    Scenario: The acceptance comes twice, the second time with another label
      When the node is told to activate a context
      And a Create PDP Context Response
      And it is sent
      And its Flow Label Data I has value "7a5b"
      And it is sent again
      Then the context is alive

  @09.60/7.8-5 @shall @untested
  Rule: T3-RESPONSE and N3-REQUESTS can be set for each procedure
    This is a matter of the node's configuration.
