"""What follows a stimulus: the procedures of an ordinary session. Many crashes come only in one of those.

On a PGW or an SGW, up to 16 attempts in a row check the same second session. It is made anew after an attempt that does
not pass, and a row that finds it harmed is tried again with its own. Races and overlapping attempts open their own.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from itertools import islice

from pytest_bdd import then

from gtpspec.core.draft import Draft
from gtpspec.core.exceptions import Inconclusive, NodeDown, NotTested, Violation
from gtpspec.core.exchange import Exchange
from gtpspec.core.message import MessageClass
from gtpspec.protocols.shared.sessions import Connection, Context, Wish
from gtpspec.roles.world import World
from gtpspec.steps import sweep
from gtpspec.steps.vocabulary import Group, Phrase, Trait
from gtpspec.tester.port import response_to, violation

PLAIN_CASE = "life"  # its name in @proves
MOST_CONNECTIONS = 2


@then(Phrase("life goes on", Group.CONTEXTS, Trait.CHECKS | Trait.NEEDS_SECOND_SESSION))
def life_goes_on(world: World) -> None:
    """The session carries data, is modified, goes idle and is deleted; a second is untouched. See [sweep](sweep.md)."""
    prerequisites, used = world.sessions.prerequisites, set(world.used)
    if prerequisites.is_proving(PLAIN_CASE) and not world.role.signals:
        prerequisites.require("delivery")  # nothing else shows that such a session works
    world.role.responder.awaited = None
    world.port.await_idle(world.stimulus)
    if world.cells:
        sweep.conclude(world)
    try:
        if not prerequisites.crashes_node(PLAIN_CASE) or prerequisites.is_proving(PLAIN_CASE):
            for race in world.races:
                with world.looking_at(race):
                    _go_through_procedures(world, race.is_harmless)
            if not world.races:
                _go_through_procedures(world, _was_all_harmless(world))
        _check_second_session(world)
        world.role.check_still_serves()
    except NodeDown as lost:
        world.later_procedure = _first_unanswered(world) if lost.restarted else world.port.lower.last_stimulus
        raise
    except Violation:
        world.later_procedure = _first_unanswered(world)
        world.port.probes.probe_barrier()  # its restart counter may tell why
        sweep.try_the_ie_well_formed(world, partial(_go_on_as_usual, world))
        raise
    finally:
        # Procedures that are known to fail were left out. One that fails with no stimulus at all is charged once.
        world.used.intersection_update(used)
        world.used.add(prerequisites.prefix + PLAIN_CASE)


def _go_on_as_usual(world: World) -> None:
    world.role.responder.awaited = None
    world.port.await_idle(world.stimulus)
    _go_through_procedures(world, is_harmless=True)


def _first_unanswered(world: World) -> Exchange | None:
    """Where a node that was back at once has died. A user's packet may have gone unanswered for other reasons."""
    since = world.stimulus.frame.number if world.stimulus else 0
    later = [e for e in world.port.log.exchanges if e.frame.number > since and not e.is_probe]
    requests = (e for e in later if e.message.response_type and not (e.replies or e.triggered))
    return next(requests, None) or next((e for e in later if e.is_traffic and not e.replies), None)


def _go_through_procedures(world: World, is_harmless: bool) -> None:
    is_judged = world.sessions.prerequisites.trusts(PLAIN_CASE) and is_harmless
    contexts = list({id(c.connection): c for c in reversed(world.sessions.contexts) if c.is_in_use}.values())
    for context in contexts[:MOST_CONNECTIONS] or _open_anew(world):
        _take_ends_back(world, context)
        # Half of all races end their session, and that the next one carries data is enough.
        for procedure in islice(_procedures(world, context, is_judged), 1 if world.races and not contexts else None):
            if context.is_in_use and is_judged:
                with suppress(NotTested):
                    procedure()
            elif context.is_in_use:
                with _unjudged(world):
                    procedure()
        if context.is_in_use and not world.sessions.prerequisites.problem("delete"):
            _delete(world, context, is_judged)


def _procedures(world: World, context: Context, is_judged: bool) -> Iterator[Callable[[], object]]:
    """Data comes first, since a modification may mend what the stimulus has left."""
    role, problem = world.role, world.sessions.prerequisites.problem
    carries_data = role.has_user_plane and not problem("delivery")
    data = [partial(_check_data if is_judged else _send_data, world, context)] if carries_data else []
    is_paused = any(role.pauses_traffic(stimulus.message) for stimulus in world.stimuli)
    yield from [partial(_send_data, world, context)] if data and is_paused else data
    if role.changes and not role.why_no_change(role.plain_change):
        yield partial(role.change, context, role.plain_change)
        yield from role.idle_and_back(context)
        yield from data if is_judged else ()


def _check_data(world: World, context: Context) -> None:
    for bearer in world.sessions.of_connection(context):
        world.role.check_traffic(bearer)
    if not world.role.traffic.can_ping(context) and not world.port.log.expects_strangers:
        _send_data(world, context)  # nothing shows where it goes, but it may bring the node down


def _send_data(world: World, context: Context) -> None:
    role, sessions, has_two_sides = world.role, world.sessions, world.port.log.expects_strangers
    for bearer in sessions.of_connection(context):
        sessions.subject = bearer
        _let_pass(world, role.traffic.user_packet(bearer), has_two_sides or role.traffic.can_ping(bearer))
        if has_two_sides:
            _let_pass(world, role.turned_round(role.traffic.user_packet(bearer)), may_come_back=True)


def _let_pass(world: World, draft: Draft, may_come_back: bool) -> None:
    """What comes of the packet shows that the node has dealt with it. Otherwise a probe has to."""
    port, exchange = world.port, world.port.send(draft)
    exchange.is_held, timeout = True, port.rtt.reply_timeout(exchange.message.name)
    if not (may_come_back and port.lower.wait(timeout, lambda: exchange.replies)):
        port.probes.probe_barrier_after(exchange)


def _delete(world: World, context: Context, is_judged: bool) -> None:
    role, port = world.role, world.port
    is_answer_due = world.sessions.prerequisites.trusts("unknown-context") and _was_all_answered(world)
    draft = role.request_to_close(context) if context.connection.node_teid else None
    if draft is None or not (is_judged or is_answer_due) or not world.sessions.prerequisites.trusts("delete"):
        with _unjudged(world):
            context.active &= not role.close(context)
        return
    exchange = port.send(draft)
    response = port.expect(exchange, response_to(exchange), exchange.message.response_name)
    if is_judged and not response.message.accepted:
        raise violation(exchange, response, "an acceptance", response.message.summary())
    if response.message.cause in world.sessions.gtp.causes.UNKNOWN_CONTEXT:
        context.active = False  # or the clean-up would ask again


def _open_anew(world: World) -> list[Context]:
    """Where the stimulus has ended its session or made none, what it has left may meet the subscriber's next."""
    role, sessions, lent = world.role, world.sessions, world.tester.ids.pool.loan.imsis or {}
    if not role.asks_for_sessions:
        with _unjudged(world):
            return [role.open(Wish())] if role.signals and world.second_session else []
        return []
    if not sessions.prerequisites.is_proven("create"):
        return []
    named = [context.connection.imsi for context in sessions.contexts] + [e.message.subscriber for e in world.stimuli]
    second = world.second_session.connection.imsi if world.second_session else ""
    imsi = next((imsi for imsi in reversed(named) if imsi in lent and imsi != second), "")
    if imsi:  # the node may still be busy with this subscriber
        with _unjudged(world):
            return [role.open(Wish(imsi=imsi))]
        if sessions.contexts and sessions.contexts[-1].is_in_use:
            return sessions.contexts[-1:]
    exchange = world.port.send(role.request_to_open(Wish()))
    response = world.port.expect(exchange, response_to(exchange), exchange.message.response_name)
    if response.message.cause in sessions.gtp.causes.OUT_OF_RESOURCES:
        raise Inconclusive(f"the node refused a valid request: {response.message.summary()}")
    if not response.message.accepted:
        raise violation(exchange, response, "a new session", response.message.summary())
    return sessions.contexts[-1:]


def _take_ends_back(world: World, context: Context) -> None:
    """The stimulus may have named an end that the tester cannot send from."""
    settings = world.settings
    ends: list[Connection | Context] = [context.connection, *world.sessions.of_connection(context)]
    for end in ends:
        if end.address not in (settings.local, settings.second_local, settings.local6):
            end.address = settings.local


def _check_second_session(world: World) -> None:
    role, second, probes = world.role, world.second_session, world.port.probes
    is_alive = False
    is_spared = not _has_told_of_restart(world) and (role.holds_two_sessions() or _was_all_harmless(world))
    if second and is_spared and second in world.sessions.witnesses:
        try:
            if role.can_see(second):
                role.check_alive(second)
                is_alive = role.traffic.can_ping(second) and world.sessions.prerequisites.is_proven("update")
            elif not world.sessions.prerequisites.problem("delivery"):
                role.check_traffic(second)
        except Violation as found:
            world.has_second_session_failed = True
            found.expected = f"another session to work as before: {found.expected.split(' to be as before: ')[-1]}"
            raise
    if not is_alive:
        probes.probe_barrier_on_all()
        if world.stimulus:
            probes.require_hearing(world.stimulus)
    probes.check_not_restarted()
    world.may_keep_second_session &= is_alive  # only one that is known to work


def _has_told_of_restart(world: World) -> bool:
    """Whether the tester has given two restart counters, which may end all of its sessions."""
    sent = (packet for packet in world.port.log.packets if packet.frame.outbound)
    return len({packet.protocol.restart_counter(packet) for packet in sent} - {None}) > 1


def _was_all_harmless(world: World) -> bool:
    """Whether the scenario's session has to work as if nothing had happened."""
    is_answered = any(exchange.message.message_class is MessageClass.RESPONSE for exchange in world.stimuli)
    if world.asked and world.asked.message.response_type and not is_answered:
        return False
    return all(_is_harmless(world, exchange) for exchange in world.stimuli) and not _has_told_of_restart(world)


def _is_harmless(world: World, stimulus: Exchange) -> bool:
    message, changes = stimulus.message, set(stimulus.changes)
    if stimulus.is_traffic or message.is_path_check:
        return True
    if not changes <= world.harmless_changes:
        return False
    if message.message_class is MessageClass.RESPONSE:  # a plain one may have come too late
        return bool(changes)
    return any(response.message.accepted for response in stimulus.responses)


def _was_all_answered(world: World) -> bool:
    """Otherwise the node may be waiting for somebody, and hold further requests back."""
    return world.asked is None and all(exchange.is_traffic or exchange.responses for exchange in world.stimuli)


@contextmanager
def _unjudged(world: World) -> Iterator[None]:
    """Only the node's death counts. No reply is owed, so none that is missing is waited for later."""
    port = world.port
    checks, ambiguous = len(port.pending_checks), len(port.ambiguous)
    with suppress(Violation, Inconclusive, NotTested):
        yield
    del port.pending_checks[checks:], port.ambiguous[ambiguous:]
