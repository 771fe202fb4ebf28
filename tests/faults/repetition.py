"""Faults that show only after many rounds of a procedure, or in a procedure's rarer forms."""

from collections import Counter

from gtpspec.protocols.gtpv1.message import V1Message
from gtpspec.protocols.gtpv2c import elements as ie
from gtpspec.protocols.gtpv2c import types
from gtpspec.protocols.ports import USER
from tests.faults import kit
from tests.faults.gtpv2.kit import has, sgw, v2

SLOTS = 16


def leaks_a_slot(test):
    """Of a table that each session has. The node dies when that is full."""

    def tamper(node):
        used = Counter()

        def is_one_too_many(got):
            used[got.message.teid] += 1
            return used[got.message.teid] > SLOTS

        kit.crashes(lambda got: test(got) and is_one_too_many(got))(node)

    return tamper


def marks_the_uplink_too(node, original, bearer, enb):
    if bearer.pgw and bearer.enb and bearer.enb != enb:
        node.send_to(V1Message(254, bearer.pgw.teid, s=False), node.address_of(bearer.pgw), USER)
    original(bearer, enb)


def is_relocation_without_the_pgws_end(got):
    return got.message.indicates(ie.OPERATION) and not has(ie.F_TEID, 3, inside=True)(got)


LONG = "29.281/4.2.1-6"
fault = kit.faults_of(quick=False)
fault(LONG, "SGW keeps each forwarding tunnel that is asked for", leaks_a_slot(v2(types.CREATE_FORWARDING)), role="sgw")
fault(LONG, "PGW never frees the rules of a bearer", leaks_a_slot(v2(types.DELETE_COMMAND)), role="pgw")
kit.faults_of(role="upf")(
    "29.281/5.2.1-5",
    "reads extension headers into an array of eight",
    kit.crashes(kit.user(255, where=lambda got: len(got.message.extensions) > 8)),
)
sgw("29.281/7.3.2-8", "sends an End Marker to the PGW too", kit.patch("switch_path", marks_the_uplink_too))
sgw(
    "29.274/7.7.1-7",
    "dies on a relocation that lacks the PGW's user F-TEID",
    kit.crashes(v2(types.CREATE_SESSION, where=is_relocation_without_the_pgws_end)),
)
