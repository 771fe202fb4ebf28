"""Compound values in words. Each function raises ValueError or LookupError for a value that it cannot read."""

from gtpspec.core.addresses import unpack_address
from gtpspec.protocols.shared import ip, pco
from gtpspec.protocols.shared.qos import Qos

_PLMN = 3  # octets
# The parts of a location, each with the fields behind its PLMN and their octets (TS 29.274 8.21).
_LOCATIONS = (
    ("CGI", {"LAC": 2, "CI": 2}),
    ("SAI", {"LAC": 2, "SAC": 2}),
    ("RAI", {"LAC": 2, "RAC": 1, "": 1}),
    ("TAI", {"TAC": 2}),
    ("ECGI", {"ECI": 4}),
    ("LAI", {"LAC": 2}),
    ("macro eNodeB", {"ID": 3}),
    ("extended macro eNodeB", {"ID": 3}),
)
_OPTIONS = {
    pco.IPCP: "IPCP",
    pco.LCP: "LCP",
    pco.PAP: "PAP",
    pco.CHAP: "CHAP",
    pco.DNS_IPV4: "IPv4 DNS",
    pco.DNS_IPV6: "IPv6 DNS",
    pco.LINK_MTU: "link MTU",
    pco.BEARER_CONTROL_MODE: "bearer control mode",
}
_TRAFFIC_CLASSES = {1: "conversational", 2: "streaming", 3: "interactive", 4: "background"}
_IP_PROTOCOLS = {ip.ICMP: "ICMP", ip.ICMPV6: "ICMPv6", ip.UDP: "UDP", ip.TCP: "TCP"}


def _require(value: bytes, size: int) -> None:
    if len(value) < size:
        raise ValueError


def network(value: bytes) -> str:
    _require(value, _PLMN)
    digits = value[:_PLMN][::-1].hex()[::-1]
    return f"{digits[:3]}-{digits[4:]}{digits[3].strip('f')}"


def _place(value: bytes, fields: dict[str, int]) -> str:
    _require(value, _PLMN + sum(fields.values()))
    words, offset = [network(value)], _PLMN
    for name, size in fields.items():
        words += [f"{name} {int.from_bytes(value[offset : offset + size])}"] if name else []
        offset += size
    return " ".join(words)


def routeing_area(value: bytes) -> str:
    return _place(value, {"LAC": 2, "RAC": 1})


def location_in_v1(value: bytes) -> str:
    name, fields = _LOCATIONS[:3][value[0]]
    return f"{name} {_place(value[1:], fields)}"


def location_in_v2(value: bytes) -> str:
    parts, offset = [], 1
    for bit, (name, fields) in enumerate(_LOCATIONS):
        if value[0] >> bit & 1:
            parts.append(f"{name} {_place(value[offset:], fields)}")
            offset += _PLMN + sum(fields.values())
    return ", ".join(parts) or "no location"


def time_zone(value: bytes) -> str:
    hours, quarters = divmod((value[0] & 7) * 10 + (value[0] >> 4), 4)
    saving = f", with {value[1] & 3} h of daylight saving" if value[1] & 3 else ""
    return f"UTC{'-' if value[0] & 8 else '+'}{hours}:{quarters * 15:02}{saving}"


def ambr(value: bytes) -> str:
    _require(value, 8)
    return f"{int.from_bytes(value[:4])}/{int.from_bytes(value[4:8])} kbit/s up/down"


def bearer_qos(value: bytes) -> str:
    _require(value, 22)
    rates = [int.from_bytes(value[offset : offset + 5]) for offset in range(2, 22, 5)]
    priority = value[0] >> 2 & 0x0F
    return f"QCI {value[1]}, ARP {priority}, MBR {rates[0]}/{rates[1]}, GBR {rates[2]}/{rates[3]} kbit/s up/down"


def qos_profile(value: bytes) -> str:
    """The main attributes, and then all octets."""
    found = Qos(value[1:]).values()
    kind = _TRAFFIC_CLASSES[found["traffic class"] or 0]
    rates = "/".join(str(found[f"{way} bit rate"] or "subscribed") for way in ("uplink", "downlink"))
    return f"ARP {value[0]}, {kind}, MBR {rates} kbit/s up/down (0x{value.hex()})"


def options(value: bytes) -> str:
    entries = pco.parse(value)
    if pco.encode(entries) != value:
        raise ValueError
    return ", ".join(map(_option, entries)) or "no options"


def _option(entry: pco.Entry) -> str:
    name, content = _OPTIONS.get(entry.protocol, f"0x{entry.protocol:04X}"), entry.content
    if entry.protocol == pco.IPCP and (packet := pco.Ipcp.parse(content)):
        servers = (packet.options.get(option) for option in (pco.PRIMARY_DNS, pco.SECONDARY_DNS))
        return " ".join([name, *(f"DNS {address}" for address in map(unpack_address, servers) if address)])
    if not content or entry.protocol in (pco.PAP, pco.CHAP):  # credentials are not shown
        return name
    if entry.protocol in (pco.DNS_IPV4, pco.DNS_IPV6):
        return f"{name} {unpack_address(content) or content.hex()}"
    return f"{name} {int.from_bytes(content) if entry.protocol == pco.LINK_MTU else content.hex()}"


def user_packet(data: bytes) -> str:
    if (packet := ip.parse(data)) is None:
        return f"{len(data)} octets that are no IP packet"
    kind = _IP_PROTOCOLS.get(packet.protocol, f"protocol {packet.protocol}")
    if packet.icmp_type is not None:
        echoes = {ip.ECHO_REQUEST[packet.protocol]: "echo request", ip.ECHO_REPLY[packet.protocol]: "echo reply"}
        kind += f" {echoes.get(packet.icmp_type, f'type {packet.icmp_type}')}"
    return f"{kind} from {unpack_address(packet.source)} to {unpack_address(packet.destination)}, {len(data)} octets"
