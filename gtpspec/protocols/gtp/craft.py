"""What building a message from scapy layers has in common in all versions."""

import threading
from collections.abc import Mapping
from functools import cache, lru_cache
from typing import Any, TypeVar

from scapy.packet import Packet

from gtpspec.protocols.gtp.layers import Header, TvOrTlv
from gtpspec.protocols.gtp.message import GtpMessage

P = TypeVar("P", bound=Packet)


def explicit(packet: P) -> P:
    """Tell scapy that no field holds a range or a random value, or it would copy the layer to expand them."""
    packet.explicit = 1
    return packet


def filled(layer: type[P], **fields: Any) -> P:
    """Good until the next call for this layer. Making a layer takes scapy longer than building its octets does."""
    packet: P = _blank(layer, threading.get_ident())
    packet.fields = fields
    return packet


@cache
def _blank(layer: type[Packet], thread: int) -> Any:
    return explicit(layer())


@lru_cache(maxsize=2048)  # most IEs recur, and building each anew would add a tenth to a run's CPU time
def build_ie(layer: type[Packet], **fields: Any) -> bytes:
    return bytes(filled(layer, **fields))


def build_body(layer: type[TvOrTlv], message: GtpMessage, claimed_lengths: Mapping[int, int]) -> list[bytes]:
    """For a header's `ies`. A user's packet is octets already, and so needs no layer."""
    ies = [build_ie(layer, type=ie.type, length=claimed_lengths.get(ie.type), value=ie.value) for ie in message.ies]
    return [*ies, message.payload]


def build_message(header: Header, length_error: int) -> bytes:
    if length_error:
        header.length = (header.true_length() + length_error) % 0x10000
        explicit(header)  # setting a field has undone that, for every later message too
    return bytes(header)
