"""The records that the tester sends: PGW-CDRs (TS 32.298 5.2.2.2) that are marked as tests and charge nothing."""

import re
import time
from collections.abc import Iterable

from gtpspec.core.exchange import Exchange
from gtpspec.protocols.gtpprime import ber
from gtpspec.protocols.shared.identifiers import tbcd

TEST_IMSI = "001010000000001"  # of the test network 001-01
_MARK = "gtpspec-test"
_NODE_ID = re.compile(_MARK.encode() + rb"([0-9a-f]{8})")

_PGW_RECORD, _PGW_RECORD_TYPE = 79, 85
_PGW, _SGW = bytes([192, 0, 2, 1]), bytes([192, 0, 2, 2])  # RFC 5737
_ENUMERATED, _GTP_SGW = 10, 2
_NORMAL_RELEASE = 0


def node_id(number: int) -> str:
    """Marks a record as a test and holds its number, as text that survives a gateway's conversions."""
    return f"{_MARK}{number:08x}"


def pgw_record(number: int, imsi: str = TEST_IMSI, opened: float | None = None) -> bytes:
    """All mandatory fields, with no duration and no volume. `number` has 32 bits; `opened` is now by default."""
    return ber.constructed(
        _PGW_RECORD,
        ber.integer(0, _PGW_RECORD_TYPE),  # recordType
        ber.field(3, tbcd(imsi)),  # servedIMSI
        ber.constructed(4, ber.field(0, _PGW)),  # p-GWAddress
        ber.integer(5, number),  # chargingID
        ber.constructed(6, ber.field(0, _SGW)),  # servingNodeAddress
        ber.field(7, b"test.invalid"),  # accessPointNameNI
        ber.field(13, _time_stamp(opened)),  # recordOpeningTime
        ber.integer(14, 0),  # duration
        ber.integer(15, _NORMAL_RELEASE),  # causeForRecClosing
        ber.field(18, node_id(number).encode()),  # nodeID
        ber.integer(20, number),  # localSequenceNumber
        ber.field(23, bytes(2)),  # chargingCharacteristics
        ber.constructed(35, ber.integer(_ENUMERATED, _GTP_SGW, ber.UNIVERSAL)),  # servingNodeType
    )


def numbers_in(data: bytes) -> list[int]:
    """Of each test record in a gateway's files or in a listing of them, as often as it is there."""
    return [int(digits, 16) for digits in _NODE_ID.findall(data)]


def records_of(exchanges: Iterable[Exchange]) -> list[int]:
    """The numbers of the test records in them, each once."""
    return list(dict.fromkeys(number for one in exchanges for number in numbers_in(one.datagram.data)))


def _time_stamp(seconds: float | None) -> bytes:
    return bytes.fromhex(time.strftime("%y%m%d%H%M%S", time.gmtime(seconds))) + b"+\0\0"
