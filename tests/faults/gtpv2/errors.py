"""Faults of a PGW or SGW in the handling of faulty messages."""

from gtpspec.protocols.shared import tft
from tests.faults import kit
from tests.faults.gtpv2.kit import changed, has, pgw, put, recause, rejects, replies_v2, sgw, strip, v2
from tests.faults.gtpv2.mistakes import QOS, last_ebi_wins, repeats_an_ie, repeats_the_ebi
from tests.faults.kit import also, control, crashes, drops, intercepts, misreads, patch, sends, skips, withholds

pgw("29.274/7.7.1-1", "an Update Bearer Request without APN-AMBR", sends(v2(97), strip(72)))
pgw(
    "29.274/7.7.1-2",
    "checks the IEs before the Length",
    patch("check_length", lambda n, o, r: (r.teid or n.check_v2_ies(r), o(r))),
)
pgw("29.274/7.7.2-1", "is silent about later versions", skips("on_later_version"))
pgw(
    "29.274/7.7.2-1",
    "reads later versions as 2",
    patch("on_later_version", lambda n, o, got: (o(got), got.message.type == 36 and n.on_v2(got))),
)
sgw(
    "29.274/7.7.2-2",
    "refuses every other version alike",
    intercepts(control(where=lambda g: g.data[:1] == b"\x32"), lambda n, got, _: n.on_later_version(got)),
)
pgw("29.274/7.7.3-1", "checks for 8 octets only", replies_v2(v2(36, where=lambda g: 8 <= len(g.data) < 12), 37, 67))
pgw("29.274/7.7.3-2", "goes by the datagram alone", skips("check_length"))
sgw("29.274/7.7.3-2", "drops a request with a wrong Length", drops(v2(34, where=kit.defect("length"))))
sgw("29.274/7.7.3-3", "trusts a response with a wrong Length", misreads(v2(33, where=kit.defect("length"))))
pgw("29.274/7.7.3-4", "looks for a second message wherever P is set", crashes(v2(1, where=lambda g: g.message.p)))
pgw("29.274/7.7.4-1", "refuses an unknown type aloud", replies_v2(v2(90), 37, 68))
pgw("29.274/7.7.5-1", "answers what only an SGW is sent", replies_v2(v2(170), 171, 68))
pgw(
    "29.274/7.7.5-2",
    "acts on any Delete Bearer Response",
    also(
        v2(100),
        lambda n, got: (
            (c := n.connections.get(got.message.teid)) and not got.message.named_ebis and n.remove_connection(c)
        ),
    ),
)
pgw(
    "29.274/7.7.6-1",
    "takes a missing RAT Type for E-UTRAN",
    misreads(v2(32, where=lambda g: not g.message.defects and g.message.lacking([82])), put(82, "06")),
)
sgw(
    "29.274/7.7.6-1",
    "names no IE that is missing",
    sends(v2(96, cause=70), changed(2, lambda v: v[:2] + bytes([2, 0, 0, 0]))),
)
pgw(
    "29.274/7.7.6-2",
    "does not look inside a group",
    misreads(
        v2(
            32,
            where=lambda g: (
                not g.message.defects
                and g.message.bearers
                and len(g.message.bearers[0]) == 2
                and g.message.named_ebis
                and has(87, 2, True)(g)
            ),
        ),
        put(80, QOS, inside=True),
    ),
)
pgw("29.274/7.7.6-3", "drops a faulty Command", withholds(v2(65, 67, 69, cause=70)))
pgw("29.274/7.7.6-4", "calls every missing IE mandatory", recause(103, 70))
pgw(
    "29.274/7.7.6-5",
    "refuses an Indication of zeros",
    rejects(v2(32, 34, where=kit.ie_is(77, lambda v: len(v) > 1 and not any(v))), 69, (77, 0)),
)
sgw("29.274/7.7.6-6", "blames the asker for the next hop's faulty reply", recause(107, 72))
pgw(
    "29.274/7.7.6-7",
    "drops an Echo Request without Recovery",
    drops(v2(1, where=lambda g: not g.message.defects and not g.message.ies)),
)
pgw("29.274/7.7.7-1", "stops reading at an IE that is too long", misreads(v2(36, where=kit.only_defect("overrun"))))
pgw(
    "29.274/7.7.7-2",
    "calls a short IE incorrect",
    sends(v2(33, cause=67, where=lambda o: not o.asked.defects), changed(2, lambda v: b"\x45" + v[1:])),
)
pgw(
    "29.274/7.7.7-3",
    "demands the exact length of an F-TEID",
    rejects(v2(32, where=kit.ie_is(87, lambda v: len(v) == 11)), 67, (87, 0)),
)
pgw(
    "29.274/7.7.7-4",
    "refuses a short optional IE",
    rejects(v2(32, where=kit.ie_is(255, lambda v: len(v) < 2)), 67, (255, 0)),
)
pgw(
    "29.274/7.7.8-1",
    "takes RAT Type 0",
    misreads(v2(32, where=lambda g: g.message.value(82) == b"\0" and g.message.find(71)), put(82, "06")),
)
pgw(
    "29.274/7.7.8-2",
    "takes the whole octet for the instance",
    rejects(v2(32, where=lambda g: len(g.data) > 16 and g.data[15] > 15), 70, (82, 0)),
)
pgw(
    "29.274/7.7.8-2",
    "takes the whole octet for the EBI",
    rejects(v2(36, where=kit.ie_is(73, lambda v: v[:1] > b"\x0f")), 64),
)
pgw(
    "29.274/7.7.8-3",
    "refuses a faulty optional IE",
    rejects(v2(36, where=kit.ie_is(114, lambda v: len(v) < 2)), 69, (114, 0)),
)
pgw("29.274/7.7.9-1", "refuses an unknown IE", rejects(v2(32, 34, 36, has=240), 65))
sgw("29.274/7.7.9-1", "refuses an unknown IE in a group", rejects(v2(32, where=has(240, 0, True)), 65))
pgw(
    "29.274/7.7.9-2",
    "ignores the instance of an EBI",
    misreads(v2(36, where=has(73, 7)), lambda g: setattr(g.message.ies[0], "instance", 0)),
)
pgw(
    "29.274/7.7.10-1",
    "lets the last copy win",
    misreads(v2(32, 36, where=lambda g: not g.message.defects and repeats_an_ie(g)), lambda g: g.message.ies.reverse()),
)
pgw(
    "29.274/7.7.11-1",
    "installs whatever the TAD holds",
    misreads(v2(68, where=kit.ie_is(85, tft.fault)), put(85, "213180023011")),
)
sgw(
    "29.274/7.7.1-3",
    "waits on for a better response",
    drops(v2(33, accepted=True, where=lambda g: not g.message.bearers)),
)
pgw(
    "29.274/7.7.8-3",
    "refuses a time zone that is no number",
    rejects(v2(32, 34, 36, where=kit.ie_is(114, lambda v: len(v) == 2 and v[0] >= 0xA0)), 69, (114, 0)),
)
pgw("29.274/7.7.10-1", "lets a bearer's last EBI win", misreads(v2(32, where=repeats_the_ebi), last_ebi_wins))
