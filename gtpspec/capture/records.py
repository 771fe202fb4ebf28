"""Reads the packet records of pcap and pcapng, as a stream, whatever the file is called."""

import gzip
import io
import struct
import zlib
from collections.abc import Generator, Iterator
from typing import IO, NamedTuple

from gtpspec.capture import endings
from gtpspec.capture.stored import Stored
from gtpspec.core.frame import COMPLETE_MARK, NO_TIME, PROMPTED_INTERFACE, UNTIMED_INTERFACE
from gtpspec.errors import UsageError

RECORD_LIMIT = 1 << 24  # no sound record is longer
_ADDED_HEADER = 24  # some writers store a link header that they do not count in the packet's size
_YEAR = 365 * 86_400
INTERFACE_LIMIT = 4096
_SECTION = b"\x0a\x0d\x0d\x0a"
_PCAP = {  # magic -> byte order, seconds per tick, size of a record's header
    b"\xd4\xc3\xb2\xa1": ("<", 1e-6, 16),
    b"\xa1\xb2\xc3\xd4": (">", 1e-6, 16),
    b"\x4d\x3c\xb2\xa1": ("<", 1e-9, 16),
    b"\xa1\xb2\x3c\x4d": (">", 1e-9, 16),
    b"\x34\xcd\xb2\xa1": ("<", 1e-6, 24),
    b"\xa1\xb2\xcd\x34": (">", 1e-6, 24),
}
_INTERFACE, _OLD_PACKET, _SIMPLE_PACKET, _PACKET = 1, 2, 3, 6
_COMMENT = 1  # an option of any block
_NAME, _TIME_RESOLUTION, _TIME_OFFSET = 2, 9, 14  # options of an interface
_NUMBERED_WITHOUT_PACKET = {9, 0x204, 0x216, 0x221, 0xBAD, 0x40000BAD}  # Wireshark gives these blocks a frame number


class Interface(NamedTuple):
    """How to read the packets that were captured on one interface."""

    link_type: int
    tick: float = 1e-6
    prompted: bool = False
    offset: float = 0.0  # seconds to add to every timestamp
    snap: int = 0


# Number, time, interface, octets captured, size on the wire, and the comment if the file is our own evidence.
Record = tuple[int, float, Interface, bytes, int, str]


class _Damaged(Exception):
    pass


class Records:
    """One pass over a file, or over standard input for '-'."""

    def __init__(self, name: str) -> None:
        self.name = "standard input" if name == "-" else name
        self.count = 0
        self.is_empty = False  # not even a header
        self.is_cut = False  # it ends inside its last record, as when a capture is stopped
        self.damage = ""  # what has stopped the reading before the end
        self.octets_read = 0  # of the whole records, after unpacking
        self.octets_unread: int | None = 0  # behind the damage; None if they cannot be unpacked
        self.vouched: int | None = None  # the packet count that our own evidence states
        self.is_evidence = False
        self.sha256 = ""  # of the file as stored, once it is read to its end
        self._stored = Stored(name)

    def fraction_read(self) -> float | None:
        return self._stored.fraction_read()

    def __iter__(self) -> Generator[Record, None, None]:
        with io.BufferedReader(self._stored, 1 << 18) as raw:
            yield from self._records(raw)
            self.sha256 = self._stored.sha256()

    def _records(self, raw: IO[bytes]) -> Iterator[Record]:
        magic = b""
        stream: IO[bytes] | gzip.GzipFile = raw
        try:
            magic = stream.read(4)
            if magic[:2] == b"\x1f\x8b":
                stream, magic = gzip.GzipFile(fileobj=_Rejoined(magic, raw)), b""  # type: ignore[call-overload]
                magic = stream.read(4)
            if magic in _PCAP:
                yield from self._pcap(stream, *_PCAP[magic])
            elif magic == _SECTION:
                yield from self._pcapng(stream)
            elif magic:
                raise UsageError(f"{self.name}: not a pcap or pcapng file")
            else:
                self.is_empty = True
        except (_Damaged, EOFError, OSError, zlib.error, struct.error) as error:
            if not magic:
                raise UsageError(f"{self.name}: cannot be read: {error}") from None
            self.is_cut = isinstance(error, EOFError)
            if not self.is_cut:
                self.damage = "a block is too short" if isinstance(error, struct.error) else str(error)
                size = self._size(stream) if isinstance(error, _Damaged | struct.error) else None
                self.octets_unread = None if size is None else size - self.octets_read

    def _size(self, stream: IO[bytes] | gzip.GzipFile) -> int | None:
        """Of the whole content. A pipe tells it only by being read to its end."""
        try:
            while stream.read(1 << 18):
                pass
        except (EOFError, OSError, zlib.error):
            return None
        return stream.tell() if isinstance(stream, gzip.GzipFile) else self._stored.taken

    def _pcap(self, stream: IO[bytes] | gzip.GzipFile, order: str, tick: float, header_size: int) -> Iterator[Record]:
        snap, link_type = struct.unpack(order + "12xII", _exactly(stream, 20))
        interface, self.octets_read = Interface(link_type & 0xFFFF, tick), 24
        unpack, read = struct.Struct(order + "4I").unpack_from, stream.read
        before = None
        while header := read(header_size):
            if len(header) < header_size:
                raise EOFError
            seconds, ticks, captured, size = fields = unpack(header)
            if not 0 < captured == size <= RECORD_LIMIT or (before and before[2] != before[3]):
                _check_record(fields, before or fields, snap)
            before = fields
            data = read(captured)
            if len(data) < captured:
                if endings.is_cut_record(data, captured, order, header_size, snap):
                    raise EOFError
                raise _Damaged(f"a record claims {captured} octets, more than are left")
            self.count += 1
            self.octets_read += header_size + captured
            yield self.count, seconds + ticks * tick, interface, data, size, ""

    def _pcapng(self, stream: IO[bytes] | gzip.GzipFile) -> Iterator[Record]:
        head, order = _SECTION + _exactly(stream, 4), "<"
        interfaces: list[Interface] = []
        while head:
            if len(head) < 8:
                raise EOFError
            start = b""
            if head[:4] == _SECTION:
                start, interfaces = _exactly(stream, 4), []
                if start not in (b"\x4d\x3c\x2b\x1a", b"\x1a\x2b\x3c\x4d"):
                    raise _Damaged("a section has no byte order")
                order = "<" if start[0] == 0x4D else ">"
            kind, size = struct.unpack(order + "II", head)
            body = _body(stream, head + start, size, order)
            if kind in (_PACKET, _OLD_PACKET):
                index, high, low, captured, wire = struct.unpack_from(
                    order + ("5I" if kind == _PACKET else "H2x4I"), body
                )
                if index >= len(interfaces) or captured > len(body) - 24:
                    raise _Damaged("a packet block does not fit its interface or length")
                self.count += 1
                interface = interfaces[index]
                time = (high << 32 | low) * interface.tick + interface.offset
                comment = _comment(body[20 + captured + -captured % 4 : -4], order) if self.is_evidence else ""
                yield self.count, time, interface, body[20 : 20 + captured], wire, comment
            elif kind == _SIMPLE_PACKET:
                if not interfaces:
                    raise _Damaged("a packet block has no interface")
                wire = struct.unpack_from(order + "I", body)[0]
                self.count += 1
                captured = min(wire, interfaces[0].snap or wire)  # the rest of the block is padding
                yield self.count, NO_TIME, interfaces[0], body[4:-4][:captured], wire, ""
            elif kind == _INTERFACE and len(interfaces) < INTERFACE_LIMIT:
                interfaces.append(_interface(body, order))
            elif start:
                self._note_section(_comment(body[12:-4], order))
            elif kind in _NUMBERED_WITHOUT_PACKET:
                self.count += 1
            self.octets_read += 8 + len(start) + len(body)
            head = stream.read(8)

    def _note_section(self, comment: str) -> None:
        self.is_evidence = comment.startswith("gtpspec evidence")
        count = comment.removeprefix(COMPLETE_MARK)
        self.vouched = (
            int(count) if comment.startswith(COMPLETE_MARK) and count.isdecimal() and len(count) < 12 else None
        )


class _Rejoined:
    """A stream with its first octets put back; a pipe cannot seek."""

    def __init__(self, start: bytes, rest: IO[bytes]) -> None:
        self._start, self._rest = start, rest

    def read(self, size: int) -> bytes:
        taken, self._start = self._start[:size], self._start[size:]
        return taken + self._rest.read(size - len(taken))


def _exactly(stream: IO[bytes] | gzip.GzipFile, size: int) -> bytes:
    data = stream.read(size)
    if len(data) < size:
        raise EOFError
    return data


def _check_record(fields: tuple[int, ...], before: tuple[int, ...], snap: int) -> None:
    """A pcap record has no mark, so only its own fields show that the reader has lost its place."""
    (seconds, _, captured, size), (seconds_before, _, captured_before, size_before) = fields, before
    if not any(fields):
        raise _Damaged("a record is all zeros")
    has_sizes = size or size_before  # some writers leave them all at 0
    is_odd = captured != snap and captured_before not in (size_before, snap)
    is_astray = is_odd and abs(seconds - seconds_before) > _YEAR
    if max(captured, size) > RECORD_LIMIT or (has_sizes and captured > size + _ADDED_HEADER) or is_astray:
        raise _Damaged(f"a record claims {captured} octets of a packet of {size}")


def _body(stream: IO[bytes] | gzip.GzipFile, head: bytes, size: int, order: str) -> bytes:
    """The rest of a block, with the length that ends it."""
    if len(head) + 4 <= size <= RECORD_LIMIT:
        padded = size + -size % 4
        body = stream.read(padded - len(head))
        if len(head) + len(body) == padded:
            if struct.unpack(order + "I", body[-4:])[0] in (size, padded):
                return body
        elif endings.is_cut_block(head + body, size, order):
            raise EOFError
    raise _Damaged(f"a block claims {size} octets")


def _options(data: bytes, order: str) -> dict[int, bytes]:
    options: dict[int, bytes] = {}
    offset = 0
    while offset + 4 <= len(data):
        code, size = struct.unpack_from(order + "HH", data, offset)
        if not code:
            break
        options.setdefault(code, data[offset + 4 : offset + 4 + size])
        offset += 4 + size + -size % 4
    return options


def _comment(options: bytes, order: str) -> str:
    return _options(options, order).get(_COMMENT, b"").decode(errors="replace")


def _interface(body: bytes, order: str) -> Interface:
    options = _options(body[8:-4], order)
    resolution = (options.get(_TIME_RESOLUTION) or b"\x06")[0]
    tick = (2.0 if resolution & 0x80 else 10.0) ** -(resolution & 0x7F)
    link_type, snap = struct.unpack_from(order + "H2xI", body)
    name, shift = options.get(_NAME, b"").decode(errors="replace"), options.get(_TIME_OFFSET, bytes(8))
    if len(shift) != 8:
        raise _Damaged(f"if_tsoffset has {len(shift)} octets")
    offset = NO_TIME if name == UNTIMED_INTERFACE else struct.unpack(order + "q", shift)[0]
    return Interface(link_type, tick, name == PROMPTED_INTERFACE, offset, snap)
