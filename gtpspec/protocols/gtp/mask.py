"""Takes subscribers' identities and user data out of a message."""

from gtpspec.protocols.gtp import elements, types
from gtpspec.protocols.gtp.message import GtpMessage

# Only IEs known to say nothing of a subscriber are kept: containers and private ones can hold an IMSI or IMEI too.
_HARMLESS = {1, 3, 6, 8, 13, 14, 15, 16, 17, 18, 19, 20, 21, 26, 127, 131, 133, 135, 141, 148, 149, 151, 153, 182, 184,
             191, 198, 231, 251}  # fmt: skip
_KEPT_OCTETS = {elements.END_USER_ADDRESS: 2, elements.MSISDN: 1}  # the type, which rules speak of


def masked(message: GtpMessage, octets: bytes) -> bytes:
    """Lengths stay, so that offsets in findings hold. What cannot be read as an IE is cut off, as by a snap length."""
    if message.defect("short"):
        return octets[:8]
    data, end = bytearray(octets), message.header_size
    for header in message.extensions:
        end = header.offset + len(header.content) + 2
    # A wrong length anywhere can shift an identity into a harmless IE.
    for element in message.ies if message.type != types.G_PDU and message.kind else []:
        end = element.offset + element.size
        suspect = (not message.readable and element.type >= 128) or len(element.value) > (
            100 if element.type == elements.APN else 24
        )
        if element.type not in _HARMLESS or suspect:
            start = min(end, end - len(element.value) + _KEPT_OCTETS.get(element.type, 0))
            data[start:end] = bytes(end - start)
    return bytes(data[:end])
