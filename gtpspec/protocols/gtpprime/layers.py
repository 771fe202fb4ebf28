"""The scapy layers of GTP'. scapy has none of its own."""

from scapy.fields import BitField, ConditionalField, ShortField, XStrFixedLenField

from gtpspec.protocols.gtp import layers
from gtpspec.protocols.gtpprime.message import (
    LATEST_VERSION,
    LONG_HEADER,
    SPARE_BITS,
    UNUSED,
    PrimeMessage,
    header_size,
)


class IEPrime(layers.TvOrTlv):
    """An IE of GTP'."""

    name = "IE"
    LAYOUT = PrimeMessage
    fields_desc = layers.tv_or_tlv_fields(PrimeMessage)


class GTPPrime(layers.Header):
    """A GTP' message. Its header has 20 octets in version 0 unless `short` is 1, and otherwise 6."""

    name = "GTP'"
    LAYOUT = PrimeMessage
    fields_desc = [  # noqa: RUF012
        BitField("version", LATEST_VERSION, 3),
        BitField("PT", 0, 1),
        BitField("spare", SPARE_BITS, 3),
        BitField("short", 0, 1),
        layers.message_type_field(PrimeMessage),
        layers.LengthField(),
        ShortField("seq", 0),
        ConditionalField(
            XStrFixedLenField("unused", UNUSED, len(UNUSED)), lambda header: header.header_size() == LONG_HEADER
        ),
        layers.ie_list_field(IEPrime),
    ]

    def header_size(self) -> int:
        return header_size(self.getfieldval("version"), self.getfieldval("short"))

    def counted(self, own: bytes, following: bytes) -> int:
        return (len(own) + len(following) - self.header_size()) % 0x10000
