"""Crafts stimuli with scapy."""

from collections.abc import Mapping

from scapy.fields import ByteField, IntField, ShortField, StrField
from scapy.packet import Packet

from gtpspec.protocols.gtp.layers import craft_body, filled
from gtpspec.protocols.gtp.message import GtpMessage


class GTPv1(Packet):
    name = "GTPv1 header"
    fields_desc = [ByteField("flags", 0x30), ByteField("type", 0), ShortField("length", 0), IntField("teid", 0)]  # noqa: RUF012


class GTPv1Long(Packet):
    name = "GTPv1 header with its optional fields"
    fields_desc = [*GTPv1.fields_desc, ShortField("seq", 0), ByteField("npdu", 0), ByteField("next_type", 0)]  # noqa: RUF012


class ExtensionHeader(Packet):
    fields_desc = [ByteField("length", 1), StrField("content", b""), ByteField("next_type", 0)]  # noqa: RUF012


def craft(message: GtpMessage, length_error: int, claimed_lengths: Mapping[int, int]) -> bytes:
    chain, next_type = b"", message.next_type
    for header in reversed(message.extensions):
        chain, next_type = _craft_extension(header.content, next_type) + chain, header.type
    rest = chain + craft_body(message, claimed_lengths)
    optional = (message.e or bool(message.extensions)) << 2 | message.s << 1 | message.pn
    flags = message.version << 5 | message.pt << 4 | message.spare << 3 | optional
    length = (len(rest) + (4 if optional else 0) + length_error) % 0x10000
    fixed = (flags, message.type, length, message.teid)
    if not optional:
        return filled(GTPv1, *fixed) + rest
    return filled(GTPv1Long, *fixed, message.seq, message.npdu, next_type) + rest


def _craft_extension(content: bytes, following: int) -> bytes:
    """One with no content stands for the forbidden length 0."""
    return filled(ExtensionHeader, (len(content) + 2) // 4, content or b"\0\0", following)
