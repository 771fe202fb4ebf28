Feature: TS 29.281 clause 4.2.1, the life of a tunnel

  @29.281/4.2.1-2 @shall @basis=reading
  Rule: A session carries data until it is deleted, through a modification and idle mode, and leaves another alone
    This is the plain case of what follows every stimulus of the sweep.

    @proves=life
    Scenario: An ordinary session
      Given an active context
      Then life goes on
