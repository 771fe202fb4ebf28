"""The values inside IEs: how they are coded, and what makes one invalid (TS 29.060 7.7)."""

from collections.abc import Callable
from typing import NamedTuple

from gtpspec.core.message import IE
from gtpspec.protocols.gtp import elements
from gtpspec.protocols.shared.identifiers import apn_name, tbcd_digits
from gtpspec.protocols.shared.qos import Qos

ETSI = 0
IETF = 1
IPV4 = 0x21
IPV6 = 0x57
IPV4V6 = 0x8D
PDP_TYPES = {"IPv4": IPV4, "IPv6": IPV6, "IPv4v6": IPV4V6}
LAST_ETSI_TYPE = 2
CGI, SAI = 0, 1  # Geographic Location Types
GERAN = 2  # a RAT Type
_ADDRESS_SIZES = {IPV4: (0, 4), IPV6: (0, 16), IPV4V6: (0, 4, 16, 20)}


class EndUserAddress(NamedTuple):
    """The value of an End User Address IE (TS 29.060 7.7.27)."""

    organisation: int
    pdp_type: int
    ipv4: bytes = b""
    ipv6: bytes = b""

    @staticmethod
    def parse(value: bytes | None) -> "EndUserAddress | None":
        if value is None or len(value) < 2:
            return None
        address = value[2:]
        return EndUserAddress(
            value[0] & 0x0F,
            value[1],
            address[:4] if len(address) in (4, 20) else b"",
            address[-16:] if len(address) in (16, 20) else b"",
        )

    def encode(self) -> bytes:
        return bytes([0xF0 | self.organisation, self.pdp_type]) + self.ipv4 + self.ipv6


def qos(profile: bytes) -> Qos:
    """A QoS Profile begins with the allocation and retention priority (7.7.34)."""
    return Qos(profile[1:])


def _imsi_problem(value: bytes) -> str | None:
    digits = tbcd_digits(value)
    return None if digits.isdigit() and len(digits) <= 15 else "is not up to 15 digits filled with F"


def _address_problem(value: bytes) -> str | None:
    return None if len(value) in (4, 16) else f"has {len(value)} octets, not 4 or 16"


def _end_user_address_problem(value: bytes) -> str | None:
    address = EndUserAddress.parse(value)
    if address is None:
        return "is shorter than 2 octets"
    if address.organisation not in (ETSI, IETF):
        return f"has the reserved organisation {address.organisation}"
    if address.organisation == IETF and len(value) - 2 not in _ADDRESS_SIZES.get(address.pdp_type, (len(value) - 2,)):
        return f"has {len(value) - 2} address octets for PDP type 0x{address.pdp_type:02X}"
    return None


def _msisdn_problem(value: bytes) -> str | None:
    if not 1 <= len(value) <= 9:
        return f"has {len(value)} octets, not 1 to 9"
    return None if value[0] >> 4 & 7 == 1 else "is not marked as an international number"


_PROBLEMS: dict[int, Callable[[bytes], str | None]] = {
    elements.IMSI: _imsi_problem,
    elements.END_USER_ADDRESS: _end_user_address_problem,
    elements.APN: lambda value: None if apn_name(value) else "is not a run of length-prefixed labels",
    elements.GSN_ADDRESS: _address_problem,
    elements.CHARGING_GATEWAY: _address_problem,
    elements.MSISDN: _msisdn_problem,
    elements.QOS: lambda value: None if 4 <= len(value) <= 255 else f"has {len(value)} octets, not 4 to 255",
    elements.RAT_TYPE: lambda value: None if value[0] else "has the reserved value 0",
    elements.LOCATION: lambda value: None if value and value[0] < 3 else "has a reserved location type",
    elements.PRIVATE_EXTENSION: lambda value: None if len(value) >= 2 else "has no 2-octet enterprise number",
    elements.TUNNEL_STATUS: lambda value: None if value else "is empty",
    elements.RECOVERY_TIME: lambda value: None if len(value) >= 4 else "is shorter than 4 octets",
}


def problem(element: IE, known: elements.Element) -> str | None:
    """Why an IE's value is invalid, or None. Spare bits never count."""
    if known.size is not None and len(element.value) != known.size:
        return f"{known.name} has {len(element.value)} octets, not {known.size}"
    check = _PROBLEMS.get(element.type)
    found = check(element.value) if check else None
    return f"{known.name} {found}" if found else None
