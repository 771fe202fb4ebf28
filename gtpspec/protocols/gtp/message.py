"""A message of version 0 or 1. Each version adds its header; the IEs are laid out alike."""

from collections.abc import Hashable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, ClassVar

from gtpspec.core.addresses import unpack_address
from gtpspec.core.message import IE, Defect, Field, Message, MessageClass, Span
from gtpspec.protocols.gtp import causes, elements, types, values
from gtpspec.protocols.shared.identifiers import apn_name, tbcd_digits
from gtpspec.protocols.shared.inner import downlink_label, token_in

NO_TID = bytes(8)
V0_FILLER = b"\xff\xff\xff"
FLAGS, TYPE, LENGTH = Span(0, 1), Span(1, 1), Span(2, 2)


def parts_of(table: Mapping[int, types.Kind]) -> dict[int, MessageClass]:
    parts = {kind.response: MessageClass.RESPONSE for kind in table.values() if kind.response}
    parts |= {number: MessageClass.REQUEST for number, kind in table.items() if kind.response}
    parts |= {number: MessageClass.NOTICE for number in types.NOTICES if number in table}
    parts |= {
        number: MessageClass.ANNOUNCEMENT for number in (types.END_MARKER, types.TUNNEL_STATUS) if number in table
    }
    return parts | {types.ERROR_INDICATION: MessageClass.REPORT, types.G_PDU: MessageClass.TRAFFIC}


@dataclass(slots=True)
class GtpMessage(Message):
    """A GTP message, with the tables that name its type and its IEs."""

    version: int = 1  # as the header has it, whichever version's layout the message has
    pt: int = 1
    spare: int = 0
    e: bool = False
    s: bool = True
    pn: bool = False  # SNN in version 0
    npdu: int = 0
    next_type: int = 0  # octet 12 where no extension header is listed
    tid: bytes = NO_TID
    filler: bytes = V0_FILLER

    TYPES: ClassVar[Mapping[int, types.Kind]] = {}
    PARTS: ClassVar[Mapping[int, MessageClass]] = {}
    ELEMENTS: ClassVar[Mapping[int, elements.Element]] = {}
    IS_SORTED: ClassVar[bool] = True  # its IEs are sent in the order of their types

    # What a version fills in.

    @property
    def header_size(self) -> int:
        raise NotImplementedError

    @property
    def subscriber(self) -> str:
        return self.imsi if self.ies else ""

    @property
    def imsi(self) -> str:
        """Empty where the message has none."""
        raise NotImplementedError

    def nsapi(self, copy: int = 0) -> int | None:
        raise NotImplementedError

    @property
    def tunnel(self) -> Hashable:
        """What names its tunnel in the header."""
        raise NotImplementedError

    @property
    def reported_tunnel(self) -> Hashable:
        """The tunnel that an Error Indication is about."""
        raise NotImplementedError

    def encode(self) -> bytes:
        """The plain encoding of the reference nodes. Stimuli are crafted with scapy, so each checks the other."""
        raise NotImplementedError

    def header_fields(self, data: bytes) -> Iterator[Field]:
        raise NotImplementedError

    @classmethod
    def length_octets(cls, kind: int) -> int:
        """Size of an IE's length field: none for TV, two for TLV."""
        return 0 if kind < 128 else 2

    # Tables.

    @classmethod
    def type_name(cls, number: int) -> str:
        kind = cls.TYPES.get(number)
        return kind.name if kind else f"message type {number}"

    @classmethod
    def ie_name(cls, kind: int) -> str:
        element = cls.ELEMENTS.get(kind)
        return element.name if element else f"IE {kind}"

    @classmethod
    def number_ie(cls, kind: int, number: int) -> IE:
        return IE(kind, number.to_bytes(cls.ELEMENTS[kind].size or 1))

    @classmethod
    def problem(cls, element: IE) -> str | None:
        layout: Any = cls  # mypy does not take a dataclass's type for hashable
        return _problem(layout, element.type, element.value)

    @property
    def name(self) -> str:
        kind = self.TYPES.get(self.type)
        return kind.name if kind else self.type_name(self.type)

    @property
    def kind(self) -> types.Kind | None:
        return self.TYPES.get(self.type)

    # Pairing keys.

    @property
    def message_class(self) -> MessageClass:
        part = self.PARTS.get(self.type, MessageClass.OTHER)
        if not self.defects or part is MessageClass.NOTICE:
            return part
        if part is MessageClass.REQUEST and self.defect("short", "version"):
            return MessageClass.ANNOUNCEMENT
        return MessageClass.OTHER if part is MessageClass.RESPONSE and self.defect("short") else part

    @property
    def response_type(self) -> int | None:
        kind = self.TYPES.get(self.type)
        return kind.response if kind else None

    @property
    def is_response(self) -> bool:
        return self.PARTS.get(self.type) is MessageClass.RESPONSE

    @property
    def is_numbered(self) -> bool:
        return self.s

    @property
    def is_odd(self) -> bool:
        if self.defects or self.extensions or self.type not in self.TYPES:
            return True
        return not self.s and self.type != types.G_PDU and not self.is_response

    @property
    def is_path_check(self) -> bool:
        return self.type == types.ECHO and self.version < 2

    @property
    def labels(self) -> Iterable[Hashable]:
        found: list[Hashable] = [token] if self.payload and (token := token_in(self.payload)) else []
        if not self.response_type:
            return [*found, ("tunnel", self.tunnel)] if self.teid or self.tid != NO_TID else found
        return [*found, label] if (label := self.refers_to) else found

    @property
    def refers_to(self) -> Hashable | None:
        if self.type == types.G_PDU:
            return token_in(self.payload) or downlink_label(self.teid)
        if self.type == types.ERROR_INDICATION:
            return "tunnel", self.reported_tunnel
        # A relay passes a Create on with the same subscriber in it.
        return (self.FAMILY, self.type, self.imsi) if self.type == types.CREATE else None

    def may_answer(self, request: Message) -> bool:
        named = request.number(elements.TEID_CONTROL)
        return not named or self.teid in (0, named)

    def confirms(self, request: Message) -> bool:
        return bool(self.teid) and self.teid == request.number(elements.TEID_CONTROL)

    # Content.

    @property
    def cause(self) -> int | None:
        for element in self.ies:  # spelled out, as nearly every rule asks
            if element.type == elements.CAUSE:
                return int.from_bytes(element.value)
        return None

    @property
    def cause_span(self) -> Span:
        cause = self.find(elements.CAUSE)
        return cause.span if cause else TYPE

    @property
    def accepted(self) -> bool:
        return causes.accepts(self.cause)

    @property
    def readable(self) -> bool:
        """Whether every IE could be told apart, so that one not found is truly absent."""
        return not self.defects or all(d.kind in ("order", "length", "protocol", "version") for d in self.defects)

    @property
    def is_secondary(self) -> bool:
        """Whether a Create has a Linked NSAPI."""
        return self.nsapi(1) is not None

    def flag(self, kind: int, mask: int) -> bool:
        value = self.value(kind)
        return bool(value and value[0] & mask)

    def lacking(self, needed: Iterable[int]) -> list[int]:
        wanted, present = list(needed), [element.type for element in self.ies]
        return [kind for kind in dict.fromkeys(wanted) if wanted.count(kind) > present.count(kind)]

    def difference(self, other: Message) -> str:
        """The first thing that two answers to one request disagree on, Recovery aside; empty if nothing."""
        for kind in sorted({element.type for element in self.ies + other.ies} - {elements.RECOVERY}):
            if [ie.value for ie in self.ies if ie.type == kind] != [ie.value for ie in other.ies if ie.type == kind]:
                return self.ie_name(kind)
        return "header TEID" if self.teid != other.teid else ""

    def summary(self) -> str:
        cause = self.cause
        return self.name if cause is None else f"{self.name}, {causes.describe(cause)}"

    def fields(self, data: bytes) -> Iterator[Field]:
        if self.defect("short"):
            return
        yield from self.header_fields(data)
        for element in self.ies:
            yield Field(*element.span, self.ie_name(element.type), _shown(element))
        if self.payload:
            yield Field(len(data) - len(self.payload), len(self.payload), "T-PDU", f"{len(self.payload)} octets")

    # The strict decoder reads as much as it can, and names the octet of each defect.

    def read_framing(self, length: int, following: int) -> None:
        if not self.pt:
            self.defects.append(Defect("protocol", *FLAGS, "PT 0, which marks GTP'"))
        if length != following:
            self.defects.append(Defect("length", *LENGTH, f"Length {length}, but {following} octets follow"))

    def read_body(self, data: bytes, offset: int, is_cut: bool) -> None:
        if self.type == types.G_PDU:
            self.payload = data[offset:]
            return
        previous, size = 0, len(data)
        while offset < size:
            kind = data[offset]
            length_octets = self.length_octets(kind)
            start = offset + 1 + length_octets
            if length_octets:
                end = start + int.from_bytes(data[offset + 1 : start])
            elif known := self.ELEMENTS.get(kind):
                end = start + (known.size or 0)
            else:
                self.defects.append(Defect("unknown-tv", offset, 1, f"TV type {kind} is not defined"))
                return
            if end > size:
                if not is_cut:
                    text = f"{self.ie_name(kind)} runs past the end"
                    self.defects.append(Defect("overrun", offset, size - offset, text))
                return
            if kind < previous and not self.defect("order"):
                text = f"{self.ie_name(kind)} follows {self.ie_name(previous)}"
                self.defects.append(Defect("order", offset, end - offset, text))
            self.ies.append(IE(kind, data[start:end], offset, end - offset))
            previous, offset = kind, end

    def read_remains(self, data: bytes, needed: int) -> None:
        """All that a datagram shorter than the header shows."""
        self.type, self.s = data[1] if len(data) > 1 else 0, False
        if data:
            self.version, self.pt = data[0] >> 5, data[0] >> 4 & 1
        self.defects.append(Defect("short", len(data), 0, f"the datagram ends inside the {needed}-octet header"))

    def encode_body(self) -> bytes:
        parts = []
        for element in self.ies:
            octets = self.length_octets(element.type)
            parts += [bytes([element.type]), len(element.value).to_bytes(octets) if octets else b"", element.value]
        return b"".join(parts) + self.payload


@lru_cache(maxsize=256)  # several rules ask, and most values recur: 6% of an audit of signalling
def _problem(layout: type[GtpMessage], kind: int, value: bytes) -> str | None:
    known = layout.ELEMENTS.get(kind)
    return values.problem(IE(kind, value), known) if known else None


def as_gtp(message: Message) -> GtpMessage:
    assert isinstance(message, GtpMessage), f"{message.name} is not of GTP version 0 or 1"
    return message


def _shown(element: IE) -> str:
    value = element.value
    if element.type == elements.CAUSE:
        return causes.describe(value[0])
    if element.type in (elements.IMSI, elements.IMEI):
        return tbcd_digits(value)
    if element.type == elements.APN:
        return apn_name(value) or value.hex()
    if element.type in (elements.GSN_ADDRESS, elements.CHARGING_GATEWAY):
        return unpack_address(value) or value.hex()
    return value.hex()
