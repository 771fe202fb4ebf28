"""Gateways that take the other choice wherever the standard leaves one."""

from gtpspec.protocols.gtpv2c import causes
from gtpspec.reference.v2_node import Rejection
from tests.faults import kit, lab
from tests.faults.gtpv2 import own_procedures
from tests.faults.gtpv2.kit import changed, put, recause, rejects, strip, v2
from tests.faults.kit import header, patch, sends, skips, variant


def is_protocol_error(out):
    return out.message.cause in causes.PROTOCOL_ERRORS


def reverse(out):
    for ies in (out.message.ies, *out.message.bearers):
        ies.reverse()


def names_the_group(value):
    return value[:2] + bytes([93, 0, 0, 0]) if value[1] & causes.IN_BEARER_CONTEXT else value


def one_connection_each(node, original, imsi, ebi, access):
    if (imsi, ebi) not in node.contexts and any(other == imsi for other, _ in node.contexts):
        raise Rejection(116)
    original(imsi, ebi, access)


def tells_recovery_when_due(node):
    """To each peer once, and again when either has restarted."""
    told = {}

    def leave_out(out):
        peer = out.destination[0]
        counters = (node.restart_counter, node.peer_counters.get(peer))
        if told.get(peer) == counters:
            strip(3)(out)
        told[peer] = counters

    sends(v2(33, accepted=True), leave_out)(node)


def denies(node, original, got):
    raise Rejection(causes.SERVICE_DENIED)


# Choices that do not bear on each other share a run.
SENDS_OTHERWISE = (
    sends(v2(where=is_protocol_error), header(teid=0), changed(2, names_the_group)),
    sends(
        v2(33, 35, 37, 95, 97, 99), header(mp=True, last_octet=0x30), put(255, "7ed9cafe"), put(254, "fde801"), reverse
    ),
    sends(
        v2(33, 35),
        changed(73, lambda value: value + b"\0", inside=True),
        put(3, lambda o: bytes([o.node.restart_counter])),
    ),
    sends(v2(2), put(152, "03")),
    sends(v2(37, accepted=True, where=lambda o: not o.message.find(78)), put(78, "80000d04c0000235")),
    sends(v2(3), header(seq=0x123456)),
    recause(causes.CONDITIONAL_MISSING, causes.MANDATORY_MISSING, 35),
)
for role in ("pgw", "sgw"):
    variant(f"{role} that orders, extends and prioritises its messages otherwise", *SENDS_OTHERWISE, role=role)
    lab.lab_variant(f"{role} with its user plane on another address", role=role, splits_planes=True)
variant(
    "pgw whose policy refuses every Command and a second connection, and that has no Gn",
    patch("on_resource_command", denies),
    patch("on_modify_command", denies),
    patch("end_colliding", one_connection_each),
    skips("mark_end"),
    kit.sets(serves_version_1=False),
    role="pgw",
    capabilities={"secondary": False, "gn": False, "end-marker": False},
)
variant(
    "pgw that adds a bearer of its own, gives a Sender F-TEID too, and restores sessions",
    own_procedures.after_session(own_procedures.add),
    sends(v2(33, accepted=True), put(87, lambda out: out.message.every(87, 1)[0].value)),
    skips("on_peer_restart"),
    role="pgw",
    capabilities={"restart-cleanup": False},
)
variant(
    "sgw that tells the PGW of every change, and offers no piggybacking",
    skips("concerns_pgw", True),
    sends(v2(32), changed(77, lambda value: bytes([value[0], value[1] & 0xF7]) + value[2:])),
    tells_recovery_when_due,
    role="sgw",
)
lab.lab_variant(
    "pgw with 20 subscribers of its own network, and PAP",
    rejects(v2(32, where=lambda got: got.message.imsi not in ("", *lab.IMSIS)), 93),
    rejects(v2(32, where=lambda got: not got.message.defects and lab.PASSWORD.encode() not in got.data), 92),
    role="pgw",
    imsis=f"{lab.IMSIS[0]}-{lab.IMSIS[-1]}",
    user=lab.USER,
    password=lab.PASSWORD,
)
kit.VARIANTS += own_procedures.BUSY_GATEWAYS
