"""Builds a GTP' message from its scapy layers."""

from collections.abc import Mapping

from gtpspec.protocols.gtp.craft import build_body, build_message, filled
from gtpspec.protocols.gtpprime.layers import GTPPrime, IEPrime
from gtpspec.protocols.gtpprime.message import PrimeMessage


def craft(message: PrimeMessage, length_error: int, claimed_lengths: Mapping[int, int]) -> bytes:
    header = filled(
        GTPPrime,
        version=message.version,
        PT=message.pt,
        spare=message.spare,
        short=int(message.short_flag),
        type=message.type,
        seq=message.seq,
        unused=message.filler,
        ies=build_body(IEPrime, message, claimed_lengths),
    )
    return build_message(header, length_error)
