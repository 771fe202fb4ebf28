"""The header of version 1 (TS 29.060 6, TS 29.281 5)."""

import struct
from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass
from typing import ClassVar

from gtpspec.core.message import IE, Defect, Extension, Field, HeaderField, MessageClass, Span
from gtpspec.protocols.gtp import elements
from gtpspec.protocols.gtp.message import FLAGS, LENGTH, TYPE, GtpMessage, parts_of
from gtpspec.protocols.gtp.types import Kind
from gtpspec.protocols.gtpu import types as user
from gtpspec.protocols.gtpv1 import extensions
from gtpspec.protocols.gtpv1.elements import ELEMENTS
from gtpspec.protocols.gtpv1c import types as control
from gtpspec.protocols.shared.identifiers import tbcd_digits

_FIXED = struct.Struct("!BBHI")
_OPTIONAL = struct.Struct("!HBB")
_LONG = _FIXED.size + _OPTIONAL.size
_FLAG_FIELDS = [(n >> 5, n >> 4 & 1, n >> 3 & 1, n & 4 > 0, n & 2 > 0, n & 1 > 0) for n in range(256)]


@dataclass(slots=True)
class V1Message(GtpMessage):
    """A message of GTPv1-C or GTP-U."""

    FAMILY: ClassVar[str] = "GTPv1"
    TYPES: ClassVar[Mapping[int, Kind]] = control.TYPES | user.TYPES
    PARTS: ClassVar[Mapping[int, MessageClass]] = parts_of(TYPES)
    ELEMENTS: ClassVar[Mapping[int, elements.Element]] = ELEMENTS
    HEADER: ClassVar[Mapping[str, HeaderField]] = {
        "version": HeaderField("version", 3, FLAGS),
        "PT": HeaderField("pt", 1, FLAGS),
        "spare bit": HeaderField("spare", 1, FLAGS),
        "S flag": HeaderField("s", 1, FLAGS),
        "message type": HeaderField("type", 8, TYPE),
        "TEID": HeaderField("teid", 32, Span(4, 4)),
        "sequence number": HeaderField("seq", 16, Span(8, 2)),
        "N-PDU number": HeaderField("npdu", 8, Span(10, 1)),
        "next extension type": HeaderField("next_type", 8, Span(11, 1)),
    }

    @classmethod
    def length_octets(cls, kind: int) -> int:
        """The type list of 7.7.40 alone has a length of one octet."""
        return 0 if kind < 128 else 1 if kind == elements.EXTENSION_LIST else 2

    @property
    def header_size(self) -> int:
        return _LONG if self.e or self.s or self.pn else _FIXED.size

    @property
    def imsi(self) -> str:
        return tbcd_digits(self.value(elements.IMSI) or b"")[:15].rstrip("f")

    def nsapi(self, copy: int = 0) -> int | None:
        number = self.number(elements.NSAPI, copy)
        return None if number is None else number & 0x0F

    @property
    def tunnel(self) -> Hashable:
        return self.teid

    @property
    def reported_tunnel(self) -> Hashable:
        return self.number(elements.TEID_DATA)

    def encode(self) -> bytes:
        body = self.encode_body()
        optional = (self.e or bool(self.extensions)) << 2 | self.s << 1 | self.pn
        if optional:
            chain = b"".join(
                bytes([header.type, (len(header.content) + 2) // 4]) + header.content for header in self.extensions
            )
            body = struct.pack("!HB", self.seq, self.npdu) + chain + bytes([self.next_type]) + body
        flags = self.version << 5 | self.pt << 4 | self.spare << 3 | optional
        return _FIXED.pack(flags, self.type, len(body), self.teid) + body

    def header_fields(self, data: bytes) -> Iterator[Field]:
        flags = f"version {self.version}, PT={self.pt} spare={self.spare} E={self.e:d} S={self.s:d} PN={self.pn:d}"
        yield Field(*FLAGS, "Flags", flags)
        yield Field(*TYPE, "Message type", f"{self.type} ({self.name})")
        yield Field(*LENGTH, "Length", str(_FIXED.unpack_from(data)[2]))
        yield Field(*self.span("TEID"), "TEID", f"0x{self.teid:08X}")
        if self.header_size == _LONG:
            yield Field(*self.span("sequence number"), "Sequence number", str(self.seq))
            yield Field(*self.span("N-PDU number"), "N-PDU number", str(self.npdu))
            yield Field(*self.span("next extension type"), "Next extension type", f"0x{data[_LONG - 1]:02X}")
        for header in self.extensions:
            name = f"Extension 0x{header.type:02X} ({extensions.NAMES.get(header.type, 'unassigned')})"
            yield Field(*header.span, name, header.content.hex())


def number_ie(kind: int, number: int) -> IE:
    return V1Message.number_ie(kind, number)


def read(data: bytes, full_size: int | None = None) -> V1Message:
    """Any octets as a message with its defects listed. `full_size` is the datagram's where a capture cut it."""
    size = len(data) if full_size is None else full_size
    header = _LONG if data and data[0] & 7 else _FIXED.size
    if len(data) < header:
        message = V1Message(0)
        message.read_remains(data, header)
        return message
    flags, kind, length, teid = _FIXED.unpack_from(data)
    seq, npdu, first = _OPTIONAL.unpack_from(data, _FIXED.size) if header == _LONG else (0, 0, 0)
    version, pt, spare, e, s, pn = _FLAG_FIELDS[flags]
    message = V1Message(kind, teid, seq, [], b"", [], version, pt, spare, e, s, pn, npdu)
    if version != 1:
        message.defects.append(Defect("version", *FLAGS, f"version {version}"))
    message.read_framing(length, size - _FIXED.size)
    offset: int | None = header
    if e and first:
        offset = _read_extensions(message, data, first)
    else:
        message.next_type = first
    if offset is not None:
        message.read_body(data, offset, size > len(data))
    return message


def _read_extensions(message: V1Message, data: bytes, kind: int) -> int | None:
    offset = _LONG
    while kind:
        end = offset + 4 * data[offset] if offset < len(data) else offset + 1
        if end == offset or end > len(data):
            problem = "has length 0" if end == offset else "runs past the end"
            message.defects.append(Defect("extension", offset, 1, f"extension header 0x{kind:02X} {problem}"))
            return None
        message.extensions.append(Extension(kind, data[offset + 1 : end - 1], offset))
        kind, offset = data[end - 1], end
    return offset
