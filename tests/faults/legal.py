"""Variants that take the other choice wherever the standards leave one. None may draw a finding."""

import itertools

from gtpspec.core.message import Extension
from gtpspec.protocols.gtp import elements as ie
from gtpspec.protocols.gtp import samples
from gtpspec.protocols.gtpv1.message import V1Message
from gtpspec.protocols.ports import CONTROL, USER
from gtpspec.protocols.shared import ip
from gtpspec.protocols.wire import encode
from gtpspec.reference.node import Refusal
from tests.faults import ggsn, kit
from tests.faults.kit import (
    adding,
    after,
    cause,
    control,
    drops,
    header,
    misreads,
    old,
    patch,
    refuses,
    sends,
    setting,
    user,
    variant,
    without,
)

REQUESTS = (16, 18, 20)


def lowest_free(name, table):
    """From a base that a restart moves."""

    def choose(node, *_):
        return next(n for n in itertools.count(node.restart_counter << 8 | 1) if n not in getattr(node, table))

    return patch(name, choose)


def notification_first(node, original, got):
    sent, transmit = [], node.transmit
    node.transmit = sent.append
    original(got)
    node.transmit = transmit
    for datagram in reversed(sent):
        transmit(datagram)


def moves_its_teid(node, context, request):
    if request.type == 18 and not request.flag(ie.DIRECT_TUNNEL, 1):
        del node.tunnels[context.teid]
        context.teid = node.new_teid(context.version)
        node.tunnels[context.teid] = context


def rate_limited(seconds):
    def replacement(node, original, packet):
        if node.clock() - getattr(node, "last_indication", 0) >= seconds:
            node.last_indication = node.clock()
            original(packet)

    return patch("indicate_error", replacement)


def withheld_at_first(node):
    until = node.clock() + 1
    patch("indicate_error", lambda _, original, packet: node.clock() > until and original(packet))(node)


def from_other_sender(action):
    def replacement(node, original, packet):
        tunnel = node.find_tunnel(packet)
        return action(node, packet) if tunnel and tunnel.peer != packet.source[0] else original(packet)

    return patch("on_user_packet", replacement)


def in_sequence_only(node, original, packet):
    if not (packet.message.s and packet.message.seq > 100):
        original(packet)


def drops_failed_path(node, original, now):
    failing = [w.datagram.destination[0] for w in node.outstanding.values() if w.attempts == node.n3 and w.due <= now]
    original(now)
    for peer in failing:
        node.on_peer_restart(peer, None)


def recovery_once(node):
    told = set()

    def is_repeat(out):
        key = (out.destination[0], node.restart_counter)
        return key in told or told.add(key)

    sends(control(17, 19, has=ie.RECOVERY, where=is_repeat), without(ie.RECOVERY))(node)


def splits_long_replies(node, original, session, packet):
    if len(packet.payload) < 1400 or len(packet.source) != 4:
        return original(session, packet)
    tunnel = node.downlink_tunnel(session, packet)
    for piece in ip.fragments(packet, 1000, 7):
        node.send_to(V1Message(255, tunnel.peer_teid, s=False, payload=piece), tunnel.peer, USER)
    return None


def confirms_restarts(node, original, peer, message, spare=None):
    """Only an Echo Response is believed. Until one comes, the contexts made since the counter rose are remembered."""
    counter, newer = message.number(ie.RECOVERY), vars(node).setdefault("newer", {})
    if counter is None:
        return
    is_ahead = counter != node.peer_counters.setdefault(peer, counter)
    if message.type != 2:
        if is_ahead and (counter - node.peer_counters[peer]) % 256 < 128:
            node.peer_counters[peer], newer[peer] = counter, {spare}
        elif peer in newer:
            newer[peer].add(spare)
        return
    spared = newer.pop(peer, None)
    for connection in list(node.connections.values()) if spared else ():
        if connection.peer == peer and connection not in spared:
            node.remove_connection(connection)
    original(peer, message)


def answers_any_solicitation(node, original, session, packet):
    return packet.icmp_type == ip.ROUTER_SOLICITATION or original(session, packet)


def speaks_gtpv2(node, got, _):
    answer = (
        b"\x40\x02\x00\x09" + got.data[4:8] + b"\x03\x00\x01\x00\x01"
        if got.message.version == 2
        else b"\x40\x03\x00\x04" + bytes(4)
    )
    node.transmit(kit.Datagram(got.local, got.source if got.message.version == 2 else (got.source[0], CONTROL), answer))


def is_faulty_echo(got):
    return (
        got.message.version == 1
        and not got.message.defect("short")
        and got.message.defect("length", "unknown-tv", "protocol")
    )


variant("the reference as it is")
variant("the reference on IPv4 and IPv6", **kit.DUAL_STACK)
variant("the reference with GTPv0 beside version 1", gtp_versions=[0, 1])
variant(
    "a Release 6 node that drops a wrong Length and refuses a long QoS",
    drops(control(where=kit.only_defect("length"))),
    refuses(control(16, 18, where=kit.ie_is(ie.QOS, lambda v: len(v) > 21)), 201),
    refuses(control(*REQUESTS, has=238), 193),
    release=6,
)
variant(
    "speaks GTPv2 as well",
    kit.intercepts(
        control(where=lambda g: g.message.version >= 2 and g.message.pt + (g.message.version == 2)), speaks_gtpv2
    ),
)
variant(
    "silent to version 0 on port 2123, and port 3386 open",
    drops(control(where=lambda g: g.message.version == 0)),
    drops(old()),
    serves_v0=True,
)
variant(
    "Version Not Supported on GTP-U, in Release 7",
    kit.intercepts(
        user(where=lambda g: g.message.version > 1), lambda n, g, _: n.send(V1Message(3), g.local, (g.source[0], USER))
    ),
    release=7,
)
variant(
    "Version Not Supported on GTP-C, for a later version on GTP-U",
    kit.intercepts(
        user(where=lambda g: g.message.version > 1),
        lambda n, g, _: n.send(V1Message(3), (g.local[0], CONTROL), (g.source[0], CONTROL)),
    ),
)
variant("answers faulty Echo Requests", kit.intercepts(kit.on(1, where=is_faulty_echo), lambda n, g, _: n.on_echo(g)))
variant("answers a faulty Echo on GTP-U with a Cause", sends(user(2, where=lambda out: out.asked.defects), cause(193)))
variant(
    "drops S=0, a TEID in Echo, and faulty Echo Requests",
    drops(
        kit.on(1, where=lambda g: g.message.version == 1 and (not g.message.s or g.message.teid or g.message.defects))
    ),
)
variant("the notification comes before the response", patch("on_unknown_extension", notification_first))
variant("any sequence number in notices", sends(kit.on(3, 26, 31), header(seq=0xA5A5)))
variant("knows no extension header", kit.sets(known_extensions=frozenset()))
variant(
    "knows every extension header",
    kit.sets(known_extensions=frozenset({1, 2, 3, 0x20, 0x40, 0x81, 0x82, 0x83, 0x84, 0x85, 0xC0})),
)
variant(
    "gets round a short QoS",
    misreads(
        control(16, 18, where=lambda g: not g.message.defects and kit.ie_is(ie.QOS, lambda v: len(v) < 4)(g)),
        setting(ie.QOS, samples.QOS),
    ),
)
variant(
    "cause 193 for an impossible length, 202 after an unknown TV",
    sends(
        control(cause=201, where=lambda o: any(e.type == 133 and len(e.value) != 4 for e in o.asked.ies)), cause(193)
    ),
    sends(
        control(
            cause=193,
            where=lambda o: (
                o.asked.defect("unknown-tv") and o.asked.lacking(o.asked.kind.mandatory + (135,) * (o.asked.type == 18))
            ),
        ),
        cause(202),
    ),
)
variant(
    "accepts what it can read before an unknown TV or an overrun",
    misreads(
        control(
            *REQUESTS,
            where=lambda g: (
                g.message.version == 1 and [d.kind for d in g.message.defects] in (["unknown-tv"], ["overrun"])
            ),
        )
    ),
)
variant(
    "cause 203 for a faulty optional IE",
    refuses(control(16, 18, where=kit.ie_is(ie.LOCATION, lambda v: len(v) == 3)), 203),
)
variant(
    "specific causes for a missing APN, address or organisation",
    sends(control(17, cause=202, where=lambda o: o.asked.lacking((131,)) and not o.asked.nsapi(1)), cause(219)),
    sends(control(17, cause=201, where=lambda o: (o.asked.value(128) or b"\1")[0] & 15 > 1), cause(220)),
)
variant(
    "causes 192 and 210 the other way round",
    sends(control(19, cause=192), cause(210)),
    sends(control(17, cause=210), cause(192)),
)
variant("cause 202 for a missing TFT", sends(control(17, cause=221), cause(202)))
variant(
    "TEID 0 where the request could not be read",
    sends(control(17, 19, 21, where=lambda out: out.message.cause in (193, 214)), header(teid=0)),
)
variant(
    "reuses TEIDs and addresses at once",
    lowest_free("new_teid", "tunnels"),
    lowest_free("new_control_teid", "connections"),
    after("find_apn", lambda n, apn, _: setattr(apn, "handed_out", 0)),
    capabilities={"pgw": False},
)
variant(
    "a colliding Create on a used TEID ends the old context",
    after(
        "refuse",
        lambda n, _, got, refusal: (
            refusal.cause == 201
            and got.message.type == 16
            and (c := n.connections.get(got.message.teid))
            and n.remove_connection(c)
        ),
    ),
)


def one_connection_each(node, original, request):
    imsi = request.value(ie.IMSI)
    if (imsi, request.nsapi()) not in node.contexts and any(other == imsi for other, _ in node.contexts):
        raise Refusal(199)
    return original(request)


variant(
    "refuses NSAPIs below 5, unverified APNs and second connections",
    refuses(control(16, where=lambda g: g.message.nsapi() in (0, 4)), 201),
    refuses(control(16, where=kit.ie_is(15, lambda v: v[0] & 3 > 1)), 222),
    patch("create_primary", one_connection_each),
)
variant(
    "has a default APN",
    patch(
        "find_apn",
        lambda n, o, request: n.apns["internet"] if b"invalid" in (request.value(131) or b"") else o(request),
    ),
)
variant(
    "lowers the QoS",
    patch("negotiate_qos", lambda n, o, request: o(request) if request.flag(148, 0x10) else ggsn.lowers(o(request))),
)
variant(
    "sends the optional IEs",
    sends(
        control(17, accepted=True),
        adding(ie.NSAPI, lambda o: bytes([o.asked.nsapi()])),
        adding(251, "c0000209"),
        adding(251, bytes(15) + b"\1"),
        adding(149, "00"),
    ),
    sends(kit.on(2, 17, 19, 21, 26), adding(255, "7ed9")),
    sends(control(17, 19, accepted=False), adding(ie.RECOVERY, lambda o: bytes([o.node.restart_counter]))),
)
variant(
    "states a bearer control mode",
    sends(
        control(17, accepted=True, where=lambda o: o.asked.value(132) == b"\x80\0\5\0"),
        setting(ie.PCO, "8000050102"),
        adding(184, "01"),
    ),
)
variant("sends Recovery at first contact alone", recovery_once)
variant(
    "tells a new SGSN its control TEID",
    sends(
        control(19, accepted=True, where=lambda o: o.asked.find(17)),
        adding(ie.TEID_CONTROL, lambda o: o.asked.teid.to_bytes(4)),
    ),
)
variant("changes its data TEID at each Update", ggsn.following(moves_its_teid))
variant(
    "has no optional feature",
    refuses(control(16, where=ggsn.is_secondary), 200),
    refuses(control(16, where=lambda g: not g.message.defects and (ggsn.asks("f157")(g) or ggsn.asks("f18d")(g))), 220),
    sends(control(17, 19), without(ie.EVOLVED_ARP, ie.AMBR)),
    capabilities=dict.fromkeys(("ipv6", "ipv4v6", "secondary", "evolved-arp", "apn-ambr"), False),
)
variant("deletes the contexts of a failed path", patch("tick", drops_failed_path))
variant(
    "tells a restarted SGSN with a Delete",
    patch(
        "on_peer_restart",
        lambda n, o, peer, spare: (
            [n.start_delete(c) for c in n.contexts.values() if c.session.peer == peer and c.session is not spare],
            o(peer, spare),
        ),
    ),
)
variant("responses come from another address", kit.from_elsewhere(kit.on(17, 19, 21, 26, 255)), lacks="node-addresses")
variant(
    "numbers its G-PDUs, and drops those out of sequence",
    kit.sets(numbers_packets=True),
    patch("on_user_packet", in_sequence_only),
)
variant(
    "lowers the inner TTL and fragments long replies",
    sends(
        user(255, where=lambda o: len(o.message.payload) < 200),
        kit.inner(lambda p: p._replace(hops=p.hops - (p.hops < 255))),
    ),
    patch("send_downlink", splits_long_replies),
)
variant("drops G-PDUs from other senders", from_other_sender(lambda *_: None))

variant("rate-limits Error Indications", rate_limited(0.1))
variant("withholds Error Indications after its start", withheld_at_first, error_indication_wait=5, role="upf")
variant(
    "puts the source port in Error Indications",
    sends(user(26), header(extensions=lambda out: [Extension(0x40, out.got.source[1].to_bytes(2))])),
)
variant("delivers a G-PDU with a wrong Length", misreads(user(255, where=kit.only_defect("length"))))
variant("drops G-PDUs after an End Marker", kit.also(user(254), lambda n, g: n.tunnels.pop(g.message.teid, None)))
variant(
    "answers link-local pings",
    patch(
        "route",
        lambda n, o, s, p: (
            n.send_downlink(s, ip.Packet(p.destination, p.source, 58, b"\x81" + p.payload[1:]).with_checksum())
            if p.icmp_type == 128 and p.source[:8] == ip.LINK_LOCAL != p.destination[:8]
            else o(s, p)
        ),
    ),
)

variant("the reference SGSN", role="sgsn", gtp_versions=[0, 1])
variant(
    "a Release 7 SGSN that falls back", role="sgsn", gtp_versions=[0, 1], release=7, capabilities={"fallback": True}
)
variant(
    "an SGSN with no network activation, and TEID 0 for unknown mobiles",
    sends(control(28, cause=194), cause(200)),
    sends(control(51, cause=194), header(teid=0)),
    sends(control(23, cause=210), cause(192)),
    role="sgsn",
)
variant("an SGSN that refuses a GGSN's Update", sends(control(19, accepted=True), kit.only_cause(200)), role="sgsn")
variant("the reference relay", role="relay")
variant(
    "a relay that does not know 0xC0", kit.sets(known_extensions=frozenset()), role="relay", capabilities={"sgw": False}
)
variant("the reference user plane", role="user-plane", gtp_versions=[0, 1])
variant("the reference UPF", role="upf")
variant(
    "a UPF that drops G-PDUs with no container, and marks End Markers",
    drops(
        user(
            255,
            where=lambda g: (
                not g.message.extension(0x85)
                and g.message.teid
                and len(g.message.payload) > 20
                and g.message.payload[12:16] != bytes([192, 0, 2, 255])
            ),
        )
    ),
    sends(user(254), header(extensions=[Extension(0x85, b"\0\x09")])),
    role="upf",
)
variant(
    "version 0: accepts any Delete, and finds tunnels by TID",
    sends(old(21, cause=192), cause(128)),
    patch("find_tunnel", lambda n, _, g: next((t for t in n.tunnels.values() if t.tid == g.message.tid), None)),
    gtp_versions=[0],
)
variant(
    "version 0: notices in a version 1 header and to the source port",
    sends(old(3), kit.raw(lambda _: encode(V1Message(3))), kit.to(port=kit.source_port)),
    sends(old(26), header(teid=7, seq=9), kit.to(port=kit.source_port)),
    gtp_versions=[0],
)
variant(
    "version 0: no TCP, no anonymous access, label 0 in rejections, GTP' taken for GTP",
    drops(old(22, 24)),
    sends(old(17, 19, accepted=False), header(teid=0)),
    misreads(old(where=lambda g: g.data[:1] == b"\x0e"), header(pt=1)),
    gtp_versions=[0],
    capabilities={"tcp": False},
)
variant(
    "has Evolved ARP and no APN-AMBR, and serves only its own subscribers",
    sends(control(17, 19), without(ie.AMBR)),
    refuses(control(16, where=kit.ie_is(ie.IMSI, lambda v: v[-1] == 0xFF and v[-2] >> 4 < 10 and len(v) == 8)), 222),
    capabilities={"apn-ambr": False},
)

variant(
    "ignores a Delete without Teardown Ind before it looks for the NSAPI",
    drops(control(20, where=lambda got: not got.message.ies and not got.message.defects and got.message.teid)),
)
variant(
    "reads no P-TMSI in a Suspend Request",
    misreads(control(50, where=kit.extension(lambda kind: kind == 0xC1)), without(ie.PTMSI, ie.SIGNATURE)),
    role="sgsn",
)
variant("confirms a restart by Echo", patch("note_recovery", confirms_restarts), capabilities={"restart-check": True})
variant(
    "DNS servers in another order, and QoS with extensions of zeros",
    sends(control(17, has=ie.PCO, where=ggsn.has_option(0x0D)), ggsn.options(reversed)),
    sends(
        control(17, 19, where=kit.ie_is(ie.QOS, lambda value: len(value) == 12)),
        setting(ie.QOS, lambda out: out.message.value(ie.QOS) + bytes(5)),
    ),
)
variant("answers a solicitation from any address, down its own tunnel", patch("owns_source", answers_any_solicitation))
variant(
    "leaves IPv4 addresses to DHCP",
    sends(
        control(17, where=kit.ie_is(ie.END_USER_ADDRESS, lambda value: len(value) in (6, 22))),
        setting(ie.END_USER_ADDRESS, lambda o: o.message.value(128)[:2] + bytes(4) + o.message.value(128)[6:]),
    ),
)
variant(
    "numbers its G-PDUs from 1000, in steps of 2",
    kit.sets(numbers_packets=True),
    sends(user(255), header(seq=lambda out: 1000 + 2 * out.message.seq)),
)
variant("separate planes", splits_planes=True, capabilities={"separate-planes": True})
variant(
    "a firewall behind it passes only ICMP echo",
    drops(user(255, where=kit.inner_is(lambda packet: packet.protocol in (ip.TCP, ip.UDP)))),
)
