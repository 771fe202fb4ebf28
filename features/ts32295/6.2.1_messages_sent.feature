Feature: TS 32.295 clause 6.2.1, messages and IEs

  @32.295/6.2.1-1 @shall @sender
  Rule: Only the message types of GTP' are sent
    Table 1 of TS 29.060 has them: 1 to 7, 240 and 241.

  @32.295/6.2.1-2 @shall @sender
  Rule: Each IE is a TV or a TLV that ends within the message
    TS 29.060 clause 7.7 has the two forms, and the types that are set aside for GTP'.

  @32.295/6.2.1-3 @shall @basis=code @sender
  Rule: A Data Record Transfer Request begins with its command, and the response with its Cause

  @32.295/6.2.1-4 @shall @sender
  Rule: An Echo Response has the Recovery IE
    Table 1 of TS 29.060 gives GTP' the message of its clause 7.2.2.

  @32.295/6.2.1-5 @shall @basis=agreed @sender
  Rule: Node Alive, Redirection and Data Record Transfer Response have their mandatory IEs
    A Node Alive Request has an address, and both Redirection messages a Cause. A Data Record Transfer Response has a
    Cause, and Requests Responded if it accepts.

  @32.295/6.2.1-6 @shall @basis=agreed @sender
  Rule: The address of a node has 4 or 16 octets

  @32.295/6.2.1-7 @shall @basis=agreed @sender
  Rule: A list of sequence numbers has 2 octets for each

  @32.295/6.2.1-8 @shall @sender
  Rule: The cause in a response is an acceptance or a rejection
    TS 29.060 clause 7.7.1, whose causes GTP' shares, keeps those below 128 out of responses.
