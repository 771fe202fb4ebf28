"""Faults and legal variants of an MME in its handling of causes, bearer procedures, paging and restarts."""

from gtpspec.protocols.gtpv2c import causes, types
from gtpspec.protocols.gtpv2c import elements as ie
from gtpspec.protocols.ports import CONTROL
from gtpspec.reference.mme_paging import Paging
from gtpspec.reference.v2_node import Rejection
from tests.faults import kit, races
from tests.faults.gtpv2.kit import changed, has, put, recause, rejects, v2
from tests.faults.gtpv2.mistakes import restarts_on_any_change
from tests.faults.kit import after, crashes, drops, intercepts, misreads, patch, sends, skips, withholds

mme = kit.faults_of(role="mme")


def variant(name, *tampers):
    kit.variant(name, *tampers, role="mme")


def for_idle_mobile(kind, action):
    """action(node, got) takes the place of the node's handling of such a request."""

    def handle(node, got, proceed):
        mobile = node.mobiles.get(got.message.teid)
        return action(node, got) if mobile and mobile.is_idle else proceed()

    return intercepts(v2(kind), handle)


def during_attach(kind, action):
    """Until the attach's Modify Bearer Request has been answered."""

    def tamper(node):
        attached = set()
        after("on_modified", lambda n, _, mobile, *__: attached.add(mobile.teid))(node)
        is_attaching = v2(kind, where=lambda got: got.message.teid in node.mobiles.keys() - attached)
        intercepts(is_attaching, action)(node)

    return tamper


def goes_on_after(test):
    def on_created(node, original, mobile, connection, response):
        if response and test(response.cause):
            return node.modify_bearers(mobile, connection)
        return original(mobile, connection, response)

    return patch("on_created", on_created)


def waits_for_acceptance(node, original, mobile, connection):
    def on_deleted(response):
        if response and response.accepted:
            node.drop_connection(mobile, connection)

    node.ask_sgw(mobile, types.DELETE_SESSION, node.delete_session_ies(mobile, connection), on_deleted)


def first_only(kind, instance=0):
    def edit(got):
        surplus = got.message.every(kind, instance)[1:]
        got.message.ies = [one for one in got.message.ies if not any(one is other for other in surplus)]

    return edit


def pages_anew(node, original, mobile):
    """Its timer runs on after the service request."""
    paging = node.pagings.get(mobile)
    original(mobile)
    if paging and paging.is_for_data:
        node.pagings[mobile] = Paging(paging.ends, is_for_data=True)


def makes_bearer_first(node, original, mobile):
    waiting = node.end_paging(mobile)
    mobile.is_idle = False
    for got in waiting:
        node.on_v2_request(got)
    mobile.is_idle = True
    original(mobile)


def forgets_requests(node, original, mobile, paging):
    paging.requests.clear()
    original(mobile, paging)


def never_answers(node, got, *_):
    """Nor the request's retransmissions."""
    node.in_progress.add((got.source, got.data))


def keeps_on_delete_bearer(node, original, mobile, connection):
    if not (node.handling and node.handling.message.type == types.DELETE_BEARER):
        original(mobile, connection)


def is_for_error(got):
    return got.message.cause == causes.ERROR_INDICATED


def keeps_mobiles(node, _):
    node.restart_counter = (node.restart_counter + 1) % 256


def sends_once(kind):
    def forget(node, _, message, *__):
        if message.type == kind:
            node.outstanding[CONTROL, message.seq].attempts = node.n3

    return after("ask", forget)


# Causes.

mme(
    "29.274/8.4-5",
    "takes cause 19 for a failure",
    patch("can_use", lambda n, o, m, c, r: o(m, c, r) and r.cause != causes.SINGLE_ADDRESS_BEARER),
)
mme("29.274/8.4-6", "goes on with the attach under APN congestion", goes_on_after(causes.APN_CONGESTION.__eq__))
mme(
    "29.274/8.4-7",
    "takes a cause that it does not know for an acceptance",
    goes_on_after(lambda cause: cause not in causes.NAMES),
)
mme(
    "29.274/8.4-8",
    "looks a spare cause up beyond the end of its table",
    crashes(v2(types.MODIFY_BEARER_RESPONSE, cause=239)),
)
mme("29.274/8.4-9", "keeps a session whose deletion is refused", patch("disconnect", waits_for_acceptance))
mme(
    "29.274/14.3.1-4",
    "reads only the message's Cause of a Modify Bearer Response",
    misreads(v2(types.MODIFY_BEARER_RESPONSE), put(ie.CAUSE, "1000", inside=True)),
)

# Bearer procedures.

mme(
    "29.274/7.2.3-9",
    "forgets a dedicated bearer once it has answered",
    after("add_bearer", lambda n, _, mobile, connection, end: connection.bearers.pop()),
)
mme(
    "29.274/7.2.3-10",
    "sets up only the first bearer of a request",
    misreads(v2(types.CREATE_BEARER), first_only(ie.BEARER_CONTEXT)),
)
mme(
    "29.274/7.2.3-11",
    "links a bearer to the mobile's first connection, whatever the EBI",
    patch("linked_connection", lambda n, _, mobile, ebi: mobile.connection_of(ebi) or mobile.connections[0]),
)
mme(
    "29.274/7.2.3-12",
    "crashes on a Create Bearer Request during the attach",
    during_attach(types.CREATE_BEARER, lambda node, *_: node.restart()),
)
mme(
    "29.274/7.2.3-12",
    "drops a Create Bearer Request during the attach",
    during_attach(types.CREATE_BEARER, never_answers),
)
mme(
    "29.274/7.2.3-13",
    "offers piggybacking, and reads one message of a datagram",
    patch("on_v2", lambda n, o, got: None if got.message.start else o(got)),
)
mme("29.274/14.3.2-2", "lists a new bearer in the service request for it", patch("resume", makes_bearer_first))
mme(
    "29.274/7.2.15-5",
    "takes the Bearer QoS of an update for mandatory",
    rejects(
        v2(types.UPDATE_BEARER, where=lambda got: not has(ie.BEARER_QOS, inside=True)(got)), causes.CONDITIONAL_MISSING
    ),
)
mme(
    "29.274/7.2.15-6",
    "updates only the first bearer of a request",
    misreads(v2(types.UPDATE_BEARER), first_only(ie.BEARER_CONTEXT)),
)
mme(
    "29.274/7.2.15-7",
    "accepts the update of an unknown bearer beside a known one",
    sends(v2(types.UPDATE_BEARER_RESPONSE, cause=causes.PARTIALLY), put(ie.CAUSE, "1000", inside=True)),
)
mme(
    "29.274/7.2.9.2-9",
    "confirms the deletion of a connection, and keeps it",
    patch("drop_connection", keeps_on_delete_bearer),
)
mme(
    "29.274/7.2.9.2-10",
    "deletes only the first bearer of a request",
    misreads(v2(types.DELETE_BEARER), first_only(ie.EBI, 1)),
)
mme(
    "29.274/7.2.9.2-11",
    "confirms the deletion of an unknown bearer",
    patch("remove_bearer", lambda n, o, *a: o(*a) or True),
)
mme(
    "29.274/7.2.9.2-12",
    "detaches the mobile when the PGW deletes one of its connections",
    kit.also(
        v2(types.DELETE_BEARER, has=ie.EBI),
        lambda n, got: got.message.teid in n.mobiles and n.drop_mobile(n.mobiles[got.message.teid]),
    ),
)

# Paging.

mme(
    "29.274/7.2.11.2-1",
    "acknowledges no second notification while it pages",
    for_idle_mobile(types.DOWNLINK_DATA, lambda n, got: n.mobiles[got.message.teid] in n.pagings or n.on_v2(got)),
)
mme(
    "29.274/7.2.11.2-2",
    "does not acknowledge a notification that an Error Indication caused",
    withholds(v2(types.DOWNLINK_DATA_ACKNOWLEDGE, where=lambda out: out.got and is_for_error(out.got))),
)
mme("29.274/7.2.11.3-3", "does not report that paging has failed", skips("report_failed_paging"))
mme("29.274/7.2.11.3-4", "lets its paging timer run after the service request", patch("resume", pages_anew))
mme(
    "23.007/22-1",
    "ignores the Cause of a notification",
    misreads(v2(types.DOWNLINK_DATA), kit.without(ie.CAUSE)),
)
mme("23.401/5.3.4.3-1", "leaves a request unanswered when paging fails", patch("give_up_paging", forgets_requests))
mme("23.401/5.4.1-1", "drops an idle mobile's new bearer", for_idle_mobile(types.CREATE_BEARER, never_answers))
mme(
    "23.401/5.4.2.1-1",
    "drops the update of an idle mobile's bearer",
    for_idle_mobile(types.UPDATE_BEARER, never_answers),
)
mme(
    "23.401/5.4.2.1-2",
    "pages for every update",
    patch("needs_mobile", lambda n, o, mobile, request: request.type != types.DELETE_BEARER),
)
mme(
    "23.401/5.4.4.1-1",
    "pages for every deletion",
    patch("needs_mobile", lambda n, o, mobile, request: request.type == types.DELETE_BEARER or o(mobile, request)),
)
mme(
    "23.401/5.4.4.1-2",
    "takes an idle mobile's connection for unknown",
    for_idle_mobile(types.DELETE_BEARER, lambda n, got: n.reject(got, Rejection(causes.CONTEXT_NOT_FOUND))),
)

# Retransmission and restarts.

mme("29.274/7.6-19", "sends a Release Access Bearers Request once", sends_once(types.RELEASE_BEARERS))
mme(
    "29.274/7.6-20",
    "repeats a request that was refused",
    drops(v2(types.CREATE_SESSION_RESPONSE, accepted=False)),
)
mme("23.007/14.1.1-1", "takes its mobiles over from disk", patch("restart", keeps_mobiles))
mme(
    "23.007/14.1.1-2",
    "acknowledges a notification before it looks for the mobile",
    recause(causes.CONTEXT_NOT_FOUND, causes.ACCEPTED, types.DOWNLINK_DATA_ACKNOWLEDGE),
)
mme("23.007/14.1A.1-1", "ignores an SGW's restart counter", skips("on_peer_restart"))
mme("23.007/14.1A.1-2", "takes any other counter for a restart", patch("note_counter", restarts_on_any_change))
mme("23.007/20.2.1-3", "sends each Echo Request once", sends_once(types.ECHO))

# Races.

for requirement, race in {
    "29.274/7.6-12": "Modify Bearer Request during the attach is accepted after the PGW deletes the session",
    "29.274/7.6-13": "Create Session Request is accepted twice",
    "29.274/7.6-14": "Release Access Bearers Request is accepted too late",
    "29.274/6.1.1-4": "Modify Bearer Request during the attach is refused with a Cause alone",
    "23.007/18-5": "Create Session Request is accepted after its peer restarts",
}.items():
    mme(requirement, f"dies when its {race}", races.dies_on("mme", race), quick=False)


# Legal variants.


def asks_once_more(node, original, mobile, connection, response):
    """As an MME does that knows a second PGW."""
    if response and not response.accepted and not getattr(connection, "is_retried", False):
        connection.is_retried = True
        ies = node.create_session_ies(mobile, connection)
        return node.ask_sgw(mobile, types.CREATE_SESSION, ies, lambda again: original(mobile, connection, again))
    return original(mobile, connection, response)


def detaches_on_refusal(node, original, mobile, connection, response):
    if response and not response.accepted:
        return node.detach(mobile)
    return original(mobile, connection, response)


def refuses_whole_request(node, original, mobile, outcomes, *further):
    ies = original(mobile, outcomes, *further)
    is_update = node.handling and node.handling.message.type == types.UPDATE_BEARER
    return [ie.cause_ie(causes.CONTEXT_NOT_FOUND)] if is_update and ies[0].value[0] == causes.PARTIALLY else ies


def releases_slowly(node):
    """Until the release on S1 has ended, it takes the mobile for connected, and asks an eNB that has let it go."""
    ends = {}
    after("go_idle", lambda n, _, mobile: ends.update({mobile: n.clock() + 0.1}))(node)
    patch("needs_mobile", lambda n, o, mobile, request: n.clock() < ends.get(mobile, 0) or o(mobile, request))(node)


def clears_piggybacking(value):
    octet, mask = ie.PIGGYBACKING
    return value[:octet] + bytes([value[octet] & ~mask]) + value[octet + 1 :]


def refuse_with(cause):
    return lambda node, got, *_: node.reject(got, Rejection(cause))


variant("an MME that asks once more after a refused session", patch("on_created", asks_once_more))
variant("an MME that detaches the mobile when a modification is refused", patch("on_modified", detaches_on_refusal))
variant("an MME that refuses a whole update for one unknown bearer", patch("summed_up", refuses_whole_request))
variant(
    "an MME whose mobile refuses every dedicated bearer",
    patch(
        "add_bearer", lambda n, _, mobile, connection, end: ie.bearer_ie(0, ie.cause_ie(causes.UE_REFUSES), end.ie(1))
    ),
)
variant(
    "an MME that refuses a new bearer during the attach for now", during_attach(types.CREATE_BEARER, refuse_with(110))
)
variant("an MME that cannot page its mobiles", for_idle_mobile(types.DOWNLINK_DATA, refuse_with(90)))
variant(
    "an MME that is slow to release a mobile, and pages before it deletes the last connection",
    releases_slowly,
    patch("needs_mobile", lambda n, o, m, r: (r.type == types.DELETE_BEARER and bool(r.find(ie.EBI))) or o(m, r)),
)
variant(
    "an MME that does not offer piggybacking",
    sends(v2(types.CREATE_SESSION), changed(ie.INDICATION, clears_piggybacking)),
)
