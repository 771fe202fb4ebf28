"""Takes the GTP' messages out of TCP connections, as far as their segments come in order."""

import struct
from dataclasses import dataclass, field
from typing import NamedTuple

from gtpspec.core.addresses import Endpoint
from gtpspec.core.table import Table
from gtpspec.protocols.gtpprime import message as prime

STREAM_LIMIT = 256
_TCP = struct.Struct("!4xI4xBB")
_SYN = 0x02
_NUMBERS = 1 << 32


class Taken(NamedTuple):
    """What one segment has brought."""

    messages: list[bytes]
    has_lost: bool = False  # octets that are part of no message


@dataclass
class _Stream:
    """One direction of a connection."""

    start: int  # the sequence number from which it has been followed
    is_in_step: bool  # `waiting` begins where a message does
    size: int = 0
    waiting: bytearray = field(default_factory=bytearray)


class Streams:
    """After a gap, or in the middle of a connection, it begins again at a segment that starts with a header."""

    def __init__(self) -> None:
        self._streams: Table[tuple[Endpoint, Endpoint], _Stream] = Table(STREAM_LIMIT)

    @property
    def unfinished(self) -> int:
        """How many end inside a message."""
        return sum(bool(stream.waiting) for stream in self._streams.values())

    def take(self, ends: tuple[Endpoint, Endpoint], segment: bytes, size: int) -> Taken:
        """`size` is more than the segment has where a snap length cut it."""
        number, offset, flags = _TCP.unpack_from(segment)
        header, stream = (offset >> 4) * 4, self._streams.get(ends)
        if flags & _SYN:
            number += 1
            if stream is None or stream.start != number:
                stream = _Stream(number, is_in_step=True)
                self._streams.put(ends, stream)
        if size <= header:
            return Taken([])
        if size > len(segment):
            self._streams.pop(ends, None)
            return Taken([], has_lost=True)
        repeated = (stream.start + stream.size - number) % _NUMBERS if stream else 0
        has_lost = False
        if stream is None or repeated > _NUMBERS // 2:
            has_lost = bool(stream and stream.waiting)
            stream, repeated = _Stream(number, is_in_step=False), 0
        elif repeated > stream.size:  # it comes too late to fill its gap
            return Taken([], has_lost=True)
        self._streams.put(ends, stream)
        new = segment[header + repeated :]
        stream.waiting += new
        stream.size += len(new)
        taken = _whole_messages(stream)
        return Taken(taken.messages, has_lost or taken.has_lost)


def _whole_messages(stream: _Stream) -> Taken:
    messages: list[bytes] = []
    while len(stream.waiting) >= prime.SHORT_HEADER:
        if not _is_header(stream.waiting, stream.is_in_step):
            stream.waiting.clear()
            stream.is_in_step = False
            return Taken(messages, has_lost=True)
        if (message := next(prime.take_from_stream(stream.waiting), None)) is None:
            break
        messages.append(message)
        stream.is_in_step = True
    return Taken(messages)


def _is_header(octets: bytearray, is_in_step: bool) -> bool:
    """Where a header is due, a faulty one is left for the rules to judge."""
    message = prime.read(bytes(octets[: prime.LONG_HEADER]).ljust(prime.LONG_HEADER, b"\0"))
    is_plain = message.spare == 7 and not message.defect("version")
    return message.kind is not None and not message.pt and (is_in_step or is_plain)
