"""Builds a message of version 1 from its scapy layers."""

from collections.abc import Mapping

from gtpspec.core.message import Extension
from gtpspec.protocols.gtp.craft import build_body, build_message, explicit, filled
from gtpspec.protocols.gtp.message import GtpMessage
from gtpspec.protocols.gtpv1.layers import ExtensionHeader, GTPv1, IEv1


def craft(message: GtpMessage, length_error: int, claimed_lengths: Mapping[int, int]) -> bytes:
    header = filled(
        GTPv1,
        version=message.version,
        PT=message.pt,
        spare=message.spare,
        E=int(message.e or bool(message.extensions)),
        S=int(message.s),
        PN=int(message.pn),
        type=message.type,
        teid=message.teid,
        seq=message.seq,
        npdu=message.npdu,
        extensions=[_extension_layer(extension) for extension in message.extensions],
        next_type=message.next_type,
        ies=build_body(IEv1, message, claimed_lengths),
    )
    return build_message(header, length_error)


def _extension_layer(extension: Extension) -> ExtensionHeader:
    """One with no content stands for the forbidden length 0."""
    if not extension.content:
        return ExtensionHeader(type=extension.type, length=0)
    return explicit(ExtensionHeader(type=extension.type, content=extension.content))
