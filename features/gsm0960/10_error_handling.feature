@v0 @gsn @user-plane @basis=recalled
Feature: GSM 09.60 clause 10, error handling
  We have this clause's topics but not its wording, so its rules warn.

  @09.60/10.1.1-1 @shall @basis=code @gsn
  Rule: A message of an unsupported version draws Version Not Supported

    Scenario Outline: Echo Request of version <version>
      Given the octets "<first> 01 0000 {seq} 0000 ff ffffff 0000000000000000" on GTPv0
      When it is sent
      Then the node sends a Version Not Supported

      Examples:
        | version | first |
        | 3       | 7e    |
        | 7       | fe    |

  @09.60/10.1.1-2 @should @basis=reading
  Rule: GTP' and a wrong Length on port 3386 do not stop the node

    Scenario Outline: <what> on port 3386
      Given the octets "<octets>" on GTPv0
      When it is sent
      Then the node keeps working

      Examples:
        | what                             | octets                                           |
        | GTP' with the long header        | 0e 01 0000 {seq} 0000 ff ffffff 0000000000000000 |
        | GTP' with the short header       | 4e 01 0000 {seq}                                 |
        | GTPv1 Echo Request               | 32 01 0004 00000000 {seq} 00 00                  |
        | Echo Request with a wrong Length | 1e 01 0400 {seq} 0000 ff ffffff 0000000000000000 |

  @09.60/10.1.2-1 @shall @basis=code
  Rule: A datagram of under 20 octets is dropped silently

    Scenario Outline: Echo Request cut to <size> octets
      Given an Echo Request
      And it is cut to <size> octets
      When it is sent
      Then it is discarded

      Examples:
        | size |
        | 1    |
        | 12   |
        | 19   |

  @09.60/10.1.3-1 @shall @basis=code
  Rule: A message of unknown type is dropped silently

    Scenario Outline: Message type <type>
      Given an Echo Request
      And its message type is <type>
      When it is sent
      Then it is discarded

      Examples:
        | type |
        | 0    |
        | 8    |
        | 31   |
        | 53   |
        | 254  |

  @09.60/10.1.4-1 @shall @basis=code @gsn
  Rule: A response that no request waits for is dropped silently

    @invalid
    Scenario Outline: Unasked <response>
      Given a valid <response>
      When it is sent
      Then it is discarded

      Examples:
        | response                    |
        | Echo Response               |
        | Create PDP Context Response |
        | Delete PDP Context Response |

  @09.60/10.1.5-1 @shall @basis=code @ggsn
  Rule: A request without a mandatory IE is refused with cause 202

    Scenario Outline: <request> without <IE>
      Given a valid <request> for an active context
      And it lacks <IE>
      When it is sent
      Then the node answers with cause "Mandatory IE missing"
      And nothing has changed

      Examples:
        | request                    | IE                    |
        | Create PDP Context Request | QoS Profile           |
        | Create PDP Context Request | Selection Mode        |
        | Create PDP Context Request | Flow Label Data I     |
        | Create PDP Context Request | Flow Label Signalling |
        | Create PDP Context Request | End User Address      |
        | Create PDP Context Request | APN                   |
        | Create PDP Context Request | second GSN Address    |
        | Create PDP Context Request | MSISDN                |
        | Update PDP Context Request | QoS Profile           |
        | Update PDP Context Request | Flow Label Data I     |
        | Update PDP Context Request | Flow Label Signalling |
        | Update PDP Context Request | second GSN Address    |

  @09.60/10.1.6-1 @shall @ggsn
  Rule: A mandatory TLV of the wrong length is refused with cause 201

    Scenario Outline: <request> with a GSN Address of 5 octets
      Given a valid <request>
      And its second GSN Address has value "{zero address} 00"
      When it is sent
      Then the node answers with cause "Mandatory IE incorrect"
      And nothing has changed

      @ggsn
      Examples:
        | request                                          |
        | Create PDP Context Request for an active context |
        | Update PDP Context Request                       |

  @09.60/10.1.7-1 @shall @ggsn
  Rule: A mandatory IE with a reserved value is refused with cause 201

    Scenario: Create with a reserved PDP type organisation
      Given a Create PDP Context Request
      And its End User Address has value "f721"
      When it is sent
      Then the node answers with cause "Mandatory IE incorrect" or "Service not supported"

  @09.60/10.1.9-1 @shall @gsn
  Rule: A TLV of unknown type is stepped over

    Scenario Outline: <request> with TLV 226
      Given a valid <request>
      And it also carries IE type 226 with value "cafe"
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

  @09.60/10.1.9-2 @shall @ggsn
  Rule: An unknown TV before mandatory IEs is refused with cause 193

    Scenario Outline: <request> with TV 100
      Given a valid <request>
      And it also carries IE type 100 with value "00"
      When it is sent
      Then the node answers with cause "Invalid message format" or "Mandatory IE missing"
      And nothing has changed

      @ggsn
      Examples:
        | request                                          |
        | Create PDP Context Request for an active context |
        | Update PDP Context Request                       |

  @09.60/10.1.10-1 @shall @ggsn
  Rule: A request with IEs out of order is refused with cause 193

    Scenario Outline: <request> with its labels swapped in order
      Given a valid <request>
      And its Flow Label Data I and Flow Label Signalling change places
      When it is sent
      Then the node answers with cause "Invalid message format"
      And nothing has changed

      @ggsn
      Examples:
        | request                                          |
        | Create PDP Context Request for an active context |
        | Update PDP Context Request                       |

  @09.60/10.1.11-1 @shall @ggsn
  Rule: A defined IE that does not belong in the message is skipped

    @invalid
    Scenario Outline: <request> with a P-TMSI
      Given a valid <request>
      And it also carries P-TMSI with value "c1a2b3d4"
      When it is sent
      Then the request is carried out

      @ggsn
      Examples:
        | request                    |
        | Create PDP Context Request |
        | Update PDP Context Request |
        | Delete PDP Context Request |

  @09.60/10.1.12-1 @shall @ggsn
  Rule: Of a repeated IE, the first copy counts

    Scenario Outline: <request> with a further <IE>
      Given a valid <request>
      And it also carries <IE> with value "<value>"
      When it is sent
      Then the request is carried out

      Examples:
        | request                    | IE                | value |
        | Create PDP Context Request | End User Address  | f12b  |
        | Create PDP Context Request | Flow Label Data I | 7a5b  |
        | Update PDP Context Request | Flow Label Data I | 7a5b  |

  @09.60/10.1.13-1 @shall @ggsn
  Rule: An optional IE that is out of range or faulty is treated as absent, or refused with cause 203
    This takes in clause 10.1.8.

    Scenario: Create with a PCO entry cut short
      Given a Create PDP Context Request
      And it also carries PCO with value "80 8021 10 0101"
      When it is sent
      Then the request is carried out, or refused with cause "Optional IE incorrect"

  @09.60/10.2-1 @may @gsn @untested
  Rule: The contexts of a failed path may be deleted
    Keeping them is allowed too. The retransmissions that lead there are checked under 7.8.

  @09.60/10.4-1 @shall @gsn @needs=restart
  Rule: A restart raises the node's counter by exactly 1

    Scenario: Echo before and after a restart
      Given an Echo Request
      And it is sent
      And the node answers
      When the node restarts
      And an Echo Request
      And it is sent
      Then the answer's Recovery is one more than before
