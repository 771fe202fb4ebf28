"""The names and values of IEs as an engineer writes them, in every protocol."""

import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from ipaddress import ip_address
from typing import NamedTuple

from gtpspec.core.addresses import unpack_address
from gtpspec.core.message import IE, Message
from gtpspec.protocols.gtp import causes as v1_causes
from gtpspec.protocols.gtp import values as v1
from gtpspec.protocols.gtp.message import GtpMessage
from gtpspec.protocols.gtpprime import causes as prime_causes
from gtpspec.protocols.gtpprime import tables as prime_tables
from gtpspec.protocols.gtpprime import values as prime
from gtpspec.protocols.gtpv2c import causes as v2_causes
from gtpspec.protocols.gtpv2c import values as v2
from gtpspec.protocols.gtpv2c.message import V2Message
from gtpspec.protocols.pfcp import message as pfcp
from gtpspec.protocols.pfcp.names import IE_NAMES
from gtpspec.protocols.shared import descriptions, identifiers
from gtpspec.text import nearest


class Notation(NamedTuple):
    """How one kind of value is written. Both functions raise ValueError or LookupError for what does not fit."""

    show: Callable[[bytes], str]
    parse: Callable[[str], bytes] | None = None  # without one, it is typed in hex
    example: str = ""
    is_number: bool = False  # so that 0x begins a number, and not octets


def _fitting(text: str | None) -> str:
    if not text:
        raise ValueError
    return text


def _whole(text: str) -> int:
    return int(text, 16 if text.lower().startswith("0x") else 10)


def _number(size: int, mask: int = -1, in_hex: bool = False) -> Notation:
    def show(value: bytes) -> str:
        if len(value) != size:
            raise ValueError
        return f"0x{value.hex().upper()}" if in_hex else str(int.from_bytes(value) & mask)

    return Notation(show, lambda text: _whole(text).to_bytes(size), f"a number up to {256**size - 1}", True)


def _choice(names: Mapping[int, str], mask: int = 0xFF, spare: int = 0, tail: bytes = b"") -> Notation:
    """One octet, by name or by number. `spare` has the bits that a sender sets to 1."""

    def show(value: bytes) -> str:
        number = value[0] & mask
        return f"{names.get(number, 'unknown')} ({number})"

    def parse(text: str) -> bytes:
        numbers = {_plain(name): number for number, name in names.items()}
        return bytes([spare | (numbers[_plain(text)] if _plain(text) in numbers else _whole(text))]) + tail

    return Notation(show, parse, f"a number, or one of {', '.join(names.values())}")


def _plain(name: str) -> str:
    return name.lower().replace("-", "")


def _cause(by_name: Mapping[str, int], show: Callable[[bytes], str], tail: bytes = b"") -> Notation:
    names = {number: name for name, number in by_name.items()}
    return Notation(show, _choice(names, tail=tail).parse, "a cause's number or name")


def _v2_cause(value: bytes) -> str:
    about = f", about {V2Message.ie_name(value[2])}" if len(value) > 2 else ""
    source = ", from the remote node" if int.from_bytes(value[1:2]) & 1 else ""
    return v2_causes.describe(value[0]).removeprefix("cause ") + about + source


def _digits(size: int = 0, head: bytes = b"") -> Notation:
    def parse(text: str) -> bytes:
        digits = text.removeprefix("+")
        if not digits.isdecimal() or 0 < 2 * size < len(digits):
            raise ValueError
        return head + identifiers.tbcd(digits, size)

    example = f"up to {2 * size} digits" if size else "digits"
    return Notation(lambda value: _fitting(identifiers.tbcd_digits(value[len(head) :])), parse, example)


def _network(text: str) -> bytes:
    if not (found := re.fullmatch(r"(\d{3})-?(\d{2,3})", text)):
        raise ValueError
    return identifiers.plmn(found[1], found[2])


def _rates(text: str) -> bytes:
    up, down = text.split("/")
    return int(up).to_bytes(4) + int(down).to_bytes(4)


def _addresses(*packed: bytes) -> str:
    return ", ".join(_fitting(unpack_address(address)) for address in packed if any(address))


def _asked_for(text: str) -> tuple[str, bytes, bytes]:
    """The type and the addresses in 'IPv6', or in a list of static addresses."""
    if name := next((name for name in v2.PDN_TYPES if name.lower() == text.lower()), None):
        return name, b"", b""
    packed = {len(one): one for one in (ip_address(word.strip()).packed for word in text.split(","))}
    return "IPv4v6" if len(packed) == 2 else "IPv4" if 4 in packed else "IPv6", packed.get(4, b""), packed.get(16, b"")


def _show_end_user_address(value: bytes) -> str:
    address = v1.EndUserAddress.parse(value)
    if address is None or len(value) != len(address.encode()):
        raise ValueError
    name = {number: name for name, number in v1.PDP_TYPES.items()}[address.pdp_type]
    return _addresses(address.ipv4, address.ipv6) or f"dynamic {name}"


def _parse_end_user_address(text: str) -> bytes:
    name, ipv4, ipv6 = _asked_for(text)
    return v1.EndUserAddress(v1.IETF, v1.PDP_TYPES[name], ipv4, ipv6).encode()


def _show_paa(value: bytes) -> str:
    if (paa := v2.Paa.parse(value)) is None:
        raise ValueError
    return _addresses(paa.ipv4, paa.ipv6) or f"dynamic {_PDN_TYPES[paa.pdn_type]}"


def _parse_paa(text: str) -> bytes:
    name, ipv4, ipv6 = _asked_for(text)
    return v2.Paa(v2.PDN_TYPES[name], ipv4, ipv6).ie().value


def _show_f_teid(value: bytes) -> str:
    if (end := v2.FTeid.parse(value)) is None:
        raise ValueError
    name = f" ({_INTERFACES[end.interface]})" if end.interface in _INTERFACES else ""
    addresses = ", ".join(filter(None, map(unpack_address, (end.ipv4, end.ipv6))))
    return f"interface {end.interface}{name}, TEID 0x{end.teid:08X} at {addresses}"


def _parse_f_teid(text: str) -> bytes:
    interface, teid, address = (word.strip() for word in text.split(","))
    if not 0 <= _whole(interface) < 64:
        raise ValueError
    return v2.FTeid.at(_whole(interface), _whole(teid), str(ip_address(address))).ie().value


def _pfcp_end(value: bytes, flag_octets: int) -> str:
    if (end := pfcp.tunnel_end(value, flag_octets)) is None:
        raise ValueError
    return f"TEID 0x{end[0]:08X} at {end[1]}"


def _both_families(packed: bytes) -> str:
    return _fitting(_addresses(packed[: len(packed) % 16], packed[len(packed) % 16 :]))


def _node_id(text: str) -> bytes:
    packed = ip_address(text).packed
    return bytes([len(packed) == 16]) + packed


_PDN_TYPES = {1: "IPv4", 2: "IPv6", 3: "IPv4v6", 4: "Non-IP", 5: "Ethernet"}
_RAT_TYPES = {1: "UTRAN", 2: "GERAN", 3: "WLAN", 4: "GAN", 5: "HSPA Evolution", 6: "E-UTRAN"}
_SELECTION_MODES = {0: "verified", 1: "from the mobile", 2: "from the network"}
_INTERFACES = {
    v2.S1_ENODEB: "S1-U eNodeB",
    v2.S1_SGW: "S1-U SGW",
    v2.S5_SGW_USER: "S5/S8 SGW GTP-U",
    v2.S5_PGW_USER: "S5/S8 PGW GTP-U",
    v2.S5_SGW: "S5/S8 SGW GTP-C",
    v2.S5_PGW: "S5/S8 PGW GTP-C",
    v2.S11_MME: "S11 MME",
    v2.S11_SGW: "S11/S4 SGW",
    v2.S2B_EPDG: "S2b ePDG GTP-C",
    v2.S2B_EPDG_USER: "S2b-U ePDG",
    v2.S2B_PGW: "S2b PGW GTP-C",
    v2.S2B_PGW_USER: "S2b-U PGW",
}
_APN = Notation(lambda value: _fitting(identifiers.apn_name(value)), identifiers.apn, "a name such as internet")
_ADDRESS = Notation(lambda value: _fitting(unpack_address(value)), lambda text: ip_address(text).packed, "an address")
_AMBR = Notation(descriptions.ambr, _rates, "UPLINK/DOWNLINK in kbit/s")
_TYPE_OR_ADDRESS = "IPv4, IPv6, IPv4v6 or an address"
_ID, _OCTET, _BEARER = _number(4, in_hex=True), _number(1), _number(1, mask=0x0F)
_SIDE = _choice({0: "Access", 1: "Core"}, mask=0x0F)

_OF_GTP = {
    "APN": _APN,
    "APN Restriction": _OCTET,
    "Charging ID": _ID,
    "PCO": Notation(descriptions.options),
    "Recovery": _OCTET,
}
_OF_VERSION_1 = _OF_GTP | {
    "APN-AMBR": _AMBR,
    "Cause": _cause(v1_causes.BY_NAME, lambda value: v1_causes.describe(value[0]).removeprefix("cause ")),
    "Charging Gateway Address": _ADDRESS,
    "End User Address": Notation(_show_end_user_address, _parse_end_user_address, _TYPE_OR_ADDRESS),
    "GSN Address": _ADDRESS,
    "IMEI(SV)": _digits(8),
    "IMSI": _digits(8),
    "MS Time Zone": Notation(descriptions.time_zone),
    "MSISDN": _digits(head=b"\x91"),  # an international number
    "NSAPI": _BEARER,
    "QoS Profile": Notation(descriptions.qos_profile),
    "RAI": Notation(descriptions.routeing_area),
    "RAT Type": _choice(_RAT_TYPES),
    "Reordering Required": _choice({0: "no", 1: "yes"}, mask=1, spare=0xFE),
    "Selection Mode": _choice(_SELECTION_MODES, mask=3, spare=0xFC),
    "TEID Control Plane": _ID,
    "TEID Data I": _ID,
    "Teardown Ind": _choice({0: "no", 1: "yes"}, mask=1, spare=0xFE),
    "User Location Information": Notation(descriptions.location_in_v1),
}
_OF_VERSION_0 = {name: notation for name, notation in _OF_VERSION_1.items() if name != "QoS Profile"} | {
    "Flow Label Data I": _number(2, in_hex=True),
    "Flow Label Signalling": _number(2, in_hex=True),
}
_OF_VERSION_2 = _OF_GTP | {
    "AMBR": _AMBR,
    "APCO": Notation(descriptions.options),
    "Bearer QoS": Notation(descriptions.bearer_qos),
    "Cause": _cause(v2_causes.BY_NAME, _v2_cause, tail=b"\0"),
    "EBI": _BEARER,
    "F-TEID": Notation(_show_f_teid, _parse_f_teid, "INTERFACE,TEID,ADDRESS, such as 6,0x1234,192.0.2.1"),
    "IMSI": _digits(),
    "IP Address": _ADDRESS,
    "MEI": _digits(),
    "MSISDN": _digits(),
    "PAA": Notation(_show_paa, _parse_paa, _TYPE_OR_ADDRESS),
    "PDN Type": _choice(_PDN_TYPES, mask=7),
    "PTI": _OCTET,
    "RAT Type": _choice(_RAT_TYPES | {7: "Virtual", 8: "NB-IoT", 9: "LTE-M", 10: "NR"}),
    "Selection Mode": _choice(_SELECTION_MODES, mask=3),
    "Serving Network": Notation(descriptions.network, _network, "MCC-MNC, such as 262-01"),
    "UE Time Zone": Notation(descriptions.time_zone),
    "ULI": Notation(descriptions.location_in_v2),
}
_OF_PFCP = {
    "Cause": _OCTET._replace(show=lambda value: pfcp.describe_cause(value[0]).removeprefix("PFCP cause ")),
    "Destination Interface": _SIDE,
    "F-SEID": Notation(lambda value: f"SEID 0x{value[1:9].hex().upper()} at {_both_families(value[9:])}"),
    "F-TEID": Notation(lambda value: "the UPF chooses" if value[0] & pfcp.CHOOSE else _pfcp_end(value, 1)),
    "FAR ID": _number(4),
    "Network Instance": _APN,
    "Node ID": Notation(lambda value: (_APN if value[0] == 2 else _ADDRESS).show(value[1:]), _node_id, "an address"),
    "Outer Header Creation": Notation(lambda value: _pfcp_end(value, 2)),
    "PDN Type": _choice(_PDN_TYPES, mask=7),
    "PDR ID": _number(2),
    "Precedence": _number(4),
    "QER ID": _number(4),
    "QFI": _OCTET,
    "Recovery Time Stamp": _number(4),
    "Source Interface": _SIDE,
    "UE IP Address": Notation(lambda value: _both_families(value[1:])),
}
_PACKET_NUMBERS = Notation(
    lambda value: _fitting(", ".join(map(str, prime.unpack_numbers(value))) if len(value) % 2 == 0 else ""),
    lambda text: prime.pack_numbers(_whole(number.strip()) for number in text.split(",")),
    "sequence numbers with commas between",
)
_OF_PRIME = {
    "Address of Recommended Node": _ADDRESS,
    "Cause": _cause(prime_causes.BY_NAME, lambda value: prime_causes.describe(value[0]).removeprefix("cause ")),
    "Charging Gateway Address": _ADDRESS,
    "Data Record Packet": Notation(lambda value: str(prime.RecordPacket.parse(value))),
    "Packet Transfer Command": _choice(prime_tables.COMMANDS),
    "Recovery": _OCTET,
    "Requests Responded": _PACKET_NUMBERS,
    "Sequence Numbers of Cancelled Packets": _PACKET_NUMBERS,
    "Sequence Numbers of Released Packets": _PACKET_NUMBERS,
}
_BY_FAMILY = {
    "GTPv0": _OF_VERSION_0,
    "GTPv1": _OF_VERSION_1,
    "GTPv2": _OF_VERSION_2,
    "PFCP": _OF_PFCP,
    "GTP'": _OF_PRIME,
}
_CAUSES = {"GTPv0": v1_causes, "GTPv1": v1_causes, "GTPv2": v2_causes, "GTP'": prime_causes}


def ie_name(message: Message, kind: int) -> str:
    return message.ie_name(kind) if isinstance(message, GtpMessage) else IE_NAMES.get(kind, f"IE {kind}")


def shown(message: Message, element: IE) -> str:
    """In hex, where the IE has no notation or its value does not fit that."""
    if notation := _BY_FAMILY[message.FAMILY].get(ie_name(message, element.type)):
        with suppress(ValueError, LookupError):
            return notation.show(element.value)
    return f"0x{element.value.hex()}" if element.value else "empty"


def parsed(family: str, name: str, text: str) -> bytes:
    """Raises ValueError, which says what the IE takes. Octets in hex after 0x serve for any IE."""
    notation = _BY_FAMILY[family].get(name, Notation(bytes.hex))
    is_hex = text.lower().startswith("0x")
    if text and notation.parse and (notation.is_number or not is_hex):
        with suppress(ValueError, LookupError, OverflowError):
            return notation.parse(text)
    if is_hex or not text or not notation.parse:
        with suppress(ValueError):
            return bytes.fromhex(text[2:] if is_hex else text)
    takes = f"{notation.example}, or octets in hex after 0x" if notation.parse else "whole octets in hex"
    hint = f"; {nearest(text, _CAUSES[family].BY_NAME)}" if name == "Cause" and family in _CAUSES else ""
    raise ValueError(f"{name} takes {takes}, not '{text}'{hint}")
