"""Gateways that start procedures of their own, as a PGW does on an IMS APN. All of this is legal at any moment."""

from gtpspec.protocols.gtpv2c import elements, types
from gtpspec.protocols.shared import ip, tft
from tests.bad_path import later
from tests.faults.gtpv2.kit import v2
from tests.faults.kit import Change, after, patch, sends
from tests.faults.own_procedures import echo

OWN_PRECEDENCE = 0x60
SOON = 0.001


def own_bearers(connection):
    return [tunnel for tunnel in connection.tunnels if any(f.precedence == OWN_PRECEDENCE for f in tunnel.filters)]


def is_busy(node, connection):
    """A PGW runs one procedure at a time for a connection."""
    teid = connection.peer_teid.to_bytes(4)
    return any(waiting.datagram.data[4:8] == teid for waiting in node.outstanding.values())


def add(node, connection, protocol=ip.TCP):
    if not own_bearers(connection):
        node.start_secondary(connection.tunnels[0], None, tft.both_ways(tft.for_protocol(protocol, OWN_PRECEDENCE)))


def add_for_pings(node, connection):
    add(node, connection, ip.ICMP)


def change(node, connection):
    node.start_update((own_bearers(connection) or connection.tunnels)[0])


def remove(node, connection):
    for bearer in own_bearers(connection):
        node.start_delete(bearer)


def remove_any(node, connection):
    for bearer in connection.tunnels[1:2]:
        node.start_delete(bearer)


def add_or_remove(node, connection):
    (remove if own_bearers(connection) else add)(node, connection)


def _start(procedure, node, connection):
    if connection and connection.tunnels and not is_busy(node, connection):
        procedure(node, connection)


def _after_reply(procedure, node, connection, delay):
    if delay:
        later(node, delay, lambda: _start(procedure, node, connection))
    else:
        node.after_response.append(lambda: _start(procedure, node, connection))


def after_session(procedure, delay=0):
    return after("create_session", lambda n, *_: _after_reply(procedure, n, list(n.connections.values())[-1], delay))


def after_modification(procedure):
    return after("modify_bearer", lambda n, _, got: _after_reply(procedure, n, n.connections[got.message.teid], 0))


def after_new_bearer(procedure):
    return after("on_bearer_created", lambda node, _, bearer, response: _start(procedure, node, bearer.session))


def at_first_packet(procedure):
    def route(node, original, session, packet):
        original(session, packet)
        if not vars(session).get("has_sent"):
            session.has_sent = True
            _start(procedure, node, session)

    return patch("route", route)


def before_commands(procedure):
    def on_request(node, original, got):
        if got.message.type in types.COMMANDS:
            _start(procedure, node, node.connections.get(got.message.teid))
        original(got)

    return patch("on_v2_request", on_request)


def _own_first(out):
    groups = out.message.every(elements.BEARER_CONTEXT)
    out.message.ies = [ie for ie in out.message.ies if ie.type != elements.BEARER_CONTEXT] + groups[::-1]


def _unless_filtered(node, original, got):
    tunnel, packet = node.find_tunnel(got), ip.parse(got.message.payload)
    turned = packet and packet._replace(source=packet.destination, destination=packet.source)
    if not (tunnel and turned and tunnel.filters) or any(f.matches_downlink(turned) for f in tunnel.filters):
        original(got)


lists_own_bearers_first = sends(v2(types.MODIFY_BEARER_RESPONSE), _own_first)
verifies_uplink = patch("on_user_packet", _unless_filtered)


def greets_both_peers(node, _, bearer, response):
    for end in (bearer.connection.mobile.mme, bearer.connection.pgw):
        echo(node, (node.address_of(end),))


def _variant(role, name, *tampers):
    return Change("", f"{role} that {name}", tampers, {"role": role}, passes_like={"role": role})


BUSY_GATEWAYS = [
    _variant("pgw", "adds a bearer to each session", after_session(add)),
    _variant("pgw", "adds a bearer a moment after each session", after_session(add, SOON)),
    _variant("pgw", "adds a bearer for pings to each session", after_session(add_for_pings)),
    _variant("pgw", "changes each session at once", after_session(change)),
    _variant("pgw", "changes each session a moment later", after_session(change, SOON)),
    _variant("pgw", "adds a bearer and changes it", after_session(add), after_new_bearer(change)),
    _variant("pgw", "adds a bearer and removes it", after_session(add), after_new_bearer(remove)),
    _variant("pgw", "adds or removes a bearer at each modification", after_modification(add_or_remove)),
    _variant("pgw", "changes a bearer at each modification", after_session(add), after_modification(change)),
    _variant("pgw", "adds a bearer at the first packet", at_first_packet(add)),
    _variant("pgw", "removes its bearer at the first packet", after_session(add), at_first_packet(remove)),
    _variant("pgw", "adds a bearer as a Command comes", before_commands(add)),
    _variant("pgw", "changes a bearer as a Command comes", before_commands(change)),
    _variant("pgw", "removes its bearer as a Command comes", after_session(add), before_commands(remove)),
    _variant("pgw", "removes any dedicated bearer at a modification", after_modification(remove_any)),
    _variant("pgw", "lists its own bearer first", after_session(add), lists_own_bearers_first),
    _variant("pgw", "drops what a bearer's uplink filters do not match", after_session(add), verifies_uplink),
    _variant(
        "sgw", "sends an Echo Request to both peers after a session", after("on_session_created", greets_both_peers)
    ),
]
