"""Puts IP fragments together, within fixed limits."""

from collections import OrderedDict
from dataclasses import dataclass, field

DATAGRAM_LIMIT = 4096  # unfinished datagrams; beyond any limit the oldest is given up
BYTE_LIMIT = 16 << 20
PIECE_LIMIT = 128
SECONDS = 30.0
FINISHED_LIMIT = 256  # datagrams whose pieces are still known when a mirror shows them again


@dataclass
class _Unfinished:
    started: float
    pieces: dict[int, tuple[bytes, int]] = field(default_factory=dict)  # offset -> octets captured, size on the wire
    size: int | None = None
    held: int = 0
    frames: int = 0  # not counting copies of what has already come whole


class Fragments:
    """The datagrams of which only some fragments have come so far."""

    def __init__(self) -> None:
        self._unfinished: OrderedDict[object, _Unfinished] = OrderedDict()
        self._finished: OrderedDict[object, set[int]] = OrderedDict()
        self._held = 0
        self._given_up = 0

    @property
    def incomplete(self) -> int:
        """The number of frames whose datagram has not come whole."""
        return self._given_up + sum(entry.frames for entry in self._unfinished.values())

    def add(
        self, key: object, time: float, offset: int, more: bool, data: bytes, size: int
    ) -> tuple[bytes, int] | None:
        """The datagram and its size once it is whole. Where a snap length cut a piece, the octets end there."""
        entry = self._unfinished.get(key)
        clashes = entry is not None and entry.pieces.get(offset, (data, size)) != (data, size)
        if entry and (clashes or abs(time - entry.started) > SECONDS or len(entry.pieces) >= PIECE_LIMIT):
            self._give_up(key)  # the identifier has come round again
        entry = self._unfinished.setdefault(key, _Unfinished(time))
        entry.frames += hash((offset, data)) not in self._finished.get(key, ())
        if offset not in entry.pieces:
            entry.pieces[offset] = (data, size)
            entry.held += len(data) + 100
            self._held += len(data) + 100
        entry.size = entry.size if more else offset + size
        whole = _joined(entry)
        if whole:
            self._held -= self._unfinished.pop(key).held
            self._finished[key] = {hash((place, piece)) for place, (piece, _) in entry.pieces.items()}
            if len(self._finished) > FINISHED_LIMIT:
                self._finished.popitem(last=False)
        while len(self._unfinished) > DATAGRAM_LIMIT or self._held > BYTE_LIMIT:
            self._give_up(next(iter(self._unfinished)))
        return whole

    def _give_up(self, key: object) -> None:
        entry = self._unfinished.pop(key)
        self._held -= entry.held
        self._given_up += entry.frames


def _joined(entry: _Unfinished) -> tuple[bytes, int] | None:
    if entry.size is None:
        return None
    data, covered = b"", 0
    for offset, (piece, size) in sorted(entry.pieces.items()):
        if offset > covered:
            return None
        if len(data) == covered:
            data += piece[covered - offset :]
        covered = max(covered, offset + size)
    return (data[: entry.size], entry.size) if covered >= entry.size else None
