"""Crafts IEs with scapy layers of our own, since scapy's build wrong lengths and fillers."""

import struct
from collections.abc import Mapping
from functools import cache, lru_cache
from typing import Any

from scapy.fields import ByteField, IntField, ShortField
from scapy.packet import Packet

from gtpspec.protocols.gtp.message import GtpMessage

_NO_PACKET = Packet()  # none of our fields looks at the packet that it is in


class TV(Packet):
    """The value is the payload of each of these."""

    fields_desc = [ByteField("type", 0)]  # noqa: RUF012


class TLV(Packet):
    fields_desc = [ByteField("type", 0), ShortField("length", 0)]  # noqa: RUF012


class ShortTLV(Packet):
    name = "TLV with a 1-octet length"
    fields_desc = [ByteField("type", 0), ByteField("length", 0)]  # noqa: RUF012


def filled(layer: type[Packet], *values: object) -> bytes:
    """A layer's octets, from a value for each of its fields. Making a Packet would take ten times as long."""
    if packer := _packer(layer):
        return packer.pack(*values)
    octets: Any = b""
    for field, value in zip(layer.fields_desc, values, strict=True):
        octets = field.addfield(_NO_PACKET, octets, value)
    return bytes(octets)


@cache
def _packer(layer: type[Packet]) -> struct.Struct | None:
    """For a layer of plain numbers alone, its fields' formats in one."""
    if all(type(field) in (ByteField, ShortField, IntField) for field in layer.fields_desc):
        return struct.Struct("!" + "".join(field.fmt[1:] for field in layer.fields_desc))
    return None


def craft_body(message: GtpMessage, claimed_lengths: Mapping[int, int]) -> bytes:
    layout: Any = type(message)  # mypy does not take a dataclass's type for hashable
    ies = [_craft_ie(layout, ie.type, ie.value, claimed_lengths.get(ie.type)) for ie in message.ies]
    return b"".join(ies) + message.payload


@lru_cache(maxsize=2048)
def _craft_ie(layout: type[GtpMessage], kind: int, value: bytes, length: int | None) -> bytes:
    length_octets = layout.length_octets(kind)
    if not length_octets:
        return filled(TV, kind) + value
    return filled(TLV if length_octets == 2 else ShortTLV, kind, len(value) if length is None else length) + value
