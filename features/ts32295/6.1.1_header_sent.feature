Feature: TS 32.295 clause 6.1.1, the header

  @32.295/6.1.1-1 @shall @sender
  Rule: Messages are sent with PT 0
    TS 29.060 clause 6 tells GTP' from GTP by this bit.

  @32.295/6.1.1-2 @shall @basis=agreed @sender
  Rule: The three spare bits are sent as ones

  @32.295/6.1.1-3 @shall @basis=agreed @sender
  Rule: Messages are sent in version 0, 1 or 2

  @32.295/6.1.1-4 @shall @basis=agreed @sender
  Rule: After version 0, the last bit of the first octet is sent as 0
    Only version 0 has two forms of header for that bit to choose between.

  @32.295/6.1.1-5 @shall @basis=agreed @sender
  Rule: Length counts all that follows the header
    The header has 6 octets with the sequence number, or 20 in version 0 where the first octet ends in 0.

  @32.295/6.1.1-6 @shall @basis=code @sender
  Rule: A response has the sequence number of its request
    One that answers several requests is not held to this.
