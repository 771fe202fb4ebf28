"""Puts a reference node on real sockets."""

import selectors
import socket
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import partial

from gtpspec.core.addresses import Datagram, Endpoint, dscp_of, family
from gtpspec.protocols.ports import V0
from gtpspec.reference.node import Node

TICK_SECONDS = 0.01


class Observer:
    """Is shown all that the node receives and sends. This one ignores it."""

    def see(self, datagram: Datagram) -> None:
        pass

    def tick(self) -> None:
        pass


class Server:
    """Binds the node's ports, or raises OSError, and serves them from one thread."""

    def __init__(self, node: Node) -> None:
        self.node = node
        self.observer = Observer()
        self.lock = threading.RLock()  # held while the node runs; take it to call the node from outside
        self._selector = selectors.DefaultSelector()
        self._sockets: dict[Endpoint, socket.socket] = {}
        self._streams: dict[Endpoint, socket.socket] = {}
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self.serve, daemon=True)
        node.transmit = self._transmit
        try:
            for endpoint in node.endpoints():
                self._sockets[endpoint] = self._bind(endpoint, socket.SOCK_DGRAM, self._read_datagram)
                if endpoint[1] == V0:  # 09.60 9.2; GTP' has the same port
                    self._bind(endpoint, socket.SOCK_STREAM, self._accept).listen()
        except OSError:
            self._close()
            raise

    def start(self) -> "Server":
        self._thread.start()
        return self

    def interrupt(self) -> None:
        """Makes `serve` return. A signal handler may call it."""
        self._stopping.set()

    def stop(self) -> None:
        self._stopping.set()
        if self._thread.is_alive():
            self._thread.join()
        self._close()

    def serve(self) -> None:
        while not self._stopping.is_set():
            ready = self._selector.select(TICK_SECONDS)
            with self.lock:
                for key, _ in ready:
                    with suppress(OSError):
                        key.data()
                self.node.tick(self.node.clock())
                self.observer.tick()

    def _bind(self, local: Endpoint, kind: int, reader: Callable[[socket.socket, Endpoint], None]) -> socket.socket:
        sock = socket.socket(family(local[0]), kind)
        self._selector.register(sock, selectors.EVENT_READ, partial(reader, sock, local))
        sock.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, kind == socket.SOCK_STREAM)
        sock.setblocking(False)
        sock.bind(local)
        return sock

    def _read_datagram(self, sock: socket.socket, local: Endpoint) -> None:
        data, source = sock.recvfrom(0xFFFF)
        self._receive(Datagram(source[:2], local, data))

    def _accept(self, listener: socket.socket, local: Endpoint) -> None:
        stream, peer = listener.accept()
        self._streams[peer[:2]] = stream
        self._selector.register(stream, selectors.EVENT_READ, partial(self._read_stream, peer[:2], local, bytearray()))

    def _read_stream(self, peer: Endpoint, local: Endpoint, buffer: bytearray) -> None:
        stream, data = self._streams[peer], b""
        with suppress(OSError):
            data = stream.recv(0xFFFF)
        if not data:
            self._selector.unregister(self._streams.pop(peer))
            stream.close()
        buffer += data
        for message in self.node.take_from_stream(buffer):
            self._receive(Datagram(peer, local, message))

    def _receive(self, datagram: Datagram) -> None:
        self.observer.see(datagram)
        self.node.receive(datagram)

    def _transmit(self, datagram: Datagram) -> None:
        with suppress(OSError):  # an unreachable peer is not the node's failure
            if stream := self._streams.get(datagram.destination):
                stream.sendall(datagram.data)
            elif sock := self._sockets.get(datagram.source):
                sock.sendmsg([datagram.data], _traffic_class(datagram), 0, datagram.destination)
            else:
                return
            self.observer.see(datagram)

    def _close(self) -> None:
        for key in list((self._selector.get_map() or {}).values()):
            if isinstance(key.fileobj, socket.socket):
                key.fileobj.close()
        self._selector.close()


def _traffic_class(datagram: Datagram) -> list[tuple[int, int, bytes]]:
    if not (dscp := dscp_of(datagram)):
        return []
    is_ipv6 = family(datagram.source[0]) == socket.AF_INET6
    level, option = (socket.IPPROTO_IPV6, socket.IPV6_TCLASS) if is_ipv6 else (socket.IPPROTO_IP, socket.IP_TOS)
    return [(level, option, (dscp << 2).to_bytes(4, sys.byteorder))]
