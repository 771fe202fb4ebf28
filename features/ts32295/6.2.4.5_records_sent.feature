@gsn @gateway
Feature: TS 32.295 clause 6.2.4.5, transfer of records
  These bind the sender of records, which no run tests in GTP'. An audit judges it, and so does `gtpspec serve`.

  @32.295/6.2.4.5-1 @shall @basis=code @sender
  Rule: A Data Record Transfer Request has a Packet Transfer Command
    Equipment from before Release 99 leaves it out.

  @32.295/6.2.4.5-2 @shall @basis=agreed @sender
  Rule: Each command comes with the IE that it needs
    Sending needs a Data Record Packet. Cancelling and releasing each need their list of sequence numbers.

  @32.295/6.2.4.5.2-1 @shall @basis=agreed @sender
  Rule: The command is one of 1 to 4

  @32.295/6.2.4.5.3-1 @shall @basis=agreed @sender
  Rule: A Data Record Packet holds exactly the records that it counts, each behind a length of 2 octets
    Before them stand the count, the format and the format's version, all within the IE's Length.

  @32.295/6.2.4.5.3-2 @shall @basis=reading @sender
  Rule: A Data Record Packet names a coding of TS 32.298, and charging as its application
    Clause 6.1 of TS 32.298 numbers the four codings, though for another interface.

  @32.295/6.2.4.5.3-3 @shall @basis=reading @sender
  Rule: A record that is declared as BER is one BER value
    Its fields are not judged.

  @32.295/5.2-1 @shall @basis=code @sender
  Rule: Records that one gateway has not answered for go to the next as possibly duplicated
    Otherwise both may pass them on to billing.

  @32.295/5.2-2 @shall @basis=code @untested
  Rule: A packet that is not acknowledged is sent again
    No source gives the timer or the number of tries, and a capture may lack the response.

  @32.295/5.2-3 @shall @basis=code @untested
  Rule: A sender that is redirected moves to the recommended gateway
    A capture on one path need not show the other, and no source says how soon.
