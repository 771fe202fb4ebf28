"""An eNB's association with the MME (TS 36.412)."""

import errno
import socket
import struct
from collections.abc import Iterator
from contextlib import suppress

from gtpspec.config.settings import Settings
from gtpspec.errors import NodeError

PORT = 36412
_SCTP, _NO_DELAY, _SEND_INFO = 132, 3, 2  # of Linux's socket API
_S1AP = 18  # the payload protocol identifier
_LENGTH_SIZE = 4


def new_socket(settings: Settings, family: int = socket.AF_INET) -> socket.socket:
    """Raises NodeError on a machine that lacks the transport."""
    if settings.radio.get("transport") == "tcp":
        sock = socket.socket(family, socket.SOCK_STREAM)
        sock.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        return sock
    try:
        sock = socket.socket(family, socket.SOCK_STREAM, _SCTP)
    except OSError as error:
        raise NodeError(
            f"S1AP needs SCTP, which this machine does not offer ({error.strerror}): on Linux, run `modprobe sctp`"
        ) from None
    sock.setsockopt(_SCTP, _NO_DELAY, 1)
    return sock


class Link:
    """SCTP; or with `transport = "tcp"`, TCP with four octets of length before each message."""

    def __init__(self, settings: Settings) -> None:
        radio = settings.radio
        host, port = radio.get("host", settings.host), radio.get("port", PORT)
        self._is_tcp = radio.get("transport") == "tcp"
        self._socket = new_socket(settings, socket.AF_INET6 if ":" in host else socket.AF_INET)
        try:
            self._socket.settimeout(settings.start_wait)
            if "local" in radio:
                self._socket.bind((radio["local"], 0))
            self._socket.connect((host, port))
            self._socket.settimeout(None)
        except OSError as error:
            self._socket.close()
            kind = Refused if error.errno == errno.ECONNREFUSED else NodeError
            raise kind(
                f"the eNB cannot reach the MME on {host} port {port} ({error.strerror or error}): check --radio"
            ) from None

    def send(self, message: bytes, stream: int) -> None:
        if self._is_tcp:
            self._socket.sendall(len(message).to_bytes(_LENGTH_SIZE) + message)
        else:
            info = struct.pack("=HH4sIi", stream, 0, _S1AP.to_bytes(4), 0, 0)
            self._socket.sendmsg([message], [(_SCTP, _SEND_INFO, info)])

    def messages(self) -> Iterator[bytes]:
        """Until either side closes."""
        with suppress(OSError), self._socket:
            while message := self._receive():
                yield message

    def _receive(self) -> bytes:
        if not self._is_tcp:
            return self._socket.recv(0xFFFF)
        length = int.from_bytes(self._socket.recv(_LENGTH_SIZE, socket.MSG_WAITALL))
        return self._socket.recv(length, socket.MSG_WAITALL) if 0 < length <= 0xFFFF else b""

    def close(self) -> None:
        with suppress(OSError):
            self._socket.shutdown(socket.SHUT_RDWR)


class Refused(NodeError):
    """Nothing listens, as while the MME starts."""
