Feature: TS 32.295 clause 6.2.4.3, Node Alive and Redirection

  @32.295/6.2.4.3-1 @shall @basis=agreed @sender
  Rule: A Redirection Request gives one of the causes 59 to 63
