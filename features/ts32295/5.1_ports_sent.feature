Feature: TS 32.295 clause 5.1, transport

  @32.295/5.1-1 @shall @basis=code @sender
  Rule: A response leaves the port that its request reached, for the port that it came from
