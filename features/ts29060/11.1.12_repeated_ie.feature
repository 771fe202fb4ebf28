@gsn
Feature: TS 29.060 clause 11.1.12, repeated information elements

  @29.060/11.1.12-1 @shall @invalid
  Rule: Of a repeated IE, the first copy counts and later ones are ignored

    @ggsn
    Scenario Outline: <request> with a further <IE>
      Given a valid <request>
      And it also carries <IE> with value "<value>"
      When it is sent
      Then the request is carried out

      Examples:
        | request                    | IE               | value             |
        | Create PDP Context Request | IMSI             | {other IMSI}      |
        | Create PDP Context Request | TEID Data I      | {new TEID}        |
        | Create PDP Context Request | End User Address | f12b              |
        | Create PDP Context Request | APN              | 07 6e6f7768657265 |
        | Create PDP Context Request | GSN Address      | {zero address}    |
        | Create PDP Context Request | QoS Profile      | 02                |
        | Create PDP Context Request | RAT Type         | 02                |
        | Update PDP Context Request | TEID Data I      | {new TEID}        |
        | Update PDP Context Request | NSAPI            | 0b                |
        | Delete PDP Context Request | Teardown Ind     | fe                |
        | Delete PDP Context Request | NSAPI            | 0b                |

    @ggsn
    Scenario: Create with a further TEID Control Plane
      Given a Create PDP Context Request
      And it also carries TEID Control Plane with value "{new TEID}"
      When it is sent
      Then the node accepts it
      And the context is alive

    Scenario Outline: <message>, <change>
      Given a <message> in its procedure
      And it has the change "<change>"
      When it is sent
      Then the node goes along with it
      And life goes on

      Examples: the tables of TS 29.060, with each IE repeated that is no list
        | message | change |
