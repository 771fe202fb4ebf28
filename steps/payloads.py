"""Steps that choose the user's packet inside a G-PDU."""

import re

from pytest_bdd import given, then

from gtpspec.core.addresses import pack_address
from gtpspec.core.exceptions import NotTested, StepError, Violation
from gtpspec.core.exchange import Exchange
from gtpspec.protocols.gtp import types
from gtpspec.protocols.shared import ip, packets
from gtpspec.protocols.shared.inner import downlink_label, has_token, token_in
from gtpspec.protocols.shared.sessions import Context
from gtpspec.roles.traffic import link_local
from gtpspec.roles.world import World
from gtpspec.steps import validity
from gtpspec.steps import values as read
from gtpspec.steps.vocabulary import Group, Phrase, Trait

FIRST_DYNAMIC_PORT = 0xC000


@given(Phrase('its payload is ({payload}|the octets "{value}")', Group.CHANGES, sends=validity.of_payload))
def user_payload(world: World, payload: str | None, value: str | None) -> None:
    """Replaces the ping that a G-PDU holds by default."""
    draft = world.draft
    draft.message.payload = read.octets(world, value or "") if payload is None else _payload(world, payload)
    draft.changes.append(f"holding {payload or 'other octets'}")


def _payload(world: World, payload: str) -> bytes:
    if payload == "empty":
        return b""
    context = world.role.subject()
    sender = world.role.context("second") if "from the second" in payload else context
    if "Router" in payload:
        world.port.probes.probe_barrier(
            world.draft.plane
        )  # an advertisement that is under way must not pass for the answer
        world.draft.reply_label = downlink_label(context.teid)
        return packets.router_solicitation(link_local(sender))
    if "Neighbour" in payload:
        world.draft.reply_label = downlink_label(context.teid)
        return packets.neighbour_solicitation(bytes(16), pack_address(link_local(sender)))
    ping = ip.parse(world.role.traffic.user_packet(sender, ipv6="IPv6" in payload, counted=False).message.payload)
    assert ping is not None
    source, target = _ends(world, payload, sender, ping)
    size, port = _number(r"(\d+) octets", payload), _number(r"port (\d+)", payload) % 0x10000
    if "to port" not in payload:
        return packets.ping(source, target, token_in(ping.payload), size, world.settings.udp_echo)
    world.draft.reply_label = downlink_label(context.teid)
    ports = (FIRST_DYNAMIC_PORT | world.tester.ids.seq(), port)
    return packets.syn(source, target, ports) if "TCP" in payload else packets.datagram(source, target, ports, size)


def _number(pattern: str, text: str) -> int:
    found = re.search(pattern, text)
    return int(found[1]) if found else 0


def _ends(world: World, payload: str, sender: Context, ping: ip.Packet) -> tuple[bytes, bytes]:
    if "link-local" in payload:
        target = pack_address(link_local(world.role.context("second"))) if "to the second" in payload else None
        return pack_address(link_local(sender)), target or ping.destination
    if "to the second" in payload:
        receiver = world.role.context("second")
        world.role.traffic.require_address(receiver)
        return ping.source, receiver.connection.ipv4 or world.role.traffic.global_address(receiver)
    if "interface identifier" in payload:
        return ping.source[:8] + bytes(octet ^ 0x5A for octet in ping.source[8:]), ping.destination
    return ping.source, ping.destination


@then(Phrase("it fares like the same packet behind the plain header", Group.DELIVERY, Trait.ACTS | Trait.CHECKS))
def fares_alike(world: World) -> None:
    """If the payload is not answered, the tester sends it again with an ordinary GTP-U header.

    The check fails only if that one is answered.
    """
    port, traffic, context = world.port, world.role.traffic, world.role.subject()
    world.sessions.prerequisites.depend_on("delivery")
    world.sessions.prerequisites.require("delivery")
    payload = world.exchange.message.payload
    if ip.parse(payload) is None:
        raise StepError("the G-PDU holds no IP packet")

    def check(exchange: Exchange) -> None:
        if has_token(exchange):
            traffic.expect_delivery(exchange, context)
        else:
            traffic.expect_reaction(exchange, context)

    plain = world.role.composer.about_tunnel(types.G_PDU, context)
    plain.message.payload, plain.reply_label = payload, world.draft.reply_label
    # By turns, since a host limits the rate of its ICMP errors.
    for is_last in (False, True):
        try:
            check(world.exchange)
            return
        except Violation:
            try:
                check(port.send(plain))
            except Violation:
                raise NotTested("behind the plain header, such a packet draws no proper reply either") from None
            if is_last:
                raise
        world.exchange = port.send(world.draft)
