"""Faults that show only in the course of a session."""

from gtpspec.protocols.gtpv2c import types
from tests.faults import kit
from tests.faults.gtpv2.kit import sgw, v2


def clears_the_table(node, got):
    for connection in list(node.connections.values()):
        node.remove_connection(connection)


sgw(
    "29.281/4.2.1-2",
    "a Delete Session Request ends the sessions of all mobiles",
    kit.also(v2(types.DELETE_SESSION), clears_the_table),
)
