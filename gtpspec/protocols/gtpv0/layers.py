"""The scapy layers of version 0 (GSM 09.60 6, 7.9). scapy has none of its own."""

from scapy.fields import BitField, ByteField, ShortField, XShortField, XStrFixedLenField

from gtpspec.protocols.gtp import layers
from gtpspec.protocols.gtp.message import NO_TID, V0_FILLER
from gtpspec.protocols.gtpv0.message import V0Message


class IEv0(layers.TvOrTlv):
    """An IE of GTPv0."""

    name = "IE"
    LAYOUT = V0Message
    fields_desc = layers.tv_or_tlv_fields(V0Message)


class GTPv0(layers.Header):
    """A GTPv0 message. The user's packet in a T-PDU is its payload."""

    name = "GTPv0"
    LAYOUT = V0Message
    fields_desc = [  # noqa: RUF012
        BitField("version", 0, 3),
        BitField("PT", 1, 1),
        BitField("spare", 7, 3),
        BitField("SNN", 0, 1),
        layers.message_type_field(V0Message),
        layers.LengthField(),
        ShortField("seq", 0),
        XShortField("flow_label", 0),
        ByteField("npdu", 0xFF),
        XStrFixedLenField("filler", V0_FILLER, 3),
        XStrFixedLenField("tid", NO_TID, 8),
        layers.ie_list_field(IEv0),
    ]

    def counted(self, own: bytes, following: bytes) -> int:
        return (len(own) + len(following) - 20) % 0x10000
