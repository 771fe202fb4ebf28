"""Faults of a PGW or SGW in dedicated bearers and idle mode."""

from tests.faults.gtpv2.kit import changed, pgw, put, sgw, strip, v2
from tests.faults.gtpv2.mistakes import stays_paged
from tests.faults.kit import after, patch, sends, skips, withholds

pgw("29.274/7.2.3-1", "proposes an EBI itself", sends(v2(95), put(73, "06", inside=True)))
pgw("29.274/7.2.3-2", "gives a dedicated bearer no Charging ID", sends(v2(95), strip(94, inside=True)))
sgw("29.274/7.2.3-3", "passes a Create Bearer Request on without its own F-TEID", sends(v2(95), strip(87, inside=True)))
pgw(
    "29.274/7.2.3-4",
    "sends everything down the default bearer",
    patch("downlink_tunnel", lambda n, o, session, _: session.tunnels[0]),
)
sgw(
    "29.274/7.2.3-4",
    "gives a dedicated bearer the default one's eNB end",
    after("on_bearer_created", lambda n, _, b, *__: setattr(b, "enb", b.connection.bearers[0].enb)),
)
sgw("29.274/7.2.3-5", "links every bearer to EBI 5", sends(v2(95), put(73, "05")))
pgw("29.274/7.2.3-6", "links every bearer to EBI 5, as a PGW", sends(v2(95), put(73, "05")))
sgw("29.274/7.2.4-1", "does not repeat the PGW's F-TEID", sends(v2(96), strip(87, 3, inside=True)))
pgw(
    "29.274/7.2.4-2",
    "ends the connection when a bearer is refused",
    after("on_bearer_created", lambda n, _, c, r: r.accepted or n.remove_connection(c.session)),
)
pgw("29.274/7.2.5-1", "ignores a Bearer Resource Command", skips("on_resource_command"))
pgw("29.274/7.2.5-2", "forgets the PTI", sends(v2(95), strip(100)))
sgw("29.274/7.2.5-3", "drops the Flow QoS of a Command", sends(v2(68), strip(81)))
pgw("29.274/7.2.6-1", "a Failure Indication with its Cause alone", sends(v2(69), strip(100)))
sgw("29.274/7.2.6-2", "swallows a Failure Indication", withholds(v2(65, cause=89)))
sgw(
    "29.274/7.2.21-1",
    "releases the default bearer alone",
    patch("release", lambda n, _, m: setattr(m.bearers[0], "enb", None)),
)
sgw(
    "29.274/7.2.21-2",
    "ends the session at an S1 release",
    patch("release", lambda n, _, m: n.remove_connection(m.connections[0])),
)
sgw("29.274/7.2.11.1-1", "pages a mobile only once", patch("switch_path", stays_paged))
sgw("29.274/7.2.11.1-2", "a bare Downlink Data Notification", sends(v2(176), strip(155)))
sgw("29.274/7.2.11.1-3", "ignores an eNB's Error Indication", skips("on_lost_at_enb"))
pgw("29.274/7.2.14.1-1", "ignores a Modify Bearer Command", skips("on_modify_command"))
pgw("29.274/7.2.15-1", "updates EBI 5 whatever the bearer", sends(v2(97), put(73, "05", inside=True)))
sgw("29.274/7.2.15-2", "drops the TFT of an update", sends(v2(97), strip(84, inside=True)))
sgw("29.274/7.2.16-1", "confirms EBI 5 whatever the bearer", sends(v2(98, accepted=True), put(73, "05", inside=True)))
pgw(
    "29.274/7.2.17.1-1",
    "answers a Delete Bearer Command for the whole connection",
    patch("start_delete", lambda n, o, c, command=None: o(c.session.tunnels[0] if command else c, command)),
)
pgw("29.274/7.2.17.2-1", "a Delete Bearer Failure Indication with its Cause alone", sends(v2(67), strip(93)))
pgw(
    "29.274/7.2.17.2-2",
    "is silent about an unknown bearer",
    withholds(v2(67, cause=64, where=lambda o: o.message.teid)),
)
sgw("29.281/7.3.2-5", "switches the path without an End Marker", skips("mark_end"))
pgw("29.274/7.2.14.1-2", "takes a Command from any SGW", skips("check_commander"))
sgw("29.274/7.2.14.1-3", "passes a Command on as it came", sends(v2(64), strip(87)))
sgw("29.274/7.2.16-2", "drops the time zone of a response", sends(v2(98, 100), strip(114)))
pgw(
    "29.274/7.2.14.1-2",
    "takes a Delete Bearer Command from any SGW",
    patch("check_commander", lambda n, o, command, connection: command.type == 66 or o(command, connection)),
)
sgw("29.274/7.2.14.1-3", "gives a Delete Bearer Command no Sender F-TEID", sends(v2(66), strip(87)))
sgw(
    "29.274/7.2.14.1-3",
    "gives a Command another TEID than the session has",
    sends(v2(64), changed(87, lambda v: v[:4] + bytes([v[4] ^ 1]) + v[5:])),
)
sgw(
    "29.274/7.2.6-2",
    "takes a Failure Indication for the PGW's silence",
    sends(v2(65, cause=89), put(2, "6400")),
)
sgw("29.274/7.2.6-1", "gives up on the PGW with a Cause alone", sends(v2(69, cause=100), strip(73), strip(100)))
sgw("29.274/7.2.17.2-1", "gives up on the PGW without naming the bearer", sends(v2(67, cause=100), strip(93)))
