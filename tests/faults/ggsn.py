"""Faults in a GGSN's procedures."""

import itertools

from gtpspec.protocols.gtp import elements as ie
from gtpspec.protocols.gtp.values import EndUserAddress
from gtpspec.protocols.shared import ip, pco, qos, tft
from gtpspec.reference import apns
from gtpspec.reference.node import Refusal
from tests.faults import kit
from tests.faults.kit import (
    adding,
    after,
    cause,
    control,
    drops,
    header,
    misreads,
    patch,
    refuses,
    sends,
    setting,
    skips,
    user,
    without,
)

fault = kit.faults_of()
created, updated = control(17, accepted=True), control(19, accepted=True)


def is_secondary(packet):
    return getattr(packet, "asked", packet.message).nsapi(1) is not None


def asks(value):
    return lambda packet: (
        (getattr(packet, "asked", packet.message).value(ie.END_USER_ADDRESS) or b"").hex().startswith(value)
    )


def keeps_the_first(node, original, context):
    request = node.handling and node.handling.message
    if not (
        request and request.type == 20 and not request.flag(ie.TEARDOWN, 1) and context.session.tunnels[0] is context
    ):
        original(context)


def keeps(*names, of=lambda context: context):
    """An Update leaves these as they were."""

    def replacement(node, original, context, request):
        before = {name: getattr(of(context), name) for name in names}
        original(context, request)
        if request.type == 18:
            vars(of(context)).update(before)

    return patch("follow_sgsn", replacement)


def following(change):
    return after("follow_sgsn", lambda node, _, context, request: change(node, context, request))


def lowers(profile):
    return profile[:1] + qos.lowered(profile[1:]) if len(profile) > 4 else profile


def counting(name, step=1):
    def tamper(node):
        numbers = itertools.count(0x1000, step)
        setattr(node, name, lambda *_: next(numbers))

    return tamper


def forgets_answers(kind):
    return kit.intercepts(kit.on(kind), lambda node, got, proceed: (node.answers.clear(), proceed()))


def answers_by(key):
    """Takes any request with an equal key for a retransmission."""

    def tamper(node):
        seen = {}

        def action(_, got, proceed):
            earlier, when = seen.get(key(got), (got, 0))
            if (
                earlier.source != got.source
                and node.clock() - when < 0.2
                and (answer := node.answers.get((earlier.source, earlier.data)))
            ):
                return node.transmit(answer[1]._replace(destination=got.source))
            seen[key(got)] = (got, node.clock())
            return proceed()

        kit.intercepts(control(16, where=lambda got: 0 < got.message.seq < 65535), action)(node)

    return tamper


def takes_only_the_last_of_a_burst(node):
    """A Create that comes straight after one with a later number is taken for a stale copy."""
    last = [None]

    def is_stale(got):
        before, last[0] = last[0], got
        if before is None or (before.source, before.message.type, got.message.type) != (got.source, 16, 16):
            return False
        return 0 < (before.message.seq - got.message.seq) % 65536 < 32768

    refuses(kit.on(where=is_stale), 204)(node)


def has_option(protocol):
    return lambda out: pco.contents(out.asked.value(ie.PCO), protocol)


def asks_for_a_static_address(packet):
    asked = EndUserAddress.parse(getattr(packet, "asked", packet.message).value(ie.END_USER_ADDRESS))
    return asked and asked.ipv4 and apns.is_static(asked.ipv4)


def falls_back_to_the_first_context(node, original, request):
    connection = node.connections.get(request.teid)
    if request.type == 18 and connection and not node.find_context(request, request.nsapi()):
        return connection.tunnels[0]
    return original(request)


def serves_any_apn(node, original, request):
    try:
        return original(request)
    except Refusal:
        return node.apns["internet"]


def address_by_count(node, original, connection, apn, asked, pdp_type):
    original(connection, apn, asked, pdp_type)
    if connection.ipv4 and not asked.ipv4 and apn.name == "internet":
        connection.ipv4 = apn.pool[1 + len(node.connections)].packed


def linked_to_the_first_only(node, original, request):
    linked = node.find_context(request, request.nsapi(1))
    if linked and linked is not linked.session.tunnels[0]:
        raise Refusal(210)
    return original(request)


def has_siblings(node, message):
    connection = node.connections.get(message.teid)
    return connection and len(connection.tunnels) > 1


def second_context_shares(kind, attribute):
    return sends(
        control(17, accepted=True, where=is_secondary),
        setting(kind, lambda o: getattr(o.node.connections[o.asked.teid].tunnels[0], attribute).to_bytes(4)),
    )


def options(change):
    return setting(ie.PCO, lambda out: pco.encode(change(pco.parse(out.message.value(ie.PCO)))))


def ignores_tft_error(number):
    def replacement(node, original, old, request, may_alter):
        try:
            return original(old, request, may_alter)
        except Refusal as refusal:
            if refusal.cause != number:
                raise
            return [tft.Filter(0, components=((tft.PROTOCOL, b"\x11"),))]

    return patch("changed_filters", replacement)


def advertising(change):
    is_advertisement = kit.inner_is(lambda packet: packet.icmp_type == ip.ROUTER_ADVERTISEMENT)
    return sends(
        user(255, where=is_advertisement), kit.inner(lambda packet: packet._replace(payload=change(packet.payload)))
    )


def answers_any_source(test):
    return patch(
        "owns_source", lambda node, original, session, packet: test(session, packet) or original(session, packet)
    )


def routes_by_interface(node, original, sender, packet):
    owners = (c for c in node.connections.values() if packet.source == ip.LINK_LOCAL + c.ipv6[8:])
    original(next(owners, sender), packet)


def routes_by_address(node, original, sender, packet):
    original(node.by_address.get((sender.network, packet.source[:8]), sender), packet)


fault(
    "29.060/7.3.1-1",
    "refuses an IMSI of 14 digits",
    refuses(control(16, where=kit.ie_is(ie.IMSI, lambda v: v[7] == 0xFF)), 201),
)
fault(
    "29.060/7.3.1-1",
    "needs the optional RAI",
    refuses(control(16, has=ie.MSISDN, where=lambda g: not g.message.find(ie.RAI) and not g.message.teid), 202),
)
fault(
    "29.060/7.3.1-2",
    "downlink TEID byte-swapped",
    sends(user(255), header(teid=lambda out: kit.swapped(out.message.teid))),
)
fault(
    "29.060/7.3.1-2",
    "downlink takes the control TEID",
    following(lambda n, context, _: setattr(context, "peer_teid", context.session.peer_teid)),
)
fault(
    "29.060/7.3.1-2",
    "announces its control TEID for data",
    sends(control(17, has=ie.TEID_CONTROL), setting(ie.TEID_DATA, lambda o: o.message.value(ie.TEID_CONTROL))),
)
fault(
    "29.060/7.3.1-3",
    "downlink goes to the control address",
    following(lambda n, c, request: request.type == 16 and setattr(c, "peer", c.session.peer)),
)
fault("29.060/7.3.1-4", "its Delete goes to TEID 0", sends(control(20), header(teid=0)))
fault(
    "29.060/7.3.1-5",
    "ignores Recovery in a Create",
    patch(
        "note_recovery",
        lambda n, o, peer, m, spare=None: (
            n.peer_counters.update({peer: m.number(14) or 0}) if m.type == 16 and m.find(14) else o(peer, m, spare)
        ),
    ),
)
fault(
    "29.060/7.3.1-5",
    "a restart ends every peer's contexts",
    after(
        "on_peer_restart",
        lambda n, _, peer, spare: [n.remove_connection(c) for c in list(n.connections.values()) if c is not spare],
    ),
)
fault("29.060/7.3.1-6", "keeps the old session", skips("end_old_session"))
fault(
    "29.060/7.3.1-6",
    "refuses a colliding Create",
    patch(
        "end_old_session",
        lambda n, o, request: (request.value(2), request.nsapi()) in n.contexts and (_ for _ in ()).throw(Refusal(204)),
    ),
)
fault(
    "29.060/7.3.1-7",
    "takes a used TEID for TEID 0",
    misreads(
        control(16, where=lambda g: g.message.teid and g.message.find(ie.APN) and not is_secondary(g)), header(teid=0)
    ),
)
fault("29.060/7.3.1-8", "Linked NSAPI must be the first context's", patch("create_secondary", linked_to_the_first_only))
fault(
    "29.060/7.3.1-9", "refuses an APN in a secondary request", refuses(control(16, has=ie.APN, where=is_secondary), 193)
)
fault(
    "29.060/7.3.1-10",
    "allows two contexts without a TFT",
    misreads(
        control(16, where=lambda g: is_secondary(g) and not g.message.find(ie.TFT)), adding(ie.TFT, "210080023011")
    ),
)
fault(
    "29.060/7.3.1-11",
    "a Create ends the subscriber's other NSAPIs",
    after(
        "end_old_session",
        lambda n, _, request: [
            n.remove_connection(c) for c in list(n.connections.values()) if c.imsi == request.value(ie.IMSI)
        ],
    ),
)
fault(
    "29.060/7.3.1-12",
    "IPCP's address wins over the static one",
    misreads(
        control(16, where=lambda g: asks_for_a_static_address(g) and g.message.find(ie.PCO)),
        setting(ie.END_USER_ADDRESS, "f121c613fffe"),
    ),
)
fault(
    "29.060/7.3.2-1",
    "a rejection with a Charging ID",
    sends(control(17, accepted=False), adding(ie.CHARGING_ID, "00000001")),
)
fault("29.060/7.3.2-2", "acceptance without QoS", sends(created, without(ie.QOS)))
fault("29.060/7.3.2-3", "acceptance without Reordering Required", sends(created, without(ie.REORDERING)))
fault(
    "29.060/7.3.2-4",
    "no address for an IPv6 context",
    sends(
        control(17, accepted=True, where=lambda o: asks("f157")(o) and o.asked.find(ie.PCO)),
        setting(ie.END_USER_ADDRESS, "f157"),
    ),
)
fault(
    "29.060/7.3.2-5",
    "repeats a static address",
    sends(
        control(17, accepted=True, where=asks_for_a_static_address),
        setting(ie.END_USER_ADDRESS, lambda o: o.asked.value(128)),
    ),
)
fault(
    "29.060/7.3.2-6",
    "End User Address for a secondary context",
    sends(control(17, accepted=True, where=is_secondary), adding(ie.END_USER_ADDRESS, "f121")),
)
fault(
    "29.060/7.3.2-7",
    "repeats its control TEID",
    sends(updated, adding(ie.TEID_CONTROL, lambda o: o.asked.teid.to_bytes(4))),
)
fault("29.060/7.3.2-8", "wrong cause for an unknown connection", sends(control(17, cause=210), cause(203)))
fault("29.060/7.3.2-9", "wrong cause for an unknown APN", sends(control(17, cause=219), cause(200)))
fault("29.060/7.3.2-9", "serves any APN", patch("find_apn", serves_any_apn))
fault("29.060/7.3.2-10", "wrong cause for an unknown PDP type", sends(control(17, cause=220), cause(199)))
fault("29.060/7.3.2-11", "cuts IPv4v6 to one family with cause 128", sends(control(17, cause=129), cause(128)))
fault(
    "29.060/7.3.2-12",
    "ignores the Dual Address Bearer Flag",
    misreads(control(16, where=asks("f18d")), setting(ie.COMMON_FLAGS, "80")),
)
fault("29.060/7.3.2-13", "wrong cause for an empty pool", sends(control(17, cause=211), cause(204)))
fault(
    "29.060/7.3.2-14",
    "IPv4 first, even for an IPv6 SGSN",
    sends(
        control(17, accepted=True), header(ies=lambda o: sorted(o.message.ies, key=lambda e: (e.type, len(e.value))))
    ),
    **kit.DUAL_STACK,
)
fault(
    "29.060/7.3.2-15",
    "raises the bit rate",
    sends(control(17, where=kit.ie_is(ie.QOS, lambda v: len(v) == 12)), setting(ie.QOS, "0223921f7396fefe74fb4040")),
)
fault("29.060/7.3.2-16", "leaves out APN-AMBR", sends(created, without(ie.AMBR)))
fault("29.060/7.3.2-17", "always echoes NSAPI 5", sends(created, adding(ie.NSAPI, "05")))
fault(
    "29.060/7.3.2-18",
    "bearer control mode in the PCO alone",
    sends(control(17, accepted=True, where=has_option(pco.BEARER_CONTROL_MODE)), setting(ie.PCO, "8000050102")),
)
fault(
    "29.060/7.3.2-19",
    "IPv6 charging gateway first",
    sends(created, adding(251, bytes(15) + b"\1"), adding(251, "c0000209")),
)
fault(
    "29.060/7.3.2-20",
    "another address in IPCP",
    sends(
        control(
            17,
            accepted=True,
            where=lambda o: any(pco.IP_ADDRESS in p.options for p in pco.ipcp_packets(o.asked.value(ie.PCO))),
        ),
        setting(ie.PCO, "8080210a0301000a0306c00002fe"),
    ),
)
fault("29.060/7.3.2-21", "never sends Recovery in a response", sends(created, without(ie.RECOVERY)))
fault(
    "29.060/7.3.2-23",
    "Charging IDs go round after 4 bits",
    patch("new_charging_id", lambda node, original: original() % 16 + 1),
)
fault("29.060/7.3.3-1", "keeps the old downlink TEID", keeps("peer_teid"))
fault("29.060/7.3.3-2", "keeps the old control TEID", keeps("peer_teid", of=lambda context: context.session))
fault("29.060/7.3.3-3", "keeps the old user address", keeps("peer"))
fault("29.060/7.3.3-4", "ignores the NSAPI of an Update", patch("existing_context", falls_back_to_the_first_context))
fault("29.060/7.3.3-5", "does not check the IMSI", skips("verify_imsi"))
fault(
    "29.060/7.3.3-6",
    "ignores Recovery in an Update",
    misreads(control(18, where=lambda g: not g.message.defects), without(ie.RECOVERY)),
)
fault(
    "29.060/7.3.3-7",
    "ignores the alternative addresses",
    misreads(
        control(18, where=lambda g: g.message.find(133, 3)),
        header(ies=lambda g: [e for e in g.message.ies if e.type != 133 or len(e.value) == 4]),
    ),
    **kit.DUAL_STACK,
)
fault("29.060/7.3.3-8", "its Update has the wrong NSAPI", sends(control(18), setting(ie.NSAPI, "06")))
fault("29.060/7.3.3-9", "checks a context without the IMSI", sends(control(18), without(ie.IMSI)))
fault("29.060/7.3.4-1", "Update acceptance without Charging ID", sends(updated, without(ie.CHARGING_ID)))
fault("29.060/7.3.4-2", "new Charging ID at each Update", sends(updated, setting(ie.CHARGING_ID, "00000009")))
fault("29.060/7.3.4-3", "another control address at Update", sends(updated, setting(ie.GSN_ADDRESS, "00000000")))
fault(
    "29.060/7.3.4-4",
    "new data TEID despite a direct tunnel",
    sends(control(19, accepted=True, where=lambda o: o.asked.find(182)), setting(ie.TEID_DATA, "01020304")),
)
fault("29.060/7.3.4-5", "negotiates despite the flag", patch("negotiate_qos", lambda n, o, request: lowers(o(request))))
fault(
    "29.060/7.3.4-6",
    "Update rejection with a TEID",
    sends(control(19, accepted=False), adding(ie.TEID_DATA, "00000001")),
)
fault(
    "29.060/7.3.4-10",
    "any refused Update ends the context",
    kit.also(
        control(19, accepted=False, where=lambda g: g.message.cause),
        lambda n, g: (c := n.connections.get(g.message.teid)) and n.remove_connection(c),
    ),
)
fault(
    "29.060/7.3.5-1",
    "accepts a Delete and keeps the tunnel",
    patch(
        "delete",
        lambda n, o, got: (
            tunnels := dict(n.tunnels),
            answer := o(got),
            n.tunnels.update({t: c for t, c in tunnels.items() if t not in n.tunnels}),
            [c.session.tunnels.append(c) for c in tunnels.values() if c not in c.session.tunnels],
            answer,
        )[-1],
    ),
)
fault(
    "29.060/7.3.5-1",
    "teardown removes only the named context",
    lambda node: misreads(
        control(20, where=lambda g: has_siblings(node, g.message) and g.message.flag(19, 1)), without(ie.TEARDOWN)
    )(node),
)
fault(
    "29.060/7.3.5-2",
    "any Delete is a teardown",
    kit.intercepts(
        control(20),
        lambda n, g, proceed: (
            (setting(ie.TEARDOWN, "ff")(g), proceed(kit.encode(g.message)))
            if (c := n.connections.get(g.message.teid)) and len(c.tunnels) > 1
            else proceed()
        ),
    ),
)
fault(
    "29.060/7.3.5-3",
    "takes 0xFE for a teardown",
    misreads(control(20, where=kit.ie_is(ie.TEARDOWN, lambda v: v == b"\xfe")), setting(ie.TEARDOWN, "ff")),
)
fault("29.060/7.3.5-4", "its Delete has no Teardown Ind", sends(control(20), without(ie.TEARDOWN)))
fault("29.060/7.3.5-5", "its Delete has a response's cause", sends(control(20), cause(199)))
fault(
    "29.060/7.3.5-6",
    "refuses a Delete while its Update waits",
    kit.intercepts(
        control(20),
        lambda n, g, proceed: (
            n.refuse(g, Refusal(228)) if any(w.response_type == 19 for w in n.outstanding.values()) else proceed()
        ),
    ),
)
fault("29.060/7.3.5-8", "refuses a Delete with a Cause", refuses(control(20, has=ie.CAUSE), 193))
fault("29.060/7.3.6-1", "silent about an unknown context", kit.withholds(control(21, cause=192)))
fault("29.060/7.3.6-1", "accepts a Delete for an unknown context", sends(control(21, cause=192), cause(128)))
fault(
    "29.060/7.3.6-2",
    "answers a Delete response",
    kit.replies(
        control(21, where=lambda g: g.source[1] != g.plane and not g.message.defects and not g.message.extensions),
        cause=192,
    ),
)
fault(
    "29.060/7.3.6-3",
    "keeps the context after its own Delete",
    patch(
        "request",
        lambda n, o, message, peer, plane, done=None: o(message, peer, plane, None if message.type == 20 else done),
    ),
)
fault(
    "29.060/7.3.8-1",
    "a late notification response ends the context",
    kit.also(control(28, cause=195), lambda n, g: n.on_peer_restart(g.source[0], None)),
)
fault("29.060/7.3.10-1", "does not answer a reject", drops(control(29)))
fault("29.060/7.3.12-1", "its Initiate goes to TEID 0", sends(control(22), header(teid=0)))
fault("29.060/7.4-2", "does not answer Note MS GPRS Present", drops(control(36)))
fault("29.060/7.6-1", "executes a retransmitted Create again", forgets_answers(16))
fault("29.060/7.6-1", "a retransmitted Delete finds no context", forgets_answers(20))
fault("29.060/7.6-2", "takes a number from another address for a repeat", answers_by(lambda got: got.message.seq))
fault("29.060/7.6-3", "refuses numbers that run backwards", takes_only_the_last_of_a_burst)
fault("29.060/7.6-4", "never retransmits", kit.sets(n3=1))
fault("29.060/7.6-4", "one transmission too many", kit.sets(n3=4))
fault("29.060/7.6-4", "retransmits at once", kit.sets(t3=0.001))
fault("29.060/7.6-5", "goes on after the answer", drops(control(19, accepted=True)))
fault(
    "29.060/7.6-8",
    "one number for every request",
    patch("request", lambda n, o, *rest: (setattr(n, "last_seq", n.last_seq - bool(n.outstanding)), o(*rest))),
)
fault(
    "29.060/7.7.14-2",
    "hands out a control TEID that is in use",
    patch("new_control_teid", lambda node, _, version: 0x1001 + len(node.connections)),
)
fault("29.060/7.7.26-2", "one Charging ID for a whole connection", second_context_shares(ie.CHARGING_ID, "charging_id"))
fault(
    "29.060/7.7.26-2",
    "Charging ID is the count of contexts",
    patch("new_charging_id", lambda node, _: len(node.contexts) + 1),
)
fault("29.060/7.7.27-2", "hands out an address that is in use", patch("assign_addresses", address_by_count))
fault(
    "29.060/9.3.1.1-1",
    "numbers G-PDUs from 1",
    kit.sets(numbers_packets=True),
    sends(user(255), header(seq=lambda o: o.message.seq + 1)),
    release=7,
)
fault(
    "29.060/11.2-1",
    "gives the path up at the first expiry",
    after(
        "tick",
        lambda n, *_: [
            n.on_peer_restart(w.datagram.destination[0], None)
            for w in n.outstanding.values()
            if w.attempts > 1 and w.response_type == 2
        ],
    ),
)
fault(
    "29.060/11.2-2",
    "shuts a failed peer out",
    after(
        "tick",
        lambda n, *_: (
            any(w.attempts == 3 and w.response_type == 2 for w in n.outstanding.values()) and setattr(n, "shut", True)
        ),
    ),
    kit.intercepts(
        control(16), lambda n, g, proceed: n.refuse(g, Refusal(204)) if vars(n).pop("shut", False) else proceed()
    ),
)
fault("29.060/11.4-1", "counter stays after a restart", patch("restart", lambda node, _: node.forget()))
fault(
    "29.060/11.4-1",
    "counter rises by 2",
    after("restart", lambda node, _: setattr(node, "restart_counter", (node.restart_counter + 1) % 256)),
)
fault(
    "29.060/11.4-2",
    "counter rises with every Echo",
    after("on_echo", lambda node, *_: setattr(node, "restart_counter", (node.restart_counter + 1) % 256)),
)
fault("29.060/11.4-2", "another counter in Create responses", sends(created, setting(ie.RECOVERY, "00")))
fault(
    "29.060/11.4-3",
    "any change of counter is a restart",
    after(
        "note_recovery",
        lambda n, _, peer, m: m.number(14) not in (None, n.peer_counters.get(peer)) and n.on_peer_restart(peer, None),
    ),
)
fault(
    "29.060/13.1-1",
    "refuses IPv6 SGSN addresses",
    refuses(control(16, where=kit.ie_is(133, lambda v: len(v) == 16)), 201),
    **kit.DUAL_STACK,
)
fault("29.060/13.2-1", "drops a reassembled G-PDU", drops(user(where=lambda g: len(g.data) > 1472)))
fault("29.281/4.3.0-3", "one data TEID for a whole connection", second_context_shares(ie.TEID_DATA, "teid"))
fault("29.281/4.3.1-2", "numbers every G-PDU 0", sends(user(255), header(s=True, seq=0)))
fault(
    "29.281/5.1-8",
    "leaves its TEID unset where it does not negotiate",
    sends(control(19, accepted=True, where=lambda o: o.asked.flag(148, 0x10)), setting(ie.TEID_DATA, "00000000")),
)
fault(
    "29.281/5.1-9",
    "refuses a peer's TEID 0",
    refuses(control(16, 18, where=kit.ie_is(ie.TEID_DATA, lambda v: not any(v))), 201),
)
fault(
    "29.281/5.1-9", "sends nothing to a peer's TEID 0", kit.withholds(user(255, where=lambda out: not out.message.teid))
)
fault("29.281/5.1-13", "counts its TEIDs up", counting("new_teid"))
fault("29.281/7.3.1-5", "ignores Error Indications", skips("on_error_indication"))

for number, tft_cause in enumerate((215, 216, 217, 218), 1):
    fault(f"24.008/6.1.3-{number}", f"accepts a TFT that deserves cause {tft_cause}", ignores_tft_error(tft_cause))
fault(
    "24.008/6.1.3-5",
    "ignores TFTs in the downlink",
    patch("downlink_tunnel", lambda n, _, session, packet: session.tunnels[0]),
)
fault(
    "24.008/6.1.3-5",
    "the highest precedence value wins",
    after(
        "open_context",
        lambda n, context, *_: setattr(
            context, "filters", [f._replace(precedence=-f.precedence) for f in context.filters]
        ),
    ),
)
fault(
    "24.008/10.5.6.3-1",
    "IPCP answer with identifier 1",
    sends(
        control(17, has=ie.PCO, where=lambda o: o.asked.value(132)[1:3] == b"\x80\x21"),
        options(lambda entries: [e._replace(content=e.content[:1] + b"\1" + e.content[2:]) for e in entries]),
    ),
)
fault(
    "24.008/10.5.6.3-2",
    "the first DNS server twice",
    sends(control(17, has=ie.PCO, where=has_option(pco.DNS_IPV4)), options(lambda entries: entries[:1] * 2)),
)
fault("24.008/10.5.6.3-3", "no link MTU", sends(control(17, where=has_option(pco.LINK_MTU)), without(ie.PCO)))
fault(
    "24.008/10.5.6.3-4",
    "answers PAP twice",
    sends(control(17, has=ie.PCO), options(lambda entries: entries + [e for e in entries if e.protocol == pco.PAP])),
)
fault("29.061/11.2.1.3-1", "advertises a /56", advertising(lambda data: data[:18] + b"\x38" + data[19:]))
fault("29.061/11.2.1.3-2", "advertises no MTU", advertising(lambda data: data[:-8]))
fault(
    "29.061/11.2.1.3-3",
    "adds an octet to IPv6 replies",
    sends(
        user(255, where=kit.inner_is(lambda p: p.icmp_type == 129)),
        kit.inner(lambda p: p._replace(payload=p.payload + b"!")),
    ),
)
fault(
    "29.061/11.2.1.3-4",
    "a Neighbour Solicitation ends the context",
    kit.also(
        user(255, where=kit.inner_is(lambda p: p.icmp_type == 135)), lambda n, g: n.on_peer_restart(g.source[0], None)
    ),
)
fault(
    "29.061/11.2.1.3-5",
    "answers a solicitation down the tunnel of its source address",
    answers_any_source(lambda _, packet: packet.source[:8] == ip.LINK_LOCAL),
    patch("route", routes_by_interface),
)
fault(
    "29.061/11.3-1",
    "forwards a forged source",
    answers_any_source(lambda s, p: len(p.source) == (len(s.ipv4) or 16) and p.source[:8] != ip.LINK_LOCAL),
    patch("route", routes_by_address),
)
fault(
    "29.061/11.3-2",
    "forwards the other family",
    answers_any_source(lambda s, p: len(p.source) == 4 and not s.ipv4),
    patch("route", routes_by_address),
)
fault(
    "29.061/11.3-3",
    "keeps mobiles apart",
    patch("route", lambda n, o, sender, p: (sender.network, p.destination[:8]) in n.by_address or o(sender, p)),
)
fault(
    "29.060/7.7.12-2",
    "turns away Selection Mode 3 and not 2",
    refuses(control(16, where=kit.ie_is(ie.SELECTION_MODE, lambda v: v[0] & 3 == 3)), 222),
)
fault(
    "29.060/7.3.1-12",
    "grants an address of its pool in place of the static one",
    misreads(control(16, where=asks_for_a_static_address), setting(ie.END_USER_ADDRESS, "f121")),
)
fault(
    "29.060/7.3.4-5",
    "answers a PCO despite the flag",
    sends(control(19, accepted=True, where=lambda out: out.asked.find(ie.PCO)), adding(ie.PCO, "80000d04c0000235")),
)
fault(
    "29.060/7.3.5-2",
    "keeps a first context that is deleted ahead of its secondary one",
    patch("remove_context", keeps_the_first),
)
fault(
    "29.060/11.1.2-3",
    "reads an Echo Response with a wrong Length",
    misreads(control(2, where=kit.defect("length"))),
)
