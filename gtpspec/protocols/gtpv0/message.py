"""The header of version 0 (GSM 09.60 6)."""

import struct
from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass
from typing import ClassVar

from gtpspec.core.message import Field, HeaderField, MessageClass, Span
from gtpspec.protocols.gtp.elements import Element
from gtpspec.protocols.gtp.message import FLAGS, LENGTH, TYPE, GtpMessage, parts_of
from gtpspec.protocols.gtp.types import Kind
from gtpspec.protocols.gtpv0 import tables
from gtpspec.protocols.shared.identifiers import tbcd, tbcd_digits

_HEADER = struct.Struct("!BBHHHB3s8s")


@dataclass(slots=True)
class V0Message(GtpMessage):
    """`teid` is the Flow Label."""

    version: int = 0
    spare: int = 7
    npdu: int = 0xFF

    FAMILY: ClassVar[str] = "GTPv0"
    TYPES: ClassVar[Mapping[int, Kind]] = tables.TYPES
    PARTS: ClassVar[Mapping[int, MessageClass]] = parts_of(tables.TYPES)
    ELEMENTS: ClassVar[Mapping[int, Element]] = tables.ELEMENTS
    HEADER: ClassVar[Mapping[str, HeaderField]] = {
        "version": HeaderField("version", 3, FLAGS),
        "PT": HeaderField("pt", 1, FLAGS),
        "spare bit": HeaderField("spare", 1, FLAGS),
        "S flag": HeaderField("s", 1, FLAGS),
        "message type": HeaderField("type", 8, TYPE),
        "sequence number": HeaderField("seq", 16, Span(4, 2)),
        "TEID": HeaderField("teid", 16, Span(6, 2)),
        "N-PDU number": HeaderField("npdu", 8, Span(8, 1)),
        "spare octets": HeaderField("filler", 24, Span(9, 3)),
        "TID": HeaderField("tid", 64, Span(12, 8)),
    }

    @property
    def header_size(self) -> int:
        return _HEADER.size

    @property
    def imsi(self) -> str:
        return tbcd_digits(self.tid[:7] + bytes([self.tid[7] | 0xF0]))

    def nsapi(self, copy: int = 0) -> int | None:
        return None if copy else self.tid[7] >> 4

    @property
    def tunnel(self) -> Hashable:
        return self.tid

    @property
    def reported_tunnel(self) -> Hashable:
        return self.tid

    def encode(self) -> bytes:
        body, flags = self.encode_body(), self.version << 5 | self.pt << 4 | self.spare << 1 | self.pn
        return _HEADER.pack(flags, self.type, len(body), self.seq, self.teid, self.npdu, self.filler, self.tid) + body

    def header_fields(self, data: bytes) -> Iterator[Field]:
        yield Field(*FLAGS, "Flags", f"version {self.version}, PT={self.pt} spare={self.spare} SNN={self.pn:d}")
        yield Field(*TYPE, "Message type", f"{self.type} ({self.name})")
        yield Field(*LENGTH, "Length", str(_HEADER.unpack_from(data)[2]))
        yield Field(*self.span("sequence number"), "Sequence number", str(self.seq))
        yield Field(*self.span("TEID"), "Flow Label", f"0x{self.teid:04X}")
        yield Field(*self.span("N-PDU number"), "N-PDU number", str(self.npdu))
        yield Field(*self.span("TID"), "TID", self.tid.hex())


def has_version_0(data: bytes) -> bool:
    return bool(data) and data[0] < 0x20


def has_misplaced_tid(request: bytes, response: bytes) -> bool:
    """Whether a response comes from a node that pads the header to 24 octets, so that the TID is 4 octets late."""
    own, late = slice(12, 20), slice(16, 24)
    is_elsewhere = has_version_0(request) and has_version_0(response) and response[own] != request[own]
    return is_elsewhere and response[late] in (request[own], request[late])


def read(data: bytes, full_size: int | None = None) -> V0Message:
    size = len(data) if full_size is None else full_size
    if len(data) < _HEADER.size:
        message = V0Message(0)
        message.read_remains(data, _HEADER.size)
        return message
    flags, kind, length, seq, label, npdu, filler, tid = _HEADER.unpack_from(data)
    message = V0Message(kind, label, seq, pt=flags >> 4 & 1, spare=flags >> 1 & 7, pn=flags & 1 > 0)
    message.npdu, message.filler, message.tid = npdu, filler, tid
    message.read_framing(length, size - _HEADER.size)
    message.read_body(data, _HEADER.size, size > len(data))
    return message


def take_from_stream(stream: bytearray) -> Iterator[bytes]:
    """Removes each whole message from what has been read off a TCP path."""
    while len(stream) >= (size := _HEADER.size + int.from_bytes(stream[2:4])):
        message, stream[:size] = bytes(stream[:size]), b""
        yield message


def tid(imsi: str, nsapi: int) -> bytes:
    return tbcd(imsi.ljust(15, "f") + f"{nsapi:x}")
