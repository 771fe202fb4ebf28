@gsn
Feature: TS 29.060 clause 11.1.4, unexpected messages

  @29.060/11.1.4-1 @shall
  Rule: A response that no request waits for is dropped silently

    @invalid
    Scenario Outline: Unasked <response>
      Given a valid <response>
      When it is sent
      Then it is discarded

      Examples:
        | response                    |
        | Echo Response               |
        | Version Not Supported       |
        | Create PDP Context Response |
        | Update PDP Context Response |
        | PDU Notification Response   |
        | Identification Response     |

    @ggsn
    Scenario Outline: Unasked <response> for an active context
      Given a valid <response> for an active context
      And its Cause has value "<cause>"
      When it is sent
      Then it is discarded
      And nothing has changed

      Examples:
        | response                    | cause |
        | Create PDP Context Response | c7    |
        | Update PDP Context Response | c0    |
        | Delete PDP Context Response | 80    |

    @ggsn
    Scenario: Unasked Echo Response with another restart counter
      Given the node has the tester's restart counter
      And an active context
      And an Echo Response
      And its Recovery has value "{next counter}"
      When it is sent
      Then it is discarded
      And nothing has changed

  @29.060/11.1.4-2 @shall
  Rule: A message meant for another kind of node is dropped silently

    @invalid
    Scenario Outline: <request> at the wrong node
      Given a valid <request>
      When it is sent
      Then it is discarded

      @ggsn
      Examples:
        | request                  |
        | PDU Notification Request |

      @ggsn @basis=reading
      Examples:
        | request                                 |
        | Initiate PDP Context Activation Request |
        | Identification Request                  |
        | SGSN Context Request                    |
        | Forward Relocation Request              |

      @sgsn @basis=reading
      Examples:
        | request                    |
        | Create PDP Context Request |

    @basis=reading
    Scenario Outline: Message type <type> of GTP' or GTP-U on GTP-C
      Given an Echo Request
      And its message type is <type>
      And its TEID is unknown
      When it is sent
      Then it is discarded

      Examples:
        | type |
        | 4    |
        | 240  |
        | 254  |
        | 255  |
