"""Our scapy layers. scapy has none for GTPv0, and its GTPv1 IEs build wrong lengths and fillers."""

from scapy.fields import BitField, ByteField, FieldLenField, IntField, ShortField, StrField, StrFixedLenField
from scapy.packet import Packet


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


class GTPv1(Packet):
    name = "GTPv1 header"
    fields_desc = [ByteField("flags", 0x30), ByteField("type", 0), ShortField("length", 0), IntField("teid", 0)]  # noqa: RUF012


class GTPv1Long(Packet):
    name = "GTPv1 header with its optional fields"
    fields_desc = [*GTPv1.fields_desc, ShortField("seq", 0), ByteField("npdu", 0), ByteField("next_type", 0)]  # noqa: RUF012


class ExtensionHeader(Packet):
    fields_desc = [ByteField("length", 1), StrField("content", b""), ByteField("next_type", 0)]  # noqa: RUF012


class TV(Packet):
    fields_desc = [ByteField("type", 0), StrField("value", b"")]  # noqa: RUF012


class TLV(Packet):
    fields_desc = [ByteField("type", 0), FieldLenField("length", None, "value", "H"), StrField("value", b"")]  # noqa: RUF012


class ShortTLV(Packet):
    name = "TLV with a 1-octet length"
    fields_desc = [ByteField("type", 0), FieldLenField("length", None, "value", "B"), StrField("value", b"")]  # noqa: RUF012
