"""One GTPv0 or GTPv1 message, field by field."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from gtpspec.codec import causes, elements, types

V0_HEADER = 20
V0_FILLER = b"\xff\xff\xff"
NO_TID = bytes(8)

DefectKind = Literal["short", "version", "protocol", "length", "extension", "unknown-tv", "overrun", "order"]


class Defect(NamedTuple):
    kind: DefectKind
    offset: int  # from 0; the standards count octets from 1
    size: int
    text: str

    def __str__(self) -> str:
        return f"octet {self.offset + 1}: {self.text}"


@dataclass(slots=True)
class IE:
    type: int
    value: bytes
    offset: int = field(default=0, compare=False)
    size: int = field(default=0, compare=False)  # on the wire, with type and length


@dataclass(slots=True)
class Extension:
    type: int
    content: bytes
    offset: int = field(default=0, compare=False)


@dataclass(slots=True)
class Message:
    type: int
    teid: int = 0  # the Flow Label in version 0
    seq: int = 0
    ies: list[IE] = field(default_factory=list)
    payload: bytes = b""
    extensions: list[Extension] = field(default_factory=list)
    version: int = 1
    pt: int = 1
    spare: int = 0
    e: bool = False
    s: bool = True
    pn: bool = False  # SNN in version 0
    npdu: int = 0
    next_type: int = 0  # octet 12 where no extension header is listed
    tid: bytes = NO_TID
    filler: bytes = V0_FILLER
    defects: list[Defect] = field(default_factory=list, compare=False)

    @property
    def layout(self) -> int:
        """The version whose tables apply: any but 0 is read as 1."""
        return 1 if self.version else 0

    @property
    def name(self) -> str:
        return types.name(self.type, self.layout)

    @property
    def kind(self) -> types.Kind | None:
        return types.TABLES[self.layout].get(self.type)

    @property
    def response_type(self) -> int | None:
        kind = self.kind
        return kind.response if kind else None

    @property
    def is_response(self) -> bool:
        return self.type in types.REQUEST_OF[self.layout]

    @property
    def cause(self) -> int | None:
        return self.number(elements.CAUSE)

    @property
    def imsi(self) -> str:
        """The digits of the IMSI IE, or of a version 0 TID; empty where there are none."""
        packed = (self.value(elements.IMSI) or b"") if self.version else self.tid
        return packed[::-1].hex()[::-1][:15].rstrip("f")

    @property
    def accepted(self) -> bool:
        return causes.accepts(self.cause)

    @property
    def readable(self) -> bool:
        """Whether every IE could be told apart, so that one not found is truly absent."""
        return all(defect.kind in ("order", "length", "protocol", "version") for defect in self.defects)

    def defect(self, *kinds: DefectKind) -> Defect | None:
        for defect in self.defects:
            if defect.kind in kinds:
                return defect
        return None

    def find(self, kind: int, copy: int = 0) -> IE | None:
        for element in self.ies:
            if element.type == kind:
                if not copy:
                    return element
                copy -= 1
        return None

    def value(self, kind: int, copy: int = 0) -> bytes | None:
        element = self.find(kind, copy)
        return element.value if element else None

    def number(self, kind: int, copy: int = 0) -> int | None:
        element = self.find(kind, copy)
        return int.from_bytes(element.value) if element else None

    def nsapi(self, copy: int = 0) -> int | None:
        if self.version == 0:
            return None if copy else self.tid[7] >> 4
        number = self.number(elements.NSAPI, copy)
        return None if number is None else number & 0x0F

    @property
    def is_secondary(self) -> bool:
        """Whether a Create has a Linked NSAPI."""
        return self.nsapi(1) is not None

    def flag(self, kind: int, mask: int) -> bool:
        value = self.value(kind)
        return bool(value and value[0] & mask)

    def extension(self, kind: int) -> Extension | None:
        return next((header for header in self.extensions if header.type == kind), None)

    def lacking(self, needed: Iterable[int]) -> list[int]:
        return list(Counter(needed) - Counter(element.type for element in self.ies))

    def difference(self, other: "Message") -> str:
        """The first thing that two answers to one request disagree on, Recovery aside; empty if nothing."""
        for kind in sorted({element.type for element in self.ies + other.ies} - {elements.RECOVERY}):
            if [ie.value for ie in self.ies if ie.type == kind] != [ie.value for ie in other.ies if ie.type == kind]:
                return elements.name(kind, self.layout)
        return "header TEID" if self.teid != other.teid else ""

    def summary(self) -> str:
        """Name and cause: the part of a message that stays the same from run to run."""
        cause = self.cause
        return self.name if cause is None else f"{self.name}, {causes.describe(cause)}"


def v0_message(kind: int, label: int = 0, seq: int = 0, ies: Iterable[IE] = (), tid: bytes = NO_TID) -> Message:
    return Message(kind, label, seq, list(ies), version=0, spare=7, npdu=0xFF, tid=tid)


def number_ie(kind: int, number: int, version: int = 1) -> IE:
    return IE(kind, number.to_bytes(elements.TABLES[version][kind].size or 1))


def in_order(ies: Iterable[IE]) -> list[IE]:
    return sorted(ies, key=lambda element: element.type)
