"""A GTPv2-C message (TS 29.274 5, 8.2), with its strict decoder and its plain encoder."""

from collections.abc import Hashable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import ClassVar

from gtpspec.core.message import IE, Defect, Field, HeaderField, Message, MessageClass, Span, walk
from gtpspec.protocols.gtp.elements import Element
from gtpspec.protocols.gtp.message import GtpMessage
from gtpspec.protocols.gtp.types import Kind
from gtpspec.protocols.gtpv2c import causes, types, values
from gtpspec.protocols.gtpv2c import elements as ie
from gtpspec.protocols.shared.identifiers import apn_name, tbcd_digits

DEEPEST_GROUP = 4  # a group inside as many others stays unread; the standard goes two deep
IE_HEADER = 4
_P, _T, _MP, _SPARE = 0x10, 0x08, 0x04, 0x03
_FLAGS = Span(0, 1)


@dataclass(slots=True)
class V2Message(GtpMessage):
    """A message of GTPv2-C, with any that is piggybacked on it."""

    version: int = 2
    p: bool = False
    t: bool = True
    mp: bool = False
    last_octet: int = 0  # of the header: the priority and four spare bits
    start: int = 0  # within its datagram; not 0 for a piggybacked message
    piggybacked: "V2Message | None" = None
    overrunning: tuple[int, int] | None = None  # the type and instance of an IE that runs past the end
    _index: dict[int, list[IE]] | None = field(default=None, init=False, repr=False, compare=False)

    FAMILY: ClassVar[str] = "GTPv2"
    TYPES: ClassVar[Mapping[int, Kind]] = types.TYPES
    ELEMENTS: ClassVar[Mapping[int, Element]] = ie.ELEMENTS
    IS_SORTED: ClassVar[bool] = False
    PARTS: ClassVar[Mapping[int, MessageClass]] = types.PARTS
    HEADER: ClassVar[Mapping[str, HeaderField]] = {
        "version": HeaderField("version", 3, _FLAGS),
        "P flag": HeaderField("p", 1, _FLAGS),
        "T flag": HeaderField("t", 1, _FLAGS),
        "MP flag": HeaderField("mp", 1, _FLAGS),
        "spare bit": HeaderField("spare", 2, _FLAGS),
        "message type": HeaderField("type", 8, Span(1, 1)),
        "TEID": HeaderField("teid", 32, Span(4, 4)),
        "sequence number": HeaderField("seq", 24, Span(8, 3)),
        "last header octet": HeaderField("last_octet", 8, Span(11, 1)),
    }

    @property
    def anywhere(self) -> dict[int, list[IE]]:
        """The IEs of a message that has been read, by type, in groups too."""
        if self._index is None:
            self._index = {}
            for element in walk(self.ies):
                self._index.setdefault(element.type, []).append(element)
        return self._index

    def drop_index(self) -> None:
        self._index = None

    @property
    def header_size(self) -> int:
        return 12 if self.t else 8

    @property
    def flags(self) -> int:
        return self.version << 5 | self.p * _P | self.t * _T | self.mp * _MP | self.spare

    def span(self, name: str) -> Span:
        offset, size = self.HEADER[name].span if name in self.HEADER else _FLAGS
        return Span(self.start + (offset - 4 if offset >= 8 and not self.t else offset), size)

    @classmethod
    def problem(cls, element: IE) -> str | None:
        return values.problem(element)

    # Pairing keys.

    @property
    def message_class(self) -> MessageClass:
        if self.defects and self.defect("short"):
            return MessageClass.OTHER
        return self.PARTS.get(
            self.type, MessageClass.ANNOUNCEMENT if self.type in types.DEFINED else MessageClass.OTHER
        )

    @property
    def is_odd(self) -> bool:
        is_foreign = self.type not in types.DEFINED or self.t == (self.type in types.WITHOUT_TEID)
        return is_foreign or bool(self.defects)

    @property
    def is_path_check(self) -> bool:
        return self.type == types.ECHO

    @property
    def labels(self) -> Iterator[Hashable]:
        if self.type in types.COMMANDS:
            yield "command", self.seq

    @property
    def refers_to(self) -> Hashable | None:
        return ("command", self.seq) if self.type in types.FROM_THE_PGW and self.seq & types.COMMAND_BIT else None

    @property
    def sender(self) -> values.FTeid | None:
        """The Sender F-TEID for Control Plane."""
        has_none = self.type == types.RESOURCE_COMMAND  # there, instance 0 is a user plane's
        return None if has_none else values.f_teid_in(self.ies)

    def may_answer(self, request: Message) -> bool:
        return not self.teid or not as_v2(request).sender or self.confirms(request)

    def confirms(self, request: Message) -> bool:
        sender = as_v2(request).sender
        return sender is not None and self.teid == sender.teid != 0

    # Content. A type alone means instance 0.

    def find(self, kind: int, copy: int = 0) -> IE | None:
        if not copy:
            return ie.pick(self.ies, kind)
        return next(iter(self.every(kind)[copy:]), None)

    def every(self, kind: int, instance: int = 0) -> list[IE]:
        return [element for element in self.ies if element.type == kind and element.instance == instance]

    @property
    def bearers(self) -> list[list[IE]]:
        return [group.children or [] for group in self.every(ie.BEARER_CONTEXT)]

    def bearer(self, ebi: int) -> list[IE] | None:
        return next((bearer for bearer in self.bearers if ie.ebi_in(bearer) == ebi), None)

    @property
    def named_ebis(self) -> list[int]:
        """The linked bearer first, then those that the message lists."""
        listed = [element.value[0] & 0x0F for element in self.every(ie.EBI, 1) if element.value]
        return [ebi for ebi in (ie.ebi_in(self.ies), *listed, *map(ie.ebi_in, self.bearers)) if ebi]

    def nsapi(self, copy: int = 0) -> int | None:
        return next(iter(self.named_ebis[copy:]), None)

    @property
    def imsi(self) -> str:
        return tbcd_digits(ie.value_in(self.ies, ie.IMSI))

    def indicates(self, flag: tuple[int, int]) -> bool:
        octet, mask = flag
        return bool(ie.value_in(self.ies, ie.INDICATION).ljust(octet + 1, b"\0")[octet] & mask)

    @property
    def cause(self) -> int | None:
        return cause_in(self.ies)

    @property
    def cause_span(self) -> Span:
        cause = self.find(ie.CAUSE)
        return cause.span if cause else self.span("message type")

    @property
    def accepted(self) -> bool:
        return causes.accepts(self.cause)

    def lacking(self, needed: Iterable[int]) -> list[int]:
        return [kind for kind in needed if self.find(kind) is None]

    def difference(self, other: Message) -> str:
        for kind in sorted({element.type for element in self.ies + other.ies} - {ie.RECOVERY}):
            if [one for one in self.ies if one.type == kind] != [one for one in other.ies if one.type == kind]:
                return self.ie_name(kind)
        return "header TEID" if self.teid != other.teid else ""

    def summary(self) -> str:
        cause = self.cause
        return self.name if cause is None else f"{self.name}, {causes.describe(cause)}"

    def fields(self, data: bytes) -> Iterator[Field]:
        if self.defect("short"):
            return
        flags = f"version {self.version}, P={self.p:d} T={self.t:d} MP={self.mp:d}"
        yield Field(self.start, 1, "Flags", flags)
        yield Field(self.start + 1, 1, "Message type", f"{self.type} ({self.name})")
        yield Field(self.start + 2, 2, "Length", str(int.from_bytes(data[self.start + 2 : self.start + 4])))
        if self.t:
            yield Field(*self.span("TEID"), "TEID", f"0x{self.teid:08X}")
        yield Field(*self.span("sequence number"), "Sequence number", str(self.seq))
        for element in walk(self.ies):
            name = self.ie_name(element.type) + (f" instance {element.instance}" if element.instance else "")
            if element.children is None:
                yield Field(*element.span, name, _shown(element))
            else:
                yield Field(element.offset, IE_HEADER, name, f"{len(element.children)} IEs")

    def encode(self) -> bytes:
        rest = (self.teid.to_bytes(4) if self.t else b"") + self.seq.to_bytes(3) + bytes([self.last_octet])
        rest += _encode_ies(self.ies)
        following = self.piggybacked.encode() if self.piggybacked else b""
        return bytes([self.flags, self.type]) + len(rest).to_bytes(2) + rest + following


def as_v2(message: Message) -> V2Message:
    assert isinstance(message, V2Message), f"{message.name} is not of GTP version 2"
    return message


def new_message(kind: int, teid: int = 0, seq: int = 0, ies: Iterable[IE] = ()) -> V2Message:
    return V2Message(kind, teid, seq, list(ies), t=kind not in types.WITHOUT_TEID)


def cause_in(ies: list[IE] | None) -> int | None:
    value = ie.value_in(ies, ie.CAUSE)
    return value[0] if value else None


def _encode_ies(ies: Iterable[IE]) -> bytes:
    parts = []
    for element in ies:
        value = element.value if element.children is None else _encode_ies(element.children)
        parts.append(bytes([element.type]) + len(value).to_bytes(2) + bytes([element.instance]) + value)
    return b"".join(parts)


def _shown(element: IE) -> str:
    value = element.value
    if element.type == ie.CAUSE and value:
        return causes.describe(value[0]) + (f", about {V2Message.ie_name(value[2])}" if len(value) > 2 else "")
    if element.type in (ie.IMSI, ie.MEI, ie.MSISDN):
        return tbcd_digits(value)
    if element.type == ie.F_TEID and (end := values.FTeid.parse(value)):
        return f"interface {end.interface}, TEID 0x{end.teid:08X} at {end.address_like('')}"
    return (apn_name(value) if element.type == ie.APN else None) or value.hex()


def is_framed(data: bytes, size: int) -> bool:
    """Its Length counts from octet 5 and that of version 1 from octet 9, so neither passes for the other."""
    if len(data) < 4 or size < 8 or data[0] >> 5 != 2:
        return False
    end = 4 + int.from_bytes(data[2:4])
    if end == size:
        return True
    has_second = bool(data[0] & _P) and end + 8 <= size
    return has_second and (len(data) < end + 4 or end + 4 + int.from_bytes(data[end + 2 : end + 4]) == size)


def is_meant_as_v2(data: bytes, size: int) -> bool:
    """It says version 2, and is no older message with only its version changed."""
    if not data or data[0] >> 5 != 2:
        return False
    has_older_framing = bool(data[0] & _P) and size - int.from_bytes(data[2:4]) in (8, 20)
    return not has_older_framing or is_framed(data, size)


def read(data: bytes, full_size: int | None = None) -> V2Message:
    """As much as can be read, with the octet of each defect. `full_size` is the datagram's where a capture cut it."""
    size = max(full_size or 0, len(data))
    end = 4 + int.from_bytes(data[2:4])
    is_second_cut_off = len(data) <= end
    if not (data and data[0] & _P and end + 8 <= size and (is_second_cut_off or data[end] >> 5 == 2)):
        return _read_one(data, 0, size)
    message = _read_one(data[:end], 0, end)
    message.piggybacked = None if is_second_cut_off else _read_one(data, end, size)
    return message


def _read_one(data: bytes, start: int, size: int) -> V2Message:
    flags, kind = data[start : start + 2].ljust(2, b"\0")
    message = V2Message(kind, version=flags >> 5, spare=flags & _SPARE, start=start)
    message.p, message.t, message.mp = bool(flags & _P), bool(flags & _T), bool(flags & _MP)
    body = start + message.header_size
    if len(data) < body:
        text = f"the datagram ends inside the {message.header_size}-octet header"
        message.defects.append(Defect("short", len(data), 0, text))
        message.s = False
        return message
    message.teid, message.seq = int.from_bytes(data[start + 4 : body - 4]), int.from_bytes(data[body - 4 : body - 1])
    message.last_octet = data[body - 1]
    length, following = int.from_bytes(data[start + 2 : start + 4]), size - start - 4
    if length != following:
        message.defects.append(Defect("length", start + 2, 2, f"Length {length}, but {following} octets follow"))
    message.ies = _read_ies(data, body, size, 0, message)
    return message


def _read_ies(data: bytes, offset: int, end: int, depth: int, message: V2Message) -> list[IE]:
    ies: list[IE] = []
    readable = min(end, len(data))
    while offset < readable:
        kind, start = data[offset], offset + IE_HEADER
        stop = start + int.from_bytes(data[offset + 1 : offset + 3])
        if start > end or (stop > end and start <= len(data)):
            text = f"{V2Message.ie_name(kind)} runs past the end{' of its group' if depth else ''}"
            message.defects.append(Defect("overrun", offset, readable - offset, text))
            message.overrunning = (kind, int.from_bytes(data[offset + 3 : start]) & 0x0F)
        if stop > readable:
            break
        element = IE(kind, data[start:stop], offset, stop - offset, data[offset + 3] & 0x0F)
        if kind in ie.GROUPED and depth < DEEPEST_GROUP:
            element.children = _read_ies(data, start, stop, depth + 1, message)
        ies.append(element)
        offset = stop
    return ies
