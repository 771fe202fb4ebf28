"""The header of GTPv2-C (TS 29.274 5), enough to tell its messages from those of version 1 and to name them."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import ClassVar

from gtpspec.core.message import HeaderField, Message, Part, Span

ECHO, VERSION_NOT_SUPPORTED = 1, 3
_PIGGYBACKED, _HAS_TEID = 0x10, 0x08
_PROCEDURES = {
    1: "Echo",
    32: "Create Session",
    34: "Modify Bearer",
    36: "Delete Session",
    95: "Create Bearer",
    97: "Update Bearer",
    99: "Delete Bearer",
    170: "Release Access Bearers",
}


@dataclass(slots=True)
class V2Message(Message):
    FAMILY: ClassVar[str] = "GTPv2"
    HEADER: ClassVar[Mapping[str, HeaderField]] = {"message type": HeaderField("type", 8, Span(1, 1))}

    @property
    def name(self) -> str:
        if self.type == VERSION_NOT_SUPPORTED:
            return "Version Not Supported"
        if self.type in _PROCEDURES:
            return f"GTPv2 {_PROCEDURES[self.type]} Request"
        if self.type - 1 in _PROCEDURES:
            return f"GTPv2 {_PROCEDURES[self.type - 1]} Response"
        return f"GTPv2 message type {self.type}"

    @property
    def part(self) -> Part:
        if self.type == VERSION_NOT_SUPPORTED:
            return Part.NOTICE
        if self.type in _PROCEDURES:
            return Part.REQUEST
        return Part.RESPONSE if self.type - 1 in _PROCEDURES else Part.ANNOUNCEMENT

    @property
    def response_type(self) -> int | None:
        return self.type + 1 if self.type in _PROCEDURES else None


def is_framed(data: bytes, size: int) -> bool:
    """Its Length counts from octet 5 and that of version 1 from octet 9, so neither passes for the other."""
    if len(data) < 4 or size < 8 or data[0] >> 5 != 2:
        return False
    end = 4 + int.from_bytes(data[2:4])
    if end == size:
        return True
    has_second = bool(data[0] & _PIGGYBACKED) and end + 8 <= size
    return has_second and (len(data) < end + 4 or end + 4 + int.from_bytes(data[end + 2 : end + 4]) == size)


def read(data: bytes) -> Iterator[V2Message]:
    end = 4 + int.from_bytes(data[2:4])
    yield _read_header(data)
    if len(data) >= end + 8:
        yield _read_header(data[end:])


def _read_header(data: bytes) -> V2Message:
    start = 8 if data[0] & _HAS_TEID else 4
    return V2Message(data[1], int.from_bytes(data[4:start]), int.from_bytes(data[start : start + 3]))
