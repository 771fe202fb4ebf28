@mme @needs=activate,idle
Feature: TS 23.401 clauses 5.3.4.3 and 5.4, bearer procedures for an idle mobile

  @23.401/5.3.4.3-1 @shall @needs=paging-wait
  Rule: An MME refuses a request for which it has paged the mobile in vain

    Scenario: A new bearer for a mobile that stays idle
      Given an active context
      And the mobile goes idle
      And a Create Bearer Request
      When it is sent
      Then the node refuses it once paging has failed

  @23.401/5.3.4.3-2 @shall @untested
  Rule: An MME pages an idle mobile in the tracking areas where it is registered
    Paging shows on S1 alone, and the mobile gives no verdicts.

  @23.401/5.3.4.3-3 @should @basis=reading
  Rule: An MME acknowledges a Downlink Data Notification without waiting for the mobile
    The acknowledgement is step 2 of the procedure, and paging is step 3. An SGW that waits longer repeats itself.

    @proves=paging
    Scenario: The mobile has not answered yet
      Given an active context
      And the mobile goes idle
      And a Downlink Data Notification
      When it is sent
      Then the node acknowledges it while the mobile stays idle

  @23.401/5.4.1-1 @shall @needs=resume
  Rule: An MME answers a Create Bearer Request for an idle mobile once that has answered paging

    Scenario: A new bearer after paging
      Given an active context
      And the mobile goes idle
      And a Create Bearer Request
      When it is sent
      And the mobile answers paging
      And the mobile has had time to do its part
      Then each new bearer is set up, or refused on grounds of policy

  @23.401/5.4.2.1-1 @shall @needs=resume
  Rule: An MME answers an Update Bearer Request for an idle mobile once that has answered paging

    Scenario: A lower APN-AMBR after paging
      Given an active context
      And the mobile goes idle
      And an Update Bearer Request
      When it is sent
      And the mobile answers paging
      And the mobile has had time to do its part
      Then the request is carried out, or refused on grounds of policy

  @23.401/5.4.2.1-2 @shall @since=11
  Rule: An MME accepts a change of the ARP alone without waiting for an idle mobile
    It has to skip paging, which shows on S1 alone.

    Scenario: Another priority level
      Given an active context
      And the mobile goes idle
      And an Update Bearer Request
      And it changes nothing but the ARP
      When it is sent
      Then the node accepts it while the mobile stays idle

  @23.401/5.4.4.1-1 @should @basis=reading @since=11
  Rule: An MME deletes an idle mobile's dedicated bearer without waiting for the mobile
    The clause leaves out the steps towards the mobile, which learns of it when it comes back.

    Scenario: A dedicated bearer of an idle mobile
      Given an active context
      And a secondary context
      And the mobile goes idle
      And a Delete Bearer Request for the second context
      When it is sent
      Then the node accepts it while the mobile stays idle

  @23.401/5.4.4.1-2 @shall @needs=resume
  Rule: An MME answers the deletion of an idle mobile's last connection
    It may page the mobile first, to detach it.

    Scenario: The default bearer of an idle mobile
      Given an active context
      And the mobile goes idle
      And a Delete Bearer Request
      When it is sent
      And the mobile answers any paging
      And the mobile has had time to do its part
      Then the node accepts it
