"""Faults of a GGSN in version 0."""

from gtpspec.protocols.gtp import elements as ie
from gtpspec.protocols.ports import V0
from tests.faults import ggsn, headers, kit
from tests.faults.kit import (
    adding,
    cause,
    drops,
    header,
    misreads,
    old,
    refuses,
    replies,
    sends,
    setting,
    skips,
    to,
    without,
)

fault = kit.faults_of(gtp_versions=[0])
REQUESTS = (16, 18, 20)

fault("09.60/6-1", "a header of 24 octets", sends(old(2), kit.raw(lambda data: data[:20] + bytes(4) + data[20:])))
fault("09.60/6-2", "spare bits sent as 0", sends(old(), header(spare=0)))
fault(
    "09.60/6-3",
    "checks the spare bits",
    drops(old(where=lambda got: got.message.spare == 0 and not got.message.defects)),
)
fault("09.60/6-4", "refuses NSAPI 15", refuses(old(16, where=lambda got: got.message.nsapi() == 15), 201))
fault(
    "09.60/7.2-1",
    "sends an undefined type",
    kit.also(old(1, where=lambda g: g.source[1] == V0), lambda n, g: n.send(n.new_message(V0, 99), g.local, g.source)),
)
fault("09.60/7.3-1", "N-PDU number 0 in signalling", sends(old(17), header(npdu=0)))
fault("09.60/7.3-2", "Echo Response with a label", sends(old(2), header(teid=1)))
fault("09.60/7.3-3", "sequence number 0 in an Echo Response", sends(old(2), header(seq=0)))
fault("09.60/7.3-4", "Create response with label 0", sends(old(17), header(teid=0)))
fault("09.60/7.3-5", "TID byte-swapped", sends(old(21), header(tid=lambda out: out.message.tid[::-1])))
fault(
    "09.60/7.3-6",
    "checks the N-PDU number",
    drops(old(1, *REQUESTS, where=lambda got: got.message.npdu == 0 and not got.message.defects)),
)
fault("09.60/7.4.1-1", "never answers Echo", skips("on_echo"))
fault("09.60/7.4.1-2", "echoes too often", headers.echoes_often(V0))
fault("09.60/7.4.2-1", "Echo Response without Recovery", sends(old(2), without(ie.RECOVERY)))
fault("09.60/7.5-1", "acceptance without Reordering Required", sends(old(17), without(ie.REORDERING)))
fault("09.60/7.5.1-1", "accepts without an address", sends(old(17), without(ie.END_USER_ADDRESS)))
fault(
    "09.60/7.5.1-2",
    "T-PDUs go to the signalling address",
    ggsn.following(lambda n, c, request: request.type == 16 and setattr(c, "peer", c.session.peer)),
)
fault(
    "09.60/7.5.1-3",
    "refuses a TID in use",
    kit.intercepts(
        old(16, where=lambda g: not g.message.defects),
        lambda n, g, proceed: (
            n.refuse(g, kit.Refusal(204))
            if n.find_context(g.message, 5)
            and not g.message.lacking(g.message.kind.mandatory)
            and len(g.message.value(133, 1)) == 4
            and (g.source, g.data) not in n.answers
            else proceed()
        ),
    ),
)
fault("09.60/7.5.1-4", "ignores a peer's restart", skips("on_peer_restart"))
fault("09.60/7.5.2-1", "a cause of version 1", sends(old(17, cause=200), cause(220)))
fault("09.60/7.5.3-1", "keeps the old data label", ggsn.keeps("peer_teid"))
fault("09.60/7.5.4-1", "wrong cause for an unknown TID", sends(old(19, cause=192), cause(204)))
fault(
    "09.60/7.5.5-1",
    "accepts a Delete and keeps the context",
    kit.patch("delete", lambda n, o, got: [kit.number_ie(1, 128)] if got.message.type == 20 else o(got)),
)
fault("09.60/7.5.5-2", "its Delete has label 0", sends(old(20), header(teid=0)))
fault("09.60/7.5.6-1", "silent about an unknown context", kit.withholds(old(21, cause=192)))
fault("09.60/7.5.7-1", "cannot delete an anonymous context", drops(old(24)))
fault("09.60/7.5.11-1", "Error Indication with TID 0", sends(old(26), header(tid=bytes(8))))
fault("09.60/7.5.11-2", "ignores Error Indications", skips("on_error_indication"))
fault("09.60/7.8-1", "executes a retransmitted Create again", ggsn.forgets_answers(16))
fault("09.60/7.8-2", "refuses numbers that run backwards", ggsn.takes_only_the_last_of_a_burst)
fault("09.60/7.8-3", "never retransmits", kit.sets(n3=1))
fault("09.60/7.9-1", "response IEs in falling order", sends(old(19), kit.reversed_ies))
fault("09.60/7.9-2", "a version 1 TV in a response", sends(old(21), adding(ie.NSAPI, "05")))
fault("09.60/7.9.17-1", "one Charging ID for all", skips("new_charging_id", 7))
fault("09.60/8.1.1-1", "T-PDUs with TID 0", sends(old(255), header(tid=bytes(8))))
fault("09.60/8.1.1.1-1", "numbers every T-PDU 0", sends(old(255), header(seq=0)))
fault("09.60/12.2-1", "drops a reassembled T-PDU", drops(old(where=lambda got: len(got.data) > 1472)))
fault("09.60/9.1.1.1-1", "T-PDUs go to the uplink's source port", sends(old(255), to(port=kit.source_port)))
fault("09.60/9.1.1.2-1", "responses always go to port 3386", sends(old(17, 19, 21), to(port=V0)))
fault(
    "09.60/9.1.2.2-1",
    "answers to the address in the IE",
    sends(old(17, where=kit.names_another_address), to(kit.named_address, V0)),
)
fault(
    "09.60/9.2-1",
    "accepts TCP and does not read it",
    kit.intercepts(old(1), lambda n, g, proceed: g.source in kit.server_of(n)._streams or proceed()),
)
fault("09.60/10.1.1-1", "drops other versions silently", skips("on_other_version"))
fault("09.60/10.1.1-2", "crashes on GTP'", kit.crashes(old(where=lambda got: got.data[:1] == b"\x0e")))
fault("09.60/10.1.2-1", "answers a short Echo", replies(old(1, where=lambda got: 12 < len(got.data) < 20)))
fault("09.60/10.1.3-1", "answers unknown types", replies(old(53), cause=200))
fault("09.60/10.1.4-1", "answers an Echo Response", replies(old(2, where=lambda got: got.source[1] != V0)))
fault("09.60/10.1.5-1", "wrong cause for a missing IE", sends(old(cause=202), cause(201)))
fault("09.60/10.1.6-1", "wrong cause for a wrong length", sends(old(19, cause=201), cause(193)))
fault(
    "09.60/10.1.7-1",
    "ignores the PDP type organisation",
    misreads(old(16, where=ggsn.asks("f721")), setting(ie.END_USER_ADDRESS, "f121")),
)
fault("09.60/10.1.9-1", "refuses an unknown TLV", refuses(old(*REQUESTS, has=226), 193))
fault("09.60/10.1.9-2", "drops an unknown TV silently", drops(old(*REQUESTS, where=kit.defect("unknown-tv"))))
fault("09.60/10.1.10-1", "accepts any order", misreads(old(where=kit.only_defect("order")), kit.in_type_order))
fault("09.60/10.1.11-1", "refuses a foreign IE", refuses(old(*REQUESTS, has=ie.PTMSI), 193))
fault(
    "09.60/10.1.12-1",
    "the last copy counts",
    misreads(old(16, 18, where=lambda got: not got.message.defects), kit.last_copy_wins),
)
fault("09.60/10.1.13-1", "wrong cause for a faulty PCO", refuses(old(16, has=ie.PCO), 201))
fault("09.60/10.4-1", "counter stays after a restart", kit.patch("restart", lambda node, _: node.forget()))
