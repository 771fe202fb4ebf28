"""Faults of a gateway that keeps, or denies, what it should not."""

from gtpspec.protocols.gtpv2c import types
from gtpspec.protocols.ports import CONTROL
from gtpspec.reference.v2_node import accepted
from tests.faults.gtpv2.kit import pgw, sgw, v2
from tests.faults.kit import header, patch, sends


def keeps_a_duplicate_for_the_next_request(node):
    kept = set()

    def on_response(node, original, got):
        if got.message.type == types.CREATE_SESSION_RESPONSE and (CONTROL, got.message.seq) not in node.outstanding:
            kept.add(got.message.teid)
        original(got)

    def delete_session(node, original, got):
        is_waiting = any(connection.teid in kept for connection in node.mobiles[got.message.teid].connections)
        answer = original(got)
        return accepted() if is_waiting else answer

    patch("on_v2_response", on_response)(node)
    patch("delete_session", delete_session)(node)


sgw("29.274/7.6-11", "answers the next request with a duplicate response", keeps_a_duplicate_for_the_next_request)
pgw("29.274/5.5.2-3", "says on TEID 0 that a bearer is unknown", sends(v2(35, 67, cause=64), header(teid=0)))
pgw(
    "29.274/7.6-2",
    "numbers an Echo Request like a Command",
    sends(v2(1), header(seq=lambda o: o.message.seq | 1 << 23)),
)
