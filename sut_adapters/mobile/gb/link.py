"""A BSS's end of Gb with one cell: NS over UDP (TS 48.016) and BSSGP (TS 48.018)."""

import socket
import threading
from collections.abc import Callable
from contextlib import suppress

from gtpspec.config.settings import Settings
from gtpspec.errors import NodeError
from gtpspec.protocols.shared import identifiers

PORT = 23000
TRIES = 3
SIGNALLING_BVCI, CELL_BVCI = 0, 2

# The types of PDU and of IE, first in NS and then in BSSGP.
NS_UNITDATA, NS_RESET, NS_UNBLOCK, NS_ALIVE = 0x00, 0x02, 0x06, 0x0A
NS_CAUSE, NS_VCI, NSEI = 0x00, 0x01, 0x04
DL_UNITDATA, UL_UNITDATA, BVC_RESET, FLOW_CONTROL_BVC = 0x00, 0x01, 0x22, 0x26
BMAX_MS, LEAK_RATE, BVCI, BUCKET_SIZE, CAUSE, CELL, LLC_PDU, RATE_MS, TAG = 1, 3, 4, 5, 7, 8, 0x0E, 0x1C, 0x1E
_BY_OPERATOR_IN_NS, _BY_OPERATOR = b"\x01", b"\x08"  # the cause of a reset


def _ie(kind: int, value: bytes) -> bytes:
    length = bytes([0x80 | len(value)]) if len(value) < 0x80 else len(value).to_bytes(2)
    return bytes([kind]) + length + value


def _ies(data: bytes) -> dict[int, bytes]:
    found = {}
    while len(data) >= 2:
        start, length = (2, data[1] & 0x7F) if data[1] & 0x80 else (3, int.from_bytes(data[1:3]))
        found[data[0]], data = data[start : start + length], data[start + length :]
    return found


def _on_bvc(bvci: int, kind: int, body: bytes = b"") -> bytes:
    return bytes([NS_UNITDATA, 0]) + bvci.to_bytes(2) + bytes([kind]) + body


class Link:
    """Its thread answers the SGSN's own procedures, and gives each LLC frame with its TLLI to `deliver`."""

    def __init__(self, settings: Settings, rai: bytes, deliver: Callable[[int, bytes], None]) -> None:
        radio = settings.radio
        self._sgsn = (radio.get("host", settings.host), radio.get("port", PORT))
        self._nsei = radio.get("nsei", 1).to_bytes(2)  # also the NS-VCI
        self._cell = _ie(CELL, rai + identifiers.lac_and_ci(radio)[2:])
        self._deliver, self._wait = deliver, settings.reply_wait / TRIES
        self._awaited, self._acknowledged = b"", threading.Event()
        self._is_up = self._is_closed = False
        self._socket = socket.socket(socket.AF_INET6 if ":" in self._sgsn[0] else socket.AF_INET, socket.SOCK_DGRAM)
        try:
            self._socket.bind((radio.get("local", ""), radio.get("local-port", 0)))
            self._socket.connect(self._sgsn)
        except OSError as error:
            self._socket.close()
            raise NodeError(f"cannot open Gb to {self._sgsn[0]} ({error.strerror}): check the setting radio") from None
        self._reader = threading.Thread(target=self._read, daemon=True)
        self._reader.start()

    def is_alive(self) -> bool:
        self._is_up = self._is_up and self._ask(bytes([NS_ALIVE]))
        return self._is_up

    def bring_up(self) -> None:
        identity = _ie(NS_VCI, self._nsei) + _ie(NSEI, self._nsei)
        # An SGSN on which the link is configured statically has no reset and no blocking over IP.
        if self._ask(bytes([NS_RESET]) + _ie(NS_CAUSE, _BY_OPERATOR_IN_NS) + identity):
            self._ask(bytes([NS_UNBLOCK]))
        self._require("NS-ALIVE", bytes([NS_ALIVE]))
        for bvci, cell in ((SIGNALLING_BVCI, b""), (CELL_BVCI, self._cell)):
            body = _ie(BVCI, bvci.to_bytes(2)) + _ie(CAUSE, _BY_OPERATOR) + cell
            self._require("BVC-RESET", _on_bvc(SIGNALLING_BVCI, BVC_RESET, body))
        limits = b"".join(_ie(kind, b"\xff\xff") for kind in (BUCKET_SIZE, LEAK_RATE, BMAX_MS, RATE_MS))
        self._require("FLOW-CONTROL-BVC", _on_bvc(CELL_BVCI, FLOW_CONTROL_BVC, _ie(TAG, b"\1") + limits))
        self._is_up = True

    def send(self, tlli: int, frame: bytes) -> None:
        best_effort = bytes(3)
        self._send(_on_bvc(CELL_BVCI, UL_UNITDATA, tlli.to_bytes(4) + best_effort + self._cell + _ie(LLC_PDU, frame)))

    def close(self) -> None:
        self._is_closed = True
        with suppress(OSError):
            self._socket.shutdown(socket.SHUT_RDWR)
        self._reader.join(1)  # not every system wakes a reader when its socket is shut down
        self._socket.close()

    def _send(self, pdu: bytes) -> None:
        with suppress(OSError):  # a closed port shows as a missing acknowledgement
            self._socket.send(pdu)

    def _ask(self, pdu: bytes) -> bool:
        """In both protocols, the type of an acknowledgement is that of its request plus one."""
        place = 4 if pdu[0] == NS_UNITDATA else 0
        self._awaited = pdu[:place] + bytes([pdu[place] + 1])
        self._acknowledged.clear()
        for _ in range(TRIES):
            self._send(pdu)
            if self._is_closed or self._acknowledged.wait(self._wait):
                break
        return self._acknowledged.is_set()

    def _require(self, name: str, pdu: bytes) -> None:
        if not self._ask(pdu):
            raise NodeError(
                f"the SGSN did not acknowledge {name} on Gb at {self._sgsn[0]} port {self._sgsn[1]}: check the setting "
                f"radio, and that the SGSN admits a BSS with NSEI {int.from_bytes(self._nsei)} without IP-SNS"
            )

    def _read(self) -> None:
        while not self._is_closed:
            with suppress(OSError):
                if pdu := self._socket.recv(0xFFFF):
                    self._receive(pdu)

    def _receive(self, pdu: bytes) -> None:
        if self._awaited and pdu.startswith(self._awaited):
            self._acknowledged.set()
        elif pdu[0] in (NS_ALIVE, NS_UNBLOCK):
            self._send(bytes([pdu[0] + 1]))
        elif pdu[0] == NS_RESET:
            self._send(bytes([NS_RESET + 1]) + _ie(NS_VCI, self._nsei) + _ie(NSEI, self._nsei))
            self._is_up = False
        elif pdu[0] == NS_UNITDATA and len(pdu) > 4:
            self._receive_bssgp(pdu[4], pdu[5:])

    def _receive_bssgp(self, kind: int, body: bytes) -> None:
        if kind == DL_UNITDATA and (frame := _ies(body[7:]).get(LLC_PDU)):
            self._deliver(int.from_bytes(body[:4]), frame)
        elif kind == BVC_RESET and (bvci := _ies(body).get(BVCI)):
            cell = self._cell if int.from_bytes(bvci) == CELL_BVCI else b""
            self._send(_on_bvc(SIGNALLING_BVCI, BVC_RESET + 1, _ie(BVCI, bvci) + cell))
