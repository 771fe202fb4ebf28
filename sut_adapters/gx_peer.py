"""A policy server that grants everything, for a PGW that will not run without one (RFC 6733, TS 29.212)."""

import socket
import socketserver
import struct
import threading
from collections.abc import Iterator
from contextlib import suppress

from gtpspec.errors import NodeError

PORT = 3868
HEADER_SIZE = 20
_REQUEST, _PROXIABLE = 0x80, 0x40
_CAPABILITIES_EXCHANGE, _CREDIT_CONTROL = 257, 272
_GX, _3GPP, _SUCCESS = 16777238, 10415, 2001
_HOST_ADDRESS, _APPLICATION, _VENDOR_APPLICATION, _SESSION, _ORIGIN_HOST, _SUPPORTED_VENDOR = (
    257,
    258,
    260,
    263,
    264,
    265,
)
_VENDOR, _RESULT, _PRODUCT, _ORIGIN_REALM, _REQUEST_NUMBER, _REQUEST_TYPE = 266, 268, 269, 296, 415, 416


def _avp(code: int, value: bytes | int) -> bytes:
    data = value.to_bytes(4) if isinstance(value, int) else value
    flags = 0 if code == _PRODUCT else 0x40
    return struct.pack("!II", code, flags << 24 | 8 + len(data)) + data + bytes(-len(data) % 4)


def _avps(body: bytes) -> Iterator[tuple[int, bytes]]:
    """Each code, with its whole AVP."""
    while len(body) >= 8:
        code, length = int.from_bytes(body[:4]), max(8, int.from_bytes(body[5:8]))
        length += -length % 4
        yield code, body[:length]
        body = body[length:]


def _answer(command: int, body: bytes, own_address: str) -> bytes:
    asked = dict(_avps(body))
    avps = [_avp(_RESULT, _SUCCESS), _avp(_ORIGIN_HOST, b"pcrf.localdomain"), _avp(_ORIGIN_REALM, b"localdomain")]
    application = _avp(_APPLICATION, _GX)
    if command == _CAPABILITIES_EXCHANGE:
        avps += [_avp(_HOST_ADDRESS, b"\0\1" + socket.inet_aton(own_address)), _avp(_VENDOR, 0), application]
        avps += [_avp(_PRODUCT, b"gtpspec"), _avp(_SUPPORTED_VENDOR, _3GPP)]
        avps.append(_avp(_VENDOR_APPLICATION, _avp(_VENDOR, _3GPP) + application))
    elif command == _CREDIT_CONTROL:
        repeated = [asked.get(code, b"") for code in (_REQUEST_TYPE, _REQUEST_NUMBER)]
        avps = [asked.get(_SESSION, b""), application, *avps, *repeated]
    return b"".join(avps)


class _Connection(socketserver.StreamRequestHandler):
    disable_nagle_algorithm = True
    server: "GxPeer"

    def handle(self) -> None:
        with suppress(OSError):
            while len(header := self.rfile.read(HEADER_SIZE)) == HEADER_SIZE:
                body = self.rfile.read(max(0, int.from_bytes(header[1:4]) - HEADER_SIZE))
                if header[4] & _REQUEST:
                    avps = _answer(int.from_bytes(header[5:8]), body, self.server.address)
                    start = b"\1" + (HEADER_SIZE + len(avps)).to_bytes(3) + bytes([header[4] & _PROXIABLE])
                    self.wfile.write(start + header[5:] + avps)
                    self.server.is_up.set()


class GxPeer(socketserver.ThreadingTCPServer):
    """A Diameter server with a thread for each connection."""

    allow_reuse_address = daemon_threads = True

    def __init__(self, address: str) -> None:
        try:
            super().__init__((address, PORT), _Connection)
        except OSError as error:
            raise NodeError(f"the policy server cannot listen on {address}: {error.strerror}") from None
        self.address, self.is_up = address, threading.Event()
        threading.Thread(target=self.serve_forever, args=(0.05,), daemon=True).start()

    def close(self) -> None:
        self.shutdown()
        self.server_close()
