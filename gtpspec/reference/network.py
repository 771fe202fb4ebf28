"""The make-believe network behind a reference node: every address in it is a host with an echo service."""

import struct

from gtpspec.protocols.shared import ip

ECHO_PORT = 7
PORT_UNREACHABLE = {ip.ICMP: 3, ip.ICMPV6: 4}
RESET_AND_ACK = 0x14
UNFINISHED_PACKETS = 256


class Network:
    """Answers the packets that leave a tunnel."""

    def __init__(self) -> None:
        self._pieces: dict[bytes, dict[int, tuple[bytes, bool]]] = {}

    def put_together(self, data: bytes, packet: ip.Packet) -> ip.Packet | None:
        """The whole packet, once this fragment completes it."""
        offset, more = ip.fragment_field(data)
        if not offset and not more:
            return packet
        if len(self._pieces) > UNFINISHED_PACKETS:
            self._pieces.clear()
        key = data[4:6] + packet.source
        pieces = self._pieces.setdefault(key, {})
        pieces[offset], payload, more = (packet.payload, more), b"", True
        while more:
            piece, more = pieces.get(len(payload), (b"", False))
            if not piece:
                return None
            payload += piece
        del self._pieces[key]
        return packet._replace(payload=payload)

    def reply_to(self, packet: ip.Packet) -> ip.Packet | None:
        protocol, payload = packet.protocol, packet.payload
        if packet.destination[0] >= (0xE0 if len(packet.destination) == 4 else 0xFF):
            return None  # no host listens to multicast or broadcast
        swapped_ports = payload[2:4] + payload[:2]
        if packet.icmp_type is not None and packet.icmp_type == ip.ECHO_REQUEST[protocol]:
            answer = bytes([ip.ECHO_REPLY[protocol]]) + payload[1:]
        elif protocol == ip.UDP and len(payload) >= 8 and int.from_bytes(payload[2:4]) == ECHO_PORT:
            answer = swapped_ports + payload[4:]
        elif protocol == ip.UDP and len(payload) >= 8:
            protocol = ip.ICMP if len(packet.source) == 4 else ip.ICMPV6
            answer = bytes([ip.UNREACHABLE[protocol], PORT_UNREACHABLE[protocol]]) + bytes(6) + packet.encode()[:128]
        elif protocol == ip.TCP and len(payload) >= 20 and payload[13] == 0x02:
            acknowledged = (int.from_bytes(payload[4:8]) + 1) % 2**32
            answer = swapped_ports + struct.pack("!IIBB6x", 0, acknowledged, 5 << 4, RESET_AND_ACK)
        else:
            return None
        return ip.Packet(packet.destination, packet.source, protocol, answer).with_checksum()
