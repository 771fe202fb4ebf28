"""The values inside IEs: how they are coded, and what makes one invalid (TS 29.274 8)."""

from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

from gtpspec.core.addresses import pack_address, unpack_address
from gtpspec.core.message import IE
from gtpspec.protocols.gtpv2c import elements as ie
from gtpspec.protocols.shared import identifiers, tft

# Interface types (8.22).
S1_ENODEB, S1_SGW, S12_RNC, S12_SGW = 0, 1, 2, 3
S5_SGW_USER, S5_PGW_USER, S5_SGW, S5_PGW = 4, 5, 6, 7
S11_MME, S11_SGW = 10, 11
S4_SGSN_USER, S4_SGW_USER, S4_SGSN = 15, 16, 17
ENODEB_DL_FORWARDING, ENODEB_UL_FORWARDING = 19, 20
SGW_DL_FORWARDING, SGW_UL_FORWARDING = 23, 28
S2B_EPDG, S2B_EPDG_USER, S2B_PGW, S2B_PGW_USER = 30, 31, 32, 33
S2A_TWAN_USER, S2A_TWAN, S2A_PGW_USER = 34, 35, 37
S11_MME_USER, S11_SGW_USER = 38, 39
PEERS_OF_A_PGW = (S5_SGW, S2B_EPDG)

EUTRAN = 6  # a RAT type (8.17)

IPV4, IPV6, IPV4V6, NON_IP, ETHERNET = 1, 2, 3, 4, 5
PDN_TYPES = {"IPv4": IPV4, "IPv6": IPV6, "IPv4v6": IPV4V6}
_PAA_SIZES = {IPV4: 5, IPV6: 18, IPV4V6: 22, NON_IP: 1, ETHERNET: 1}
# The parts of a ULI, in the order of their flags (8.21).
_LOCATION_SIZES = {"CGI": 7, "SAI": 7, "RAI": 7, "TAI": 5, "ECGI": 7, "LAI": 5, "eNB ID": 6, "extended eNB ID": 6}
_SPARE_BITS = {
    ie.EBI: 0xF0,
    ie.PAA: 0xF8,
    ie.PDN_TYPE: 0xF8,
    ie.SELECTION_MODE: 0xFC,
    ie.BEARER_QOS: 0x82,
    ie.ARP: 0x82,
}


class FTeid(NamedTuple):
    """The value of a Fully Qualified TEID IE (TS 29.274 8.22)."""

    interface: int
    teid: int
    ipv4: bytes = b""
    ipv6: bytes = b""

    @classmethod
    def at(cls, interface: int, teid: int, address: str) -> "FTeid":
        packed = pack_address(address)
        return cls(interface, teid, ipv4=packed) if len(packed) == 4 else cls(interface, teid, ipv6=packed)

    @classmethod
    @lru_cache(maxsize=256)  # the sender rules read each many times over
    def parse(cls, value: bytes) -> "FTeid | None":
        """None unless it has an address, and all that its flags promise."""
        if len(value) < 9 or not value[0] & 0xC0:
            return None
        middle = 9 if value[0] & 0x80 else 5
        end = middle + 16 if value[0] & 0x40 else middle
        if len(value) < end:
            return None
        return cls(value[0] & 0x3F, int.from_bytes(value[1:5]), value[5:middle], value[middle:end])

    @property
    def is_unreachable(self) -> bool:
        return bool(self.ipv4 and not 0 < self.ipv4[0] < 224) or self.ipv6 == bytes(16)

    def packed_like(self, address: str) -> bytes:
        return self.ipv6 if ":" in address else self.ipv4

    def address_like(self, address: str) -> str:
        """Its address of that family, or else its only one."""
        return unpack_address(self.packed_like(address) or self.ipv4 or self.ipv6) or ""

    def ie(self, instance: int = 0) -> IE:
        flags = bool(self.ipv4) << 7 | bool(self.ipv6) << 6 | self.interface
        return IE(ie.F_TEID, bytes([flags]) + self.teid.to_bytes(4) + self.ipv4 + self.ipv6, instance=instance)


def f_teid_in(ies: list[IE] | None, instance: int = 0) -> FTeid | None:
    return FTeid.parse(ie.value_in(ies, ie.F_TEID, instance))


class Paa(NamedTuple):
    """The value of a PDN Address Allocation IE (TS 29.274 8.14)."""

    pdn_type: int
    ipv4: bytes = b""
    ipv6: bytes = b""

    @classmethod
    def parse(cls, value: bytes | None) -> "Paa | None":
        pdn_type = value[0] & 7 if value else 0
        if not value or pdn_type not in _PAA_SIZES or len(value) < _PAA_SIZES[pdn_type]:
            return None
        ipv4 = {IPV4: value[1:5], IPV4V6: value[18:22]}.get(pdn_type, b"")
        return cls(pdn_type, ipv4, value[2:18] if pdn_type in (IPV6, IPV4V6) else b"")

    def ie(self) -> IE:
        """An address that is not given is sent as zeros, which asks for a dynamic one."""
        ipv6 = bytes([64]) + self.ipv6 if self.ipv6 else bytes(17)
        ipv4 = self.ipv4 or bytes(4)
        return IE(ie.PAA, bytes([self.pdn_type]) + {IPV4: ipv4, IPV6: ipv6, IPV4V6: ipv6 + ipv4}[self.pdn_type])


def _digits(least: int, most: int) -> Callable[[bytes], str | None]:
    def problem(value: bytes) -> str | None:
        digits = identifiers.tbcd_digits(value)
        return None if digits.isdigit() and least <= len(digits) <= most else f"is not {least} to {most} digits"

    return problem


def _network(octets: bytes) -> str | None:
    fault = identifiers.plmn_fault(octets[:3])
    return fault and f"has {fault}"


def location_parts(value: bytes) -> dict[str, bytes]:
    """What the flags of a ULI announce, by name. A part is cut short where the value ends."""
    parts, offset = {}, 1
    for bit, (name, size) in enumerate(_LOCATION_SIZES.items()):
        if int.from_bytes(value[:1]) >> bit & 1:
            parts[name] = value[offset : offset + size]
            offset += size
    return parts


def _location(value: bytes) -> str | None:
    for name, part in location_parts(value).items():
        if len(part) < _LOCATION_SIZES[name]:
            return "is shorter than its flags say"
        if fault := _network(part):
            return fault
    return None


def _template(value: bytes) -> str | None:
    fault = tft.fault(value)
    return fault and f"has {fault}"


_PROBLEMS: dict[int, Callable[[bytes], str | None]] = {
    ie.IMSI: _digits(6, 15),
    ie.MEI: _digits(15, 16),
    ie.MSISDN: _digits(1, 15),
    ie.APN: lambda value: None if identifiers.apn_name(value) else "is not a run of length-prefixed labels",
    ie.CAUSE: lambda value: None if value[0] else "has the reserved value 0",
    ie.PAA: lambda value: None if Paa.parse(value) else "has a reserved type, or too short an address",
    ie.PDN_TYPE: lambda value: None if value[0] & 7 in _PAA_SIZES else "has a reserved value",
    ie.RAT_TYPE: lambda value: None if value[0] else "has the reserved value 0",
    ie.F_TEID: lambda value: None if FTeid.parse(value) else "has no address, or less than its flags say",
    ie.SERVING_NETWORK: _network,
    ie.ULI: _location,
}


def is_short(element: IE) -> bool:
    known = ie.ELEMENTS.get(element.type)
    return known is not None and len(element.value) < (known.size or 0)


def problem(element: IE) -> str | None:
    """Why a receiver cannot use an IE, or None. Spare bits and further octets never count."""
    if is_short(element):
        known = ie.ELEMENTS[element.type]
        return f"{known.name} is shorter than {known.size} octets"
    check = _PROBLEMS.get(element.type)
    found = check(element.value) if check else None
    return found and f"{ie.ELEMENTS[element.type].name} {found}"


def is_impossible(element: IE) -> bool:
    """Well coded, but no tunnel's end or no mobile's prefix."""
    if element.type == ie.F_TEID and (end := FTeid.parse(element.value)):
        return not end.teid or end.is_unreachable
    granted = Paa.parse(element.value) if element.type == ie.PAA else None
    return granted is not None and any(granted.ipv6) and element.value[1] != 64


def _cause(value: bytes) -> str | None:
    if len(value) not in (2, 6):
        return f"has {len(value)} octets, not 2 or 6"
    return "has spare bits set" if value[1] & 0xF8 or any(value[3:5]) or value[5:] >= b"\x10" else None


_STRICTER: dict[int, Callable[[bytes], str | None]] = {
    ie.CAUSE: _cause,
    ie.PAA: lambda value: None if len(value) == _PAA_SIZES[value[0] & 7] else "is longer than its type needs",
    ie.RECOVERY: lambda value: None if len(value) == 1 else f"has {len(value)} octets, not 1",
    ie.TFT: _template,
    ie.AMBR: lambda value: None if len(value) == 8 else f"has {len(value)} octets, not 8",
    ie.APN_RESTRICTION: lambda value: None if value[0] <= 4 else "has an undefined value",
    ie.SELECTION_MODE: lambda value: None if value[0] != 3 else "has the value 3, which is not to be sent",
    ie.BEARER_QOS: lambda value: None if value[0] & 0x3C and value[1] else "has priority level 0 or QCI 0",
    ie.PCO: lambda value: None if value[:1] >= b"\x80" else "is empty, or has its extension bit clear",
}


def senders_fault(element: IE) -> str | None:
    """As `problem`, with what a receiver has to overlook too."""
    return _senders_fault(element.type, element.value)


@lru_cache(maxsize=2048)  # most IEs recur
def _senders_fault(kind: int, value: bytes) -> str | None:
    if found := problem(IE(kind, value)):
        return found
    check = _STRICTER.get(kind)
    found = check(value) if check else None
    if kind in _SPARE_BITS and value[0] & _SPARE_BITS[kind]:
        found = "has spare bits set"
    return found and f"{ie.ELEMENTS[kind].name} {found}"
