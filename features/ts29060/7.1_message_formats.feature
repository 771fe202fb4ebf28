@gtp-c
Feature: TS 29.060 clause 7.1, message formats

  @29.060/7.1-1 @shall @sender
  Rule: Only message types defined for GTP-C are sent on it

  @29.060/7.1-2 @shall @sender
  Rule: A message has the IEs that its table makes mandatory

  @29.060/7.1-3 @should @basis=reading @sender
  Rule: A message has no defined IE that its table leaves out
