@sgw
Feature: TS 29.274 clause 7.7, what a failed Create Session Request leaves behind

  @29.274/7.7.1-7 @shall @basis=reading
  Rule: An SGW goes on serving after a faulty Create Session Request of a relocation, or for a further connection
    Such requests take other ways through an SGW than that of an attach. They may be accepted or refused.

    Scenario Outline: Relocation without <ie>
      Given a Create Session Request for a relocated context
      And it lacks <ie>
      When it is sent
      Then life goes on

      Examples:
        | ie                                      |
        | F-TEID instance 3 in the Bearer Context |
        | PAA                                     |

      @invalid
      Examples:
        | ie                                      |
        | F-TEID instance 1                       |
        | EBI in the Bearer Context               |
        | Bearer Context                          |

    @invalid
    Scenario Outline: The MME deletes a further connection that it has asked for without <ie>
      Given an active context
      And a Create Session Request for a further connection
      And its EBI in the Bearer Context has value "0b"
      And it lacks <ie>
      And it is sent
      And the node answers
      And a Delete Session Request for the first context
      And its EBI has value "0b"
      When it is sent
      Then life goes on

      Examples:
        | ie                               |
        | F-TEID instance 1                |
        | Bearer QoS in the Bearer Context |
