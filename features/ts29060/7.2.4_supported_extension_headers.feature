@gtp-c
Feature: TS 29.060 clause 7.2.4, Supported Extension Headers Notification

  @29.060/7.2.4-1 @shall @sender
  Rule: A Supported Extension Headers Notification has the Extension Header Type List

  @29.060/7.2.4-2 @shall
  Rule: Nothing but an unsupported header that needs comprehension draws the notification

    Scenario Outline: <request> with headers that need no comprehension
      Given a valid <request>
      And it carries extension headers 0x1F, 0x7F
      When it is sent
      Then the node sends no Supported Extension Headers Notification

      @gtp-c
      Examples:
        | request      |
        | Echo Request |

      @ggsn
      Examples:
        | request                    |
        | Create PDP Context Request |
        | Update PDP Context Request |
        | Delete PDP Context Request |

      @sgsn
      Examples:
        | request                                           |
        | Identification Request                            |
        | SGSN Context Request                              |
        | Delete PDP Context Request for an unknown context |

    Scenario: A notification is not answered
      Given a Supported Extension Headers Notification
      When it is sent
      Then it is discarded

  @29.060/7.2.4-3 @shall @sender
  Rule: A Supported Extension Headers Notification does not list the header that drew it

  @29.060/7.2.4-4 @should @untested
  Rule: A node avoids extension headers that its peer has said it lacks
    Retries are allowed, with no limit given, so no count of them can be called wrong.
