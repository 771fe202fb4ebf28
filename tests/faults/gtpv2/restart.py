"""Faults of a PGW or SGW in restarts and Error Indications."""

from dataclasses import replace

from tests.faults.gtpv2.kit import (
    pgw,
    sgw,
)
from tests.faults.gtpv2.mistakes import (
    restarts_on_any_change,
)
from tests.faults.kit import (
    after,
    drops,
    patch,
    skips,
    user,
)

pgw("23.007/18-3", "keeps its restart counter in volatile memory", patch("restart", lambda n, _: n.forget()))
pgw(
    "23.007/16.1.1-1",
    "takes its sessions over from disk",
    patch("restart", lambda n, _: setattr(n, "restart_counter", (n.restart_counter + 1) % 256)),
)
pgw("23.007/17.1A.1-1", "ignores a peer's restart counter", skips("on_peer_restart"))
sgw("23.007/17.1A.1-1", "ignores an MME's restart counter", skips("on_peer_restart"))
sgw(
    "23.007/16.1A.2-1",
    "looks only at the MME's restart counter",
    patch("on_session_created", lambda n, o, b, r: o(b, replace(r, ies=[i for i in r.ies if i.type != 3]))),
)
pgw("23.007/18-4", "takes any other counter for a restart", patch("note_counter", restarts_on_any_change))
pgw("23.007/20.2.1-1", "sends each Echo Request once", after("echo", lambda n, *_: n.outstanding.clear()))
pgw("23.007/21.8-1", "ignores an Error Indication", skips("on_error_indication"))
sgw("23.007/21.7-1", "ignores a PGW's Error Indication", drops(user(26, where=lambda g: g.source[0].endswith(".3"))))
sgw(
    "23.007/21.7-2",
    "ends the session at an eNB's Error Indication",
    after("on_lost_at_enb", lambda n, _, b: n.remove_bearer(b)),
)
