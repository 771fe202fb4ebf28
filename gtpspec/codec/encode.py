"""The plain encoder of the reference nodes. Stimuli are crafted with scapy, so each checks the other."""

import struct

from gtpspec.codec import elements
from gtpspec.codec.message import IE, Message


def encode(message: Message) -> bytes:
    body = b"".join(_encode_ie(element, message.layout) for element in message.ies) + message.payload
    if message.version == 0:
        flags = message.pt << 4 | message.spare << 1 | message.pn
        fields = (flags, message.type, len(body), message.seq, message.teid, message.npdu, message.filler, message.tid)
        return struct.pack("!BBHHHB3s8s", *fields) + body
    optional = (message.e or bool(message.extensions)) << 2 | message.s << 1 | message.pn
    if optional:
        chain = b"".join(
            bytes([header.type, (len(header.content) + 2) // 4]) + header.content for header in message.extensions
        )
        body = struct.pack("!HB", message.seq, message.npdu) + chain + bytes([message.next_type]) + body
    flags = message.version << 5 | message.pt << 4 | message.spare << 3 | optional
    return struct.pack("!BBHI", flags, message.type, len(body), message.teid) + body


def _encode_ie(element: IE, version: int) -> bytes:
    octets = elements.length_octets(element.type, version)
    length = len(element.value).to_bytes(octets) if octets else b""
    return bytes([element.type]) + length + element.value
