"""Just enough IP, ICMP and ICMPv6 to read user packets and to write evidence."""

import struct
from typing import NamedTuple

ICMP = 1
TCP = 6
UDP = 17
ICMPV6 = 58
ECHO_REQUEST = {ICMP: 8, ICMPV6: 128}
ECHO_REPLY = {ICMP: 0, ICMPV6: 129}
UNREACHABLE = {ICMP: 3, ICMPV6: 1}
ROUTER_SOLICITATION = 133
ROUTER_ADVERTISEMENT = 134
NEIGHBOUR_SOLICITATION = 135
NEIGHBOUR_ADVERTISEMENT = 136
PREFIX_OPTION = 3
MTU_OPTION = 5
LINK_LOCAL = bytes.fromhex("fe80000000000000")
ALL_NODES = bytes.fromhex("ff02" + "00" * 13 + "01")


class Packet(NamedTuple):
    """An IPv4 or IPv6 packet."""

    source: bytes
    destination: bytes
    protocol: int
    payload: bytes
    hops: int = 64

    @property
    def icmp_type(self) -> int | None:
        return self.payload[0] if self.protocol in ECHO_REPLY and len(self.payload) >= 8 else None

    def encode(self, dscp: int = 0) -> bytes:
        size = len(self.payload)
        if len(self.source) == 16:
            return (
                struct.pack("!IHBB", 6 << 28 | dscp << 22, size, self.protocol, self.hops)
                + self.source
                + self.destination
                + self.payload
            )
        start = struct.pack("!BBHIBB", 0x45, dscp << 2, 20 + size, 0, self.hops, self.protocol)
        addresses = self.source + self.destination
        return start + checksum(start + addresses) + addresses + self.payload

    @property
    def pseudo_header(self) -> bytes:
        """What the checksum of its payload covers besides."""
        if self.protocol == ICMP:
            return b""
        return self.source + self.destination + struct.pack("!HH", self.protocol, len(self.payload))

    def with_checksum(self) -> "Packet":
        """The packet with the checksum of its ICMP, ICMPv6, UDP or TCP payload filled in."""
        at = {UDP: 6, TCP: 16}.get(self.protocol, 2)
        head, tail = self.payload[:at], self.payload[at + 2 :]
        payload = head + checksum(self.pseudo_header + head + tail) + tail
        return Packet(self.source, self.destination, self.protocol, payload, self.hops)

    @property
    def has_right_checksum(self) -> bool:
        """0 and FFFF are the same sum."""
        return sums_up(self.pseudo_header + self.payload)


def sums_up(data: bytes) -> bool:
    return checksum(data) == b"\xff\xff"


def checksum(data: bytes) -> bytes:
    # A ones' complement sum of 16-bit words is the whole number modulo 0xFFFF.
    return (0xFFFF - int.from_bytes(data + b"\0" * (len(data) % 2)) % 0xFFFF).to_bytes(2)


def parse(data: bytes) -> Packet | None:
    if len(data) >= 20 and data[0] >> 4 == 4:
        return Packet(data[12:16], data[16:20], data[9], data[(data[0] & 15) * 4 : int.from_bytes(data[2:4])], data[8])
    if len(data) >= 40 and data[0] >> 4 == 6:
        return Packet(data[8:24], data[24:40], data[6], data[40 : 40 + int.from_bytes(data[4:6])], data[7])
    return None


def claimed_size(data: bytes) -> int | None:
    """What the header says of the packet's size; None unless it is sure to be an IP header."""
    if len(data) >= 20 and 0x45 <= data[0] <= 0x4F and sums_up(data[: (data[0] & 15) * 4]):
        return int.from_bytes(data[2:4])
    if len(data) >= 40 and data[0] >> 4 == 6 and data[6] in (TCP, UDP, ICMPV6):
        return 40 + int.from_bytes(data[4:6])
    return None


def dscp(data: bytes, start: int = 0) -> int:
    is_ipv4 = data[start] >> 4 == 4
    return data[start + 1] >> 2 if is_ipv4 else (data[start] & 15) << 2 | data[start + 1] >> 6


def fragment_field(data: bytes) -> tuple[int, bool]:
    """The offset of an IPv4 packet's payload, and whether more follows."""
    word = int.from_bytes(data[6:8]) if data[:1] < b"\x50" else 0
    return (word & 0x1FFF) * 8, bool(word & 0x2000)


def fragments(packet: Packet, size: int, identifier: int) -> list[bytes]:
    """An IPv4 packet in pieces that each hold `size` octets of its payload, a multiple of 8."""
    pieces = []
    for offset in range(0, len(packet.payload), size):
        whole = packet._replace(payload=packet.payload[offset : offset + size]).encode()
        more = offset + size < len(packet.payload)
        start = whole[:4] + struct.pack("!HH", identifier, more << 13 | offset // 8) + whole[8:10]
        pieces.append(start + checksum(start + whole[12:20]) + whole[12:])
    return pieces


def advertised_prefix(advertisement: Packet) -> bytes:
    return advertised_options(advertisement).get(PREFIX_OPTION, [b""])[0][16:24]


def advertised_options(advertisement: Packet) -> dict[int, list[bytes]]:
    """The options of a Router Advertisement by type, each whole (RFC 4861 4.2)."""
    options: dict[int, list[bytes]] = {}
    rest = advertisement.payload[16:]
    while len(rest) >= 8 and 0 < rest[1] * 8 <= len(rest):
        options.setdefault(rest[0], []).append(rest[: rest[1] * 8])
        rest = rest[rest[1] * 8 :]
    return options
