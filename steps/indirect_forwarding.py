"""Steps for the forwarding tunnels of an S1 handover (TS 29.274 7.2.18)."""

from pytest_bdd import given, step, then

from gtpspec.core.exceptions import Violation
from gtpspec.core.exchange import Packet
from gtpspec.protocols.gtp import types as user_types
from gtpspec.protocols.gtpv2c.message import as_v2
from gtpspec.protocols.shared.inner import is_as_sent, may_be_ping
from gtpspec.protocols.shared.sessions import Context
from gtpspec.roles.world import World
from gtpspec.steps.vocabulary import Group, Phrase, Trait
from gtpspec.tester.port import of_type


def _forwarded_context(world: World, which: str | None) -> Context:
    visitors = world.role.forwarding.visitors
    return visitors[-1] if visitors else world.role.context(which)


@given(Phrase("it asks for uplink forwarding too", Group.GATEWAYS))
def with_uplink(world: World) -> None:
    """Each Bearer Context of a Create Indirect Data Forwarding Tunnel Request gets the optional second F-TEID."""
    world.role.forwarding.ask_for_uplink(as_v2(world.draft.message))
    world.draft.changes.append("with F-TEIDs for the uplink")


@then(Phrase("the answer has a forwarding tunnel for each bearer", Group.GATEWAYS, Trait.CHECKS))
def has_forwarding_tunnels(world: World) -> None:
    """An F-TEID for the downlink, under any of its four instances, with a TEID of its own."""
    forwarding, packet = world.role.forwarding, world.answer
    bearers = forwarding.bearers_of_mobile(_forwarded_context(world, None))
    tunnels = [forwarding.tunnel(context, is_uplink=False) for context in bearers]
    entrances = [tunnel.entrance for tunnel in tunnels if not tunnel.is_refused]
    if not all(end and end.teid for end in entrances):
        raise world.blame(packet, "an F-TEID for downlink forwarding in each Bearer Context", "none for one bearer")
    if len(set(entrances)) < len(entrances):
        raise world.blame(packet, "an F-TEID of its own for each bearer", "the same one for two")


@given(
    Phrase(
        "the source eNB forwards (a G-PDU|[marker:an End Marker])[uplink: for the uplink][ of the {which} context]",
        Group.GATEWAYS,
    )
)
def into_forwarding_tunnel(world: World, marker: str | None, uplink: str | None, which: str | None) -> None:
    """Names the message, which goes to the SGW's F-TEID for indirect forwarding."""
    role, context = world.role, _forwarded_context(world, which)
    world.sessions.subject = context
    draft = role.composer.about_tunnel(user_types.END_MARKER if marker else user_types.G_PDU, context)
    if not marker:
        draft.message.payload = role.forwarding.ping(context, bool(uplink))
    world.draft = role.forwarding.into_tunnel(draft, context, bool(uplink))


@step(Phrase("it reaches the target eNB[headers:, with its extension headers]", Group.GATEWAYS, Trait.CHECKS))
def reaches_target(world: World, headers: str | None) -> None:
    """Unchanged, at the F-TEID that the MME has given for that bearer and direction."""
    port, sent = world.port, world.exchange
    world.sessions.prerequisites.require("inbound")
    world.sessions.prerequisites.depend_on("indirect-delivery")
    target = world.role.forwarding.target_behind(sent.message.teid)
    wanted = (target.teid, target.address_like(world.settings.local))
    if sent.message.type == user_types.G_PDU:
        packet = port.expect(sent, of_type(user_types.G_PDU), "the G-PDU at the target eNB")
    else:
        packet = _end_marker_after(world, wanted[0])
    if (packet.message.teid, packet.frame.destination[0]) != wanted:
        raise world.blame(packet, "the target eNB's F-TEID", "another tunnel", at=packet.message.span("TEID"))
    if not is_as_sent(packet.message.payload, sent.message.payload):
        raise world.blame(packet, "the T-PDU unchanged", "another T-PDU")
    if headers and packet.message.extensions != sent.message.extensions:
        raise world.blame(packet, "the extension headers unchanged", "others" if packet.message.extensions else "none")


def _end_marker_after(world: World, teid: int) -> Packet:
    port, sent = world.port, world.exchange

    def is_marker(packet: Packet) -> bool:
        return packet.message.type == user_types.END_MARKER and packet.frame.number > sent.frame.number

    port.let_it_work(sent)
    found = port.await_unasked(lambda p: is_marker(p) and p.message.teid == teid, port.rtt.full_wait / 2)
    if found := found or port.await_unasked(is_marker, 0):
        return found[0]
    raise Violation("the End Marker at the target eNB", "nothing", sent.description, sent.frames(), absent=True)


@then(Phrase("the forwarding has ended", Group.GATEWAYS, Trait.ACTS | Trait.CHECKS, sends=Trait.INVALID))
def forwarding_has_ended(world: World) -> None:
    """A G-PDU into the first context's former forwarding tunnel comes out nowhere."""
    prerequisites = world.sessions.prerequisites
    prerequisites.require("indirect-delivery")
    prerequisites.avoid_if_it_crashes_node("error-indication")

    def check() -> None:
        into_forwarding_tunnel(world, None, None, None)
        world.port.expect_none(world.port.send(world.draft), may_be_ping, "no more forwarding")

    world.role.traffic.eventually(check)
