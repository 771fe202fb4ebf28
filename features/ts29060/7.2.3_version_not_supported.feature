@gtp-c
Feature: TS 29.060 clause 7.2.3, Version Not Supported

  @29.060/7.2.3-1 @shall @sender
  Rule: Version Not Supported is a header and nothing more
