@gateway @interface=s5 @since=13
Feature: TS 29.274 clause 14, bearers that only one side knows
  The clause words each duty as a "shall", under a heading that makes them all a "should".

  @29.274/14.3.1-1 @should @needs=ping
  Rule: A dedicated bearer that is missing from a Modify Bearer Request is deleted, and the request accepted

    Scenario Outline: <listed> of <count> dedicated bearers are listed
      Given an active context
      And <count> secondary contexts
      And a Modify Bearer Request
      And it lists these bearers: default, <listed> dedicated
      When it is sent
      Then the node accepts each known bearer and finds no other
      And no context that has ended carries packets
      And life goes on

      Examples:
        | listed | count |
        | 0      | 1     |
        | 1      | 3     |

  @29.274/14.3.1-2 @should
  Rule: A Modify Bearer Request with unknown dedicated bearers is accepted partially, with "Context Not Found" for those

    Scenario Outline: A request for <bearers>, with no dedicated bearer
      Given a Modify Bearer Request
      And it lists these bearers: <bearers>
      When it is sent
      Then the node accepts each known bearer and finds no other
      And every active context works
      And life goes on

      Examples:
        | bearers             |
        | default, 1 unknown  |
        | 1 unknown, default  |
        | default, 10 unknown |

    Scenario Outline: Modification of the default bearer and <bearers>
      Given an active context
      And <count> secondary contexts
      And a Modify Bearer Request
      And it lists these bearers: default, <bearers>
      When it is sent
      Then the node accepts each known bearer and finds no other
      And every active context works
      And life goes on

      Examples:
        | count | bearers                |
        | 2     | 1 unknown, 2 dedicated |

      Examples: each mix of known and unknown bearers
        | count | bearers |

  @29.274/14.3.1-3 @should @sgw
  Rule: A dedicated bearer for which a response has "Context Not Found" is deleted

    Scenario: The MME does not know one bearer of an update
      Given an active context
      And 2 secondary contexts
      And an Update Bearer Request
      And it lists these bearers: 2 dedicated
      And the tester withholds its answer to the next Update Bearer Request
      And it is sent
      And each of its bearers is passed on
      And a valid Update Bearer Response
      And its first bearer is refused with cause "Context Not Found"
      When it is sent
      And it is passed on
      Then no context that has ended carries packets
      And life goes on

  @29.274/14.3.2-1 @should @since=14 @sgw
  Rule: A bearer that is still being created outlives a Modify Bearer Request that lacks it

    Scenario: A service request before the Create Bearer Response
      Given a Create Bearer Request
      And the tester withholds its answer to the next Create Bearer Request
      And it is sent
      And it is passed on
      And a Modify Bearer Request
      And it is sent
      And the node accepts it
      And a Create Bearer Response
      When it is sent
      Then it is passed on
      And every active context works
