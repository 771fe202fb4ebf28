"""Faults in what the security assurance cases ask of a node."""

import socket

from tests.faults import ggsn, kit
from tests.faults.kit import after, patch

fault = kit.faults_of()


def sets_on_connections(**attributes):
    return after("open_context", lambda n, context, *_: vars(context.session).update(attributes))


def filters_only(plane):
    def action(node, got, proceed):
        barred, node.barred = node.barred, node.barred if got.plane == plane else frozenset()
        proceed()
        node.barred = barred

    return kit.intercepts(kit.on(), action)


def listens_on_both(node):
    server, local = kit.server_of(node), (node.addresses[0], kit.USER)
    server._sockets[local] = server._bind(local, socket.SOCK_DGRAM, server._read_datagram)


def one_routing_table(node, original, sender, packet):
    receiver = next((s for (_, address), s in node.by_address.items() if address == packet.destination[:8]), None)
    if receiver and receiver.network != sender.network:
        return node.send_downlink(receiver, packet)
    return original(sender, packet)


fault("33.250/4.2.2.2-1", "forgets a subscriber's filter", sets_on_connections(is_blocked=False))
fault("33.250/4.2.6.3-1", "hands a freed address out at once", kit.sets(address_rest=0))
fault("33.250/4.2.6.3-1", "lets an address rest far too long", kit.sets(address_rest=0.6))
fault("33.250/4.2.6.4-1", "lets isolated mobiles talk", sets_on_connections(is_isolated=False))
fault(
    "33.250/4.3.5.1-1",
    "GTP-U listens on the control address too",
    listens_on_both,
    splits_planes=True,
    capabilities={"separate-planes": True},
)
fault("33.250/4.3.5.2-1", "one routing table for all APNs", patch("route", one_routing_table))
fault("33.117/4.2.6.2.3-1", "filters GTP-U alone", filters_only(kit.USER))
fault("33.117/4.2.6.2.4-1", "filters GTP-C alone", filters_only(kit.CONTROL))
fault(
    "29.061/8A-1",
    "checks no source on a secondary context",
    ggsn.answers_any_source(lambda session, _: len(session.tunnels) > 1),
    patch("route", ggsn.routes_by_address),
)
