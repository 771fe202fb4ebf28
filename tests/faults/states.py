"""Faults that show only on some kind of context, after some history, or at some value."""

from gtpspec.protocols.gtp import elements as ie
from gtpspec.protocols.shared import ip
from gtpspec.reference.node import Refusal
from tests.faults import ggsn, kit
from tests.faults.kit import after, control, drops, header, misreads, patch, sends, setting, user

fault = kit.faults_of()
is_ipv6 = kit.inner_is(lambda packet: len(packet.source) == 16)


def caches_the_ipv6_route(node, original, session, packet):
    tunnel = node.downlink_tunnel(session, packet)
    if tunnel is None or len(packet.source) == 4:
        return original(session, packet)
    present, tunnel.peer_teid = tunnel.peer_teid, vars(tunnel).setdefault("ipv6_teid", tunnel.peer_teid)
    original(session, packet)
    tunnel.peer_teid = present
    return None


def takes_one_new_teid(node, original, context, request):
    before = context.peer_teid
    original(context, request)
    if request.type == 18 and before != context.peer_teid:
        context.peer_teid = vars(context).setdefault("changed_to", context.peer_teid)


def moves_only_with_a_new_teid(node, original, context, request):
    before = context.peer_teid, context.peer
    original(context, request)
    if request.type == 18 and before[0] == context.peer_teid:
        context.peer = before[1]


def updates_its_siblings(node, _, context, request):
    for sibling in context.session.tunnels if request.type == 18 else ():
        sibling.peer_teid = context.peer_teid


def ends_the_connection(node, _, indication):
    for context in node.tunnels_named_by(indication):
        node.remove_connection(context.session)


def indexes_by_first_teid(node, _, indication):
    named = indication.message.number(ie.TEID_DATA)
    return [tunnel for tunnel in node.tunnels.values() if tunnel.first_peer_teid == named]


def finds_by(key):
    """An Error Indication is matched on this much of the peer's TEID and address."""

    def replacement(node, _, indication):
        message = indication.message
        named = key(message.number(ie.TEID_DATA), kit.unpack_address(message.value(ie.GSN_ADDRESS)))
        return [tunnel for tunnel in node.tunnels.values() if key(tunnel.peer_teid, tunnel.peer) == named]

    return patch("tunnels_named_by", replacement)


def three_bits_of_nsapi(node, original, request, nsapi):
    connection = node.connections.get(request.teid)
    alike = (c for c in (connection.tunnels if connection else ()) if nsapi is not None and c.nsapi & 7 == nsapi & 7)
    return next(alike, None) or original(request, nsapi)


def compares_seven_octets(node, original, request):
    imsi = request.value(ie.IMSI) or b""
    for (other, nsapi), context in list(node.contexts.items()):
        if (other[:7], nsapi) == (imsi[:7], request.nsapi()) and other[:6] == imsi[:6] and other[7:] != imsi[7:]:
            node.remove_connection(context.session)
    original(request)


def unlinks_the_next_too(node, original, connection):
    """A list that is mended wrongly, but only for an entry that has moved to its end."""
    was_updated = any(getattr(context, "was_updated", False) for context in connection.tunnels)
    original(connection)
    if was_updated and len(node.connections) > 1:
        node.tunnels.pop(next(iter(node.connections.values())).tunnels[0].teid, None)


def keeps_the_old_filter(node, original, old, request, may_alter):
    filters = original(old, request, may_alter)
    if may_alter and request.find(ie.TFT) and old and request.value(ie.TFT)[0] >> 5 == 1:
        raise Refusal(215)
    return filters


def by_source_address(node, original, peer, message, spare=None):
    original(node.handling.source[0] if node.handling else peer, message, spare)


def without_roll_over(node, original, peer, message, spare=None):
    if message.number(ie.RECOVERY) == 0:  # taken for "not set"
        return
    original(peer, message, spare)


def counts_from_the_start(node, _):
    ggsn.counting("new_teid", 0x101)(node)


marks_updates = ggsn.following(lambda n, context, request: setattr(context, "was_updated", request.type == 18))

fault("29.060/7.3.3-1", "IPv6 downlink keeps the old TEID", patch("send_downlink", caches_the_ipv6_route))
fault(
    "29.060/7.3.3-1",
    "IPv6 downlink keeps the old TEID, with no IPv6 host to ping",
    patch("send_downlink", caches_the_ipv6_route),
    lacks="ping6",
)
fault("29.060/7.3.3-1", "takes a new TEID only once", patch("follow_sgsn", takes_one_new_teid))
fault("29.060/7.3.3-1", "an Update gives its TEID to the whole connection", after("follow_sgsn", updates_its_siblings))
fault("29.060/7.3.3-3", "takes a new address only with a new TEID", patch("follow_sgsn", moves_only_with_a_new_teid))
fault(
    "29.060/7.3.4-2",
    "a secondary context's Update response has the primary's Charging ID",
    sends(
        ggsn.updated,
        setting(ie.CHARGING_ID, lambda o: o.node.connections[o.asked.teid].tunnels[0].charging_id.to_bytes(4)),
    ),
)
fault(
    "29.281/7.3.1-6", "an Error Indication ends the whole connection", patch("on_error_indication", ends_the_connection)
)
fault(
    "29.281/7.3.1-5",
    "an Error Indication is matched with the TEID of the Create",
    after("open_context", lambda n, context, *_: setattr(context, "first_peer_teid", context.peer_teid)),
    patch("tunnels_named_by", indexes_by_first_teid),
)
fault("29.281/7.3.1-6", "an Error Indication is matched on 16 bits", finds_by(lambda teid, peer: (teid % 65536, peer)))
fault("29.281/7.3.1-6", "an Error Indication is matched without its address", finds_by(lambda teid, _: teid))
fault("29.060/7.3.3-4", "NSAPI 13 is taken for 5", patch("find_context", three_bits_of_nsapi))
fault("29.060/7.3.1-11", "an IMSI's last digit is not compared", patch("end_old_session", compares_seven_octets))
fault(
    "29.060/7.3.5-1",
    "deleting an updated connection beside two others breaks the oldest",
    marks_updates,
    patch("remove_connection", unlinks_the_next_too),
    needs_a_walk=True,
)
fault(
    "29.060/7.3.1-4",
    "its Delete always names NSAPI 5",
    sends(control(20, where=lambda out: out.got is None), setting(ie.NSAPI, "05")),
)
fault(
    "29.281/5.1-11",
    "a numbered G-PDU with TCP inside is dropped",
    drops(user(255, where=lambda g: g.message.s and kit.inner_is(lambda p: p.protocol == ip.TCP)(g))),
)
fault(
    "29.281/5.2.1-2",
    "an extension header before a long packet overruns a buffer",
    drops(user(255, where=lambda g: g.message.extensions and len(g.message.payload) > 1024)),
)
fault(
    "29.281/4.2.4-3",
    "drops inner fragments",
    drops(user(255, where=lambda got: any(ip.fragment_field(got.message.payload)))),
)
fault("29.281/7.3.1-8", "an RNC's Error Indication ends the context", after("on_error_indication", ends_the_connection))
fault("29.281/7.3.1-9", "keeps an RNC's Error Indication to itself", kit.withholds(control(18, has=ie.DIRECT_TUNNEL)))
fault(
    "29.281/7.3.1-9",
    "sets DTI in place of EI",
    sends(control(18, has=ie.DIRECT_TUNNEL), setting(ie.DIRECT_TUNNEL, "01")),
)
fault("29.060/7.3.1-14", "does not look at the peer's addresses", kit.skips("check_peer_addresses"))
fault(
    "29.060/7.7.30-3",
    "compares the APN as a whole",
    kit.refuses(control(16, where=kit.ie_is(ie.APN, lambda value: value.lower().endswith(b"gprs"))), 219),
)
fault("29.060/7.3.6-4", "cause 210 for a Delete", sends(control(21, cause=192), kit.cause(210)))
fault("23.007/10.0-1", "counts its TEIDs from the start again", after("restart", counts_from_the_start))
fault("23.007/18-1", "keeps restart counters by source address", patch("note_recovery", by_source_address))
fault("23.007/18-2", "takes restart counter 0 for none", patch("note_recovery", without_roll_over))
fault("24.008/6.1.3-6", "lets two filters keep one precedence", kit.skips("settle_precedence"))
fault(
    "24.008/6.1.3-7",
    "does not read a filter's direction",
    after("changed_filters", lambda n, filters, *_: filters.extend([f._replace(direction=0) for f in filters])),
)
fault("24.008/6.1.3-8", "refuses a TFT where there is one", patch("changed_filters", keeps_the_old_filter))
fault(
    "29.061/11.2.1.3-3",
    "checks all 128 bits of the source",
    patch("owns_source", lambda n, o, s, p: o(s, p) and (len(p.source) == 4 or p.source[8:] == s.ipv6[8:])),
)

fault = kit.faults_of(role="sgsn")


def keeps_after_the_create(name):
    def replacement(node, original, context, response):
        before = getattr(context, name)
        original(context, response)
        if response.type == 19:
            setattr(context, name, before)

    return patch("follow_ggsn", replacement)


def falls_back_anyway(node, original, got):
    if got.message.type == 3:
        return node.fall_back(got.source[0])
    return original(got)


fault("29.060/7.3.4-13", "ignores a new TEID in an Update response", keeps_after_the_create("ggsn_teid_data"))
fault("29.060/7.3.4-13", "ignores a new address in an Update response", keeps_after_the_create("ggsn_user"))
fault(
    "29.060/7.3.2-30",
    "a Delete ends every context",
    after("delete", lambda node, answer, got: answer and node.contexts.clear()),
)
fault("29.281/1-3", "falls back in a late release", patch("on_other_version", falls_back_anyway), serves_v0=True)

fault = kit.faults_of(role="upf")


def stops_the_oldest_too(node, *_):
    for session in list(node.sessions.values())[:1]:
        node.tunnels.pop(session.tunnels[0].teid, None)


def indicates(test):
    def replacement(node, original, packet):
        tunnel = node.find_tunnel(packet)
        return node.indicate_error(packet) if tunnel and test(node, tunnel, packet) else original(packet)

    return patch("on_user_packet", replacement)


def has_another_qfi(node, tunnel, packet):
    container = packet.message.extension(0x85)
    return container and container.content[1] & 0x3F != tunnel.qfi


def is_spoofed(node, tunnel, packet):
    inner = ip.parse(packet.message.payload)
    return inner and not node.owns_source(tunnel.session, inner)


def marks_the_first_tunnel(out):
    out.message.teid = vars(out.node).setdefault("marked", {}).setdefault(out.got.data[4:12], out.message.teid)


fault("29.281/4.2.1-1", "deleting one session stops another", after("end_session", stops_the_oldest_too))
fault("29.281/4.2.1-1", "a UPF's IPv6 downlink keeps the old TEID", patch("send_downlink", caches_the_ipv6_route))
fault("29.281/7.3.1-10", "Error Indication for every G-PDU", indicates(lambda node, tunnel, packet: True))
fault("29.281/7.3.1-10", "Error Indication for a wrong QFI", indicates(has_another_qfi))
fault("29.281/7.3.1-10", "Error Indication for a wrong mobile address", indicates(is_spoofed))
fault(
    "29.281/7.3.1-10",
    "Error Indication for a wrong sender",
    indicates(lambda node, tunnel, packet: tunnel.peer != packet.source[0]),
)
fault("29.281/7.3.2-3", "the second End Marker goes to the first tunnel", sends(user(254), marks_the_first_tunnel))
fault("29.281/5.2.2.7-1", "no container before IPv6", sends(user(255, where=is_ipv6), header(extensions=[], e=False)))
fault(
    "29.281/5.1-14",
    "a UPF that numbers its G-PDUs",
    kit.sets(numbers_packets=True),
)

fault = kit.faults_of(role="relay")
fault("29.281/5.1-15", "an SGW that clears S", sends(user(255), header(s=False, seq=0)))
fault(
    "29.281/5.2.1-10",
    "a Delete clears every hop",
    lambda node: misreads(control(21, where=lambda got: node.hops.clear()))(node),
)
