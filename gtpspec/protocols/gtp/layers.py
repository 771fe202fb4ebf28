"""What the scapy layers of all versions share. They are our own, since scapy's build wrong lengths and fillers."""

from collections.abc import Callable, Mapping
from typing import Any, ClassVar, Self

from scapy.fields import BitField, ByteEnumField, ConditionalField, Field, PacketListField, XStrLenField
from scapy.packet import Packet, Raw

from gtpspec.core.draft import Draft
from gtpspec.core.message import Span
from gtpspec.protocols.gtp import types
from gtpspec.protocols.gtp.message import LENGTH, GtpMessage
from gtpspec.protocols.shared import ip
from gtpspec.text import nearest

MOST_IN_A_LIST = 0xFFFF  # scapy's own limit is 100


class TypeField(ByteEnumField):
    """A type, given by its number or by its name in the standard."""

    def __init__(self, default: int, names: Mapping[int, str]) -> None:
        super().__init__("type", default, dict(names))

    def any2i_one(self, pkt: Packet | None, x: Any) -> Any:
        if isinstance(x, str) and self.s2i and x not in self.s2i:
            raise ValueError(f"there is no type named '{x}'; {nearest(x, self.s2i)}")
        return super().any2i_one(pkt, x)


class LengthField(Field[Any, Any]):
    """Automatic while it is None. It always reads as the number that will be sent."""

    def __init__(self) -> None:
        super().__init__("length", None)

    def i2h(self, pkt: Any, x: int | None) -> int | None:
        return pkt.true_length() if x is None and pkt is not None else x

    def addfield(self, pkt: Any, s: bytes, val: int | None) -> bytes:
        return s + int(val or 0).to_bytes(pkt.length_span().size)

    def getfield(self, pkt: Any, s: bytes) -> tuple[bytes, int]:
        size = pkt.length_span().size
        if len(s) < size:
            raise ValueError("the octets end inside a length")
        return s[size:], int.from_bytes(s[:size])


class ValueField(XStrLenField):
    """An IE's value, as octets."""

    def __init__(self, size: Callable[[Any], int]) -> None:
        super().__init__("value", b"", length_from=size)

    def any2i(self, pkt: Packet | None, x: Any) -> bytes:
        if isinstance(x, int):  # scapy would send its decimal digits
            raise TypeError(f"an IE's value is bytes, not the number {x}")
        return super().any2i(pkt, x)


class AutomaticFlag(BitField):
    """A flag that follows from the rest of the message while it is None."""

    __slots__ = ["is_due"]

    def __init__(self, name: str, is_due: Callable[[Packet], bool]) -> None:
        super().__init__(name, None, 1)
        self.is_due = is_due

    def i2h(self, pkt: Any, x: Any) -> Any:
        return int(self.is_due(pkt)) if x is None and pkt is not None else x

    def i2m(self, pkt: Any, x: Any) -> Any:
        return self.i2h(pkt, x)


class Layer(Packet):
    """A header, extension header or IE, whose `length` is filled in unless it has been set."""

    def length_span(self) -> Span:
        raise NotImplementedError

    def counted(self, own: bytes, following: bytes) -> int:
        """The right length, from the octets of this layer and of those on top of it."""
        raise NotImplementedError

    def true_length(self) -> int:
        return self.counted(self.self_build(), self.do_build_payload())

    def post_build(self, pkt: bytes, pay: bytes) -> bytes:
        offset, size = self.length_span()
        if size and self.getfieldval("length") is None:
            pkt = pkt[:offset] + self.counted(pkt, pay).to_bytes(size) + pkt[offset + size :]
        return pkt + pay

    def post_dissection(self, pkt: Packet) -> None:
        """A length or flag that was right stays right when the packet is changed. A wrong one is kept."""
        self.raw_packet_cache = None
        if self.getfieldval("length") == self.true_length():
            self.delfieldval("length")
        for flag in self.fields_desc:
            if isinstance(flag, AutomaticFlag) and self.getfieldval(flag.name) == flag.is_due(self):
                self.delfieldval(flag.name)


class Listed(Layer):
    """A layer that stands in a list, and so leaves what follows it to the next."""

    def extract_padding(self, s: bytes) -> tuple[bytes, bytes]:
        return b"", s


class Header(Layer):
    """A message of any version, with its IEs in the list `ies`."""

    __slots__ = ["draft"]
    LAYOUT: ClassVar[type[GtpMessage]]

    def __init__(self, *args: Any, **fields: Any) -> None:
        super().__init__(*args, **fields)
        self.draft: Draft | None = None  # the one that it was made from, which knows where it goes

    def copy(self) -> Self:
        clone = super().copy()
        clone.draft = self.draft
        return clone

    def length_span(self) -> Span:
        return LENGTH

    def guess_payload_class(self, payload: bytes) -> type[Packet]:
        if ip.claimed_size(payload) != len(payload):
            return Raw
        from scapy.layers.inet import IP  # loading these reads the host's interfaces and routes
        from scapy.layers.inet6 import IPv6

        return IP if payload[0] >> 4 == 4 else IPv6

    def mysummary(self) -> str:
        return f"{self.name} {self.sprintf('%type%')}"


class TvOrTlv(Listed):
    """An IE of version 0 or 1. Below type 128 it has no length."""

    LAYOUT: ClassVar[type[GtpMessage]]

    def length_span(self) -> Span:
        return Span(1, self.LAYOUT.length_octets(self.getfieldval("type")))

    def counted(self, own: bytes, following: bytes) -> int:
        return len(own) - 1 - self.length_span().size

    def value_size(self) -> int:
        """Nothing says where a TV of unknown type ends, so it takes all the rest."""
        if self.length_span().size:
            return int(self.length)
        known = self.LAYOUT.ELEMENTS.get(self.type)
        return known.size if known and known.size else 0xFFFF


def message_type_field(layout: type[GtpMessage]) -> TypeField:
    return TypeField(types.ECHO, {number: kind.name for number, kind in layout.TYPES.items()})


def ie_type_field(layout: type[GtpMessage]) -> TypeField:
    return TypeField(255, {number: element.name for number, element in layout.ELEMENTS.items()})


def tv_or_tlv_fields(layout: type[GtpMessage]) -> list[Any]:
    return [
        ie_type_field(layout),
        ConditionalField(LengthField(), lambda element: element.getfieldval("type") >= 128),
        ValueField(lambda element: element.value_size()),
    ]


def ie_list_field(element: type[TvOrTlv]) -> PacketListField:
    """What follows the header of a G-PDU is its payload."""
    return PacketListField(
        "ies",
        [],
        element,
        length_from=lambda header: 0 if header.type == types.G_PDU else 0xFFFF,
        max_count=MOST_IN_A_LIST,
    )
