"""Seeded faults and legal variants of the reference nodes. `python -m tests.faults` prints the matrix."""

from tests.faults import ggsn, gtpv0, headers, lab, legal, protocol_errors, relay, sgsn, user_plane
from tests.faults.kit import FAULTS, VARIANTS

__all__ = [
    "FAULTS",
    "VARIANTS",
    "ggsn",
    "gtpv0",
    "headers",
    "lab",
    "legal",
    "protocol_errors",
    "relay",
    "sgsn",
    "user_plane",
]
