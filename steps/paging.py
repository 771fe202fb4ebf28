"""Steps for the packets that come for an idle mobile (TS 29.274 7.2.11)."""

from pytest_bdd import step, then

from gtpspec.core.exceptions import NotTested, StepError, Violation
from gtpspec.protocols.gtp import types as user_types
from gtpspec.roles.world import World
from gtpspec.steps.vocabulary import Group, Phrase, Trait
from gtpspec.tester.port import of_type


@then(Phrase("the request has come no sooner than {seconds} seconds after it", Group.GATEWAYS, Trait.CHECKS))
def no_sooner(world: World, seconds: str) -> None:
    """Counted from the last stimulus. A fifth less is allowed for coarse timers, and a longer path skips the check."""
    soonest = 0.8 * float(seconds)
    if world.port.rtt.round_trip >= soonest:
        raise NotTested(f"the round trip alone takes as long as the delay of {seconds} s")
    waited = world.request.frame.time - world.exchange.frame.time
    if waited < soonest:
        raise world.blame(world.request, f"a delay of {seconds} s", "a notification too early", f"after {waited:.3f} s")


@step(Phrase("the node has had time to drop its buffer", Group.GATEWAYS, Trait.ACTS))
def let_buffer_go(world: World) -> None:
    """Waits briefly, since no message shows when a split SGW's user plane has learned that paging failed."""
    world.port.let_it_work(world.exchange)
    world.port.lower.wait(world.port.rtt.full_wait / 4)


@then(Phrase("the packet that has waited is (delivered|[dropped:dropped])", Group.GATEWAYS, Trait.CHECKS))
def buffered_packet(world: World, dropped: str | None) -> None:
    """The first G-PDU that a step has sent down to the idle mobile."""
    port = world.port
    waiting = next((exchange for exchange in world.stimuli if exchange.is_traffic), None)
    if waiting is None:
        raise StepError("no G-PDU has been sent that could have waited")
    port.probes.probe_barrier_on_all()
    seconds = port.rtt.reply_timeout(waiting.message.name) if dropped else port.rtt.full_wait
    port.lower.wait(seconds, lambda: waiting.replies)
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
