"""GSNs, relays and user planes that start procedures of their own. All of this is legal at any moment."""

import random

from gtpspec.core.addresses import Datagram, pack_address
from gtpspec.core.message import IE
from gtpspec.protocols.gtp import elements as ie
from gtpspec.protocols.gtp import types
from gtpspec.protocols.pfcp import message as pfcp
from gtpspec.protocols.ports import CONTROL, PFCP, USER, V0
from gtpspec.protocols.shared import ip, tft
from tests.bad_path import later
from tests.faults.kit import VARIANTS, Change, after, patch

SOON = 0.001
NOW_AND_THEN = 0.1  # the share of packets that a procedure comes just before
ECHO_SECONDS = 61
SERVER, SERVER6 = pack_address("198.51.100.77"), pack_address("2001:db8:1::77")
OTHER_MOBILE = "001019876500000"
ASSOCIATION_UPDATE, USAGE_REPORT, URR_ID, NODE_REPORT_TYPE = 7, 80, 81, 101


# What a node does. Each takes the node and one of its tunnels.


def is_busy(node, teid):
    """A GSN runs one procedure at a time for a connection."""
    return any(waiting.datagram.data[4:8] == teid.to_bytes(4) for waiting in node.outstanding.values())


def ggsn_asks(start):
    return lambda node, context: is_busy(node, context.session.peer_teid) or start(node, context)


def updates_with(ies):
    def start(node, context):
        node.request(node.request_about(context, types.UPDATE, *ies(context)), context.session.peer, CONTROL)

    return ggsn_asks(start)


check_context = ggsn_asks(lambda node, context: node.start_update(context))
ask_for_secondary = ggsn_asks(lambda node, context: node.start_secondary(context))
change_qos = updates_with(lambda context: [IE(ie.QOS, context.qos)])


@ggsn_asks
def narrow_the_tft(node, context):
    """Where the SGSN agrees, the context carries only TCP from then on."""
    template = tft.both_ways(tft.for_protocol(ip.TCP, 0x60))

    def on_response(got):
        if got.message.accepted:
            context.filters = tft.parse(template).filters

    request = node.request_about(context, types.UPDATE, IE(ie.TFT, template))
    node.request(request, context.session.peer, CONTROL, on_response)


def announce_downlink(node, context):
    node.start_notification(OTHER_MOBILE, context.session.peer)


def send_downlink(node, tunnel):
    """A host pings the mobile."""
    session = tunnel.session
    source, mobile, protocol = (SERVER, session.ipv4, ip.ICMP) if session.ipv4 else (SERVER6, session.ipv6, ip.ICMPV6)
    ping = ip.Packet(source, mobile, protocol, bytes([ip.ECHO_REQUEST[protocol]]) + bytes(15))
    node.send_downlink(session, ping.with_checksum())


def advertise(node, tunnel):
    if tunnel.session.ipv6:
        node.send_downlink(tunnel.session, node.advertisement(tunnel.session))


def echo(node, *paths):
    """On each path as often as the standards let it."""
    last = vars(node).setdefault("last_echo", {})
    for path in paths:
        if path[0] and node.clock() >= last.get(path, -ECHO_SECONDS) + ECHO_SECONDS:
            last[path] = node.clock()
            node.echo(*path)


def ggsn_echoes(node, context):
    echo(node, (context.session.peer, context.plane), (context.peer, USER if context.version else V0))


def sgsn_echoes(node, context):
    echo(node, (context.ggsn, context.plane), (context.ggsn_user, USER if context.version else V0))


def relay_echoes(node, hop):
    echo(node, (hop.address, CONTROL), (hop.address, USER))


def endpoint_echoes(node, tunnel):
    echo(node, (tunnel.peer, USER if tunnel.version else V0))


def sgsn_updates(node, context):
    if context.active and not is_busy(node, context.ggsn_teid_control):
        node.modify(context)


def sgsn_moves_its_teid(node, context):
    if context.active and context.version and not is_busy(node, context.ggsn_teid_control):
        context.teid_data = random.randrange(1, 2**32)
        node.modify(context)


def send_uplink(node, context):
    node.send_uplink(context, "198.51.100.77")


def activate_another(node, context):
    if all(other.imsi != OTHER_MOBILE for other in node.contexts):
        node.activate(OTHER_MOBILE, 5, context.apn, context.ggsn, context.version)


def _tell_smf(node, session, kind, body, seid=None):
    node.last_seq += 1
    request = pfcp.message(kind, node.last_seq, body, seid).encode()
    node.transmit(Datagram((node.own_address(session.controller), PFCP), (session.controller, PFCP), request))


def report_usage(node, tunnel):
    body = pfcp.ie(pfcp.REPORT_TYPE, b"\x02") + pfcp.ie(USAGE_REPORT, pfcp.ie(URR_ID, (1).to_bytes(4)))
    _tell_smf(node, tunnel.session, pfcp.REPORT, body, tunnel.session.controller_seid)


def keep_in_touch(node, tunnel):
    own = pfcp.node_id(node.addresses[0])
    _tell_smf(node, tunnel.session, pfcp.HEARTBEAT, node.started)
    _tell_smf(node, tunnel.session, ASSOCIATION_UPDATE, own)
    _tell_smf(node, tunnel.session, pfcp.NODE_REPORT, own + pfcp.ie(NODE_REPORT_TYPE, b"\x02"))


def all_of(*procedures):
    return lambda node, tunnel: [procedure(node, tunnel) for procedure in procedures]


def one_of(*procedures):
    return lambda node, tunnel: random.choice(procedures)(node, tunnel)


def one_time_in(count, procedure):
    return lambda node, tunnel: random.randrange(count) or procedure(node, tunnel)


# When it does so.


def tunnels_of(node):
    if hasattr(node, "hops"):
        return list(node.hops.values())
    return list(node.tunnels.values()) if hasattr(node, "tunnels") else [c for c in node.contexts if c.active]


def after_each_session(procedure, delay=0):
    """Once the packet that has made a tunnel is dealt with."""

    def receive(node, original, datagram):
        original(datagram)
        known = vars(node).get("known", set())
        node.known = set(tunnels_of(node))
        for tunnel in [tunnel for tunnel in tunnels_of(node) if tunnel not in known]:

            def start(tunnel=tunnel):
                return tunnel in tunnels_of(node) and procedure(node, tunnel)

            later(node, delay, start) if delay else start()

    return patch("receive", receive)


def after_each_update(procedure):
    def effect(node, _, got):
        context = node.existing_context(got.message)
        node.after_response.append(lambda: procedure(node, context))

    return after("update", effect)


def now_and_then(procedure):
    """Just before the node reads a packet, so that the two cross."""

    def receive(node, original, datagram):
        if (tunnels := tunnels_of(node)) and random.random() < NOW_AND_THEN:
            procedure(node, random.choice(tunnels))
        original(datagram)

    return patch("receive", receive)


def _variants(role, procedures, **settings):
    like = {"role": role, **settings}
    name = f"{role} of version 0" if settings.get("gtp_versions") == [0] else role
    return [Change("", f"{name} that {what}", (tamper,), like, passes_like=like) for what, tamper in procedures.items()]


_GGSN = (check_context, change_qos, narrow_the_tft, ask_for_secondary, announce_downlink)
_TRAFFIC = (send_downlink, advertise)
_UPF = (report_usage, keep_in_touch, endpoint_echoes, send_downlink)
BUSY_NODES = [
    *_variants(
        "ggsn",
        {
            "checks each new context by an Update": after_each_session(check_context),
            "changes the QoS a moment after each session": after_each_session(change_qos, SOON),
            "narrows the TFT of each new context": after_each_session(narrow_the_tft),
            "asks for a secondary context after each session": after_each_session(ask_for_secondary),
            "answers each Update with one of its own": after_each_update(change_qos),
            "sends Echoes and downlink after each session": after_each_session(all_of(ggsn_echoes, *_TRAFFIC)),
            "starts any procedure at any moment": now_and_then(one_of(*_GGSN, *_TRAFFIC, ggsn_echoes)),
        },
    ),
    *_variants(
        "ggsn",
        {
            "sends Echoes and downlink after each session": after_each_session(all_of(ggsn_echoes, send_downlink)),
            "starts any procedure at any moment": now_and_then(one_of(ggsn_echoes, send_downlink)),
        },
        gtp_versions=[0],
    ),
    *_variants(
        "sgsn",
        {
            "updates each new context": after_each_session(sgsn_updates),
            "moves its data TEID a moment after each session": after_each_session(sgsn_moves_its_teid, SOON),
            "sends Echoes and uplink after each session": after_each_session(all_of(sgsn_echoes, send_uplink)),
            "activates another mobile after each session": after_each_session(activate_another),
            "starts any procedure at any moment": now_and_then(
                one_of(sgsn_updates, sgsn_echoes, send_uplink, activate_another)
            ),
        },
        gtp_versions=[0, 1],
    ),
    *_variants("relay", {"sends Echoes to both sides": after_each_session(relay_echoes)}),
    *_variants(
        "upf",
        {
            "reports and sends after each session": after_each_session(all_of(*_UPF)),
            "reports usage a moment after each session": after_each_session(report_usage, SOON),
            "starts any procedure at any moment": now_and_then(one_of(*_UPF)),
        },
    ),
    *_variants("user-plane", {"sends at any moment": now_and_then(one_of(endpoint_echoes, send_downlink))}),
]
VARIANTS.extend(BUSY_NODES)

# These may end the very context that a trigger names, which is inconclusive. So the matrix does not have them.
_ENDS = "ends one new context in 25"
_GGSN_ENDS = after_each_session(one_time_in(25, lambda node, context: node.start_delete(context)))
_SGSN_ENDS = after_each_session(one_time_in(25, lambda node, context: node.deactivate(context)))
NODES_THAT_END_CONTEXTS = [
    *_variants("ggsn", {_ENDS: _GGSN_ENDS}),
    *_variants("ggsn", {_ENDS: _GGSN_ENDS}, gtp_versions=[0]),
    *_variants("sgsn", {_ENDS: _SGSN_ENDS}, gtp_versions=[0, 1]),
]
