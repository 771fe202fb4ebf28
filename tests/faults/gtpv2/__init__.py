"""Seeded faults and legal variants of the reference PGW and SGW."""

from tests.faults.gtpv2 import (
    bearers,
    codings,
    duties,
    errors,
    forwarding,
    legal,
    lists,
    mme_choices,
    mme_contents,
    procedures,
    restart,
    s2b,
    sessions,
    stale_state,
    sweep,
    transport,
)

__all__ = [
    "bearers",
    "codings",
    "duties",
    "errors",
    "forwarding",
    "legal",
    "lists",
    "mme_choices",
    "mme_contents",
    "procedures",
    "restart",
    "s2b",
    "sessions",
    "stale_state",
    "sweep",
    "transport",
]
