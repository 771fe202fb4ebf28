"""Seeded faults and legal variants of the reference nodes. `python -m tests.faults` prints the matrix."""

from tests.faults import (
    controls,
    fields,
    ggsn,
    gtpv0,
    gtpv2,
    headers,
    lab,
    legal,
    life,
    options,
    own_procedures,
    protocol_errors,
    relay,
    security,
    sgsn,
    states,
    user_plane,
)
from tests.faults.kit import FAULTS, VARIANTS

__all__ = [
    "FAULTS",
    "VARIANTS",
    "controls",
    "fields",
    "ggsn",
    "gtpv0",
    "gtpv2",
    "headers",
    "lab",
    "legal",
    "life",
    "options",
    "own_procedures",
    "protocol_errors",
    "relay",
    "security",
    "sgsn",
    "states",
    "user_plane",
]
