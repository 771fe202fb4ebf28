"""The header (TS 32.295 6.1.1), and the strict decoder. IEs are laid out as in GTPv1."""

import struct
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import ClassVar

from gtpspec.core.message import IE, Defect, Field, HeaderField, Message, MessageClass, Span
from gtpspec.protocols.gtp import types
from gtpspec.protocols.gtp.elements import Element
from gtpspec.protocols.gtp.message import FLAGS, LENGTH, TYPE, GtpMessage, parts_of
from gtpspec.protocols.gtpprime import causes, tables, values

LATEST_VERSION = 2
SPARE_BITS = 0b111
SHORT_HEADER, LONG_HEADER = 6, 20
UNUSED = bytes.fromhex("0000 ff ffffff 0000000000000000")  # the rest of a long header, as GTPv0 has it without a tunnel
_HEADER = struct.Struct("!BBHH")


@dataclass(slots=True)
class PrimeMessage(GtpMessage):
    """A GTP' message. Only version 0 has a choice of header, which is long unless `short_flag` is set."""

    version: int = LATEST_VERSION
    pt: int = 0
    spare: int = SPARE_BITS
    filler: bytes = UNUSED
    short_flag: bool = False

    FAMILY: ClassVar[str] = "GTP'"
    TYPES: ClassVar[Mapping[int, types.Kind]] = tables.TYPES
    PARTS: ClassVar[Mapping[int, MessageClass]] = {
        kind: part for kind, part in parts_of(tables.TYPES).items() if kind in tables.TYPES
    }
    ELEMENTS: ClassVar[Mapping[int, Element]] = tables.ELEMENTS
    HEADER: ClassVar[Mapping[str, HeaderField]] = {
        "version": HeaderField("version", 3, FLAGS),
        "PT": HeaderField("pt", 1, FLAGS),
        "spare bit": HeaderField("spare", 3, FLAGS),
        "header length flag": HeaderField("short_flag", 1, FLAGS),
        "message type": HeaderField("type", 8, TYPE),
        "sequence number": HeaderField("seq", 16, Span(4, 2)),
    }

    @property
    def header_size(self) -> int:
        return header_size(self.version, self.short_flag)

    @property
    def imsi(self) -> str:
        return ""

    @classmethod
    def problem(cls, element: IE) -> str | None:
        found = values.problem(element)
        return found and f"{cls.ie_name(element.type)} {found}"

    # Pairing keys. No message names a tunnel.

    @property
    def is_path_check(self) -> bool:
        return self.type == types.ECHO

    @property
    def labels(self) -> Iterable[Hashable]:
        return ()

    @property
    def refers_to(self) -> None:
        return None

    @property
    def listed_requests(self) -> Sequence[int]:
        return self.numbers(tables.REQUESTS_RESPONDED) if self.type == tables.TRANSFER_RESPONSE else ()

    def confirms(self, request: Message) -> bool:
        return request.seq in self.listed_requests

    # Content.

    @property
    def accepted(self) -> bool:
        """The response to a retransmission may say that the first copy has been carried out."""
        return causes.accepts(self.cause) or self.cause in causes.OF_A_REPEAT

    @property
    def command(self) -> int | None:
        return self.number(tables.COMMAND)

    def numbers(self, kind: int) -> list[int]:
        """The sequence numbers that an IE lists."""
        return values.unpack_numbers(self.value(kind))

    @property
    def records(self) -> Sequence[bytes]:
        """Empty where the Data Record Packet is absent, empty or invalid."""
        try:
            return values.RecordPacket.parse(self.value(tables.RECORD_PACKET) or b"").records
        except ValueError:
            return ()

    def summary(self) -> str:
        return self.name if self.cause is None else f"{self.name}, {causes.describe(self.cause)}"

    def encode(self) -> bytes:
        body = self.encode_body()
        flags = self.version << 5 | self.pt << 4 | self.spare << 1 | self.short_flag
        unused = self.filler if self.header_size == LONG_HEADER else b""
        return _HEADER.pack(flags, self.type, len(body), self.seq) + unused + body

    def header_fields(self, data: bytes) -> Iterator[Field]:
        flags = f"GTP' version {self.version}, PT={self.pt} spare={self.spare} short={self.short_flag:d}"
        yield Field(*FLAGS, "Flags", flags)
        yield Field(*TYPE, "Message type", f"{self.type} ({self.name})")
        yield Field(*LENGTH, "Length", str(int.from_bytes(data[2:4])))
        yield Field(*self.span("sequence number"), "Sequence number", str(self.seq))
        if self.header_size == LONG_HEADER:
            yield Field(SHORT_HEADER, len(self.filler), "Unused", self.filler.hex())

    def fields(self, data: bytes) -> Iterator[Field]:
        if not self.defect("short"):
            yield from self.header_fields(data)
            yield from (Field(*ie.span, self.ie_name(ie.type), values.shown(ie)) for ie in self.ies)


def as_prime(message: Message) -> PrimeMessage:
    assert isinstance(message, PrimeMessage), f"{message.name} is not of GTP'"
    return message


def header_size(version: int, short_flag: int) -> int:
    return SHORT_HEADER if version or short_flag else LONG_HEADER


def _claimed_header_size(first_octet: int) -> int:
    return header_size(first_octet >> 5, first_octet & 1)


def claimed_size(data: bytes | bytearray) -> int:
    """Of the whole message, by its first four octets."""
    return _claimed_header_size(data[0]) + int.from_bytes(data[2:4])


def read(data: bytes, full_size: int | None = None) -> PrimeMessage:
    size = len(data) if full_size is None else full_size
    start = _claimed_header_size(data[0]) if data else SHORT_HEADER
    if len(data) < start:
        message = PrimeMessage(0)
        message.read_remains(data, start)
        return message
    flags, kind, length, seq = _HEADER.unpack_from(data)
    message = PrimeMessage(kind, seq=seq, version=flags >> 5, pt=flags >> 4 & 1, spare=flags >> 1 & 7)
    message.short_flag, message.filler = bool(flags & 1), data[SHORT_HEADER:start] or UNUSED
    if message.version > LATEST_VERSION:
        message.defects.append(Defect("version", *FLAGS, f"version {message.version}, which GTP' does not have"))
    if message.pt:
        message.defects.append(Defect("protocol", *FLAGS, "PT 1, which marks GTP"))
    if length != size - start:
        message.defects.append(Defect("length", *LENGTH, f"Length {length}, but {size - start} octets follow"))
    message.read_body(data, start, size > len(data))
    return message


def take_from_stream(stream: bytearray) -> Iterator[bytes]:
    """Removes each whole message from what has been read off a TCP path."""
    while len(stream) >= SHORT_HEADER and len(stream) >= (size := claimed_size(stream)):
        message = bytes(stream[:size])
        del stream[:size]
        yield message
