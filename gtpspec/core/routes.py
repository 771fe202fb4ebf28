"""What the kernel knows of the way to the node."""

import errno
import ipaddress
import socket

from gtpspec.core.addresses import Endpoint, family, show_endpoint
from gtpspec.errors import NodeError

_IP_MTU = 14
_PRIVATE = [ipaddress.ip_network(net) for net in ("10.0.0.0/8", "172.16.0.0/12", "192.168.0.0/16", "100.64.0.0/10")]


def local_address(host: str) -> str:
    try:
        with socket.socket(family(host), socket.SOCK_DGRAM) as sock:
            sock.connect((host, 9))
            local: str = sock.getsockname()[0]
    except OSError as error:
        raise NodeError(
            f"{host} is unreachable: {error.strerror}. Check the address and this machine's routes"
        ) from None
    # The node holds the well-known ports of its own address.
    return "127.0.0.3" if local == host == "127.0.0.1" else local


def is_loopback(address: str) -> bool:
    return ipaddress.ip_address(address).is_loopback


def path_mtu(host: str) -> int:
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as sock:
        sock.connect((host, 9))
        return sock.getsockopt(socket.IPPROTO_IP, _IP_MTU)


def why_silent(local: str, node: Endpoint, probe: bytes) -> str:
    """The likely cause of silence. Only a connected socket gets to hear of ICMP errors."""
    with socket.socket(family(local), socket.SOCK_DGRAM) as sock:
        try:
            sock.settimeout(0.3)
            sock.bind((local, 0))
            sock.connect(node)
            sock.send(probe)
            size = len(sock.recv(0xFFFF))
            return f"UDP {show_endpoint(node)} is open, but the {size} octets that come back are no valid answer"
        except ConnectionRefusedError:
            return f"nothing listens on UDP {show_endpoint(node)} (ICMP port unreachable). Is the node running there?"
        except OSError as error:
            if error.errno in (errno.EHOSTUNREACH, errno.ENETUNREACH, errno.EINVAL, errno.EPERM):
                return f"{node[0]} cannot be reached from {local}: {error.strerror}"
    return f"the node is down, a firewall drops UDP port {node[1]}, or the node does not know {local} as a peer"


def looks_translated(local: str, host: str) -> bool:
    """Whether the tester has a private IPv4 address, and reaches the node through a router."""
    address = ipaddress.ip_address(local)
    return any(address in network for network in _PRIVATE) and is_behind_a_router(host)


def is_behind_a_router(host: str) -> bool:
    with socket.socket(family(host), socket.SOCK_DGRAM) as sock:
        sock.setsockopt(socket.SOL_SOCKET, socket.SO_DONTROUTE, 1)  # only a neighbour can be reached this way
        return sock.connect_ex((host, 9)) != 0
