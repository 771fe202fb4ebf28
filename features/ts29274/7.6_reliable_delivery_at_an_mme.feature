@mme @needs=activate,t3
Feature: TS 29.274 clause 7.6, an MME's retransmissions

  @29.274/7.6-19 @shall
  Rule: An MME repeats an unanswered request unchanged, after T3-RESPONSE and no more than N3-REQUESTS times

    @proves=retransmission
    Scenario: Its Create Session Request
      When the node is told to activate a context
      Then the node repeats it at most N3 times

    Scenario Outline: Its <request>
      Given an active context
      When the node is told to <deed>
      Then the node repeats it

      @needs=idle
      Examples:
        | request                        | deed                   |
        | Release Access Bearers Request | let the mobile go idle |

      @needs=idle,resume
      Examples:
        | request               | deed                        |
        | Modify Bearer Request | serve the idle mobile again |

      @needs=detach
      Examples:
        | request                | deed              |
        | Delete Session Request | detach the mobile |

  @29.274/7.6-20 @shall
  Rule: An MME does not repeat a request that has been answered, even by a refusal

    Scenario Outline: A Create Session Response with cause <cause>
      Given the node is told to activate a context
      And a Create Session Response
      And its Cause has value "<octet> 00"
      When it is sent
      Then the node repeats it no more

      Examples:
        | cause | octet |
        | 16    | 10    |
        | 73    | 49    |
