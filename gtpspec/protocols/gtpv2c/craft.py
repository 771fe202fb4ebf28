"""Crafts stimuli with scapy."""

from collections.abc import Iterable, Mapping
from functools import lru_cache

from scapy.fields import ByteField, IntField, ShortField, StrField, ThreeBytesField
from scapy.packet import Packet

from gtpspec.core.message import IE
from gtpspec.protocols.gtp.layers import filled
from gtpspec.protocols.gtp.places import Place
from gtpspec.protocols.gtpv2c.message import V2Message

_START = [ByteField("flags", 0x40), ByteField("type", 0), ShortField("length", 0)]
_END = [ThreeBytesField("seq", 0), ByteField("priority", 0)]


class GTPv2(Packet):
    name = "GTPv2 header"
    fields_desc = [*_START, *_END]  # noqa: RUF012


class GTPv2WithTeid(Packet):
    name = "GTPv2 header with a TEID"
    fields_desc = [*_START, IntField("teid", 0), *_END]  # noqa: RUF012


class TLIV(Packet):
    fields_desc = [ByteField("type", 0), ShortField("length", 0), ByteField("instance", 0), StrField("value", b"")]  # noqa: RUF012


def craft(message: V2Message, length_error: int, claimed_lengths: Mapping[int, int]) -> bytes:
    body = _craft_ies(message.ies, claimed_lengths)
    start = (message.flags, message.type, (message.header_size - 4 + len(body) + length_error) % 0x10000)
    if message.t:
        header = filled(GTPv2WithTeid, *start, message.teid, message.seq, message.last_octet)
    else:
        header = filled(GTPv2, *start, message.seq, message.last_octet)
    return header + body + (craft(message.piggybacked, 0, {}) if message.piggybacked else b"")


def _craft_ies(ies: Iterable[IE], claimed_lengths: Mapping[int, int], group: int = 0) -> bytes:
    parts = []
    for element in ies:
        value = element.value
        if element.children is not None:
            value = _craft_ies(element.children, claimed_lengths, element.type)
        length = claimed_lengths.get(Place(element.type, 0, element.instance, group).key) if claimed_lengths else None
        parts.append(_craft_ie(element.type, len(value) if length is None else length, element.instance, value))
    return b"".join(parts)


@lru_cache(maxsize=2048)
def _craft_ie(kind: int, length: int, instance: int, value: bytes) -> bytes:
    return filled(TLIV, kind, length, instance, value)
