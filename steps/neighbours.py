"""Steps on neighbour discovery between a mobile and its gateway (RFC 4861)."""

from pytest_bdd import then, when

from gtpspec.core.addresses import pack_address
from gtpspec.core.exceptions import Inconclusive
from gtpspec.core.exchange import Packet
from gtpspec.protocols.gtp import types
from gtpspec.protocols.shared import ip, packets
from gtpspec.protocols.shared.inner import downlink_label
from gtpspec.roles.traffic import link_local
from gtpspec.roles.world import World
from gtpspec.steps.vocabulary import Group, Phrase, Trait

_SOLICITED = 0x40
_RETRANS_TIMER = 1.0  # seconds that a host waits; a router that has just started may still be checking its own address


@when(Phrase("the mobile asks whether its router is reachable", Group.DELIVERY, Trait.ACTS))
def solicit_the_router(world: World) -> None:
    """Sends a Neighbour Solicitation to the source address of the Router Advertisement."""
    role, context = world.role, world.role.context()
    world.sessions.prerequisites.require("advertisement")
    advertisement = role.traffic.advertisement(context)
    if advertisement is None:
        raise Inconclusive("no Router Advertisement has told the router's address", absent=True)
    mobile, router = pack_address(link_local(context)), advertisement.source
    draft = role.composer.about_tunnel(types.G_PDU, context)
    draft.message.payload = packets.neighbour_solicitation(mobile, router, is_unicast=True)
    draft.reply_label = downlink_label(context.teid)
    draft.changes.append("holding a Neighbour Solicitation for the router")
    world.exchange = world.port.send(draft)


def _advertisement_in(packet: Packet) -> bytes:
    inner = ip.parse(packet.message.payload) if packet.message.type == types.G_PDU else None
    is_one = inner and inner.protocol == ip.ICMPV6 and inner.icmp_type == ip.NEIGHBOUR_ADVERTISEMENT
    return packet.message.payload if is_one else b""


@then(Phrase("(a|[no:no]) Neighbour Advertisement comes", Group.DELIVERY, Trait.CHECKS))
def advertised(world: World, no: str | None) -> None:
    """Only a valid answer to the mobile's Neighbour Solicitation counts."""
    port, exchange = world.port, world.exchange
    if no:
        world.sessions.prerequisites.require("advertisement")  # it shows that the node reads such packets
        port.expect_none(exchange, lambda packet: bool(_advertisement_in(packet)), "no Neighbour Advertisement")
        return
    packet = port.expect(
        exchange, lambda packet: bool(_advertisement_in(packet)), "a Neighbour Advertisement", _RETRANS_TIMER
    )
    world.role.traffic.expect_tunnel(exchange, packet, world.role.context())
    asked, got = ip.parse(exchange.message.payload), ip.parse(packet.message.payload)
    assert asked is not None and got is not None
    if got.hops != 255 or got.payload[1:2] != b"\0" or not got.has_right_checksum:
        raise world.blame(packet, "an advertisement that a host takes", "a wrong hop limit, code or checksum")
    if got.payload[8:24] != asked.payload[8:24] or not got.payload[4] & _SOLICITED:
        raise world.blame(packet, "a solicited advertisement of the router", "another target, or S clear")
