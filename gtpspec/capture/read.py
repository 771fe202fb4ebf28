"""From packet records to UDP datagrams: link layers, IPv4 and IPv6."""

import struct
from collections import Counter
from collections.abc import Iterator

from gtpspec.capture.fragments import Fragments
from gtpspec.capture.records import Records
from gtpspec.core.addresses import unpack_address
from gtpspec.core.frame import Frame
from gtpspec.protocols.shared.ip import UDP

_TYPED = {1: (12, 14), 113: (14, 16), 276: (0, 20)}  # Ethernet, Linux cooked v1 and v2: protocol field, header size
_UNTYPED = {0: 4, 108: 4, 12: 0, 14: 0, 101: 0, 228: 0, 229: 0}  # BSD loopback and raw IP: header size
_IP_TYPES = (b"\x08\x00", b"\x86\xdd")
_VLAN_TYPES = (b"\x81\x00", b"\x88\xa8", b"\x91\x00")
_MPLS_TYPES = (b"\x88\x47", b"\x88\x48")
_IPV6_OPTIONS, _IPV6_FRAGMENT = (0, 43, 60), 44
_IPV4 = struct.Struct("!BxHHHxB2x4s4s")
_IPV6 = struct.Struct("!4xHBx16s16s")
_UDP = struct.Struct("!HHH")

_Packet = tuple[bytes, bytes, bytes, int]  # source, destination, the UDP octets captured, their size on the wire


class Capture:
    """Iterates once over the UDP datagrams of a file, or of standard input for '-'."""

    def __init__(self, name: str) -> None:
        self.records = Records(name)
        self.fragments = Fragments()
        self.unknown_links: Counter[int] = Counter()

    def __iter__(self) -> Iterator[Frame]:
        for number, time, interface, data, wire in self.records:
            start = self._ip_start(interface.link_type, data)
            if start < 0 or len(data) < start + 20:
                continue
            ip_version = data[start] >> 4
            packet = (
                self._ipv4(data, start, wire, time)
                if ip_version == 4
                else self._ipv6(data, start, wire, time)
                if ip_version == 6
                else None
            )
            if packet is None or len(packet[2]) < 8:
                continue
            source, destination, udp, size = packet
            source_port, destination_port, length = _UDP.unpack_from(udp)
            size = length if 8 <= length <= size else size
            ends = (unpack_address(source) or "", source_port), (unpack_address(destination) or "", destination_port)
            if size <= 0xFFE0:
                yield Frame(number, time, *ends, udp[8:size], size - 8, "", interface.prompted)

    def _ip_start(self, link_type: int, data: bytes) -> int:
        if link_type not in _TYPED:
            if link_type not in _UNTYPED:
                self.unknown_links[link_type] += 1
            return _UNTYPED.get(link_type, -1)
        field, start = _TYPED[link_type]
        kind = data[field : field + 2]
        while kind in _VLAN_TYPES:
            kind, start = data[start + 2 : start + 4], start + 4
        if kind in _MPLS_TYPES:
            while start + 2 < len(data) and not data[start + 2] & 1:
                start += 4
            return start + 4
        return start if kind in _IP_TYPES else -1

    def _ipv4(self, data: bytes, start: int, wire: int, time: float) -> _Packet | None:
        first, total, identifier, fragment, protocol, source, destination = _IPV4.unpack_from(data, start)
        header = (first & 15) * 4
        total = total or max(wire, len(data)) - start  # segmentation offload leaves it 0
        if protocol != UDP or not 20 <= header <= total:
            return None
        payload = data[start + header : start + total]
        if not fragment & 0x3FFF:
            return source, destination, payload, total - header
        key = (source, destination, identifier)
        whole = self.fragments.add(key, time, (fragment & 0x1FFF) * 8, fragment & 0x2000 > 0, payload, total - header)
        return whole and (source, destination, *whole)

    def _ipv6(self, data: bytes, start: int, wire: int, time: float) -> _Packet | None:
        if len(data) < start + 48:
            return None
        size, protocol, source, destination = _IPV6.unpack_from(data, start)
        size = size or max(wire, len(data)) - start - 40
        payload = data[start + 40 : start + 40 + size]
        for _ in range(16):
            if protocol == UDP:
                return source, destination, payload, size
            if len(payload) < 8 or protocol not in (*_IPV6_OPTIONS, _IPV6_FRAGMENT):
                return None
            if protocol == _IPV6_FRAGMENT:
                place, key = int.from_bytes(payload[2:4]), (source, destination, payload[4:8])
                whole = self.fragments.add(key, time, place & ~7, place & 1 > 0, payload[8:], size - 8)
                if whole is None:
                    return None
                protocol, (payload, size) = payload[0], whole
            else:
                skipped = 8 + 8 * payload[1]
                protocol, payload, size = payload[0], payload[skipped:], size - skipped
        return None
