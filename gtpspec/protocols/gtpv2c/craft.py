"""Builds a message of version 2 from its scapy layers."""

from collections.abc import Iterable, Mapping

from gtpspec.core.message import IE
from gtpspec.protocols.gtp.craft import build_ie, build_message, filled
from gtpspec.protocols.gtp.places import Place
from gtpspec.protocols.gtpv2c.layers import GTPv2, IEv2
from gtpspec.protocols.gtpv2c.message import V2Message


def craft(message: V2Message, length_error: int, claimed_lengths: Mapping[int, int]) -> bytes:
    piggybacked = craft(message.piggybacked, 0, {}) if message.piggybacked else b""
    header = filled(
        GTPv2,
        version=message.version,
        P=int(message.p),
        T=int(message.t),
        MP=int(message.mp),
        spare=message.spare,
        type=message.type,
        teid=message.teid,
        seq=message.seq,
        priority=message.last_octet >> 4,
        spare2=message.last_octet & 0x0F,
        ies=_build_ies(message.ies, claimed_lengths),
    )
    return build_message(header, length_error) + piggybacked


def _build_ies(ies: Iterable[IE], claimed_lengths: Mapping[int, int], group: int = 0) -> list[bytes]:
    built = []
    for element in ies:
        value = element.value
        if element.children is not None:
            value = b"".join(_build_ies(element.children, claimed_lengths, element.type))
        length = claimed_lengths.get(Place(element.type, 0, element.instance, group).key) if claimed_lengths else None
        spare, instance = divmod(element.instance, 0x10)
        length = len(value) if length is None else length
        # Values such as TEIDs are new each time, but the octets before them recur.
        built.append(build_ie(IEv2, type=element.type, length=length, spare=spare, instance=instance) + value)
    return built
