@gsn
Feature: TS 29.060 clause 6.1, defined extension headers

  @29.060/6.1-1 @shall @ggsn
  Rule: The support indications 0x01 and 0x02 are no ground for refusal

    Scenario Outline: <request> with <chain>
      Given a valid <request>
      And it carries extension headers <chain>
      When it is sent
      Then the request is carried out

      Examples:
        | request                    | chain      |
        | Create PDP Context Request | 0x01       |
        | Create PDP Context Request | 0x02       |
        | Create PDP Context Request | 0x01, 0x02 |
        | Update PDP Context Request | 0x01       |
        | Update PDP Context Request | 0x02, 0x01 |

  @29.060/6.1-2 @shall @sender
  Rule: A defined extension header is sent with its defined length and content

  @29.060/6.1-3 @shall @sgsn @needs=mobile
  Rule: A Suspend Request is answered with a Suspend Response and no context data

    Scenario: SGSN Context Request with extension header 0xC1
      Given an SGSN Context Request for the attached mobile
      And it lacks P-TMSI, P-TMSI Signature
      And it also carries TLLI with value "{attached TLLI}"
      And it carries extension header 0xC1
      When it is sent
      Then the answer has extension header 0xC2
      And the answer has no IMSI, MM Context, PDP Context, GSN Address
