"""User packets and outer fragments. scapy's IP layers would take longer to load than all of these to build."""

import struct

from gtpspec.core.addresses import Endpoint, pack_address
from gtpspec.protocols.shared import ip

UDP_SOURCE_PORT = 47_123
ALL_ROUTERS = pack_address("ff02::2")
_SOLICITED_NODES = pack_address("ff02::1:ff00:0")
_PATTERN = bytes(range(1, 252))


def ping(source: bytes, destination: bytes, token: bytes, size: int = 0, udp_port: int = 0) -> bytes:
    """An ICMP echo request, or a datagram for a UDP echo service, that carries the token and has `size` octets."""
    headers = 28 if len(source) == 4 else 48
    data = token + _filler(size - headers - len(token))
    if udp_port:
        header = struct.pack("!4H", UDP_SOURCE_PORT, udp_port, 8 + len(data), 0)
        return ip.Packet(source, destination, ip.UDP, header + data).with_checksum().encode()
    echo = _echo_header(len(source)) + data
    return ip.Packet(source, destination, ip.ICMP if len(source) == 4 else ip.ICMPV6, echo).with_checksum().encode()


def datagram(source: bytes, destination: bytes, ports: tuple[int, int], size: int) -> bytes:
    data = _filler(size - (28 if len(source) == 4 else 48))
    header = struct.pack("!4H", *ports, 8 + len(data), 0)
    return ip.Packet(source, destination, ip.UDP, header + data).with_checksum().encode()


def syn(source: bytes, destination: bytes, ports: tuple[int, int]) -> bytes:
    header = struct.pack("!HHIIBBHHH", *ports, 0x1A2B3C4D, 0, 5 << 4, 0x02, 1024, 0, 0)
    return ip.Packet(source, destination, ip.TCP, header).with_checksum().encode()


def _echo_header(address_size: int) -> bytes:
    return bytes([ip.ECHO_REQUEST[ip.ICMP if address_size == 4 else ip.ICMPV6], 0, 0, 0]) + bytes.fromhex("6774 7031")


def _filler(size: int) -> bytes:
    return (_PATTERN * (size // 251 + 1))[:size] if size > 0 else b""


def router_solicitation(source: str) -> bytes:
    solicitation = bytes([ip.ROUTER_SOLICITATION]) + bytes(7)
    return ip.Packet(pack_address(source), ALL_ROUTERS, ip.ICMPV6, solicitation, 255).with_checksum().encode()


def neighbour_solicitation(source: bytes, target: bytes, is_unicast: bool = False) -> bytes:
    solicitation = bytes([ip.NEIGHBOUR_SOLICITATION]) + bytes(7) + target
    destination = target if is_unicast else _SOLICITED_NODES[:13] + target[13:]
    return ip.Packet(source, destination, ip.ICMPV6, solicitation, 255).with_checksum().encode()


def fragments(source: Endpoint, destination: Endpoint, data: bytes, identifier: int) -> list[bytes]:
    udp = struct.pack("!4H", source[1], destination[1], 8 + len(data), 0) + data
    packet = ip.Packet(pack_address(source[0]), pack_address(destination[0]), ip.UDP, udp)
    return ip.fragments(packet.with_checksum(), 600, identifier)
