"""Builds a message of version 0 from its scapy layers."""

from collections.abc import Mapping

from gtpspec.protocols.gtp.craft import build_body, build_message, filled
from gtpspec.protocols.gtp.message import GtpMessage
from gtpspec.protocols.gtpv0.layers import GTPv0, IEv0


def craft(message: GtpMessage, length_error: int, claimed_lengths: Mapping[int, int]) -> bytes:
    header = filled(
        GTPv0,
        version=message.version,
        PT=message.pt,
        spare=message.spare,
        SNN=int(message.pn),
        type=message.type,
        seq=message.seq,
        flow_label=message.teid,
        npdu=message.npdu,
        filler=message.filler,
        tid=message.tid,
        ies=build_body(IEv0, message, claimed_lengths),
    )
    return build_message(header, length_error)
