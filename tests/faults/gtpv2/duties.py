"""Faults of a PGW or SGW in collisions, address families, piggybacking and messages that are not meant for it."""

from dataclasses import replace

from gtpspec.protocols.gtpv2c import elements
from gtpspec.protocols.gtpv2c.message import new_message
from gtpspec.protocols.gtpv2c.values import FTeid
from gtpspec.reference.v2_node import V2Node
from tests.faults import kit
from tests.faults.gtpv2.kit import changed, pgw, put, recause, replies_v2, sgw, strip, v2
from tests.faults.kit import after, misreads, patch, sends, skips


def mobiles_teid_on_s5(node, original, connection, instance=0):
    return original(replace(connection, teid=connection.mobile.connections[0].teid), instance)


def keeps_old_family(node, original, got):
    """It takes the new TEID, and no address but of IPv4."""
    sender = elements.pick(got.message.ies, elements.F_TEID)
    if sender and len(sender.value) == 21:
        end = FTeid.parse(sender.value)
        sender.value = FTeid.at(end.interface, end.teid, node.addresses[0][:-1] + "1").ie().value
    return original(got)


def ends_the_whole_connection(node, original, request, ebi):
    original(replace(request, teid=0), ebi)


def ends_the_whole_connection_at_pgw(node, _, imsi, ebi, access):
    if old := node.bearers_on(access).get((imsi, ebi)):
        node.remove_connection(old.session)


def drops_the_session(node, _, got, rejection):
    if got.message.start and got.message.teid in node.connections:
        node.remove_connection(node.connections[got.message.teid])


def answers_in_version_2(node, got, _):
    node.send(new_message(2, 0, got.message.seq, [node.recovery()]), got.local, got.source)


def ignores_length(node, original, got):
    got.message.defects.clear()
    original(got)


def finds_connection_by_any_teid(node, original, got):
    mobile = node.mobiles.get(got.message.teid)
    if mobile and got.message.type == 97:
        got.message.teid = mobile.connections[0].teid
    original(got)


def asks_for_address_by_nas(out):
    return b"\0\x0a\0" in (out.asked.value(elements.PCO) or b"")


sgw("29.274/4.1-5", "gives the PGW one control TEID for a whole mobile", patch("s5_end", mobiles_teid_on_s5))
for fault in (pgw, sgw):
    fault(
        "29.274/4.2.2.1-5",
        "does not follow a new peer into IPv6",
        patch("modify_bearer", keeps_old_family),
        **kit.DUAL_STACK,
    )
sgw(
    "29.274/5.5.1-7",
    "reads no message behind a Create Bearer Response",
    patch("on_v2", lambda n, o, got: (got.message.start and got.message.type == 34) or o(got)),
)
sgw(
    "29.274/7.2.1-22",
    "ends a connection for a collision with one bearer",
    patch("end_colliding", ends_the_whole_connection),
)
pgw(
    "29.274/7.2.1-22",
    "PGW ends a connection for a collision with one bearer",
    patch("end_colliding", ends_the_whole_connection_at_pgw),
)
sgw("29.274/7.2.1-23", "leaves a replaced connection at its PGW", skips("end_at_another_pgw"))
pgw(
    "29.274/7.2.2-22",
    "gives the charging gateway's name and its address",
    sends(v2(33, accepted=True), put(136, "0363676607696e76616c6964"), put(74, "c0000263")),
)
pgw(
    "29.274/7.2.2-23",
    "takes container 000A for a wish for DHCP",
    sends(v2(33, accepted=True, where=asks_for_address_by_nas), changed(79, lambda v: v[:1] + bytes(4))),
)
pgw("29.274/7.2.5-2", "forgets the PTI of an update", sends(v2(97), strip(100)))
sgw(
    "29.274/7.2.9.1-9",
    "overlooks the Scope Indication beside the Operation Indication",
    misreads(v2(36, where=lambda g: g.message.value(77) == b"\x08\2\0"), put(77, "080000")),
)
sgw("29.274/7.2.9.1-10", "deletes a replaced connection with no Sender F-TEID", sends(v2(36), strip(87)))
sgw("29.274/7.7.0-2", "ends the session for a fault in the piggybacked request", after("reject", drops_the_session))
sgw(
    "29.274/7.7.0-3",
    "answers a request behind a refusal",
    patch("on_v2_request", lambda n, o, got: V2Node.on_v2_request(n, got) if got.message.start else o(got)),
)
sgw(
    "29.274/7.7.2-3",
    "answers an Echo Request of version 1 in version 2",
    kit.intercepts(kit.control(1, where=lambda got: got.data[0] >> 5 == 1), answers_in_version_2),
)
sgw("29.274/7.7.3-5", "has one cause for every wrong Length", recause(105, 67))
pgw("29.274/7.7.3-6", "does not check the Length of a response", patch("on_v2_response", ignores_length))
pgw("29.274/7.7.5-1", "refuses a Context Request", replies_v2(v2(130), 131, 68))
sgw("29.274/7.7.5-3", "takes an Update Bearer Request from either side", patch("on_v2", finds_connection_by_any_teid))
