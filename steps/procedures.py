"""Steps for the procedures that a gateway may lack, and for paging."""

from collections.abc import Iterator

from pytest_bdd import given, step, then

from gtpspec.core.exceptions import NotTested, Violation
from gtpspec.core.exchange import Packet
from gtpspec.protocols.gtp import types as user_types
from gtpspec.protocols.gtpv2c import causes as cause_table
from gtpspec.protocols.gtpv2c import types
from gtpspec.protocols.gtpv2c.message import as_v2
from gtpspec.protocols.gtpv2c.protocol import GTP_V2_C
from gtpspec.protocols.shared.inner import is_as_sent, may_be_ping
from gtpspec.protocols.shared.sessions import Context
from gtpspec.roles.world import World
from gtpspec.steps import values as read
from gtpspec.steps.vocabulary import Group, Parsed, Phrase, Trait
from gtpspec.tester.port import of_type

_ACTS_AND_CHECKS = Trait.ACTS | Trait.CHECKS
_TAGS = {
    "Change Notification Request": ("needs=change-notification", "since=11", "interface=s5"),
    "Suspend Notification": ("needs=suspend", "since=9", "interface=s5"),
    "Resume Notification": ("needs=suspend", "since=9", "interface=s5"),
    "Create Indirect Data Forwarding Tunnel Request": ("needs=indirect-forwarding",),
    "Delete Indirect Data Forwarding Tunnel Request": ("needs=indirect-forwarding",),
    "Modify Access Bearers Request": ("needs=modify-access-bearers", "since=10"),
}


def tags_of_message(parsed: Parsed) -> Iterator[str]:
    """A node that lacks a procedure is sent its messages no more than once."""
    yield from _TAGS.get(parsed["message"] or "", ())


@then(Phrase("the node accepts (a|an) {message}, or refuses it with cause {causes}", Group.GATEWAYS, _ACTS_AND_CHECKS))
def accepts_or_lacks(world: World, message: str, causes: str) -> None:
    """The one message that a node is sent of a procedure that it has not shown to have."""
    world.draft = world.role.compose(read.message_type(world, message), GTP_V2_C, None)
    world.exchange = world.port.send(world.draft)
    allowed = [cause_table.ACCEPTED, *read.cause_values(world, causes)]
    wanted = " or ".join(map(cause_table.describe, allowed))
    answer = world.answer = world.response(wanted)
    if not answer.message.accepted and answer.message.cause not in allowed:
        raise world.blame(answer, f"{answer.message.name}, {wanted}", answer.message.summary())


@then(Phrase("the request is not accepted", Group.GATEWAYS, Trait.CHECKS))
def not_accepted(world: World) -> None:
    """It may be refused or dropped."""
    world.port.expect_none(world.exchange, lambda packet: packet.message.accepted, "a refusal, or no reply")


# Suspend and Resume.


@then(Phrase("the downlink (stops|[flows:flows])", Group.GATEWAYS, _ACTS_AND_CHECKS))
def downlink(world: World, flows: str | None) -> None:
    """For the first context. Unlike other checks, this one does not resume a suspended context first."""
    traffic, context = world.role.traffic, world.role.context()
    world.sessions.prerequisites.require("delivery")
    world.port.await_idle(world.stimulus)
    if flows:
        traffic.check_delivery(context)
    else:
        traffic.check_no_delivery(context)


@step(Phrase("the node is one whose downlink stops", Group.GATEWAYS, Trait.ACTS))
def stops_as_a_rule(world: World) -> None:
    """Skips the scenario where a suspended context still gets packets."""
    try:
        downlink(world, None)
    except Violation:
        raise NotTested("the node forwards packets to a suspended mobile") from None


@then(Phrase("the PGW is told to resume", Group.GATEWAYS, Trait.CHECKS))
def told_to_resume(world: World) -> None:
    """By a Modify Bearer Request or a Resume Notification, after the last stimulus."""
    port, stimulus = world.port, world.exchange

    def is_resume(packet: Packet) -> bool:
        is_later = packet.frame.number > stimulus.frame.number and packet.protocol is GTP_V2_C
        return is_later and packet.message.type in (types.MODIFY_BEARER, types.RESUME)

    if not port.await_unasked(is_resume, port.rtt.full_wait):
        expected = "a Modify Bearer Request or a Resume Notification on the other side"
        raise Violation(expected, "nothing", stimulus.description, stimulus.frames(), absent=True)


# Indirect forwarding.


def _forwarded_context(world: World, which: str | None) -> Context:
    visitors = world.role.forwarding.visitors
    return visitors[-1] if visitors else world.role.context(which)


@given(Phrase("it asks for uplink forwarding too", Group.GATEWAYS))
def with_uplink(world: World) -> None:
    """Each Bearer Context of a Create Indirect Data Forwarding Tunnel Request gets the optional second F-TEID."""
    world.role.forwarding.ask_for_uplink(as_v2(world.draft.message))
    world.draft.changes.append("with F-TEIDs for the uplink")


@step(Phrase("the node is one that forwards for that mobile", Group.GATEWAYS, Trait.CHECKS))
def forwards_as_a_rule(world: World) -> None:
    """It accepts the request. A refusal as not supported skips the scenario."""
    wanted = cause_table.describe(cause_table.ACCEPTED)
    answer = world.answer = world.response(wanted)
    if answer.message.cause in (cause_table.NO_DATA_FORWARDING, cause_table.NOT_SUPPORTED):
        raise NotTested(f"the node forwards only for its own mobiles: {answer.message.summary()}")
    if not answer.message.accepted:
        raise world.blame(answer, f"{answer.message.name}, {wanted}", answer.message.summary())


@then(Phrase("the answer has a forwarding tunnel for each bearer", Group.GATEWAYS, Trait.CHECKS))
def has_forwarding_tunnels(world: World) -> None:
    """An F-TEID for the downlink, under any of its four instances, with a TEID of its own."""
    forwarding, packet = world.role.forwarding, world.answer
    bearers = forwarding.bearers_of_mobile(_forwarded_context(world, None))
    entrances = [forwarding.tunnel(context, is_uplink=False).entrance for context in bearers]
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


@then(Phrase("the forwarding has ended", Group.GATEWAYS, _ACTS_AND_CHECKS))
def forwarding_has_ended(world: World) -> None:
    """A G-PDU into the first context's former forwarding tunnel comes out nowhere."""
    prerequisites = world.sessions.prerequisites
    prerequisites.require("indirect-delivery")
    prerequisites.avoid_if_it_crashes_node("error-indication")

    def check() -> None:
        into_forwarding_tunnel(world, None, None, None)
        world.port.expect_none(world.port.send(world.draft), may_be_ping, "no more forwarding")

    world.role.traffic.eventually(check)


# Paging.


@then(Phrase("the request has come no sooner than {seconds} seconds after it", Group.GATEWAYS, Trait.CHECKS))
def no_sooner(world: World, seconds: str) -> None:
    """Counted from the last stimulus. A fifth less is allowed for coarse timers."""
    waited = world.request.frame.time - world.exchange.frame.time
    if waited < 0.8 * float(seconds):
        raise world.blame(world.request, f"a delay of {seconds} s", "a notification too early", f"after {waited:.3f} s")


@then(Phrase("the packet that has waited is (delivered|[dropped:dropped])", Group.GATEWAYS, Trait.CHECKS))
def buffered_packet(world: World, dropped: str | None) -> None:
    """The first G-PDU that a step has sent down to the idle mobile."""
    port = world.port
    waiting = next(exchange for exchange in world.stimuli if exchange.is_traffic)
    port.probes.probe_barrier_on_all()
    port.lower.wait(
        port.rtt.reply_timeout(waiting.message.name) if dropped else port.rtt.full_wait, lambda: waiting.replies
    )
    packet = waiting.first(of_type(user_types.G_PDU))
    if dropped and packet:
        raise world.blame(packet, "the buffered packet to be dropped", "its delivery")
    if dropped:
        world.sessions.prerequisites.require("buffering")
    elif packet:
        world.role.traffic.expect_tunnel(waiting, packet, world.role.context())
    else:
        frames = [*waiting.frames(), *world.last_frames()]
        raise Violation("the buffered packet", "nothing", world.last_sent(), frames, absent=True)
