@gateway
Feature: TS 29.274 clause 7.2.14 to 7.2.17, changing and releasing a bearer

  @29.274/7.2.14.1-1 @shall @pgw
  Rule: A Modify Bearer Command draws an Update Bearer Request or a Failure Indication

    @proves=modify-bearer-command
    Scenario: A lower subscribed APN-AMBR
      Given a Modify Bearer Command
      When it is sent
      Then the command draws a request, or a refusal on grounds of policy
      And nothing has changed

  @29.274/7.2.14.1-2 @shall @since=13 @pgw @interface=s5
  Rule: A PGW handles a Command only if its Sender F-TEID is the one that the session has
    The same Command with the right F-TEID has to draw a request first, or the node's silence would say nothing.

    Scenario Outline: <command> from an SGW that the session has left
      Given an active context
      And another active context
      And a <command> for the second context
      And it is sent
      And the command draws a request
      And a <command> for the first context
      And its <ie> has value "{foreign F-TEID}"
      When it is sent
      Then the node sends no <request>

      Examples:
        | command                 | ie                | request               |
        | Modify Bearer Command   | F-TEID            | Update Bearer Request |
        | Bearer Resource Command | F-TEID instance 2 | Create Bearer Request |

    @needs=secondary
    Scenario: Delete Bearer Command from an SGW that the session has left
      Given an active context
      And a secondary context
      And a Delete Bearer Command for the second context
      And it is sent
      And the command draws a request
      And a secondary context
      And a Delete Bearer Command for the third context
      And its F-TEID has value "{foreign F-TEID}"
      When it is sent
      Then the node sends no Delete Bearer Request

  @29.274/7.2.14.1-3 @shall @since=13 @sgw
  Rule: An SGW puts its latest Sender F-TEID in each Command that it passes on

    Scenario Outline: The Sender F-TEID of a <command>
      Given a <command>
      When it is sent
      And it is passed on
      Then the request has the node's latest Sender F-TEID as its <ie>

      Examples:
        | command                 | ie                |
        | Modify Bearer Command   | F-TEID            |
        | Bearer Resource Command | F-TEID instance 2 |

    Scenario: The Sender F-TEID of a Delete Bearer Command
      Given an active context
      And a secondary context
      And a Delete Bearer Command for the second context
      When it is sent
      And it is passed on
      Then the request has the node's latest Sender F-TEID as its F-TEID

  @29.274/7.2.15-1 @shall @pgw
  Rule: A PGW's Update Bearer Request names the bearer that it is about

    @needs=update
    Scenario: An update of EBI 12
      Given an active context with EBI 12
      When the node is told to update the context
      Then the request is addressed to the context

    Scenario: A Modify Bearer Command for EBI 10
      Given an active context with EBI 10
      And a Modify Bearer Command
      When it is sent
      And the command draws a request
      Then the request's EBI in the Bearer Context is as in the request

  @29.274/7.2.15-2 @shall @sgw
  Rule: An SGW passes an Update Bearer Request on, with its APN-AMBR, QoS and TFT unchanged

    @proves=update-bearer
    Scenario: A new APN-AMBR
      Given an Update Bearer Request
      When it is sent
      Then it is passed on with its AMBR, EBI in the Bearer Context, Bearer QoS in the Bearer Context unchanged
      And the node accepts it
      And nothing has changed

    Scenario Outline: A new TFT for a dedicated bearer after <history>
      Given a context of kind secondary
      And the context has been through <history>
      And an Update Bearer Request
      And it also carries Bearer TFT in the Bearer Context with value "61 32 20 02 3006"
      When it is sent
      Then it is passed on with its EBI in the Bearer Context, Bearer TFT in the Bearer Context unchanged
      And the node accepts it
      And the context is alive

      Examples:
        | history    |
        | nothing    |
        | a new TEID |

  @29.274/7.2.16-1 @shall @sgw @sender
  Rule: An Update Bearer Response answers for each bearer of the request

  @29.274/7.2.16-2 @shall @since=11 @sgw
  Rule: An SGW passes on the PCO, the location and the time zone of each response
    Tables 7.2.4-1, 7.2.10.1-1 and 7.2.10.2-1 say so for the other responses.

    Scenario Outline: <ie> of a <response>
      Given a valid <request>
      And the tester withholds its answer to the next <request>
      And it is sent
      And it is passed on
      And a valid <response>
      And its <ie> has value "<value>"
      When it is sent
      Then it is passed on with its <ie> unchanged

      Examples:
        | request                | response                | ie           | value                          |
        | Update Bearer Request  | Update Bearer Response  | PCO          | 80 000d00                      |
        | Update Bearer Request  | Update Bearer Response  | UE Time Zone | 8001                           |
        | Create Bearer Request  | Create Bearer Response  | ULI          | 18 00f110 1a2b 00f110 01234567 |
        | Delete Bearer Request  | Delete Bearer Response  | UE Time Zone | 8001                           |
        | Delete Session Request | Delete Session Response | PCO          | 80 000d04 c0000235             |

      Examples:
        | request               | response               | ie                        | value                                |
        | Create Bearer Request | Create Bearer Response | PCO                       | 80 000d00                            |
        | Create Bearer Request | Create Bearer Response | PCO in the Bearer Context | 80 000d00                            |
        | Create Bearer Request | Create Bearer Response | UE Time Zone              | 8001                                 |
        | Update Bearer Request | Update Bearer Response | PCO in the Bearer Context | 80 000d00                            |
        | Update Bearer Request | Update Bearer Response | ULI                       | 18 {network} 1a2c {network} 01234567 |
        | Delete Bearer Request | Delete Bearer Response | PCO                       | 80 000d00                            |
        | Delete Bearer Request | Delete Bearer Response | ULI                       | 18 {network} 1a2c {network} 01234567 |

      @since=12
      Examples:
        | request               | response               | ie            | value    |
        | Delete Bearer Request | Delete Bearer Response | ULI Timestamp | e9a1b2c3 |

  @29.274/7.2.17.1-1 @shall @pgw @needs=secondary @interface=s5
  Rule: A Delete Bearer Command for a dedicated bearer draws a Delete Bearer Request for that bearer

    @proves=delete-bearer-command
    Scenario: The eNB has released the bearer
      Given an active context
      And a secondary context
      And a Delete Bearer Command for the second context
      When it is sent
      Then the command draws a request
      And the request's EBI instance 1 is "{context's EBI}"
      And the first context is alive

  @29.274/7.2.17.2-1 @shall @sender @interface=s5
  Rule: A Delete Bearer Failure Indication lists the bearers that have failed

    @pgw
    Scenario: Delete Bearer Command for the default bearer
      Given a Delete Bearer Command
      When it is sent
      Then the node's messages keep this rule

    @sgw @needs=t3
    Scenario: The PGW does not answer a Delete Bearer Command
      Given an active context
      And a secondary context
      And a Delete Bearer Command for the second context
      And the tester withholds its answer to the next Delete Bearer Command
      And it is sent
      And it is passed on
      When the node repeats it until it gives up
      Then the node's messages keep this rule

  @29.274/7.2.17.2-2 @shall @pgw @interface=s5
  Rule: A Delete Bearer Command for none but an unknown bearer draws a Failure Indication

    Scenario: EBI 13 on a connection with EBI 5
      Given a Delete Bearer Command
      And its EBI in the Bearer Context has value "{unused EBI from 13}"
      When it is sent
      Then the request is refused
      And the context is alive
