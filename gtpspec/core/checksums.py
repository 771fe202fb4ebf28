"""Datagrams with a wrong UDP checksum. The kernel drops them, so that a node that sends them would seem silent."""

import socket
import struct
from array import array
from collections import Counter
from contextlib import suppress
from pathlib import Path

from gtpspec.core.addresses import DamagedDatagram, Datagram
from gtpspec.core.table import Table

IN_A_ROW = 3  # a path damages a packet now and then; only a sender damages so many of one size
TRACKED = 4096
REMEMBERED = 256  # datagrams, to know one that comes both ways
_SO_ATTACH_FILTER = 26


class WrongChecksums:
    """Picks out of IPv4 packets those to or from one port whose sender gets the checksum wrong."""

    def __init__(self, port: int) -> None:
        self.port = port
        self._in_a_row: Counter[tuple[bytes, int]] = Counter()
        self._senders: set[bytes] = set()
        self._was_let_in: Table[Datagram, bool] = Table(REMEMBERED)
        self._unchecked: set[str] = set()

    def let_in(self, datagram: Datagram) -> None:
        """Note one that the kernel has delivered."""
        if self.port in (datagram.source[1], datagram.destination[1]):  # no other is ever picked
            self._compare(datagram, was_let_in=True)

    def _compare(self, datagram: Datagram, was_let_in: bool) -> None:
        """On a virtual link the field may hold anything. That shows when a seemingly wrong one is delivered too."""
        if self._was_let_in.get(datagram, was_let_in) != was_let_in:
            self._unchecked.add(datagram.source[0])
        self._was_let_in.put(datagram, was_let_in)

    def pick(self, packet: bytes) -> DamagedDatagram | None:
        source, destination, udp = packet[12:16], packet[16:20], packet[(packet[0] & 15) * 4 :]
        if len(udp) < 8:
            return None
        source_port, destination_port, size, checksum = struct.unpack_from("!4H", udp)
        if self.port not in (source_port, destination_port) or size != len(udp):
            return None
        pseudo_header = _sum(source + destination) + socket.IPPROTO_UDP + size
        is_offloaded = (checksum - pseudo_header) % 0xFFFF == 0  # left to hardware, on a link that has none
        if not checksum or is_offloaded or (pseudo_header + _sum(udp)) % 0xFFFF == 0:
            self._in_a_row.pop((source, size), None)
            return None
        if len(self._in_a_row) > TRACKED:
            self._in_a_row.clear()
        self._in_a_row[source, size] += 1
        if self._in_a_row[source, size] >= IN_A_ROW:
            self._senders.add(source)
        ends = (socket.inet_ntoa(source), source_port), (socket.inet_ntoa(destination), destination_port)
        datagram = DamagedDatagram(*ends, udp[8:])
        datagram.checksum = checksum
        self._compare(datagram, was_let_in=False)
        return datagram if source in self._senders and datagram.source[0] not in self._unchecked else None


def _sum(octets: bytes) -> int:
    return int.from_bytes(octets + bytes(len(octets) % 2)) % 0xFFFF


def raw_socket(address: str, port: int) -> socket.socket | None:
    """A socket that gets the UDP of one port for an IPv4 address, unchecked. None without the right to open one."""
    try:
        sock = socket.socket(socket.AF_INET, socket.SOCK_RAW, socket.IPPROTO_UDP)
    except OSError:
        return None
    sock.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1 << 20)
    sock.setblocking(False)
    with suppress(OSError):  # the filter only saves time
        _filter_by_port(sock, port)
    sock.bind((address, 0))
    return sock


def _filter_by_port(sock: socket.socket, port: int) -> None:
    """Linux's classic BPF: code, jump if true, jump if false, operand."""
    program = (
        (0xB1, 0, 0, 0),  # X = the size of the IP header
        (0x48, 0, 0, 0),  # load the source port
        (0x15, 2, 0, port),
        (0x48, 0, 0, 2),  # load the destination port
        (0x15, 0, 1, port),
        (0x06, 0, 0, 0xFFFF),  # keep
        (0x06, 0, 0, 0),  # drop
    )
    code = array("B", b"".join(struct.pack("HBBI", *instruction) for instruction in program))
    sock.setsockopt(socket.SOL_SOCKET, _SO_ATTACH_FILTER, struct.pack("HP", len(program), code.buffer_info()[0]))


def dropped_by_the_kernel() -> int:
    """How many datagrams this machine has dropped for their checksum, whoever they were for."""
    with suppress(OSError, ValueError):
        lines = Path("/proc/thread-self/net/snmp").read_text().splitlines()
        names, values = (line.split() for line in lines if line.startswith("Udp:"))
        return int(values[names.index("InCsumErrors")])
    return 0


def why_unheard(dropped_before: int) -> str:
    if dropped_by_the_kernel() - dropped_before < IN_A_ROW:
        return ""
    return (
        "this machine is dropping datagrams that have a wrong UDP checksum, and they may be the node's. "
        "With root or CAP_NET_RAW, the tester hears those of GTP-U"
    )
