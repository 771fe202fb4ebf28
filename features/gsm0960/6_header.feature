@v0 @gsn @user-plane
Feature: GSM 09.60 clause 6, the header

  @09.60/6-1 @shall @sender
  Rule: Every message has the full 20-octet header, and Length counts what follows it

  @09.60/6-2 @shall @sender
  Rule: Spare bits and spare octets are sent as ones

  @09.60/6-3 @shall
  Rule: Received spare bits are not looked at

    Scenario Outline: <request> with spare bits of 0
      Given a valid <request>
      And its spare bit is 0
      When it is sent
      Then the request is carried out

      Examples:
        | request      |
        | Echo Request |

      @ggsn
      Examples:
        | request                    |
        | Create PDP Context Request |
        | Update PDP Context Request |
        | Delete PDP Context Request |

    @endpoint @needs=tunnels,ping
    Scenario: T-PDU with spare bits of 0
      Given a T-PDU
      And its spare bit is 0
      When it is sent
      Then the packet is delivered

  @09.60/6-4 @shall @ggsn
  Rule: A TID is read as the IMSI, filled with F, and the NSAPI

    Scenario: Create for a short IMSI
      Given a Create PDP Context Request
      And its TID has a short IMSI
      When it is sent
      Then the request is carried out, or refused on grounds of policy

    Scenario: Create for NSAPI 15
      Given a Create PDP Context Request
      And its TID has NSAPI 15
      When it is sent
      Then the request is carried out

  @09.60/6-5 @shall @untested
  Rule: An anonymous TID is unique in the network and equals no real subscriber's
    Only the operator knows its real subscribers.
