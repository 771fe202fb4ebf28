@gtp-u
Feature: TS 29.281 clause 7.2, path management

  @29.281/7.2.1-1 @shall
  Rule: An Echo Request is answered at any time, with or without a tunnel

    @proves=echo-u
    Scenario: Plain Echo Request
      Given an Echo Request on GTP-U
      When it is sent
      Then the node answers

    Scenario: Echo Request from port 2152
      Given an Echo Request on GTP-U
      And it comes from the well-known port
      When it is sent
      Then the node answers

    @endpoint @sgw @needs=tunnel
    Scenario: Echo Request on a path with a tunnel
      Given an active context
      And an Echo Request on GTP-U
      When it is sent
      Then the node answers

    @needs=second-local
    Scenario: Echo Request from a peer with no tunnel
      Given an Echo Request on GTP-U
      And it comes from the second address
      When it is sent
      Then the node answers

  @29.281/7.2.1-2 @shall @sender
  Rule: New Echo Requests on a path are at least 60 seconds apart
    Only a repeat under the same sequence number may come sooner.

  @29.281/7.2.1-3 @shall @untested
  Rule: No Echo Request is sent on a path that only forwards data
    The forwarding tunnels that the suite sets up share their path with ordinary ones.

  @29.281/7.2.1-4 @shall @since=17 @untested
  Rule: A node that sends Recovery Time Stamps renews its own once its contexts are lost for good
    This is from TS 23.007 clause 18A. The feature is optional, and only the node knows whether its contexts can be
    restored.

  @29.281/7.2.2-1 @shall @sender
  Rule: An Echo Response has the Recovery IE, with value 0

  @29.281/7.2.2-2 @shall @endpoint @sgw @needs=tunnel,ping
  Rule: A Recovery value that comes unasked on GTP-U is no sign of a restart
    The same holds for the answer to the node's own Echo Request, which no trigger brings about on GTP-U.

    Scenario Outline: <message> with a changing Recovery
      Given an active context
      And a valid <message> on GTP-U
      And its Recovery has value "{next counter}"
      And it is sent
      And a valid <message> on GTP-U
      And its Recovery has value "7b"
      When it is sent
      Then the node keeps working
      And the context is alive

      Examples:
        | message       |
        | Echo Request  |
        | Echo Response |

  @29.281/7.2.3-1 @shall @sender
  Rule: A Supported Extension Headers Notification has the type list, without the header that drew it

  @29.281/7.2.3-2 @should @untested
  Rule: A node avoids extension headers that its peer has said it lacks
    Retries are allowed, with no limit given, so no count of them can be called wrong.
