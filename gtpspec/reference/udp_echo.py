"""A UDP echo service (RFC 862), for labs that bar ICMP behind the node."""

import socket
from contextlib import suppress

from gtpspec.core.addresses import Endpoint, family

FIRST_CLIENT_PORT = 1024


def bind(local: Endpoint) -> socket.socket:
    sock = socket.socket(family(local[0]), socket.SOCK_DGRAM)
    try:
        sock.bind(local)
    except OSError:
        sock.close()
        raise
    return sock


def serve(sock: socket.socket) -> None:
    own_port = sock.getsockname()[1]
    while True:
        with suppress(OSError):
            data, source = sock.recvfrom(0xFFFF)
            if source[1] >= FIRST_CLIENT_PORT and source[1] != own_port:  # two services would echo each other for ever
                sock.sendto(data, source)
