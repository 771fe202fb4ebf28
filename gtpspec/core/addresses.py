"""Addresses and datagrams."""

import socket
from functools import lru_cache
from typing import NamedTuple

Endpoint = tuple[str, int]


class Datagram(NamedTuple):
    """A UDP payload with its two ends."""

    source: Endpoint
    destination: Endpoint
    data: bytes


class DamagedDatagram(Datagram):
    """One whose UDP checksum is wrong."""

    checksum: int


class MarkedDatagram(Datagram):
    """One whose IP header has a DSCP other than 0."""

    dscp = 0


def marked(datagram: Datagram, dscp: int) -> Datagram:
    if not dscp:
        return datagram
    copy = MarkedDatagram(*datagram)
    copy.dscp = dscp
    return copy


def dscp_of(datagram: Datagram) -> int:
    return datagram.dscp if isinstance(datagram, MarkedDatagram) else 0


def family(address: str) -> socket.AddressFamily:
    return socket.AF_INET6 if ":" in address else socket.AF_INET


@lru_cache(maxsize=4096)
def pack_address(address: str) -> bytes:
    return socket.inet_pton(family(address), address)


@lru_cache(maxsize=4096)
def unpack_address(octets: bytes | None) -> str | None:
    """The address in text, or None when the octets are neither an IPv4 nor an IPv6 address."""
    if octets is None or len(octets) not in (4, 16):
        return None
    return socket.inet_ntop(socket.AF_INET if len(octets) == 4 else socket.AF_INET6, octets)


def show_endpoint(endpoint: Endpoint) -> str:
    address, port = endpoint
    return f"[{address}]:{port}" if ":" in address else f"{address}:{port}"
