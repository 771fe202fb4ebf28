"""Steps that watch the node retransmit a request, or that retransmit one to it."""

from functools import partial
from itertools import pairwise

from pytest_bdd import step, then

from gtpspec.core.exceptions import NotTested, Violation
from gtpspec.core.exchange import Exchange, Link, Packet
from gtpspec.protocols.gtp import types
from gtpspec.protocols.gtp.message import as_gtp
from gtpspec.protocols.gtpv2c.protocol import GTP_V2_C
from gtpspec.roles.world import World
from gtpspec.steps import values as read
from gtpspec.steps.vocabulary import Group, Phrase, Trait
from gtpspec.tester.node_timer import LONGEST_WAIT, given_up_at
from gtpspec.tester.port import response_to, violation

SOONEST = 0.25  # of T3; the same octets sooner than that may be the path's copy, and not the node's
FEWEST_COPIES, MOST_COPIES = 3, 10  # the tester's own N3-REQUESTS is the node's, within these bounds


@step(Phrase("the node repeats it[ {how}]", Group.SIGNALLING, Trait.CHECKS))
def repeats(world: World, how: str | None) -> None:
    """Watches the node's unanswered request for as long as `t3` and `n3` need."""
    t3 = float(read.setting(world, "t3"))
    original = world.asked or world.answer  # an SGSN Context Response is repeated like a request
    if world.stimulus and how != "no more":
        world.stimulus.is_held = True
    if how is None:
        world.sessions.prerequisites.require("retransmission")
    if how == "no more":
        since = world.port.let_it_work(world.exchange).frame.number
        earliest = original.frame.time + SOONEST * t3
        if world.port.lower.wait(1.5 * t3, lambda: any(at >= earliest for at in _arrivals(world, original, since))):
            raise _violation(world, original, "no retransmission", "a retransmission")
        world.sessions.prerequisites.require("retransmission")  # or the node might have stopped anyway
    else:
        _check_retransmissions(world, original, how, t3)


def _check_retransmissions(world: World, original: Packet, how: str | None, t3: float) -> None:
    lower, n3 = world.port.lower, world.settings.n3
    is_timed = how in ("N3 times in all", "at most N3 times")
    is_counted = is_timed and "n3" in world.settings.given  # the standard only recommends 5
    most = n3 + 1 if how == "at most N3 times" else n3  # version 2 counts the retries, and version 1 all transmissions
    to_the_end = is_counted or how == "until it gives up"
    enough = n3 if to_the_end else 2

    def copies() -> list[float]:
        return _arrivals(world, original, original.frame.number - 1)

    def surely_sent() -> int:
        return 1 + sum(after - before >= SOONEST * t3 for before, after in pairwise(copies()))

    def is_hasty() -> bool:
        return is_timed and n3 > 1 and all(after - before < t3 / 2 for before, after in pairwise(copies()))

    while (count := surely_sent()) < enough:
        if not lower.wait(1.5 * t3 + world.port.rtt.full_wait / 2, lambda: surely_sent() > count):
            break
    if to_the_end and count >= enough:
        lower.wait((most - n3 + 2) * t3, lambda: surely_sent() > most)
    while how == "until it gives up" and (left := given_up_at(copies(), t3) - lower.now()) > 0:
        if lower.now() > original.frame.time + LONGEST_WAIT:
            raise NotTested(f"the node still repeats its request after {LONGEST_WAIT:g} s")
        lower.wait(left)
    if not world.port.rtt.is_clean:  # the path may have repeated the first, and then the node's own is yet to come
        lower.wait(2.5 * t3, lambda: not is_hasty())

    count = len(copies())
    if count == 1 and how == "until it gives up":  # a node that never repeats a request may still wait for the answer
        world.sessions.prerequisites.require("retransmission")
    if count < (2 if most > n3 else enough) and how != "until it gives up":
        got = "fewer" if count > 1 else "no retransmission"
        raise _violation(world, original, f"{enough} equal transmissions", got, absent=True)
    if is_counted and surely_sent() > most:
        raise _violation(world, original, f"{most} transmissions in all", "more")
    if is_hasty():
        raise _violation(world, original, "a wait of T3-RESPONSE between transmissions", "less than half of it")
    if original.protocol is GTP_V2_C and how != "until it gives up":
        _check_same_way(world, original)


def _check_same_way(world: World, original: Packet) -> None:
    """Only version 2 asks for this (TS 29.274 7.6)."""
    first = original.frame
    for frame in world.port.lower.frames[first.number :]:
        if frame.data == first.data and (frame.source, frame.destination) != (first.source, first.destination):
            raise _violation(world, original, "the same ports and addresses each time", "other ones")


def _arrivals(world: World, original: Packet, since: int) -> list[float]:
    """When the same octets came, after the frame of this number."""
    frames = world.port.lower.frames[since:]
    return [frame.time for frame in frames if not frame.outbound and frame.data == original.frame.data]


def _violation(world: World, original: Packet, expected: str, got: str, absent: bool = False) -> Violation:
    copies = [f for f in world.port.lower.frames[original.frame.number - 1 :] if f.data == original.frame.data]
    return Violation(expected, got, world.last_sent() or "no answer", [*world.last_frames(), *copies], absent=absent)


@then(Phrase("N3 retransmissions get the same answer", Group.SIGNALLING, Trait.ACTS | Trait.CHECKS))
def answers_each_copy(world: World) -> None:
    """Sends the last request again and again. Recovery may be left out later, and an SGW passes on none of them."""
    request, port = world.exchange, world.port
    if (first := port.await_reply(request, response_to(request))) is None:
        raise NotTested(f"the node does not answer the {request.name} at all, which is for another Rule")
    if world.tester.adapter.is_transient and request.message.type == types.DELETE and first.message.accepted:
        raise NotTested("the node ends with its context, so another process would get the retransmission")
    for count in range(1, _copies(world) + 1):
        port.lower.transmit(request)
        since, expected = request.sent[-1].number, f"the same answer to retransmission {count}"
        if (again := port.await_reply(request, partial(_answers_after, request, since))) is None:
            raise Violation(expected, "nothing", request.description, request.frames(), absent=True)
        if difference := as_gtp(first.message).difference(again.message):
            raise violation(request, again, expected, f"another {difference}", again.message.summary())
    latest = next(exchange for exchange in reversed(port.log.exchanges) if not exchange.is_probe)
    if port.log.expects_strangers and latest is request:
        _check_asked_once(world, world.role.responder.unasked(request.message.type))


@then(Phrase("N3 retransmissions draw no second request", Group.GATEWAYS, Trait.ACTS | Trait.CHECKS))
def asks_once(world: World) -> None:
    """Sends the last request or Command again and again, while the node's own request for it is unanswered."""
    stimulus, port = world.exchange, world.port
    for _ in range(_copies(world)):
        port.lower.transmit(stimulus)
    port.probes.probe_barrier_after(stimulus)
    port.lower.wait(max(port.rtt.reply_timeout(stimulus.message.name), port.waits.for_silence))
    requests = world.role.responder.unasked(world.request.message.type)
    # A PGW may ask for such things of its own accord too.
    _check_asked_once(world, [one for one in requests if port.log.expects_strangers or one.link is Link.TRIGGERED])


def _copies(world: World) -> int:
    """Version 2 counts the retries, and version 1 all transmissions."""
    return min(max(world.settings.n3, FEWEST_COPIES), MOST_COPIES) - (world.exchange.plane is not GTP_V2_C)


def _answers_after(request: Exchange, frame_number: int, packet: Packet) -> bool:
    return packet.frame.number > frame_number and packet.message.answers(request.message)


def _check_asked_once(world: World, requests: list[Packet]) -> None:
    stimulus = world.exchange
    drawn = [one for one in requests if (one.opens or one).frame.number > stimulus.frame.number]
    for one in drawn[1:]:
        first, message = drawn[0].message, one.message
        is_about_the_same = (message.teid, message.subscriber) == (first.teid, first.subscriber)
        if is_about_the_same and one.frame.data != drawn[0].frame.data:
            found = violation(stimulus, one, f"one {message.name} of its own", "a second")
            found.frames = [drawn[0].frame, *found.frames]
            raise found
