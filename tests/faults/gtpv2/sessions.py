"""Faults of a PGW or SGW in sessions."""

from dataclasses import replace

from gtpspec.core.message import IE
from gtpspec.protocols.gtpv2c.values import FTeid
from gtpspec.reference.ggsn import Ggsn
from tests.faults import kit
from tests.faults.gtpv2.kit import (
    changed,
    has,
    pgw,
    put,
    recause,
    rejects,
    sgw,
    strip,
    v2,
)
from tests.faults.gtpv2.mistakes import (
    as_s1ap,
    collides_by_14_digits,
    forgets_after,
    moves_all_of_the_old_peer,
    only_first_bearer,
    refuses_collisions,
    teid_of_the_same_bearer,
    without_addresses,
)
from tests.faults.kit import (
    after,
    control,
    drops,
    misreads,
    patch,
    sends,
    skips,
)

pgw("29.274/7.2.1-1", "takes a PCO for an error of format", rejects(v2(32, has=78), 65))
sgw("29.274/7.2.1-2", "gives the user F-TEID under the instance of S1-U", sends(v2(32), strip(87, 2, inside=True)))
pgw(
    "29.274/7.2.1-3",
    "sends user packets to the SGW's control address",
    after("follow_sgw", lambda n, _, c, *__: n.handling.message.type == 32 and setattr(c.tunnels[0], "peer", c.peer)),
)
sgw(
    "29.274/7.2.1-3",
    "sends uplink packets to the PGW's control TEID",
    after("on_session_created", lambda n, _, b, r: setattr(b, "pgw", b.pgw._replace(teid=b.connection.pgw.teid))),
)
pgw("29.274/7.2.1-4", "refuses a colliding request", patch("end_colliding", refuses_collisions))
sgw("29.274/7.2.1-5", "keeps the old session beside the new", skips("end_colliding"))
pgw(
    "29.274/7.2.1-6",
    "reuses the control TEID of the session that it replaces",
    patch("new_control_teid", teid_of_the_same_bearer),
)
pgw(
    "29.274/7.2.1-7",
    "tells sessions apart by the IMSI alone",
    patch("end_colliding", lambda n, o, imsi, _, access: [o(imsi, ebi, access) for ebi in range(16)]),
)
sgw("29.274/7.2.1-7", "compares 14 digits of the IMSI", patch("end_colliding", collides_by_14_digits))
sgw("29.274/7.2.1-8", "leaves out the MSISDN", sends(v2(32), strip(76)))
sgw(
    "29.274/7.2.1-8",
    "codes a three-digit MNC as S1AP does",
    sends(v2(32, where=kit.ie_is(83, lambda v: v[1] < 0xF0)), changed(83, as_s1ap)),
)
sgw(
    "29.274/7.2.1-9",
    "creates the session anew at a change of SGW",
    misreads(v2(32, has=73), changed(87, lambda v: v[:1] + bytes(4) + v[5:], 1)),
)
pgw(
    "29.274/7.2.1-10",
    "hands out a dynamic address whatever is asked",
    misreads(v2(32, where=kit.ie_is(79, lambda v: len(v) == 5 and v[0] == 1 and any(v[1:]))), put(79, "0100000000")),
)
pgw(
    "29.274/7.2.2-1",
    "gives its control F-TEID under instance 0",
    sends(v2(33, accepted=True), lambda o: setattr(o.message.ies[1], "instance", 0)),
)
pgw(
    "29.274/7.2.2-2",
    "leaves out the PAA for a static address",
    sends(v2(33, where=lambda o: any((o.asked.value(79) or b"")[1:5])), strip(79)),
)
pgw("29.274/7.2.2-3", "leaves out an APN Restriction of 0", sends(v2(33), strip(127)))
pgw("29.274/7.2.2-4", "gives no Charging ID", sends(v2(33), strip(94, inside=True)))
sgw(
    "29.274/7.2.2-5",
    "gives no S1-U F-TEID for IPv6",
    sends(v2(33, where=kit.ie_is(79, lambda v: v[0] == 2)), strip(87, inside=True)),
)
pgw("29.274/7.2.2-6", "always answers for EBI 5", sends(v2(33, accepted=True), put(73, "05", inside=True)))
pgw(
    "29.274/7.2.2-7",
    "accepts a session and refuses its bearer",
    sends(v2(33, accepted=True, where=lambda o: o.asked.find(95)), put(2, "4900", inside=True)),
)
pgw("29.274/7.2.2-8", "cuts IPv4v6 to one family with plain acceptance", recause(18, 16))
sgw("29.274/7.2.2-9", "keeps the PGW's F-TEIDs to itself", sends(v2(33), strip(87, 1), strip(87, 2, inside=True)))
sgw(
    "29.274/7.2.2-10",
    "takes only cause 16 for an acceptance",
    patch("check_reply", lambda n, o, r: o(r if r.cause == 16 else replace(r, ies=[]))),
)
sgw("29.274/7.2.2-11", "turns the PGW's refusal into a system failure", recause(78, 72))
pgw("29.274/7.2.2-12", "calls an unknown APN a system failure", recause(78, 72))
pgw("29.274/7.2.2-13", "calls a wrong PDN type an unknown APN", recause(83, 78))
pgw("29.274/7.2.2-14", "calls an empty pool a system failure", recause(84, 72))
pgw("29.274/7.2.2-15", "one Charging ID for all", skips("new_charging_id", 1))
pgw("29.274/7.2.2-16", "answers no PCO", sends(v2(33), strip(78)))
pgw("29.274/7.2.7-1", "knows no Modify Bearer", drops(v2(34)))
pgw(
    "29.274/7.2.7-2",
    "takes the new TEID and keeps the old address",
    patch("switch_path", lambda n, o, c, end: o(c, FTeid.at(4, end.teid, c.peer))),
)
pgw(
    "29.274/7.2.7-2",
    "moves the default bearer alone",
    patch("switch_path", lambda n, o, c, end: c.filters or o(c, end)),
)
sgw(
    "29.274/7.2.7-3",
    "takes only the first eNB end",
    patch("switch_path", lambda n, o, b, enb: o(b, enb if not b.enb or b.enb.teid != enb.teid else b.enb)),
)
pgw("29.274/7.2.7-4", "moves every bearer of the old SGW's address", after("follow_sgw", moves_all_of_the_old_peer))
pgw(
    "29.274/7.2.7-5",
    "demands a Bearer Context",
    rejects(v2(34, where=lambda g: not g.message.ies and not g.message.defects), 103, (93, 0)),
)
sgw("29.274/7.2.7-6", "keeps a new RAT to itself", skips("concerns_pgw", False))
sgw(
    "29.274/7.2.7-7",
    "goes on writing to the old MME's address",
    misreads(v2(34, has=87), changed(87, lambda v: v[:-1] + b"\1")),
)
pgw("29.274/7.2.7-8", "keeps Gn and S5 sessions apart", kit.refuses(control(18), 192))
pgw("29.274/7.2.8-1", "answers for the first bearer alone", sends(v2(35), only_first_bearer))
sgw("29.274/7.2.8-2", "leaves out an F-TEID that has not changed", sends(v2(35), strip(87, inside=True)))
pgw("29.274/7.2.8-3", "tells a new SGW no Charging ID", sends(v2(35), strip(94, inside=True)))
pgw("29.274/7.2.8-4", "tells a new SGW no MSISDN", sends(v2(35), strip(76)))
pgw(
    "29.274/7.2.8-5",
    "compares three bits of the EBI",
    patch("find_bearer", lambda n, o, c, ebi: o(c, ebi) or o(c, (ebi or 0) & 7)),
)
pgw(
    "29.274/7.2.9.1-1",
    "leaves dedicated bearers behind",
    patch("remove_connection", lambda n, o, c: Ggsn.remove_context(n, c.tunnels[0])),
)
sgw(
    "29.274/7.2.9.1-2",
    "ends all of a mobile's connections",
    after("remove_connection", lambda n, _, c: [n.remove_connection(o) for o in c.mobile.connections[:]]),
)
pgw(
    "29.274/7.2.9.1-3",
    "goes by the TEID alone",
    misreads(v2(36, where=kit.ie_is(73, lambda v: v == b"\x0d")), put(73, "05")),
)
pgw("29.274/7.2.9.1-4", "ignores the Sender F-TEID of a Delete", skips("check_sender"))
sgw("29.274/7.2.9.1-5", "drops the location of a Delete", sends(v2(36), strip(86)))
sgw(
    "29.274/7.2.9.1-6",
    "passes every Delete on",
    misreads(v2(36, where=lambda g: g.message.value(77) == b"\0\2\0"), put(77, "080000"), put(73, "05")),
)
pgw(
    "29.274/7.2.9.2-1",
    "names the default bearer beside a dedicated one",
    sends(v2(99, where=has(73, 1)), lambda o: o.message.ies.append(IE(73, b"\5"))),
)
sgw(
    "29.274/7.2.9.2-2",
    "ends the connection with a dedicated bearer",
    patch("remove_bearer", lambda n, o, b: n.remove_connection(b.connection) if b.enb else o(b)),
)
pgw("29.274/7.2.9.2-3", "keeps a bearer whose deletion is confirmed", patch("on_v2_response", forgets_after(100)))
sgw(
    "29.274/7.2.9.2-4",
    "passes a Delete Bearer Request on and keeps the bearer",
    patch("pass_to_mme", lambda n, o, got, _: o(got, lambda b: None)),
)
pgw(
    "29.274/7.2.10.1-1",
    "repeats the start of the PCO of the session's creation",
    sends(v2(37, accepted=True), put(78, "80000d04c000")),
)
sgw("29.274/7.2.10.2-1", "a Delete Bearer Response with its Cause alone", sends(v2(100), strip(93)))
pgw(
    "29.274/7.2.2-17",
    "gives the prefix alone",
    sends(v2(33), changed(79, lambda v: v[:10] + bytes(8) + v[18:] if len(v) > 5 else v)),
)
sgw(
    "29.274/7.2.8-6",
    "returns its S5 TEID for S1-U",
    patch(
        "user_end",
        lambda n, o, b, i, on_s1: (
            o(b, i, on_s1) if n.handling.message.type != 34 else FTeid.at(1, b.core_teid, n.addresses[0]).ie()
        ),
    ),
)
sgw("29.274/7.2.7-9", "keeps a new time zone to itself", misreads(v2(34, has=114), strip(114)))
pgw("33.250/4.2.2.3-1", "gives all bearers one Charging ID", skips("new_charging_id", 1))
pgw(
    "33.250/4.2.2.4-1",
    "gives a dedicated bearer the default one's TEID",
    after("new_bearer", lambda n, new, c, *_: c.tunnels and setattr(new, "teid", c.tunnels[0].teid)),
)
sgw("29.274/7.2.1-8", "passes every default bearer on as EBI 5", sends(v2(32), put(73, "05", inside=True)))
pgw(
    "29.274/6.1.1-3",
    "accepts a session without MSISDN, and gives it no addresses",
    sends(v2(33, accepted=True, where=lambda o: not o.asked.find(76)), without_addresses),
)
sgw(
    "29.274/7.2.7-6",
    "tells the PGW of LTE-M without the flag",
    patch("rat_for_pgw", lambda n, o, request: (request.value(82) or b"")[:1]),
)
