"""The step that runs the races of `race_table`: the node's request, the event that crosses it, and then the answer."""

import re
from collections.abc import Iterable
from contextlib import nullcontext
from dataclasses import dataclass, replace

from pytest_bdd import when

from gtpspec.core.draft import Draft
from gtpspec.core.exceptions import Inconclusive, NeedsExclusive, NotTested, StepError, Violation
from gtpspec.core.exchange import Exchange, Packet
from gtpspec.protocols.gtpv2c.protocol import GTP_V2_C
from gtpspec.protocols.shared.sessions import Wish
from gtpspec.roles.world import World
from gtpspec.steps import race_table as table
from gtpspec.steps import refusals
from gtpspec.steps import values as read
from gtpspec.steps.phrasebook import do
from gtpspec.steps.race_table import Answer, Change, Effect, Race
from gtpspec.steps.vocabulary import Group, Phrase, Trait
from gtpspec.tester.port import response_to
from gtpspec.tester.race import RaceRecord

MOST_FAILED_STARTS = 3  # in a row, after which a procedure is taken not to come about on this node
SHORTEST_USUAL_T3 = 1.0
_REQUESTS = {re.escape(procedure.request) for of_role in table.PROCEDURES.values() for procedure in of_role}
_RACES = rf"(?:{'|'.join(sorted(_REQUESTS))}) .*is (?:accepted|refused|never answered).*"


@dataclass
class _Outstanding:
    """A race whose answer has yet to be given."""

    race: Race
    record: RaceRecord
    request: Packet
    arrivals: list[float]
    answer: Draft


@when(Phrase("the node's {races}", Group.ACTIONS, Trait.ACTS, arguments={"races": _RACES}, reads=("restart-check",)))
def run_races(world: World, races: str) -> None:
    """Runs a [race](sweep.md#races). Several, with `;` between, get a session each and share one wait."""
    chosen = [_named(world, name) for name in races.split("; ")]
    timed_out = {race.procedure.request for race in chosen if race.answer in table.OUT_OF_TIME}
    if timed_out:
        world.tester.node_timer.require(world.port.log.label, timed_out, world.settings.t3)
    world.tester.ids.pool.need(len(chosen))
    waiting: list[_Outstanding] = []
    try:
        for position, race in enumerate(chosen):
            with world.looking_at(record := RaceRecord()):
                try:
                    waiting.append(_start(world, race, record))
                except (Inconclusive, NotTested) as stop:
                    world.rows_left_out.add(position)  # the others go on, or each would need a wait of its own
                    if len(world.rows_left_out) == len(chosen) or isinstance(stop, NeedsExclusive):
                        raise
                    world.role.responder.awaited = world.asked = None
                    continue
                world.races.append(record)
                _cross(world, race, record)
                if race.answer not in table.OUT_OF_TIME:
                    _answer(world, waiting.pop())
        if waiting:
            _wait_out(world, timed_out, waiting)
        while waiting:
            with world.looking_at(waiting[0].record):
                _answer(world, waiting.pop(0))
    except (Violation, Inconclusive, NotTested):
        for one in waiting:  # or the node would go on asking in the scenarios that follow
            world.port.lower.respond(one.answer)
        raise


def _named(world: World, name: str) -> Race:
    if race := table.races_of(world.settings.role).get(name):
        return race
    raise StepError(f"a {world.settings.role} has no race '{name}'; see docs/sweep.md")


def _do_all(world: World, steps: Iterable[str]) -> None:
    for text in steps:
        do(world, text)


# The node's request.


def _start(world: World, race: Race, record: RaceRecord) -> _Outstanding:
    """Where the node does not send the request there is no race. Whether it has to is for other Rules."""
    procedure, responder = race.procedure, world.role.responder
    failed_starts = world.tester.failed_starts.setdefault(procedure.name, [])
    if len(failed_starts) >= MOST_FAILED_STARTS:  # each costs a full wait, and a procedure has dozens of races
        raise NotTested(failed_starts[-1])
    _do_all(world, procedure.set_up)
    kind = responder.awaited = read.message_type(world, procedure.request)
    try:
        _do_all(world, procedure.start)
    except (Violation, Inconclusive) as stop:
        if isinstance(stop, Inconclusive) and world.stimulus:  # without one, it is the trigger that has failed
            raise
        reason = f"the node sends no {procedure.name}: {stop}"
        failed_starts.append(reason)
        if len(failed_starts) >= MOST_FAILED_STARTS:
            raise NotTested(reason) from None
        raise Inconclusive(reason, absent=True) from None
    failed_starts.clear()
    request, record.origin = world.request, world.stimulus
    if record.origin:
        record.origin.is_held = True
    if request.message.type != kind:
        raise NotTested(f"the node reacts with a {request.message.name}")
    answer = _compose_answer(world, race, request)
    world.asked = None
    return _Outstanding(race, record, request, responder.withhold(request), answer)


def _compose_answer(world: World, race: Race, request: Packet) -> Draft:
    """Before anything else happens, as if it were on its way by then."""
    answer = world.role.response_to(request)
    if race.procedure.accepted_by:
        do(world, race.procedure.accepted_by)
        answer = answer if race.answer in table.REFUSALS else world.draft
    if race.answer is Answer.NOT_FOUND:
        refusals.as_unknown(answer)
    elif race.answer in table.REFUSALS:
        refusals.refuse(answer, world.role.composer.recovery() if race.answer is not Answer.BARE_REFUSAL else None)
    answer.changes.append(f"in a race: the {race.name}")
    return answer


# The event.


def _cross(world: World, race: Race, record: RaceRecord) -> None:
    event, port = race.event, world.port
    if event.change is Change.RESTART:
        _restart(world, race, record)
    elif event.change is not Change.NONE:
        if event is table.ATTACHES_ANEW and record.origin:
            world.draft = world.role.request_to_open(Wish(imsi=record.origin.message.subscriber))
        else:
            _do_all(world, event.request)
        world.draft.changes.append(f"in a race: the {race.name}")
        crossing = record.crossing = world.exchange = port.send(world.draft)
        if race.kind == table.DELETION:
            port.await_reply(crossing, response_to(crossing))
        else:
            _allow_for_response(world, crossing)  # the node may hold it back until its own procedure is over
        record.was_crossing_answered = bool(crossing.responses)
        crossing.is_held = True  # a later response has waited for our answer, and would double the next race's wait


def _restart(world: World, race: Race, record: RaceRecord) -> None:
    """The tester tells of it in an Echo Response, or in the request for a session that is no part of the race."""
    with world.looking_at(RaceRecord()) if world.role.asks_for_sessions else nullcontext():
        _do_all(world, race.event.request)
        world.role.responder.awaited = world.asked = None
        world.draft.changes.append(f"in a race: the {race.name}")
        told = record.crossing = world.exchange = world.port.send(world.draft)
        if told.message.response_type:
            do(world, "the node accepts it")
            do(world, "the node has had its chance to confirm the restart")
        else:
            world.port.let_it_work(told)


def _allow_for_response(world: World, exchange: Exchange) -> None:
    """Waits briefly for one that is not owed yet, or not under this Rule."""
    port, name = world.port, exchange.message.name
    if not port.lower.wait(port.rtt.reply_timeout(name), lambda: exchange.responses):
        port.probes.probe_barrier_after(exchange)
        port.lower.wait(port.rtt.reorder_margin(name), lambda: exchange.responses)


# The answer.


def _wait_out(world: World, requests: set[str], waiting: list[_Outstanding]) -> None:
    lower = world.port.lower
    if waiting[0].request.protocol is not GTP_V2_C:
        world.second_session = None  # the node may take the whole path for down (TS 29.060 11.2)
    for one in waiting:
        world.omission = one.record.omission = f"no answer, in a race: the {one.race.name}"
    world.tester.node_timer.wait_out(lower, requests, [one.arrivals for one in waiting], world.settings.t3)
    world.port.probes.probe_barrier_on_all()
    world.port.probes.check_not_restarted()


def _answer(world: World, outstanding: _Outstanding) -> None:
    race, record, draft, port = outstanding.race, outstanding.record, outstanding.answer, world.port
    if race.answer is Answer.NEVER:
        return
    if recovery := draft.message.find(world.role.composer.recovery().type):
        recovery.value = world.role.composer.recovery().value
    is_too_late = race.answer in table.OUT_OF_TIME or race.event.change in (Change.DELETED, Change.RELEASED)
    if is_too_late and race.procedure.effect is not Effect.OPENS:
        draft = replace(draft, on_sent=None)  # it makes no bearer. A session that it might make has to be deleted
    answer = record.answer = world.exchange = port.send(draft)
    _await_effect(world, record, answer)
    if race.answer is Answer.DOUBLED:
        port.lower.transmit(answer)
        port.probes.probe_barrier_after(answer)
    if record.crossing and record.crossing.message.response_type and not record.crossing.responses:
        _allow_for_response(world, record.crossing)
    port.probes.check_not_restarted()
    # A rate limit or a stall may have made a prompt answer late.
    is_in_time = answer.started - outstanding.request.frame.time < (world.settings.t3 or SHORTEST_USUAL_T3)
    record.is_harmless = is_in_time and _is_harmless(race, record)
    if record.is_harmless and race.procedure.afterwards:
        _do_all(world, race.procedure.afterwards)
        record.is_harmless = world.exchange is answer or world.answer.message.accepted


def _await_effect(world: World, record: RaceRecord, answer: Exchange) -> None:
    origin = record.origin
    if answer.message.response_type:
        _allow_for_response(world, answer)
    elif origin and origin.message.response_type and not (origin.responses or origin.triggered):
        _allow_for_response(world, origin)
    else:
        world.port.let_it_work(answer)


def _is_harmless(race: Race, record: RaceRecord) -> bool:
    """Whether no clause lets the node end the session, and the tester is sure of what it has become."""
    if race.event.change is not Change.NONE and not _is_surely_modified(race, record):
        return False
    if race.answer in (Answer.BARE_REFUSAL, Answer.FULL_REFUSAL):
        return race.procedure.effect is Effect.KEEPS
    if race.answer not in (Answer.ACCEPTED, Answer.DOUBLED):
        return False
    sent = filter(None, (record.origin, record.answer))
    return all(_is_accepted(one) for one in sent if one.message.response_type and not one.triggered)


def _is_surely_modified(race: Race, record: RaceRecord) -> bool:
    origin, crossing = record.origin, record.crossing
    if race.event.change is not Change.MODIFIED or crossing is None or race.procedure.effect is Effect.OPENS:
        return False
    if origin and origin.name == crossing.name:  # of two modifications that cross, either may be the last
        return False
    return _is_accepted(crossing)


def _is_accepted(request: Exchange) -> bool:
    return any(response.message.accepted for response in request.responses)
