@v0 @gsn @user-plane
Feature: GSM 09.60 clause 7.3, the header in signalling

  @09.60/7.3-1 @shall @sender
  Rule: Signalling is sent with SNN 0 and N-PDU number 255

  @09.60/7.3-2 @shall @basis=quoted @sender
  Rule: Echo and Version Not Supported have TID 0 and Flow Label 0

  @09.60/7.3-3 @shall @basis=code @sender
  Rule: A response repeats the sequence number of its request

    Scenario Outline: Echo Request with sequence number <number>
      Given an Echo Request
      And its sequence number is <number>
      When it is sent
      Then the node answers
      And the node's messages keep this rule

      Examples:
        | number |
        | 0      |
        | 65535  |

  @09.60/7.3-4 @shall @basis=code @gsn @sender
  Rule: An acceptance has the Flow Label that the peer announced for signalling

  @09.60/7.3-5 @shall @basis=code @gsn @sender
  Rule: A response repeats the TID of its request

  @09.60/7.3-6 @shall
  Rule: The N-PDU number of received signalling is ignored

    Scenario Outline: <request> with N-PDU number 0
      Given a valid <request>
      And its N-PDU number is 0
      When it is sent
      Then the request is carried out

      Examples:
        | request      |
        | Echo Request |

      @ggsn
      Examples:
        | request                    |
        | Create PDP Context Request |
        | Update PDP Context Request |
        | Delete PDP Context Request |
