"""Valid values for the IEs that both the tester and the reference SGSN have to send."""

import struct

from gtpspec.core.message import IE
from gtpspec.protocols.gtp import elements, values
from gtpspec.protocols.shared import identifiers

PLMN = bytes.fromhex("00f110")  # the test network 001-01
QOS = bytes.fromhex("02 23921f 7396804874fb4040")  # Release 99: interactive, 576 kbit/s up and 128 down
QOS_V0 = bytes.fromhex("0b921f")
LOCATION = b"\x01" + PLMN + bytes.fromhex("1a2b3c4d")
MM_CONTEXT = bytes.fromhex("f9 41 0123456789abcdef 0a02 02e5e0 0000")  # GSM key, no triplets


def msisdn(imsi: str) -> str:
    """In the country code that is kept spare."""
    return "999" + imsi[-9:]


def imeisv(imsi: str) -> str:
    """With a type code of test mobiles, and another serial number for each subscriber."""
    return f"00100100{imsi[-6:]}01"


def primary_ies(imsi: str, apn: str, pdp_type: int) -> list[IE]:
    """What a first Create holds in both versions, beyond the tunnel ends and QoS."""
    return [
        IE(elements.SELECTION_MODE, b"\xfc"),
        IE(elements.END_USER_ADDRESS, values.EndUserAddress(values.IETF, pdp_type).encode()),
        IE(elements.APN, identifiers.apn(apn)),
        IE(elements.MSISDN, b"\x91" + identifiers.tbcd(msisdn(imsi))),
    ]


def pdp_context(nsapi: int, teid: int, ggsn: bytes, apn: str) -> bytes:
    """A PDP Context IE (7.7.29) with a dynamic IPv4 address."""
    qos, address, name = bytes([len(QOS)]) + QOS, bytes([len(ggsn)]) + ggsn, identifiers.apn(apn)
    numbers = struct.pack("!HHBBIIB", 0, 0, 0xFF, 0xFF, teid, teid, 1)
    user = bytes.fromhex("f121 04 c6120001")
    return bytes([nsapi, 3]) + qos * 3 + numbers + user + address * 2 + bytes([len(name)]) + name + b"\x00\x00"
