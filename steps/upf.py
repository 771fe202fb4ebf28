"""Steps for a UPF: the ways in which an SMF sets up its tunnels, and what follows from them."""

import re
from collections.abc import Iterator

from pytest_bdd import given, step, then

from gtpspec.core import routes
from gtpspec.core.exceptions import Inconclusive, StepError, Violation
from gtpspec.core.exchange import Packet
from gtpspec.core.message import NOWHERE
from gtpspec.protocols.gtp import types
from gtpspec.protocols.gtp.message import FLAGS
from gtpspec.protocols.gtpv1.extensions import PDU_SESSION_CONTAINER
from gtpspec.protocols.shared.sessions import Setup, Wish
from gtpspec.roles.world import World
from gtpspec.steps.vocabulary import Group, Parsed, Phrase, Trait
from gtpspec.tester.port import of_type, violation


def _tags_of(parsed: Parsed) -> Iterator[str]:
    if Setup.OVER_IPV6.value in (parsed["setup"] or ""):
        yield "needs=host6"
    if parsed["pdp_type"] not in (None, "IPv4"):
        yield "needs=ipv6"


@given(Phrase("(a|an|another) [{pdp_type} ]context set up with {setup}", Group.UPF, Trait.ACTS, _tags_of))
def context_set_up(world: World, pdp_type: str | None, setup: str) -> None:
    """By PFCP. Where the UPF refuses, the scenario is not tested."""
    if world.settings.role != "upf":
        raise StepError(f"this step does not apply to a {world.settings.role}; tag the scenario with its roles")
    marking = re.search(r"DSCP (\d+)", setup)
    ways = frozenset(way for way in Setup if way.value in setup.split(", "))
    wish = Wish(pdp_type or "IPv4", setup=ways, dscp=int(marking[1]) if marking else None)
    world.role.open(wish).wish = wish


@step(Phrase("the context's marking is changed to DSCP {dscp}", Group.UPF, Trait.ACTS))
def change_marking(world: World, dscp: str) -> None:
    """For the downlink, by a Session Modification."""
    world.role.mark(world.role.context(), int(dscp))


@then(Phrase("the [{which} ]context's G-PDUs have DSCP {dscp}", Group.UPF, Trait.CHECKS))
def has_marking(world: World, which: str | None, dscp: str) -> None:
    """Sends a ping, and reads the outer IP header of what it draws: on both sides of an intermediate UPF."""
    traffic, context = world.role.traffic, world.role.context(which)
    world.sessions.prerequisites.depend_on("delivery")

    def check() -> None:
        ping = traffic.ping(context)
        try:
            last = traffic.expect_delivery(ping, context)
        except Violation as found:
            raise Inconclusive(f"no G-PDU shows the marking: {found}", found.absent) from None
        for packet in (*filter(of_type(types.G_PDU), ping.replies), last):
            if packet.frame.dscp != int(dscp):
                _rule_out_the_path(world, packet)
                raise violation(ping, packet, f"outer DSCP {dscp}", f"DSCP {packet.frame.dscp}", at=NOWHERE)

    traffic.eventually(check)


def _rule_out_the_path(world: World, packet: Packet) -> None:
    if not world.settings.direct and routes.is_behind_a_router(packet.frame.source[0]):
        raise Inconclusive(
            f"DSCP {packet.frame.dscp} has come, which may be a router's doing; if none changes it, set --direct"
        )


@then(Phrase("the answer has the same PDU Session Container", Group.UPF, Trait.CHECKS))
def same_container(world: World) -> None:
    """The G-PDU leaves with exactly one PDU Session Container, equal to the one that it came with."""
    sent, packet = world.exchange.message.extension(PDU_SESSION_CONTAINER), world.answer
    found = [header for header in packet.message.extensions if header.type == PDU_SESSION_CONTAINER]
    if sent is None:
        raise StepError("the G-PDU was sent without a PDU Session Container")
    if len(found) != 1:
        raise world.blame(packet, "one PDU Session Container", "several" if found else "none", at=FLAGS)
    if found[0].content.rstrip(b"\0") != sent.content.rstrip(b"\0"):  # the padding is the sender's own
        detail = f"{found[0].content.hex()}, not {sent.content.hex()}"
        raise world.blame(packet, "the PDU Session Container unchanged", "another one", detail, found[0].span)


@then(Phrase("an End Marker comes down the tunnel", Group.UPF, Trait.CHECKS))
def end_marker_comes_down(world: World) -> None:
    """An intermediate UPF passes on the End Marker that the tester sent it as the anchor UPF."""
    port, context, sent = world.port, world.role.context(), world.exchange

    def is_marker(packet: Packet) -> bool:
        return packet.message.type == types.END_MARKER and packet.frame.number > sent.frame.number

    def is_passed_on(packet: Packet) -> bool:
        return is_marker(packet) and _end_of(packet) == (context.teid, context.address)

    port.let_it_work(sent)
    if port.await_unasked(is_passed_on, port.rtt.full_wait / 2):
        return
    # The node may have marked the end of a former tunnel of its own accord.
    if other := next((p for p in port.log.unasked if is_marker(p) and _end_of(p) != context.former_end), None):
        raise world.blame(other, "the next hop's tunnel", "another tunnel", at=other.message.span("TEID"))
    raise world.absence("an End Marker on the other side")


@then(Phrase("no other tunnel gets an End Marker", Group.DELIVERY, Trait.CHECKS))
def no_other_end_marker(world: World) -> None:
    """The node sends End Markers only down the tunnel that the context has left."""
    old = world.role.context().former_end
    world.port.probes.probe_barrier_on_all()
    for packet in filter(of_type(types.END_MARKER), world.port.log.unasked):
        if _end_of(packet) != old:
            at = packet.message.span("TEID")
            raise world.blame(packet, "an End Marker on the old tunnel alone", "one on another tunnel too", at=at)


def _end_of(packet: Packet) -> tuple[int | None, str]:
    return packet.message.teid, packet.frame.destination[0]
