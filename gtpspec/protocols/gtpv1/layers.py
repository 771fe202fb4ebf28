"""The scapy layers of GTPv1-C and GTP-U (TS 29.060 6, 7.7; TS 29.281 5, 8)."""

from typing import Any

from scapy.fields import (
    BitField,
    ByteField,
    ConditionalField,
    PacketListField,
    ShortField,
    XByteField,
    XIntField,
    XStrLenField,
)
from scapy.packet import Packet

from gtpspec.core.message import Span
from gtpspec.protocols.gtp import layers
from gtpspec.protocols.gtpv1 import extensions
from gtpspec.protocols.gtpv1.message import V1Message


class IEv1(layers.TvOrTlv):
    """An IE of GTPv1-C or GTP-U."""

    name = "IE"
    LAYOUT = V1Message
    fields_desc = layers.tv_or_tlv_fields(V1Message)


class ExtensionHeader(layers.Listed):
    """An extension header with its own type, which is the octet before its length. `length` counts in fours."""

    name = "Extension header"
    fields_desc = [  # noqa: RUF012
        layers.TypeField(extensions.UDP_PORT, extensions.NAMES),
        layers.LengthField(),
        XStrLenField("content", b"\0\0", length_from=lambda header: 4 * header.length - 2),
    ]

    def length_span(self) -> Span:
        return Span(1, 1)

    def counted(self, own: bytes, following: bytes) -> int:
        return len(own) // 4


def _has_optional_fields(header: Packet) -> bool:
    return bool(header.getfieldval("S") or header.getfieldval("PN") or header.E)


def _next_extension(header: Any, _chain: object, _last: object, rest: bytes) -> type[Packet] | None:
    """Only a whole one, with a next type after it."""
    kind, words = rest[:2].ljust(2, b"\0")
    return ExtensionHeader if header.E and kind and 0 < 4 * words < len(rest) else None


class GTPv1(layers.Header):
    """A GTPv1-C or GTP-U message. The user's packet in a G-PDU is its payload. `next_type` ends the extensions."""

    name = "GTPv1"
    LAYOUT = V1Message
    fields_desc = [  # noqa: RUF012
        BitField("version", 1, 3),
        BitField("PT", 1, 1),
        BitField("spare", 0, 1),
        layers.AutomaticFlag("E", lambda header: bool(header.extensions)),
        BitField("S", 1, 1),
        BitField("PN", 0, 1),
        layers.message_type_field(V1Message),
        layers.LengthField(),
        XIntField("teid", 0),
        ConditionalField(ShortField("seq", 0), _has_optional_fields),
        ConditionalField(ByteField("npdu", 0), _has_optional_fields),
        PacketListField("extensions", [], next_cls_cb=_next_extension, max_count=layers.MOST_IN_A_LIST),
        ConditionalField(XByteField("next_type", 0), _has_optional_fields),
        layers.ie_list_field(IEv1),
    ]

    def counted(self, own: bytes, following: bytes) -> int:
        return (len(own) + len(following) - 8) % 0x10000
