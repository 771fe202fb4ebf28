"""The tester's sockets."""

import errno
import selectors
import socket
import sys
import time
from collections import deque
from collections.abc import Callable, Iterator

from gtpspec.core import checksums
from gtpspec.core.addresses import Datagram, Endpoint, family, marked, show_endpoint
from gtpspec.core.exceptions import NotSent
from gtpspec.core.protocol import Protocol
from gtpspec.errors import NodeError, UsageError

KEPT_PORTS = 200  # one-off ports stay open for late replies, up to this many
BURST = 64  # datagrams taken from one socket at a time, so that a flood cannot hold the tester
_TELL_TRAFFIC_CLASS = {
    socket.AF_INET: (socket.IPPROTO_IP, socket.IP_RECVTOS),
    socket.AF_INET6: (socket.IPPROTO_IPV6, socket.IPV6_RECVTCLASS),
}
_ROOM_FOR_TRAFFIC_CLASS = socket.CMSG_SPACE(4)


class Sockets:
    """The real `Network`."""

    def __init__(self) -> None:
        self._selector = selectors.DefaultSelector()
        self._sockets: dict[Endpoint, socket.socket] = {}
        self._streams: dict[Endpoint, tuple[Protocol, bytearray]] = {}
        self._queued: dict[Endpoint, list[Datagram]] = {}  # behind a message that is half sent
        self._one_off: deque[Endpoint] = deque()
        self._raw: dict[socket.socket, checksums.WrongChecksums] = {}
        self._epoch = time.time() - time.monotonic()

    def now(self) -> float:
        return self._epoch + time.monotonic()

    def bind(self, address: str, port: int = 0, purpose: str = "") -> Endpoint:
        sock = socket.socket(family(address), socket.SOCK_DGRAM)
        try:
            sock.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1 << 20)
            sock.setsockopt(*_TELL_TRAFFIC_CLASS[sock.family], 1)
            sock.bind((address, port))
        except OSError as error:
            sock.close()
            raise _bind_error(error, (address, port), purpose) from None
        return self._register(sock)

    def hear_wrong_checksums(self, address: str, port: int) -> None:
        """Also receive what the kernel drops for its checksum, to or from this port: over IPv4, with CAP_NET_RAW."""
        if family(address) == socket.AF_INET and (sock := checksums.raw_socket(address, port)):
            self._raw[sock] = checksums.WrongChecksums(port)
            self._selector.register(sock, selectors.EVENT_READ, sock)

    def one_off(self, address: str) -> Endpoint:
        if len(self._one_off) >= KEPT_PORTS:
            self._close(self._one_off.popleft())
        self._one_off.append(self.bind(address))
        return self._one_off[-1]

    def connect(self, address: str, remote: str, protocol: Protocol, seconds: float) -> Endpoint:
        """Open a path over TCP, or raise OSError."""
        stream = socket.create_connection((remote, protocol.port), seconds, (address, 0))
        stream.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)  # each write is to be a segment of its own
        local = self._register(stream)
        self._streams[local] = (protocol, bytearray())
        return local

    def disconnect(self, local: Endpoint) -> None:
        """Close the path over TCP that has this end, if there is one."""
        if local in self._streams:
            self._close(local)

    def send_split(self, datagram: Datagram, at: int, between: Callable[[], object]) -> None:
        """Over TCP. What `between` sends on the same path, such as an answer to a greeting, follows the message."""
        self.send(datagram._replace(data=datagram.data[:at]))
        self._queued[datagram.source] = [datagram._replace(data=datagram.data[at:])]
        try:
            between()
        finally:
            queued = self._queued.pop(datagram.source)
        for waiting in queued:
            self.send(waiting)

    def send(self, datagram: Datagram) -> None:
        if datagram.source in self._queued:
            self._queued[datagram.source].append(datagram)
            return
        sock = self._sockets.get(datagram.source)
        if sock is None:
            raise refusal(datagram, OSError(errno.ENOTCONN, "its socket has been closed"))
        try:
            if datagram.source in self._streams:
                sock.sendall(datagram.data)
            else:
                sock.sendto(datagram.data, datagram.destination)
        except OSError as error:
            raise refusal(datagram, error) from None

    def receive(self, seconds: float) -> Iterator[Datagram]:
        for key, _ in self._selector.select(seconds):
            if key.fileobj in self._raw:
                yield from self._read_raw(key.data)
                continue
            local = key.data
            if local in self._streams:
                yield from self._read_stream(local)
                continue
            for _ in range(BURST):
                try:
                    data, ancillary, _, source = self._sockets[local].recvmsg(0xFFFF, _ROOM_FOR_TRAFFIC_CLASS)
                except OSError:
                    break
                traffic_class = int.from_bytes(ancillary[0][2], sys.byteorder) if ancillary else 0
                datagram = marked(Datagram(source[:2], local, data), traffic_class >> 2)
                for wrong in self._raw.values():
                    wrong.let_in(datagram)
                yield datagram

    def close(self) -> None:
        for local in list(self._sockets):
            self._close(local)
        for sock in self._raw:
            sock.close()
        self._selector.close()

    def _read_raw(self, sock: socket.socket) -> Iterator[Datagram]:
        for _ in range(BURST):
            try:
                datagram = self._raw[sock].pick(sock.recv(0xFFFF))
            except OSError:
                break
            if datagram and datagram.destination in self._sockets:
                yield datagram

    def _read_stream(self, local: Endpoint) -> Iterator[Datagram]:
        sock, (protocol, buffer) = self._sockets[local], self._streams[local]
        try:
            remote, data = sock.getpeername()[:2], sock.recv(0xFFFF)
        except OSError:
            data = b""
        if not data:
            self._close(local)
        buffer += data
        for message in protocol.take_from_stream(buffer):
            yield Datagram(remote, local, message[:0xFF00])

    def _register(self, sock: socket.socket) -> Endpoint:
        local: Endpoint = sock.getsockname()[:2]
        sock.setblocking(False)
        self._sockets[local] = sock
        self._selector.register(sock, selectors.EVENT_READ, local)
        return local

    def _close(self, local: Endpoint) -> None:
        sock = self._sockets.pop(local)
        self._streams.pop(local, None)
        self._selector.unregister(sock)
        sock.close()


def refusal(datagram: Datagram, error: OSError) -> NotSent:
    hint = "; a firewall rule on this machine may bar it" if error.errno in (errno.EPERM, errno.EACCES) else ""
    reason = f"the tester could not send to {show_endpoint(datagram.destination)}: {error.strerror}{hint}"
    return NotSent(reason, absent=error.errno in (errno.EAGAIN, errno.ENOBUFS))  # a full queue is worth another try


def _bind_error(error: OSError, local: Endpoint, purpose: str) -> Exception:
    if error.errno == errno.EADDRINUSE:
        return NodeError(
            f"local UDP port {show_endpoint(local)} ({purpose}) is busy, and the node sends there. "
            "Is another run or a GTP node using this address? Stop it, or choose another address with --local"
        )
    if error.errno == errno.EADDRNOTAVAIL:
        return UsageError(f"{local[0]} is not an address of this machine; check --local and the other tester addresses")
    return NodeError(f"cannot listen on {show_endpoint(local)}: {error.strerror}")
