"""From a packet record to its UDP datagram, through IPv4, IPv6 and any tunnels around it; or to its TCP segment."""

import struct
from collections import Counter
from collections.abc import Collection, Sequence

from gtpspec.capture import links, tunnels
from gtpspec.capture.fragments import Fragments
from gtpspec.capture.records import Interface
from gtpspec.capture.streams import Streams
from gtpspec.capture.unread import (
    CUT,
    DEPTH_LIMIT,
    ENCRYPTED,
    MALFORMED,
    STREAM,
    TOO_DEEP,
    UNKNOWN,
    UNKNOWN_LINK,
    Unread,
)
from gtpspec.core.addresses import unpack_address
from gtpspec.core.frame import Frame
from gtpspec.protocols.shared.ip import TCP, UDP, dscp

EXAMPLE_LIMIT = 5
LONGEST_DATAGRAM = 0xFFE0
_IPV6_OPTIONS, _IPV6_FRAGMENT, _ESP, _AH = (0, 43, 60), 44, 50, 51
_FOLLOWED = {UDP, _AH, *tunnels.BY_PROTOCOL}
# ICMP, IGMP, TCP on other ports, RSVP, ICMPv6, no next header, EIGRP, OSPF, PIM, VRRP, SCTP
_CARRY_NO_GTP = {1, 2, 6, 46, 58, 59, 88, 89, 103, 112, 132}
_IPV4 = struct.Struct("!BxHHHxB2x4s4s")
_IPV6 = struct.Struct("!4xHBx16s16s")
_PORTS = struct.Struct("!HH")
_UDP = struct.Struct("!HHHxx")

_Packet = tuple[bytes, bytes, int, bytes, int]  # source, destination, protocol, payload captured, its size on the wire


class Datagrams:
    """Accounts for every record: it gives a datagram, is a fragment or a segment, is other traffic or is unread."""

    def __init__(self, gtp_ports: Collection[int]) -> None:
        self.fragments = Fragments()
        self.streams = Streams()
        self.not_udp = 0
        self.unread: Counter[str] = Counter()
        self.examples: dict[str, list[str]] = {}  # by reason: what was met
        self.first_unread: dict[str, int] = {}  # by reason: the frame
        self.unknown_links: Counter[int] = Counter()
        self.opens_tunnels = True
        self._gtp_ports = frozenset(gtp_ports)

    def take(self, number: int, time: float, interface: Interface, data: bytes, wire: int) -> Sequence[Frame]:
        """One datagram at most, or each message that a TCP segment completes."""
        try:
            return self._datagram(number, time, interface, data, max(wire, len(data)))
        except Unread as unread:
            self._count(number, unread.reason, unread.what)
        except (IndexError, struct.error):
            self._count(number, CUT, "")
        return ()

    def _count(self, number: int, reason: str, what: str) -> None:
        self.unread[reason] += 1
        self.first_unread.setdefault(reason, number)
        examples = self.examples.setdefault(reason, [])
        if what and what not in examples and len(examples) < EXAMPLE_LIMIT:
            examples.append(what)

    def _datagram(self, number: int, time: float, interface: Interface, data: bytes, size: int) -> Sequence[Frame]:
        if interface.link_type not in links.LINKS:
            self.unknown_links[interface.link_type] += 1
            raise Unread(UNKNOWN_LINK, str(interface.link_type))
        field, offset = links.LINKS[interface.link_type]
        kind = links.IPV4 if field is None else data[field] << 8 | data[field + 1]
        for depth in range(DEPTH_LIMIT + 1):
            start = offset if kind == links.IPV4 else links.ip_start(kind, data, offset)
            if start is None:
                self.not_udp += 1
                return ()
            packet = (self._ipv4 if data[start] >> 4 == 4 else self._ipv6)(data, start, size, time)
            if packet is None:
                return ()
            marking = dscp(data, start)
            source, destination, protocol, data, size = packet
            if protocol == TCP:
                return self._messages_in(number, time, packet)
            if protocol != UDP:
                kind, offset = tunnels.BY_PROTOCOL[protocol](data)
                continue
            source_port, port, length = _UDP.unpack_from(data)
            # A mirror that truncates may correct the IP header and leave the UDP header as it was.
            size = length if length >= 8 and (length <= size or depth) else size
            data, size = data[8:size], size - 8
            if port not in self._gtp_ports and (tunnel := self._tunnel(source_port, port, data)):
                kind, offset = tunnel(data)
                continue
            if size + 8 > LONGEST_DATAGRAM:
                raise Unread(MALFORMED)
            ends = (unpack_address(source) or "", source_port), (unpack_address(destination) or "", port)
            return (Frame(number, time, *ends, data, size, "", interface.prompted, dscp=marking),)
        raise Unread(TOO_DEEP)

    def _messages_in(self, number: int, time: float, packet: _Packet) -> list[Frame]:
        source, destination, _, segment, size = packet
        source_port, port = _PORTS.unpack_from(segment)
        ends = (unpack_address(source) or "", source_port), (unpack_address(destination) or "", port)
        messages, has_lost = self.streams.take(ends, segment, size)
        fitting = [data for data in messages if len(data) + 8 <= LONGEST_DATAGRAM]  # evidence holds them as datagrams
        if has_lost or fitting != messages:
            self._count(number, STREAM, "")
        return [Frame(number, time, *ends, data, len(data)) for data in fitting]

    def _is_followed(self, protocol: int, data: bytes, start: int = 0) -> bool:
        if protocol != TCP:
            return protocol in _FOLLOWED
        return len(data) >= start + _PORTS.size and not self._gtp_ports.isdisjoint(_PORTS.unpack_from(data, start))

    def _tunnel(self, source_port: int, port: int, data: bytes) -> tunnels.Reader | None:
        # A GTP reply may go to any port, and a tunnel may come from any. GTP never starts with four zero bits.
        if not self.opens_tunnels or (source_port in self._gtp_ports and data[:1] >= b"\x10"):
            return None
        return tunnels.in_udp(source_port, port, data)

    def _ipv4(self, data: bytes, start: int, wire: int, time: float) -> _Packet | None:
        first, total, identifier, fragment, protocol, source, destination = _IPV4.unpack_from(data, start)
        header = (first & 15) * 4
        total = total or wire - start  # segmentation offload leaves it 0
        if not self._is_followed(protocol, data, start + header):
            self._leave(protocol)
            return None
        if not 20 <= header <= total:
            raise Unread(MALFORMED)
        payload, size = data[start + header : start + total], total - header
        if fragment & 0x3FFF:
            key = (source, destination, protocol, identifier)
            whole = self.fragments.add(key, time, (fragment & 0x1FFF) * 8, fragment & 0x2000 > 0, payload, size)
            if whole is None:
                return None
            payload, size = whole
        packet = source, destination, protocol, payload, size
        return self._behind_extensions(packet, time) if protocol == _AH else packet

    def _ipv6(self, data: bytes, start: int, wire: int, time: float) -> _Packet | None:
        if data[start] >> 4 != 6:
            raise Unread(MALFORMED)
        size, protocol, source, destination = _IPV6.unpack_from(data, start)
        size = size or wire - start - 40
        payload = data[start + 40 : start + 40 + size]
        return self._behind_extensions((source, destination, protocol, payload, size), time)

    def _behind_extensions(self, packet: _Packet, time: float) -> _Packet | None:
        source, destination, protocol, payload, size = packet
        for _ in range(16):
            if protocol in _IPV6_OPTIONS or protocol == _AH:
                skipped = 8 + (4 if protocol == _AH else 8) * payload[1]
                protocol, payload, size = payload[0], payload[skipped:], size - skipped
            elif protocol == _IPV6_FRAGMENT:
                protocol, place, identifier = struct.unpack_from("!BxHI", payload)
                if protocol in _FOLLOWED or protocol in _IPV6_OPTIONS:
                    key = (source, destination, identifier)
                    whole = self.fragments.add(key, time, place & ~7, place & 1 > 0, payload[8:], size - 8)
                    if whole is None:
                        return None
                    payload, size = whole
            elif self._is_followed(protocol, payload):
                return source, destination, protocol, payload, size
            else:
                self._leave(protocol)
                return None
        raise Unread(MALFORMED)

    def _leave(self, protocol: int) -> None:
        if protocol == _ESP:
            raise Unread(ENCRYPTED, "IPsec")
        if protocol not in _CARRY_NO_GTP:
            raise Unread(UNKNOWN, f"IP protocol {protocol}")
        self.not_udp += 1
