"""The scapy layers of GTPv2-C (TS 29.274 5, 8.2)."""

from collections.abc import Callable
from typing import Any

from scapy.fields import BitField, ConditionalField, PacketListField, ThreeBytesField, XIntField
from scapy.packet import Packet, Raw

from gtpspec.core.message import Span
from gtpspec.protocols.gtp import layers
from gtpspec.protocols.gtpv2c import elements, types
from gtpspec.protocols.gtpv2c.message import DEEPEST_GROUP, IE_HEADER, V2Message


class _Tliv(layers.Listed):
    fields_desc = [  # noqa: RUF012
        layers.ie_type_field(V2Message),
        layers.LengthField(),
        BitField("spare", 0, 4),
        BitField("instance", 0, 4),
    ]

    def length_span(self) -> Span:
        return Span(1, 2)

    def counted(self, own: bytes, following: bytes) -> int:
        return len(own) - IE_HEADER


def _next_ie(holder: Any, _ies: object, _last: object, rest: bytes) -> type[Packet] | None:
    """Groups are opened as deep as the strict decoder opens them."""
    depth = 0
    while isinstance(holder, GroupedIE):
        holder, depth = holder.parent, depth + 1
    if len(rest) < IE_HEADER:
        return Raw if rest else None
    return GroupedIE if rest[0] in elements.GROUPED and depth < DEEPEST_GROUP else IEv2


def _ie_list_field(size: Callable[[Any], int]) -> PacketListField:
    return PacketListField("ies", [], next_cls_cb=_next_ie, length_from=size, max_count=layers.MOST_IN_A_LIST)


class IEv2(_Tliv):
    """An IE of GTPv2-C."""

    name = "IE"
    fields_desc = [*_Tliv.fields_desc, layers.ValueField(lambda ie: ie.length)]  # noqa: RUF012


class GroupedIE(_Tliv):
    """An IE of GTPv2-C that holds others, in the list `ies`."""

    name = "Grouped IE"
    type = elements.BEARER_CONTEXT
    fields_desc = [*_Tliv.fields_desc, _ie_list_field(lambda group: group.length)]  # noqa: RUF012


def _size_of_ies(header: Packet) -> int:
    """Only a piggybacked message ends them before the datagram does."""
    return max(int(header.length) - (8 if header.T else 4), 0) if header.P else 0xFFFF


class GTPv2(layers.Header):
    """A GTPv2-C message. A piggybacked one is its payload: `GTPv2(...) / GTPv2(...)`."""

    name = "GTPv2"
    LAYOUT = V2Message
    fields_desc = [  # noqa: RUF012
        BitField("version", 2, 3),
        layers.AutomaticFlag("P", lambda header: isinstance(header.payload, GTPv2)),
        layers.AutomaticFlag("T", lambda header: header.type not in types.WITHOUT_TEID),
        BitField("MP", 0, 1),
        BitField("spare", 0, 2),
        layers.message_type_field(V2Message),
        layers.LengthField(),
        ConditionalField(XIntField("teid", 0), lambda header: header.T),
        ThreeBytesField("seq", 0),
        BitField("priority", 0, 4),
        BitField("spare2", 0, 4),
        _ie_list_field(_size_of_ies),
    ]

    def counted(self, own: bytes, following: bytes) -> int:
        size = len(own) if isinstance(self.payload, GTPv2) or self.P else len(own) + len(following)
        return (size - 4) % 0x10000

    def guess_payload_class(self, payload: bytes) -> type[Packet]:
        return Raw if isinstance(self.underlayer, GTPv2) else GTPv2  # 5.5: there is no third
