"""Faults of a gateway or GGSN that show only with several bearers in a message, or several connections of a mobile."""

from gtpspec.protocols.gtpv2c import elements
from gtpspec.reference.v2_node import Rejection
from tests.faults import kit
from tests.faults.gtpv2.kit import pgw, put, rejects, sgw, strip, v2
from tests.faults.gtpv2.mistakes import only_first_bearer
from tests.faults.kit import after, misreads, patch, sends, skips, variant

ggsn = kit.faults_of()


def lists_more_than(count):
    return lambda packet: len(packet.message.bearers) > count


def keeps_bearers(count):
    def edit(packet):
        further = packet.message.every(elements.BEARER_CONTEXT)[count:]
        packet.message.ies = [one for one in packet.message.ies if not any(one is other for other in further)]

    return edit


def first_qos_for_all(out):
    first, *others = (elements.pick(bearer, elements.BEARER_QOS) for bearer in out.message.bearers)
    for qos in filter(None, others):
        qos.value = first.value


def by_position(node, original, bearer, response, is_alone):
    waiting = [one for one in bearer.connection.bearers if not one.ebi]
    answer = response.bearers[len(response.bearers) - len(waiting)]
    return original(bearer, type(response)(response.type, ies=[elements.IE(93, b"", children=answer)]), True)


def accepts_every_bearer(out):
    for bearer in out.message.bearers:
        elements.pick(bearer, elements.CAUSE).value = b"\x10\0"


def first_ebi_alone(got):
    first = elements.pick(got.message.ies, elements.EBI, 1)
    got.message.ies = [one for one in got.message.ies if (one.type, one.instance) != (73, 1) or one is first]


def refuses_default_bearer(out):
    out.message.find(elements.CAUSE).value = b"\x11\0"
    elements.pick(out.message.bearers[0], elements.CAUSE).value = b"\x45\0"


def has_no_address(out):
    return any(one.value[:1] == b"\0" for bearer in out.asked.bearers for one in bearer if one.type == elements.F_TEID)


def names_an_unknown_bearer(node, request):
    mobile, connection = getattr(node, "mobiles", {}).get(request.teid), node.connections.get(request.teid)
    bearers = mobile.bearers if mobile else getattr(connection, "bearers", None) or getattr(connection, "tunnels", [])
    known = {getattr(bearer, "ebi", None) or getattr(bearer, "nsapi", None) for bearer in bearers}
    return bool(known & set(request.named_ebis)) and not known.issuperset(request.named_ebis)


def all_or_nothing(procedure, cause=64):
    def replacement(node, original, got):
        if names_an_unknown_bearer(node, got.message):
            raise Rejection(cause)
        return original(got)

    return patch(procedure, replacement)


def deletes_at_once(node, _, got):
    leaving = [elements.ebi_in(group.children) for group in got.message.every(elements.BEARER_CONTEXT, 1)]
    node.remove_bearers([bearer for bearer in node.mobiles[got.message.teid].bearers if bearer.ebi in leaving])


def releases_first_connection(node, original, mobile):
    ends = {bearer: bearer.enb for connection in mobile.connections[1:] for bearer in connection.bearers}
    original(mobile)
    for bearer, enb in ends.items():
        bearer.enb = enb


def ends_first_connection(node, original, got):
    if not got.message.indicates((1, 0x02)) or got.message.indicates(elements.OPERATION):
        return original(got)
    node.remove_connection(node.mobiles[got.message.teid].connections[0])
    return [elements.cause_ie(16)]


def to_first_pgw(node, original, got, onward, hop, *more):
    mobile = node.mobiles.get(got.message.teid)
    original(got, onward, mobile.connections[0].pgw if mobile and onward.type == 64 else hop, *more)


def removes_the_unborn(node, _, connection, listed):
    node.remove_bearers([bearer for bearer in connection.bearers if bearer.ebi not in listed])


def loses_a_ninth_context(node, _, tunnel):
    if len(tunnel.session.tunnels) > 8:
        del node.tunnels[tunnel.teid]


def holds_three_bearers(node, original, got):
    if len(node.connections[got.message.teid].bearers) + len(got.message.bearers) > 3:
        raise Rejection(73)
    return original(got)


def takes_over_three_bearers(node):
    """It passes on those that it has room for, and refuses each of the others."""
    refused = {}

    def keep_three(got):
        refused[got.message.seq] = [elements.ebi_in(bearer) for bearer in got.message.bearers[3:]]
        keeps_bearers(3)(got)

    def refuse_the_others(out):
        for ebi in refused.get(out.message.seq, []):
            out.message.ies.append(elements.bearer_ie(ebi, elements.cause_ie(73)))
            put(2, "1100")(out)

    misreads(v2(32, where=lists_more_than(3)), keep_three)(node)
    sends(v2(33, accepted=True), refuse_the_others)(node)


def tears_down_two(node, _, connection):
    for tunnel in connection.tunnels[:2]:
        node.remove_context(tunnel)


sgw("29.274/7.2.1-21", "tells the PGW of one relocated bearer", sends(v2(34, has=87), only_first_bearer))
sgw("29.274/7.2.1-21", "keeps a bearer to be removed from the PGW", misreads(v2(32), strip(93, 1)))
sgw("29.274/7.2.2-21", "marks no bearer for removal at a relocation", sends(v2(33), strip(93, 1)))
sgw("29.274/7.2.3-8", "creates the first bearer of a request alone", misreads(v2(95), only_first_bearer))
sgw("29.274/7.2.3-8", "has room for four bearers in a request", misreads(v2(95), keeps_bearers(4)), quick=False)
sgw("29.274/7.2.4-4", "matches new bearers by their order", patch("on_bearer_created", by_position))
sgw("29.274/7.2.4-4", "reports each new bearer as accepted", sends(v2(96, cause=17), accepts_every_bearer))
sgw(
    "29.274/7.2.7-15",
    "moves the first two bearers of a request alone",
    patch("follow_enb", lambda n, o, b, asked: asked in n.handling.message.bearers[2:] or o(b, asked)),
)
pgw(
    "29.274/7.2.7-15",
    "refuses to move more than eight bearers",
    rejects(v2(34, where=lists_more_than(8)), 72),
    quick=False,
)
sgw(
    "29.274/7.2.7-16",
    "keeps the eNB's end that a request leaves out",
    patch("follow_enb", lambda n, o, b, asked: len(asked) == 1 or o(b, asked)),
)
sgw("29.274/7.2.7-17", "deletes a bearer to be removed at once", after("modify_bearer", deletes_at_once))
sgw("29.274/7.2.8-7", "marks no bearer for removal at a handover", sends(v2(35), strip(93, 1)))
pgw(
    "29.274/7.2.8-8",
    "accepts a modification partially, without the default bearer",
    sends(v2(35, accepted=True, where=has_no_address), refuses_default_bearer),
)
sgw("29.274/7.2.9.2-8", "deletes the first bearer of a request alone", misreads(v2(99), first_ebi_alone))
sgw("29.274/7.2.10.2-2", "calls an unknown bearer among known ones a failure", all_or_nothing("delete_bearer", 72))
sgw("29.274/7.2.15-4", "gives each bearer of an update the first one's QoS", sends(v2(97), first_qos_for_all))
sgw("29.274/7.2.16-3", "reports each updated bearer as accepted", sends(v2(98, cause=17), accepts_every_bearer))
sgw("29.274/7.2.17.1-3", "passes on the first bearer of a Command", sends(v2(66), only_first_bearer))
pgw("29.274/7.2.17.1-3", "deletes the first bearer of a Command", patch("dedicated_in", lambda n, o, c: o(c)[:1]))
pgw("29.274/7.2.17.2-3", "refuses a Command for one unknown bearer among others", all_or_nothing("on_delete_command"))
for fault in (pgw, sgw):
    fault("29.274/14.3.1-1", "keeps a bearer that its peer no longer lists", skips("remove_unlisted"))
    fault("29.274/14.3.1-2", "refuses a modification for one unknown bearer", all_or_nothing("modify_bearer"))
sgw(
    "29.274/14.3.1-3",
    "keeps a bearer that the MME does not know",
    patch("remove_bearer", lambda n, o, b: (n.handling is not None and n.handling.message.type == 98) or o(b)),
)
sgw("29.274/14.3.2-1", "takes a bearer in the making for a missing one", patch("remove_unlisted", removes_the_unborn))
sgw("29.274/6.2-1", "releases the first connection's bearers alone", patch("release", releases_first_connection))
sgw("29.274/6.2-2", "ends one connection for the Scope Indication", patch("delete_session", ends_first_connection))
sgw("29.274/6.2-3", "sends each Modify Bearer Command to the first connection", patch("pass_on", to_first_pgw))
ggsn(
    "29.060/7.3.1-26",
    "loses the ninth context of a connection",
    after("add_tunnel", loses_a_ninth_context),
    quick=False,
)
ggsn("29.060/7.3.5-9", "tears down two contexts of a connection", patch("remove_connection", tears_down_two))

variant(
    "sgw that has room for three bearers, and refuses a deletion, update or Command that names an unknown one",
    takes_over_three_bearers,
    all_or_nothing("pass_command"),
    patch("create_bearer", holds_three_bearers),
    all_or_nothing("delete_bearer"),
    all_or_nothing("update_bearer"),
    role="sgw",
)
