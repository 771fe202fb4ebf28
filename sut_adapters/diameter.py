"""As much of a Diameter server on TCP as a node's stand-in peers need (RFC 6733)."""

import socket
import socketserver
import struct
import threading
from collections.abc import Iterator
from contextlib import suppress

from gtpspec.errors import NodeError

PORT = 3868
HEADER_SIZE = 20
VENDOR_3GPP = 10415
APPLICATION, VENDOR = 258, 266
_REQUEST, _PROXIABLE = 0x80, 0x40
_HAS_VENDOR, _MANDATORY = 0x80, 0x40
_CAPABILITIES_EXCHANGE = 257
_HOST_ADDRESS, _VENDOR_APPLICATION, _SESSION, _ORIGIN_HOST, _SUPPORTED_VENDOR = 257, 260, 263, 264, 265
_RESULT, _PRODUCT, _ORIGIN_REALM = 268, 269, 296


def octets(value: bytes | int) -> bytes:
    return value.to_bytes(4) if isinstance(value, int) else value


def avp(code: int, value: bytes | int, flags: int = _MANDATORY) -> bytes:
    data = octets(value)
    return struct.pack("!II", code, flags << 24 | 8 + len(data)) + data + bytes(-len(data) % 4)


def avp_of_3gpp(code: int, value: bytes) -> bytes:
    return avp(code, octets(VENDOR_3GPP) + value, _HAS_VENDOR | _MANDATORY)


SUCCESS = avp(_RESULT, 2001)


def _values(body: bytes) -> Iterator[tuple[int, bytes]]:
    while len(body) >= 8:
        code, length = int.from_bytes(body[:4]), max(8, int.from_bytes(body[5:8]))
        yield code, body[12 if body[4] & _HAS_VENDOR else 8 : length]
        body = body[length + -length % 4 :]


class _Connection(socketserver.StreamRequestHandler):
    disable_nagle_algorithm = True
    server: "Server"

    def handle(self) -> None:
        with suppress(OSError):
            while len(header := self.rfile.read(HEADER_SIZE)) == HEADER_SIZE:
                body = self.rfile.read(max(0, int.from_bytes(header[1:4]) - HEADER_SIZE))
                if header[4] & _REQUEST:
                    avps = b"".join(self.server.whole_answer(int.from_bytes(header[5:8]), dict(_values(body))))
                    start = b"\1" + (HEADER_SIZE + len(avps)).to_bytes(3) + bytes([header[4] & _PROXIABLE])
                    self.wfile.write(start + header[5:] + avps)
                    self.server.is_up.set()


class Server(socketserver.ThreadingTCPServer):
    """It has a thread for each connection. A subclass answers the requests of one application."""

    allow_reuse_address = daemon_threads = True
    title: str
    host_name: bytes
    application: int

    def __init__(self, address: str) -> None:
        try:
            super().__init__((address, PORT), _Connection)
        except OSError as error:
            raise NodeError(f"the {self.title} cannot listen on {address}: {error.strerror}") from None
        self.address, self.is_up = address, threading.Event()
        threading.Thread(target=self.serve_forever, args=(0.05,), daemon=True).start()

    def answer(self, command: int, asked: dict[int, bytes]) -> list[bytes]:
        """The result and the application's own AVPs."""
        raise NotImplementedError

    def whole_answer(self, command: int, asked: dict[int, bytes]) -> list[bytes]:
        origin = [avp(_ORIGIN_HOST, self.host_name), avp(_ORIGIN_REALM, b"localdomain")]
        if _SESSION in asked:
            return [avp(_SESSION, asked[_SESSION]), *origin, *self.answer(command, asked)]
        return [SUCCESS, *origin, *(self._capabilities() if command == _CAPABILITIES_EXCHANGE else ())]

    def _capabilities(self) -> list[bytes]:
        application = avp(APPLICATION, self.application)
        return [
            avp(_HOST_ADDRESS, b"\0\1" + socket.inet_aton(self.address)),
            avp(VENDOR, 0),
            application,
            avp(_PRODUCT, b"gtpspec", flags=0),
            avp(_SUPPORTED_VENDOR, VENDOR_3GPP),
            avp(_VENDOR_APPLICATION, avp(VENDOR, VENDOR_3GPP) + application),
        ]

    def close(self) -> None:
        self.shutdown()
        self.server_close()
