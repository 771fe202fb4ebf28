"""The kinds of user packet that the sweep sends, as one table."""

import struct
from collections.abc import Callable
from enum import Enum, auto
from functools import partial
from typing import NamedTuple

from gtpspec.core.addresses import pack_address
from gtpspec.protocols import ports
from gtpspec.protocols.shared import ip, packets

_HOP_BY_HOP, _IGMP, _ROUTING, _FRAGMENT, _GRE, _ESP, _NO_NEXT_HEADER, _DESTINATION_OPTIONS = (
    0,
    2,
    43,
    44,
    47,
    50,
    59,
    60,
)
_PADDING = bytes.fromhex("0104 00000000")  # fills an IPv6 options header of 8 octets


class Nature(Enum):
    """What may become of a packet on its way."""

    ORDINARY = auto()  # any router carries it
    UNUSUAL = auto()  # it is valid, but filters often drop it
    ON_LINK = auto()  # it is for the link between the mobile and its gateway
    MALFORMED = auto()


class Ends(NamedTuple):
    """What a packet is made from, in its own IP version."""

    source: bytes
    destination: bytes
    link_local: bytes  # the sender's
    port: int  # an ephemeral one, which also serves to identify fragments
    token: bytes


class UserPacket(NamedTuple):
    """A row of the table. A packet in fragments takes several T-PDUs."""

    ip_version: int
    nature: Nature
    build: Callable[[Ends], bytes | list[bytes]]
    only: str = ""  # the way that it goes, `up` or `down`, where it has one

    def t_pdus(self, ends: Ends) -> list[bytes]:
        built = self.build(ends)
        return built if isinstance(built, list) else [built]


def _ping(ends: Ends, size: int = 0) -> bytes:
    return packets.ping(ends.source, ends.destination, ends.token, size)


def _parsed(data: bytes) -> ip.Packet:
    packet = ip.parse(data)
    assert packet is not None
    return packet


def _raw(ends: Ends, protocol: int, payload: bytes, hops: int = 64) -> bytes:
    return ip.Packet(ends.source, ends.destination, protocol, payload, hops).encode()


def _summed(ends: Ends, protocol: int, payload: bytes, hops: int = 64) -> bytes:
    return ip.Packet(ends.source, ends.destination, protocol, payload, hops).with_checksum().encode()


def _udp(ends: Ends, port: int, data: bytes | None = None, hops: int = 64) -> bytes:
    data = ends.token if data is None else data
    return _summed(ends, ip.UDP, struct.pack("!4H", ends.port, port, 8 + len(data), 0) + data, hops)


def _syn(ends: Ends, port: int) -> bytes:
    """The token is in an option for experiments (RFC 4727)."""
    options = bytes([253, 2 + len(ends.token)]) + ends.token + b"\1\0"
    header = struct.pack("!HHIIBBHHH", ends.port, port, 0x1A2B3C4D, 0, 5 + len(options) // 4 << 4, 0x02, 1024, 0, 0)
    return _summed(ends, ip.TCP, header + options)


def _path_check(ends: Ends, port: int) -> bytes:
    """A node that takes it for one of its own only answers it. The token is in a vendor's IE."""
    if port == ports.PFCP:
        body = bytes.fromhex("5a17c3 00  0060 0004 e9a1b2c3  8001 0012 7ed9") + ends.token
        return _udp(ends._replace(port=port), port, b"\x20\x01" + len(body).to_bytes(2) + body)
    body = bytes.fromhex("5a17 0000  ff 0012 7ed9") + ends.token
    return _udp(ends._replace(port=port), port, b"\x32\x01" + len(body).to_bytes(2) + bytes(4) + body)


def _unreachable(ends: Ends) -> bytes:
    quoted = _udp(ends._replace(source=ends.destination, destination=ends.source), 33434)
    protocol, head = (ip.ICMP, b"\3\3") if len(ends.source) == 4 else (ip.ICMPV6, b"\1\4")
    return _summed(ends, protocol, head + bytes(6) + quoted)


def _to(ends: Ends, address: str, source: bytes = b"") -> Ends:
    return ends._replace(source=source or ends.source, destination=pack_address(address))


def _on_link(ends: Ends, address: str) -> Ends:
    return _to(ends, address, ends.link_local)


def _changed(data: bytes, offset: int, octets: bytes) -> bytes:
    """An IPv4 header gets its checksum made good."""
    data = data[:offset] + octets + data[offset + len(octets) :]
    size = max(20, (data[0] & 15) * 4)
    return data[:10] + ip.checksum(data[:10] + data[12:size]) + data[12:] if data[0] >> 4 == 4 else data


def _with_options(ends: Ends, options: bytes, data: bytes = b"") -> bytes:
    data = data or _ping(ends)
    start = bytes([0x45 + len(options) // 4, 0]) + (len(data) + len(options)).to_bytes(2)
    return _changed(data[:20] + options + data[20:], 0, start)


def _behind(data: bytes, *headers: tuple[int, bytes]) -> bytes:
    """An IPv6 packet with extension headers, each given by its type and what follows its first two octets."""
    packet = _parsed(data)
    for kind, content in reversed(headers):
        header = bytes([packet.protocol, (len(content) + 2) // 8 - 1]) + content
        packet = packet._replace(protocol=kind, payload=header + packet.payload)
    return packet.encode()


def _fragment(ends: Ends, protocol: int, part: bytes, offset: int, more: bool) -> bytes:
    if len(ends.source) == 4:
        return _changed(_raw(ends, protocol, part), 4, struct.pack("!HH", ends.port, more << 13 | offset // 8))
    return _raw(ends, _FRAGMENT, struct.pack("!BxHI", protocol, offset | more, ends.port) + part)


def _fragments(ends: Ends, data: bytes = b"") -> list[bytes]:
    packet = _parsed(data or _ping(ends, 700))
    size = len(packet.payload)
    return [
        _fragment(ends, packet.protocol, packet.payload[at : at + 256], at, at + 256 < size)
        for at in range(0, size, 256)
    ]


def _dhcp(ends: Ends, is_offer: bool) -> bytes:
    """The token is the server's name."""
    fixed = bytes([1 + is_offer, 1, 6, 0]) + ends.token[-4:] + b"\0\0\x80\0" + bytes(16) + b"\2" + ends.token[-5:]
    message = (fixed.ljust(44, b"\0") + ends.token).ljust(236, b"\0") + bytes(
        [99, 130, 83, 99, 53, 1, 1 + is_offer, 255]
    )
    ends = _to(ends, "255.255.255.255", b"" if is_offer else bytes(4))._replace(port=68 - is_offer)
    return _udp(ends, 67 + is_offer, message)


def _dhcpv6(ends: Ends, kind: int, options: bytes) -> bytes:
    """The token is the client's identifier."""
    client = struct.pack("!3H", 1, 2 + len(ends.token), 4) + ends.token
    message = bytes([kind]) + ends.token[-3:] + client + bytes.fromhex("0008 0002 0000") + options
    return _udp(_on_link(ends, "ff02::1:2")._replace(port=546), 547, message, hops=1)


def _discovery(ends: Ends, kind: int, body: bytes) -> bytes:
    """Of RFC 4861, with the token in a Nonce option (RFC 3971), which a node that does not know it skips."""
    return _summed(ends, ip.ICMPV6, bytes([kind, 0, 0, 0]) + body + b"\x0e\3" + ends.token + bytes(6), 255)


def _advertisement(ends: Ends) -> bytes:
    prefix = bytes.fromhex("0304 4040 ffffffff ffffffff 00000000") + ends.destination[:8] + bytes(8)
    return _discovery(
        _on_link(ends, "ff02::1"), ip.ROUTER_ADVERTISEMENT, bytes.fromhex("4000 fd20") + bytes(8) + prefix
    )


def _listener_report(ends: Ends) -> bytes:
    report = bytes.fromhex("8f00 0000 0000 0001  0404 0000") + pack_address("ff02::fb") + ends.token
    return _behind(
        _summed(_on_link(ends, "ff02::16"), ip.ICMPV6, report, 1), (_HOP_BY_HOP, bytes.fromhex("0502 0000 0100"))
    )


def _membership_report(ends: Ends) -> bytes:
    record = bytes.fromhex("0000 0001  0404 0000 e00000fb") + ends.token
    report = b"\x22\0" + ip.checksum(b"\x22\0" + record) + record
    return _with_options(ends, bytes.fromhex("9404 0000"), _raw(_to(ends, "224.0.0.22"), _IGMP, report, 1))


ORDINARY, UNUSUAL, ON_LINK, MALFORMED = Nature
_Build = Callable[[Ends], bytes | list[bytes]]

_IN_EITHER_VERSION: dict[str, tuple[Nature, _Build]] = {
    "ping": (ORDINARY, _ping),
    **{f"UDP to port {port}": (ORDINARY, partial(_udp, port=port)) for port in (53, 123, 443, 500, 5060)},
    **{f"TCP SYN to port {port}": (ORDINARY, partial(_syn, port=port)) for port in (53, 80, 443)},
    **{f"UDP to port {p}": (UNUSUAL, partial(_path_check, port=p)) for p in (ports.CONTROL, ports.USER, ports.PFCP)},
    **{f"UDP to port {port}": (UNUSUAL, partial(_udp, port=port)) for port in (0, 67, 547, ports.V0)},
    f"TCP SYN to port {ports.USER}": (UNUSUAL, partial(_syn, port=ports.USER)),
    "UDP with no data": (UNUSUAL, lambda e: _udp(e, 9, b"")),
    "port unreachable": (UNUSUAL, _unreachable),
    "ESP": (UNUSUAL, lambda e: _raw(e, _ESP, bytes.fromhex("5a17c3e9 00000001") + e.token)),
    "GRE": (UNUSUAL, lambda e: _raw(e, _GRE, bytes.fromhex("0000 88b5") + e.token)),
    "protocol 253": (UNUSUAL, lambda e: _raw(e, 253, e.token)),
    "ping with a hop limit of 1": (UNUSUAL, lambda e: _parsed(_ping(e))._replace(hops=1).encode()),
    "ping in fragments": (UNUSUAL, _fragments),
    "ping in fragments with the last first": (UNUSUAL, lambda e: _fragments(e)[::-1]),
    "first fragment alone": (UNUSUAL, lambda e: _fragments(e, _udp(e, 9, e.token + bytes(600)))[0]),
    "middle fragment alone": (UNUSUAL, lambda e: _fragment(e, ip.TCP, e.token, 256, more=True)),
    "last fragment of one octet": (UNUSUAL, lambda e: _fragment(e, ip.UDP, b"\1", 1200, more=False)),
    "fragment that ends beyond 65535": (MALFORMED, lambda e: _fragment(e, ip.UDP, e.token, 65528, more=False)),
    "header alone": (MALFORMED, lambda e: _raw(e, ip.UDP, b"")),
    "UDP header cut short": (MALFORMED, lambda e: _raw(e, ip.UDP, b"\xc0\1\0")),
    "TCP header cut short": (MALFORMED, lambda e: _raw(e, ip.TCP, b"\xc0\1\0\x50\0")),
    "ICMP with no header": (MALFORMED, lambda e: _raw(e, _parsed(_ping(e)).protocol, b"")),
    "ping cut in its data": (MALFORMED, lambda e: _ping(e, 600)[:80]),
    "ping cut in its addresses": (MALFORMED, lambda e: _ping(e)[:18]),
    "ping cut to one octet": (MALFORMED, lambda e: _ping(e)[:1]),
    "ping with octets behind it": (MALFORMED, lambda e: _ping(e) + b"\xa5" * 7),
}
_IPV4: dict[str, tuple[Nature, _Build]] = {
    "ping with Record Route": (UNUSUAL, lambda e: _with_options(e, bytes([7, 39, 4]) + bytes(37))),
    "UDP with Router Alert": (UNUSUAL, lambda e: _with_options(e, bytes.fromhex("9404 0000"), _udp(e, 9))),
    "link-local ping": (ON_LINK, lambda e: _ping(_on_link(e, "169.254.90.23"))),
    "ping to all hosts": (ON_LINK, lambda e: _ping(_to(e, "224.0.0.1"))),
    "broadcast": (ON_LINK, lambda e: _udp(_to(e, "255.255.255.255"), 9, hops=1)),
    "multicast DNS": (ON_LINK, lambda e: _udp(_to(e, "224.0.0.251"), 5353, hops=1)),
    "IGMP report": (ON_LINK, _membership_report),
    "DHCP Discover": (ON_LINK, partial(_dhcp, is_offer=False)),
    "DHCP Offer": (ON_LINK, partial(_dhcp, is_offer=True)),
    "option of length 0": (MALFORMED, lambda e: _with_options(e, bytes([7, 0, 0, 0]))),
    "header length of 0": (MALFORMED, lambda e: _changed(_udp(e, 9), 0, b"\x40")),
    "header length beyond its end": (MALFORMED, lambda e: _changed(_udp(e, 9), 0, b"\x4f")),
    "total length of 0": (MALFORMED, lambda e: _changed(_udp(e, 9), 2, bytes(2))),
}
_IPV6: dict[str, tuple[Nature, _Build]] = {
    "ping behind hop-by-hop options": (UNUSUAL, lambda e: _behind(_ping(e), (_HOP_BY_HOP, _PADDING))),
    "UDP behind destination options": (UNUSUAL, lambda e: _behind(_udp(e, 9), (_DESTINATION_OPTIONS, _PADDING))),
    "TCP SYN behind three extension headers": (
        UNUSUAL,
        lambda e: _behind(
            _syn(e, 80), (_HOP_BY_HOP, _PADDING), (_ROUTING, b"\xfd" + bytes(5)), (_DESTINATION_OPTIONS, _PADDING)
        ),
    ),
    "ping in an atomic fragment": (UNUSUAL, lambda e: _fragment(e, ip.ICMPV6, _parsed(_ping(e)).payload, 0, False)),
    "no next header": (UNUSUAL, lambda e: _raw(e, _NO_NEXT_HEADER, b"")),
    "link-local ping": (ON_LINK, lambda e: _ping(_on_link(e, "fe80::5a17"))),
    "ping to all nodes": (ON_LINK, lambda e: _ping(_on_link(e, "ff02::1"))),
    "multicast DNS": (ON_LINK, lambda e: _udp(_on_link(e, "ff02::fb"), 5353, hops=1)),
    "MLD report": (ON_LINK, _listener_report),
    "Router Solicitation": (ON_LINK, lambda e: _discovery(_on_link(e, "ff02::2"), ip.ROUTER_SOLICITATION, bytes(4))),
    "Router Solicitation from no address": (ON_LINK, lambda e: packets.router_solicitation("::")),
    "Router Advertisement": (ON_LINK, _advertisement),
    "Neighbour Solicitation": (
        ON_LINK,
        lambda e: _discovery(_on_link(e, "fe80::1"), ip.NEIGHBOUR_SOLICITATION, bytes(4) + pack_address("fe80::1")),
    ),
    "duplicate address detection": (ON_LINK, lambda e: packets.neighbour_solicitation(bytes(16), e.link_local)),
    "DHCPv6 Solicit for a prefix": (ON_LINK, lambda e: _dhcpv6(e, 1, bytes.fromhex("0019 000c 00000001") + bytes(8))),
    "DHCPv6 Information Request": (ON_LINK, lambda e: _dhcpv6(e, 11, bytes.fromhex("0006 0002 0017"))),
    "extension header cut short": (MALFORMED, lambda e: _raw(e, _HOP_BY_HOP, b"\x11")),
    "extension header beyond its end": (MALFORMED, lambda e: _raw(e, _DESTINATION_OPTIONS, b"\x11\xff" + _PADDING)),
    "payload length of 0": (MALFORMED, lambda e: _changed(_udp(e, 9), 4, bytes(2))),
    "Router Solicitation with an option of length 0": (
        MALFORMED,
        lambda e: _discovery(_on_link(e, "ff02::2"), ip.ROUTER_SOLICITATION, bytes(4) + b"\1" + bytes(7)),
    ),
}
# A gateway's host could take these from a mobile for its own configuration.
_FROM_THE_NETWORK = ("DHCP Offer", "Router Advertisement")

USER_PACKETS = {
    **{
        f"IPv{version} {name}": UserPacket(version, nature, build, "down" if name in _FROM_THE_NETWORK else "")
        for version, own in ((4, _IPV4), (6, _IPV6))
        for name, (nature, build) in (_IN_EITHER_VERSION | own).items()
    },
    "an empty T-PDU": UserPacket(4, MALFORMED, lambda e: b""),
    "IP version 5": UserPacket(4, MALFORMED, lambda e: _changed(_ping(e), 0, b"\x55")),
}
