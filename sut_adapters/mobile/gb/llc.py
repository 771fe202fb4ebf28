"""A mobile's LLC (TS 44.064) and SNDCP (TS 44.065): unacknowledged, with no ciphering and no compression."""

from collections import Counter
from collections.abc import Callable

SIGNALLING_SAPI, DATA_SAPI = 1, 3
_UI, _PROTECTED = 0xC000, 0x0001
_XID, _RESPONSE = 0xFB, 0x40  # with the bit P/F set; the bit C/R of a mobile's response
_RESET = 12 << 2  # the first parameter of an XID command that starts the numbering again
_FIRST, _UNITDATA, _MORE = 0x40, 0x20, 0x10
_SEGMENT = 496  # with its header it fills the default N201-U


def _with_fcs(frame: bytes) -> bytes:
    crc = 0xFFFFFF
    for octet in frame:
        crc ^= octet
        for _ in range(8):
            crc = crc >> 1 ^ (0xAD85DD if crc & 1 else 0)
    return frame + (crc ^ 0xFFFFFF).to_bytes(3, "little")


class Llc:
    """Numbers the frames of each SAPI, and agrees to whatever the SGSN negotiates."""

    def __init__(self, transmit: Callable[[bytes], None]) -> None:
        self._transmit = transmit
        self._sent: Counter[int] = Counter()

    def send(self, sapi: int, information: bytes) -> None:
        control = _UI | self._sent[sapi] % 512 << 2 | _PROTECTED
        self._sent[sapi] += 1
        self._transmit(_with_fcs(bytes([sapi]) + control.to_bytes(2) + information))

    def receive(self, frame: bytes) -> tuple[int, bytes] | None:
        """The SAPI and the information of a UI frame."""
        if len(frame) < 5:
            return None
        sapi = frame[0] & 0x0F
        if frame[1] == _XID:
            if frame[2:-3].startswith(bytes([_RESET])):
                self._sent.clear()
            self._transmit(_with_fcs(bytes([_RESPONSE | sapi, _XID])))
        return (sapi, frame[3:-3]) if frame[1] >> 5 == _UI >> 13 and frame[3:-3] else None


class Sndcp:
    """Cuts the packets of one NSAPI into segments, and joins those that come."""

    def __init__(self, nsapi: int) -> None:
        self._nsapi, self._sent, self._received = nsapi, 0, b""

    def segments(self, packet: bytes) -> list[bytes]:
        pieces = [packet[start : start + _SEGMENT] for start in range(0, len(packet), _SEGMENT)]
        segments = []
        for index, piece in enumerate(pieces):
            flags = _UNITDATA | self._nsapi | (_MORE if index + 1 < len(pieces) else 0)
            header = bytes([flags]) if index else bytes([flags | _FIRST, 0])
            segments.append(header + (index << 12 | self._sent % 4096).to_bytes(2) + piece)
        self._sent += 1
        return segments

    def join(self, segment: bytes) -> bytes | None:
        """The packet, once this is its last segment."""
        self._received = segment[4:] if segment[0] & _FIRST else self._received + segment[3:]
        return None if segment[0] & _MORE else self._received
