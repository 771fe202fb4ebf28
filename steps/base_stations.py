"""Steps for a gNB or an eNB: its uplink, its containers, and forwarding at a handover."""

from pytest_bdd import given, step, then

from gtpspec.core.exceptions import NotTested, StepError, Violation
from gtpspec.core.exchange import Packet
from gtpspec.core.message import Extension
from gtpspec.protocols.gtp import types
from gtpspec.protocols.gtp.message import FLAGS
from gtpspec.protocols.gtpu import frames
from gtpspec.protocols.gtpv1 import extensions
from gtpspec.protocols.gtpv1.extensions import DOWNLINK, PDU_SESSION_CONTAINER, UPLINK
from gtpspec.protocols.shared.sessions import Context
from gtpspec.roles.world import World
from gtpspec.steps.vocabulary import Group, Phrase, Trait
from gtpspec.tester.port import of_type

_GROUP = Group.BASE_STATIONS
_DIRECTIONS = {DOWNLINK: "downlink", UPLINK: "uplink"}


def _end_of(packet: Packet) -> tuple[int, str]:
    return packet.message.teid or 0, packet.frame.destination[0]


# Downlink.


@given(Phrase("its downlink frame has {frame_fields}", _GROUP, sends=Trait.EDITS))
def downlink_fields(world: World, frame_fields: str) -> None:
    """Puts optional fields in the PDU Session Container, beside the flow's QFI."""
    qfi, fields = world.role.subject().qfi, frame_fields.split(", ")
    if qfi is None:
        raise StepError("only a tunnel with a QFI has the container; tag the scenario with @gnb")
    frame = frames.downlink_frame(qfi, fields, world.tester.ids.seq())
    world.draft.message.extensions = [Extension(PDU_SESSION_CONTAINER, frame)]
    world.draft.changes += [f"with {field} in its container" for field in fields]


@given(Phrase("its PDU Session Container comes last", _GROUP, sends=Trait.INVALID))
def container_last(world: World) -> None:
    """Moves it behind the other extension headers."""
    world.draft.message.extensions.sort(key=lambda header: header.type == PDU_SESSION_CONTAINER)
    world.draft.changes.append("with the container last")


@then(Phrase("the tunnel carries no more packets", _GROUP, Trait.CHECKS, sends=Trait.INVALID))
def carries_no_more(world: World) -> None:
    """The mobile answers no ping. The node gets half of the reply timeout to release the tunnel."""
    role, port = world.role, world.port
    role.prerequisites.require("delivery")
    port.await_idle(world.stimulus)
    try:
        role.traffic.check_no_delivery(role.context())
    except Violation:
        port.lower.wait(port.rtt.full_wait / 2)  # a split base station first has to tell its control plane
        role.traffic.check_no_delivery(role.context())


# Uplink.


@step(Phrase("the [{which} ]mobile sends a packet", _GROUP, Trait.ACTS))
def mobile_sends(world: World, which: str | None) -> None:
    """By the trigger `uplink`, or else as the reply to a ping. Later steps call it the answer."""
    world.sessions.subject = world.role.context(which)
    world.answer = world.role.uplink(world.sessions.subject)


@then(Phrase("the uplink goes to the tunnel's address and TEID", _GROUP, Trait.CHECKS))
def uplink_end(world: World) -> None:
    """Of the packet that a mobile has just sent."""
    context, packet = world.role.subject(), world.answer
    teid, address = _end_of(packet)
    if (teid, address) != (context.teid, context.address):
        got = "a G-PDU with another TEID" if teid != context.teid else "a G-PDU to another address"
        detail = f"0x{teid:08X} to {address}, not 0x{context.teid:08X} to {context.address}"
        raise world.blame(packet, "a G-PDU to the tunnel's address and TEID", got, detail, packet.message.span("TEID"))


def _uplink(world: World) -> list[tuple[Context, Packet]]:
    """All that has come up the scenario's tunnels."""
    contexts = {(context.teid, context.address): context for context in world.sessions.contexts}
    came = (p for p in world.port.log.packets if not p.frame.outbound and p.message.type == types.G_PDU)
    if found := [(contexts[_end_of(packet)], packet) for packet in came if _end_of(packet) in contexts]:
        return found
    raise NotTested("no packet has come up the tunnel; see 29.281/4.4.3.3-2")


def _uplink_containers(world: World) -> list[tuple[Context, Packet, Extension]]:
    packets = ((context, packet, packet.message.extension(PDU_SESSION_CONTAINER)) for context, packet in _uplink(world))
    if found := [(context, packet, container) for context, packet, container in packets if container]:
        return found
    raise NotTested("the G-PDUs have no PDU Session Container; see 29.281/5.2.2.7-3")


@then(Phrase("(every|[no:no]) uplink packet has a PDU Session Container", _GROUP, Trait.CHECKS))
def uplink_has_container(world: World, no: str | None) -> None:
    """Of all that has come up the scenario's tunnels."""
    for _, packet in _uplink(world):
        container = packet.message.extension(PDU_SESSION_CONTAINER)
        if no and container:
            raise world.blame(packet, "no PDU Session Container", "one", at=container.span)
        if not no and not container:
            raise world.blame(packet, "a PDU Session Container", "none", at=FLAGS)


@then(Phrase("every uplink container is an uplink frame with the flow's QFI", _GROUP, Trait.CHECKS))
def uplink_frames(world: World) -> None:
    """The QFI is that of the tunnel on which the packet has come."""
    for context, packet, container in _uplink_containers(world):
        _check_frame(world, context, packet, container, UPLINK)


def _check_frame(world: World, context: Context, packet: Packet, container: Extension, direction: int) -> None:
    if (got := extensions.container_direction(container.content)) != direction:
        expected = f"PDU type {direction} ({_DIRECTIONS[direction]})"
        raise world.blame(packet, expected, f"PDU type {got}", at=container.span)
    if (qfi := extensions.container_qfi(container.content)) != world.role.known_qfi(context):
        raise world.blame(packet, "the flow's QFI", "another QFI", f"{qfi}, not {context.qfi}", container.span)


@then(Phrase("no uplink frame has an N3/N9 delay result", _GROUP, Trait.CHECKS))
def no_n3_delay(world: World) -> None:
    """Its flag is clear in all that has come up the scenario's tunnels."""
    for _, packet, container in _uplink_containers(world):
        if extensions.container_direction(container.content) == UPLINK and container.content[1] & extensions.N3_DELAY:
            raise world.blame(packet, "N3/N9 Delay Ind. 0", "N3/N9 Delay Ind. 1", at=container.span)


# Forwarding.


@given(Phrase("the node forwards the context's downlink", _GROUP, Trait.ACTS))
def forwards(world: World) -> None:
    """Runs the trigger `handover`, with the tester as the target, and sends pings until one is forwarded."""
    world.answer = world.role.start_forwarding(world.role.context())


@then(Phrase("the forwarded packet has no container but a downlink frame with the flow's QFI", _GROUP, Trait.CHECKS))
def forwarded_frame(world: World) -> None:
    """Of the ping that has shown the node to forward."""
    container = world.answer.message.extension(PDU_SESSION_CONTAINER)
    if container is None:
        raise NotTested("the node forwards without the container, as it may for a radio bearer")
    _check_frame(world, world.role.context(), world.answer, container, DOWNLINK)


@then(Phrase("the forwarding tunnel gets an End Marker", _GROUP, Trait.CHECKS))
def end_marker_is_forwarded(world: World) -> None:
    """It has the target's TEID and address."""
    port, target, is_marker = world.port, world.role.context().forwarding_end, of_type(types.END_MARKER)
    if target is None:
        raise StepError("the node has not been made to forward")
    port.let_it_work(world.exchange)
    if port.await_unasked(lambda packet: is_marker(packet) and _end_of(packet) == target, port.rtt.full_wait):
        return
    if other := next(filter(is_marker, port.log.unasked), None):
        raise world.blame(other, "the forwarding tunnel", "another tunnel", at=other.message.span("TEID"))
    raise world.absence("an End Marker on the forwarding tunnel")
