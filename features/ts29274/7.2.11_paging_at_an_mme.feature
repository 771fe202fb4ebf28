@mme @needs=activate
Feature: TS 29.274 clause 7.2.11, a Downlink Data Notification at an MME
  An MME may decline to page, and then says why in its acknowledgement. No clause gives that a deadline, so the
  mobile answers paging if it is late.

  @29.274/7.2.11.2-1 @shall
  Rule: An MME acknowledges a Downlink Data Notification

    @proves=downlink-data @needs=idle,resume
    Scenario: For an idle mobile
      Given an active context
      And the mobile goes idle
      And a Downlink Data Notification
      When it is sent
      And the mobile answers any paging
      And the mobile has had time to do its part
      Then the request is carried out, or refused on grounds of policy

    Scenario: For a connected mobile
      Given a Downlink Data Notification
      When it is sent
      Then the request is carried out, or refused on grounds of policy

    @needs=idle
    Scenario: A second one while the mobile is being paged
      Given an active context
      And a secondary context
      And the mobile goes idle
      And a Downlink Data Notification for the first context
      And it is sent
      And the node is one that acknowledges it before paging has ended
      And a Downlink Data Notification for the second context
      When it is sent
      Then the request is carried out, or refused on grounds of policy

  @29.274/7.2.11.2-2 @shall @since=10 @needs=resume
  Rule: An MME also acknowledges a Downlink Data Notification that an Error Indication has caused

    Scenario: The eNB has lost a connected mobile's bearer
      Given a Downlink Data Notification
      And its Cause has value "06 00"
      When it is sent
      And the mobile answers any paging
      And the mobile has had time to do its part
      Then the request is carried out, or refused on grounds of policy

    @needs=idle
    Scenario: The mobile has gone idle meanwhile
      Given an active context
      And the mobile goes idle
      And a Downlink Data Notification
      And its Cause has value "06 00"
      When it is sent
      And the mobile answers any paging
      And the mobile has had time to do its part
      Then the request is carried out, or refused on grounds of policy

  @29.274/7.2.11.3-3 @shall @needs=idle,paging-wait
  Rule: An MME tells the SGW that the mobile has not answered paging

    Scenario: The mobile stays idle
      Given an active context
      And the mobile goes idle
      And a Downlink Data Notification
      When it is sent
      Then the node reports that the mobile has not answered paging

  @29.274/7.2.11.3-4 @should @needs=idle,resume,paging-wait
  Rule: An MME reports no failure of paging after the mobile's service request

    Scenario: The mobile comes back
      Given an active context
      And the mobile goes idle
      And a Downlink Data Notification
      When it is sent
      And the mobile answers paging
      Then the node reports no failure of paging
