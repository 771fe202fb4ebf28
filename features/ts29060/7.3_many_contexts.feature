@ggsn
Feature: TS 29.060 clause 7.3, many contexts of one mobile
  A mobile has the NSAPIs 5 to 15. A node that allows it fewer contexts is not tested with more.

  @29.060/7.3.1-26 @shall
  Rule: Each context of a mobile works, up to one for each NSAPI

    Scenario Outline: A connection with <count> secondary contexts
      Given an active context
      And <count> secondary contexts
      Then every active context works
      And all contexts have different data TEIDs
      And life goes on

      Examples:
        | count |
        | 2     |

      Examples: each count of dedicated bearers
        | count |

    Scenario Outline: A mobile with <count> further connections
      Given an active context
      And <count> further connections of the same subscriber
      Then every active context works
      And all contexts have different data TEIDs
      And life goes on

      Examples:
        | count |
        | 2     |

      Examples: each count of dedicated bearers
        | count |

  @29.060/7.3.5-9 @shall @needs=ping
  Rule: Among many contexts of a mobile, a Delete ends just those that it is about

    Scenario Outline: Teardown of a connection with <count> secondary contexts
      Given an active context
      And <count> secondary contexts
      And a Delete PDP Context Request for the second context
      And its Teardown Ind has value "ff"
      When it is sent
      And the node accepts it
      Then no context that has ended carries packets
      And life goes on

      Examples:
        | count |
        | 2     |

      Examples: each count of dedicated bearers
        | count |

    Scenario Outline: One connection goes beside <count> others
      Given an active context
      And <count> further connections of the same subscriber
      And a Delete PDP Context Request for the second context
      When it is sent
      And the node accepts it
      Then no context that has ended carries packets
      And every active context works
      And life goes on

      Examples:
        | count |
        | 2     |

      Examples: each count of dedicated bearers
        | count |
