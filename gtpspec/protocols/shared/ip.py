"""Just enough IP, ICMP and ICMPv6 to read user packets and to write evidence."""

import struct
from typing import NamedTuple

ICMP = 1
TCP = 6
UDP = 17
ICMPV6 = 58
ECHO_REQUEST = {ICMP: 8, ICMPV6: 128}
ECHO_REPLY = {ICMP: 0, ICMPV6: 129}
ROUTER_SOLICITATION = 133
ROUTER_ADVERTISEMENT = 134
PREFIX_OPTION = 3
MTU_OPTION = 5
LINK_LOCAL = bytes.fromhex("fe80000000000000")


class Packet(NamedTuple):
    source: bytes
    destination: bytes
    protocol: int
    payload: bytes
    hops: int = 64

    @property
    def icmp_type(self) -> int | None:
        return self.payload[0] if self.protocol in ECHO_REPLY and len(self.payload) >= 8 else None

    def encode(self) -> bytes:
        size = len(self.payload)
        if len(self.source) == 16:
            return (
                struct.pack("!IHBB", 6 << 28, size, self.protocol, self.hops)
                + self.source
                + self.destination
                + self.payload
            )
        start = struct.pack("!BBHIBB", 0x45, 0, 20 + size, 0, self.hops, self.protocol)
        addresses = self.source + self.destination
        return start + checksum(start + addresses) + addresses + self.payload

    def with_checksum(self) -> "Packet":
        """The packet with the checksum of its ICMP, ICMPv6 or UDP payload filled in."""
        at = 6 if self.protocol == UDP else 2
        head, tail = self.payload[:at], self.payload[at + 2 :]
        pseudo = self.source + self.destination + struct.pack("!HH", self.protocol, len(self.payload))
        return self._replace(payload=head + checksum((b"" if self.protocol == ICMP else pseudo) + head + tail) + tail)


def checksum(data: bytes) -> bytes:
    # A ones' complement sum of 16-bit words is the whole number modulo 0xFFFF.
    return (0xFFFF - int.from_bytes(data + b"\0" * (len(data) % 2)) % 0xFFFF).to_bytes(2)


def parse(data: bytes) -> Packet | None:
    if len(data) >= 20 and data[0] >> 4 == 4:
        return Packet(data[12:16], data[16:20], data[9], data[(data[0] & 15) * 4 : int.from_bytes(data[2:4])], data[8])
    if len(data) >= 40 and data[0] >> 4 == 6:
        return Packet(data[8:24], data[24:40], data[6], data[40 : 40 + int.from_bytes(data[4:6])], data[7])
    return None


def advertised_options(advertisement: Packet) -> dict[int, list[bytes]]:
    """The options of a Router Advertisement by type, each whole (RFC 4861 4.2)."""
    options: dict[int, list[bytes]] = {}
    rest = advertisement.payload[16:]
    while len(rest) >= 8 and 0 < rest[1] * 8 <= len(rest):
        options.setdefault(rest[0], []).append(rest[: rest[1] * 8])
        rest = rest[rest[1] * 8 :]
    return options
