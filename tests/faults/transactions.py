"""Faults in races, in retransmitted requests and at restarts."""

from gtpspec.protocols.gtpv2c import elements, types
from gtpspec.reference.node import Refusal
from gtpspec.reference.v2_node import Rejection
from tests.faults import kit
from tests.faults.gtpv2.kit import pgw, sgw, strip, v2
from tests.faults.kit import after, patch, sends
from tests.faults.races import dies_after, dies_on, on_race

ggsn, sgsn = kit.faults_of(role="ggsn"), kit.faults_of(role="sgsn")


def dying(requirement, role, race, rows):
    """`rows` selects a few around the race, so that the matrix need not run hundreds."""
    settings = {"role": role, "quick": False, "clauses": [f"{requirement}/*{rows}*"]}
    kit.faults_of(**settings)(requirement, f"dies when its {race}", dies_on(role, race))


def is_asking(node, got):
    """Whether it has a request outstanding for the session that this one is about."""
    peer_teid = node.known_peer_teid(got.message) if got.message.FAMILY == "GTPv2" else node.peer_teid(got)
    return any(kit.read(waiting.datagram.data).teid == peer_teid for waiting in node.outstanding.values())


def refuses_while_asking(node, original, got):
    if is_asking(node, got):
        raise Rejection(110) if got.message.FAMILY == "GTPv2" else Refusal(204)
    return original(got)


def forgets_an_answer_once_repeated(node, original, got):
    is_repeated = (got.source, got.data) in node.answers
    original(got)
    if is_repeated:
        node.answers.pop((got.source, got.data), None)


def never_gives_up_the_transaction(node, original, message, peer, on_response=None, *more, **keywords):
    """Its timer reports the failure, but leaves the request open for a response."""
    original(message, peer, on_response, *more, **keywords)
    vars(node).setdefault("handlers", {})[message.seq] = on_response


def takes_a_late_response(node, original, got):
    handler = vars(node).get("handlers", {}).pop(got.message.seq, None)
    if handler and (got.plane, got.message.seq) not in node.outstanding:
        handler(got)
    original(got)


ACTS_ON_LATE_RESPONSES = patch("ask", never_gives_up_the_transaction), patch("on_v2_response", takes_a_late_response)


def answers_the_mme_again(node, asked):
    node.transmit(next(reversed(node.answers.values()))[1])


def skips_every_second(node, original, peer, spare):
    """As a loop does that removes from the list that it walks."""
    spared, remove = [one for one in node.connections.values() if one is not spare][1::2], node.remove_connection
    node.remove_connection = lambda connection: any(connection is one for one in spared) or remove(connection)
    original(peer, spare)
    node.remove_connection = remove


def dies_with_several_sessions(node, original, peer, spare):
    return node.restart() if len(node.connections) > 2 else original(peer, spare)


def keeps_contexts(node, _):
    node.restart_counter = (node.restart_counter + 1) % 256


def tells_recovery_once(node):
    told = set()
    after("restart", lambda *_: told.clear())(node)
    sends(v2(33, where=lambda out: out.destination[0] in told), strip(elements.RECOVERY))(node)
    kit.also(v2(32), lambda node, got: told.add(got.source[0]))(node)


def ends_the_session(node, asked):
    for connection in [one for one in node.connections.values() if one.teid in asked.teids]:
        node.remove_connection(connection)


# Races.

dying("29.274/7.6-14", "sgw", "Create Session Request is accepted too late", "create-session")
dying("29.274/7.2.9.1-8", "sgw", "Downlink Data Notification is accepted after the MME deletes the session", "downlink")
sgw(
    "29.274/6.1.1-4",
    "dies on Release Access Bearers once the MME has refused to delete the default bearer",
    dies_after(
        "sgw", "Delete Bearer Request for the default bearer is refused with a Cause alone", types.RELEASE_BEARERS
    ),
    clauses=["29.274/6.1.1-4/*default-bearer*"],
)
pgw(
    "29.274/6.1.1-4",
    "ends the session whose new bearer is refused",
    on_race("pgw", "Create Bearer Request on a Command is refused with contents", ends_the_session),
    clauses=["29.274/6.1.1-4/*create-bearer*"],
)
dying("29.274/7.6-12", "pgw", "Update Bearer Request is accepted after the session is modified", "update")
sgw(
    "29.274/7.6-13",
    "passes a doubled response on twice",
    on_race("sgw", "Create Session Request is accepted twice", answers_the_mme_again),
    clauses=["29.274/7.6-13/*create-session*"],
)
sgw(
    "29.274/7.6-14",
    "passes an acceptance on after it has reported the failure",
    *ACTS_ON_LATE_RESPONSES,
    clauses=["29.274/7.6-14/*update-bearer-request-is-accepted-too-late"],
)
pgw("29.274/7.6-16", "sets a bearer up that it has given up", *ACTS_ON_LATE_RESPONSES)
pgw(
    "29.274/7.2.9.1-8",
    "refuses a deletion while its own request is outstanding",
    patch("delete_session", refuses_while_asking),
    clauses=["29.274/7.2.9.1-8/*update*"],
)
dying(
    "29.274/7.6-12", "sgw", "Change Notification Request is accepted after the MME deletes the session", "change-notif"
)
dying("29.274/7.6-14", "sgw", "Suspend Notification is accepted too late", "suspend")
dying("29.274/6.1.1-4", "sgw", "Resume Notification is refused with a Cause alone", "resume")
dying("23.007/18-5", "sgw", "Update Bearer Request is accepted after the PGW restarts", "update-bearer")
dying("23.007/18-5", "ggsn", "Delete PDP Context Request is never answered after its peer restarts", "delete")
dying("29.060/7.6-10", "sgsn", "Create PDP Context Request is accepted after the context is deleted", "create")
dying("29.060/7.6-11", "ggsn", "Delete PDP Context Request is accepted twice", "delete")
dying("29.060/7.6-12", "sgsn", "Create PDP Context Request is accepted too late", "create")
dying("29.060/7.6-13", "ggsn", "Update PDP Context Request is refused with a Cause alone", "update")
dying("29.060/7.3.5-6", "ggsn", "Update PDP Context Request is accepted after the context is deleted", "deletion")

# Retransmissions.

pgw(
    "29.274/7.6-3",
    "takes the second retransmission for a new request",
    patch("on_v2_request", forgets_an_answer_once_repeated),
)
for fault in (ggsn, sgsn):
    fault(
        "29.060/7.6-1",
        f"takes the second retransmission for a new request, as {'a GGSN' if fault is ggsn else 'an SGSN'}",
        patch("on_request", forgets_an_answer_once_repeated),
    )
sgw(
    "29.274/7.6-17",
    "passes a retransmission on as a new request",
    after("pass_on", lambda n, *_: n.in_progress.clear()),
)
sgw(
    "29.274/7.6-18",
    "sends a Downlink Data Notification only once",
    after("ask", lambda n, _, sent, *__: sent.type == types.DOWNLINK_DATA and n.outstanding.popitem()),
)
sgw(
    "29.274/7.6-15",
    "one number for every request that is outstanding",
    patch("ask", lambda n, o, *rest: (setattr(n, "last_seq", n.last_seq - bool(n.outstanding)), o(*rest))),
)

# Echo and restarts.

sgw("29.274/7.1.1-2", "has Node Features only in the Echo Response", sends(v2(1), strip(elements.NODE_FEATURES)))
pgw("23.007/20.1-1", "probes the path at each new session", kit.also(v2(32), lambda n, got: n.echo(got.source[0])))
pgw("29.274/7.2.0-1", "has Recovery only in Echo", sends(v2(33), strip(elements.RECOVERY)))
sgw("29.274/7.2.0-1", "does not tell the PGW its restart counter", sends(v2(32), strip(elements.RECOVERY)))
pgw("29.274/7.2.0-2", "tells each peer its restart counter only once", tells_recovery_once)
pgw(
    "23.007/17.1A.1-1",
    "ends every second session of a peer that has restarted",
    patch("on_peer_restart", skips_every_second),
)
ggsn(
    "29.060/7.3.1-5",
    "ends every second context of an SGSN that has restarted",
    patch("on_peer_restart", skips_every_second),
)
sgw(
    "23.007/18-6",
    "dies when a peer with several sessions restarts",
    patch("on_peer_restart", dies_with_several_sessions),
    capabilities={"restart-cleanup": False},
)
ggsn("23.007/10.0-2", "takes its contexts over from disk", patch("restart", keeps_contexts))
sgsn("23.007/11.1-1", "takes its contexts over from disk, as an SGSN", patch("restart", keeps_contexts))


# Legal variants.


def gives_up_with_the_session(node, _, connection):
    """It stops asking about a session that is gone."""
    for key, waiting in list(node.outstanding.items()):
        if kit.read(waiting.datagram.data).teid == connection.peer_teid:
            del node.outstanding[key]


def doubles_its_wait(node, original, now):
    overdue = [waiting for waiting in node.outstanding.values() if waiting.due <= now]
    original(now)
    for waiting in overdue:
        waiting.due = now + node.t3 * 2 ** (waiting.attempts - 1)


def at_a_timeout(effect):
    def replacement(node, original, now):
        before = dict(node.outstanding)
        original(now)
        for key in before.keys() - node.outstanding.keys():
            effect(node, before[key].datagram)

    return patch("tick", replacement)


def ends_its_session(node, request):
    for connection in [one for one in node.connections.values() if one.peer_teid == kit.read(request.data).teid]:
        node.remove_connection(connection)


RACES = {
    "29.274": ["29.274/6.1.1-4", "29.274/7.2.9.1-8", "29.274/7.6-12", "29.274/7.6-13", "29.274/7.6-14"],
    "29.060": ["29.060/7.3.5-6", "29.060/7.6-10", "29.060/7.6-11", "29.060/7.6-12", "29.060/7.6-13"],
}
kit.variant(
    "pgw that takes one procedure at a time, backs off, and ends a session whose request times out",
    patch("modify_bearer", refuses_while_asking),
    patch("tick", doubles_its_wait),
    at_a_timeout(ends_its_session),
    after("remove_connection", gives_up_with_the_session),
    role="pgw",
    quick=False,
    clauses=[*RACES["29.274"], "29.274/7.6-16"],
)
kit.variant(
    "ggsn that takes the path for down when any request times out",
    at_a_timeout(lambda node, request: node.on_peer_restart(request.destination[0], None)),
    quick=False,
    clauses=RACES["29.060"],
)


def tells_recovery_only_where_it_must(node):
    """Once to each peer. To one that has restarted it tells it in an Echo Request."""
    told = set()

    def tell_once(out):
        if out.destination[0] in told and out.message.type not in (types.ECHO, types.ECHO_RESPONSE):
            strip(elements.RECOVERY)(out)
        elif out.message.find(elements.RECOVERY):
            told.add(out.destination[0])

    sends(v2(), tell_once)(node)
    after("restart", lambda *_: told.clear())(node)
    after("on_peer_restart", lambda node, _, peer, *__: node.echo(peer))(node)


def announces_only_common_features(node):
    theirs = {}

    def note(_, got, proceed):
        theirs[got.source[0]] = got.message.value(elements.NODE_FEATURES)
        proceed()

    kit.intercepts(v2(1, 2), note)(node)
    sends(v2(1, 2, where=lambda out: not theirs.get(out.destination[0])), strip(elements.NODE_FEATURES))(node)


for role in ("pgw", "sgw"):
    kit.variant(
        f"{role} that tells its restart counter only where it must",
        tells_recovery_only_where_it_must,
        role=role,
        clauses=["29.274/7.2.0"],
    )
kit.variant(
    "sgw that announces only the features that its peer has",
    announces_only_common_features,
    role="sgw",
    clauses=["29.274/7.1.1", "29.274/7.2.24", "29.274/7.2.25"],
)


def releases_s1_u(node, got):
    """As TS 23.216 has it, for all bearers of the mobile."""
    for bearer in node.mobiles[got.message.teid].bearers if got.message.teid in node.mobiles else ():
        bearer.enb = None


kit.variant(
    "sgw that releases S1-U at a suspension",
    kit.also(v2(types.SUSPEND), releases_s1_u),
    role="sgw",
    quick=False,
    clauses=["29.274/7.4.1", "29.274/7.4.3", "29.274/7.4.4", "29.274/7.6-12/*-suspend-*", "29.274/7.6-12/*-resume-*"],
)
