@cgf
Feature: TS 32.295 clauses 6.2.4.5 and 6.2.4.6, transfer of records
  A sender forgets its records once they are accepted, and sends them again until they are.

  @32.295/6.2.4.5-11 @shall @basis=code
  Rule: A packet with a record is accepted

    @proves=transfer
    Scenario: One record
      Given a Data Record Transfer Request
      When it is sent
      Then the node accepts it

  @32.295/6.2.4.5-12 @shall @basis=code
  Rule: The record of an accepted packet is billed once

    @proves=billing
    Scenario: One record in billing
      Given a Data Record Transfer Request
      When it is sent
      And the node accepts it
      Then each record is billed once

    Scenario: Twenty packets at once in billing
      When 20 Data Record Transfer Requests are sent at once
      And each of them is accepted
      Then each record is billed once

  @32.295/6.2.4.5-13 @shall @basis=reading @needs=restart
  Rule: A restart neither loses nor repeats the records that the node has accepted

    Scenario: A restart straight after an acceptance
      Given a Data Record Transfer Request
      And it holds 3 records
      When it is sent
      And the node accepts it
      And the node restarts
      Then each record is billed once

  @32.295/6.2.4.5-14 @shall @basis=code
  Rule: A repeated packet is acknowledged again
    Its sender has missed the first response, and would otherwise give the gateway up.

    Scenario: The same packet twice
      Given a Data Record Transfer Request
      When it is sent
      And the node accepts it
      And it is sent again
      Then the node answers with cause "Request accepted" or "CDR decoding error" or "Request already fulfilled"

  @32.295/6.2.4.5-15 @shall @basis=code
  Rule: The records of a repeated packet are billed once
    This rests on one source.

    Scenario: The same packet twice in billing
      Given a Data Record Transfer Request
      When it is sent
      And the node accepts it
      And it is sent again
      Then each record is billed once

    @needs=restart @basis=reading
    Scenario: The same packet before and after a restart
      Given a Data Record Transfer Request
      When it is sent
      And the node accepts it
      And the node restarts
      And it is sent again
      Then each record is billed once

  @32.295/6.2.4.5-16 @shall @basis=reading @needs=second-local
  Rule: Another sender's packet with the same sequence number is no repeat
    A gateway may serve only the senders that it knows.

    Scenario: One number from two addresses
      Given a Data Record Transfer Request
      And it comes from the second address
      When it is sent
      And the node is one that takes such a packet
      And a Data Record Transfer Request
      And its sequence number is the last one sent
      And it is sent
      And the node is one that takes such a packet
      Then each record is billed once

  @32.295/6.2.4.5-17 @shall @basis=code
  Rule: A request without the IE that its command calls for is refused
    Implementations differ on the cause. Some take records without a command, as before Release 99.

    Scenario Outline: Command <command> with no other IE
      Given a Data Record Transfer Request
      And it lacks Data Record Packet
      And its Packet Transfer Command has value "0<command>"
      When it is sent
      Then the request is refused

      Examples:
        | command |
        | 1       |
        | 3       |
        | 4       |

    Scenario: A request with no IE at all
      Given a Data Record Transfer Request
      And it lacks Packet Transfer Command, Data Record Packet
      When it is sent
      Then the request is refused

  @32.295/6.2.4.5.2-11 @shall @basis=code
  Rule: An undefined Packet Transfer Command is refused
    This rests on one source, which gives cause 201. Any rejection passes.

    Scenario Outline: Command 0x<command>
      Given a Data Record Transfer Request
      And its Packet Transfer Command has value "<command>"
      When it is sent
      Then the request is refused

      Examples:
        | command |
        | 00      |
        | 05      |
        | ff      |

  @32.295/6.2.4.5.3-11 @shall @basis=code
  Rule: A packet with several records is accepted
    The count allows 255, but a product may have a lower limit.

    Scenario Outline: <number> records
      Given a Data Record Transfer Request
      And it holds <number> records
      When it is sent
      Then the node accepts it

      Examples:
        | number |
        | 2      |
        | 10     |

  @32.295/6.2.4.5.3-12 @shall @basis=code
  Rule: Each record of an accepted packet is billed once, up to the 255 that it can hold

    Scenario Outline: <number> records in billing
      Given a Data Record Transfer Request
      And it holds <number> records
      When it is sent
      And the node is one that takes such a packet
      Then each record is billed once

      Examples:
        | number |
        | 10     |
        | 255    |

  @32.295/6.2.4.5.3-13 @shall @basis=reading
  Rule: A packet of Release 16 or later, whose format version has a third octet, is answered
    A gateway that lacks the release may refuse it.

    Scenario: A record of Release 17
      Given a Data Record Transfer Request
      And it holds 1 record of Release 17
      When it is sent
      Then the node answers

  @32.295/6.2.4.5.3-14 @shall @basis=reading
  Rule: A record that cannot be decoded does not stop the node
    Cause 177 is there for it, but a gateway need not look into records.

    @invalid
    Scenario Outline: A record <fault>
      Given a Data Record Transfer Request
      And its Data Record Packet has value "<packet>"
      When it is sent
      Then the node keeps working

      Examples:
        | fault                 | packet                       |
        | of no octets          | 01 01 1f01 0000              |
        | that is not BER       | 01 01 1f01 0004 ffffffff     |
        | longer than it can be | 01 01 1f01 0005 bf4f82ffff   |
        | in an unknown format  | 01 63 1f01 0003 bf4f00       |

  @32.295/6.2.4.6-11 @shall @basis=code
  Rule: Each request gets its sequence number listed in Requests Responded
    One response may answer several requests.

    Scenario: The response to one packet
      Given a Data Record Transfer Request
      When it is sent
      Then the answer lists the request as responded to

    Scenario: The responses to twenty packets
      When 20 Data Record Transfer Requests are sent at once
      Then the answer lists the request as responded to

  @32.295/6.2.4.6-12 @shall @basis=reading
  Rule: The records of a refused request are not billed
    Their sender still has them, and will send them to this gateway or another.

    Scenario: A record under an undefined command
      Given a Data Record Transfer Request
      And its Packet Transfer Command has value "05"
      When it is sent
      And the node is one that refuses such a packet
      Then no record is billed

  @32.295/6.2.4.6-13 @shall @basis=code @untested
  Rule: A response comes before the sender's timer runs out
    No source gives that timer a value. A response that misses reply-wait counts as missing.
