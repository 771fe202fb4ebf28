"""Crafts stimuli with scapy, which has no layer of its own for version 0."""

from collections.abc import Mapping

from scapy.fields import BitField, ByteField, ShortField, StrFixedLenField
from scapy.packet import Packet

from gtpspec.protocols.gtp.layers import craft_body, filled
from gtpspec.protocols.gtp.message import GtpMessage


class GTPv0(Packet):
    name = "GTPv0 header"
    fields_desc = [  # noqa: RUF012
        BitField("version", 0, 3),
        BitField("pt", 1, 1),
        BitField("spare", 7, 3),
        BitField("snn", 0, 1),
        ByteField("type", 0),
        ShortField("length", 0),
        ShortField("seq", 0),
        ShortField("label", 0),
        ByteField("npdu", 0xFF),
        StrFixedLenField("filler", b"\xff\xff\xff", 3),
        StrFixedLenField("tid", bytes(8), 8),
    ]


def craft(message: GtpMessage, length_error: int, claimed_lengths: Mapping[int, int]) -> bytes:
    body = craft_body(message, claimed_lengths)
    flags = (message.version, message.pt, message.spare, int(message.pn))
    length = (len(body) + length_error) % 0x10000
    rest = (message.seq, message.teid, message.npdu, message.filler, message.tid)
    return filled(GTPv0, *flags, message.type, length, *rest) + body
