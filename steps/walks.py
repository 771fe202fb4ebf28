"""Seeded walks: legal sequences of procedures, after each of which every tunnel must be as the tester's record says."""

import random
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from pytest_bdd import then

from gtpspec.core.exceptions import Inconclusive, NotTested, Violation
from gtpspec.protocols.shared.sessions import DELETION, ERROR_INDICATION, KINDS, ORDINALS, SECONDARY, Event
from gtpspec.roles.world import World
from gtpspec.steps import values as read
from gtpspec.steps.phrasebook import do
from gtpspec.steps.states import tags_of
from gtpspec.steps.vocabulary import Group, Phrase, Trait

LENGTH = 14
AT_ONCE = 3  # subscribers
EVERY_CONTEXT = "every active context works"


class Move(NamedTuple):
    """One procedure of a walk."""

    slot: int  # which context; the numbers stay as they are when moves are left out
    name: str  # a kind, which makes the context; an event; or a way to end it


class Failure(NamedTuple):
    """A walk that went wrong, and the rule that the node broke."""

    moves: list[Move]  # up to the one that failed
    rule: str
    violation: Violation
    steps: list[str]  # the last of which failed
    checks_between: bool


@dataclass
class _Slot:
    ordinal: str
    is_primary: bool
    siblings: int = 0


def legal(moves: Sequence[Move]) -> Iterator[tuple[Move, str]]:
    """The moves that can be made, each with the name that steps give its context."""
    slots: dict[int, _Slot] = {}
    made = 0
    for move in moves:
        if move.name in KINDS and len(slots) < AT_ONCE and made < len(ORDINALS):
            slots[move.slot] = _Slot(ORDINALS[made], is_primary=move.name != SECONDARY)
            made += 1
        slot = slots.get(move.slot)
        # Some gateways keep no connection without its first context, and the standard lets them.
        if slot is None or (move.name == ERROR_INDICATION and slot.is_primary and slot.siblings):
            continue
        yield move, slot.ordinal
        if move.name in (DELETION, ERROR_INDICATION):
            del slots[move.slot]
        elif move.name == Event.SIBLING_MADE.value:
            slot.siblings += 1
        elif move.name == Event.SIBLING_DELETED.value and slot.siblings:
            slot.siblings -= 1


def drawn(seed: str, kinds: Sequence[str], events: Sequence[str], endings: Sequence[str]) -> list[Move]:
    dice = random.Random(seed)
    moves = [Move(slot, kind) for slot, kind in enumerate([*kinds, *kinds][: max(2, len(kinds))])]
    while len(moves) < LENGTH:
        slots = sum(move.name in KINDS for move in moves)
        roll = dice.random()
        if roll < 0.25:
            move = Move(slots, dice.choice(kinds))
        else:
            move = Move(dice.randrange(slots), dice.choice(endings if roll > 0.8 else events))
        moves = [move for move, _ in legal([*moves, move])]
        if slots == len(ORDINALS) == sum(move.name in endings for move in moves):
            break
    return moves


def _steps(move: Move, ordinal: str) -> list[str]:
    context = f"the {ordinal} context"
    if move.name in KINDS:
        return [f"a context of kind {move.name} works"]
    if move.name == DELETION:
        return [f"{context} is deleted", f"{context} is gone"]
    if move.name == ERROR_INDICATION:
        return [f"an Error Indication for {context}", "it is sent", f"{context} is gone"]
    return [f"{context} works after {move.name}"]


def _play(world: World, moves: Sequence[Move], checks_between: bool = True) -> Failure | None:
    world.start_afresh()
    made: list[Move] = []
    done: list[str] = []
    to_make = list(legal(moves))
    for move, ordinal in to_make:
        made.append(move)
        own, others = world.role.rules_for(move.name)
        steps = _steps(move, ordinal)
        if checks_between or len(made) == len(to_make):
            steps.append(EVERY_CONTEXT)
        for step in steps:
            done.append(step)
            try:
                do(world, step)
            except Violation as violation:
                return Failure(made, others if step == EVERY_CONTEXT else own, violation, done, checks_between)
    return None


def shortened(failure: Failure, play: Callable[..., Failure | None]) -> Failure:
    """Leave out whole contexts, then single moves, then the checks between, as long as the same thing goes wrong."""

    def candidates(moves: list[Move]) -> Iterator[list[Move]]:
        for slot in sorted({move.slot for move in moves} - {moves[-1].slot}):
            yield [move for move in moves if move.slot != slot]
        if any(move.name not in KINDS for move in moves[:-1]):
            yield [move for move in moves[:-1] if move.name in KINDS] + moves[-1:]
        for index, move in enumerate(moves[:-1]):
            if move.name not in KINDS:
                yield moves[:index] + moves[index + 1 :]
        for index, move in enumerate(moves):
            if move.name in KINDS[1:]:
                yield [*moves[:index], move._replace(name=KINDS[0]), *moves[index + 1 :]]

    def is_alike(other: Failure | None) -> bool:
        return other is not None and (other.rule, other.violation.got) == (failure.rule, failure.violation.got)

    while shorter := next(filter(is_alike, map(play, candidates(failure.moves))), None):
        failure = shorter
    unchecked = play(failure.moves, checks_between=False)
    return unchecked if unchecked and is_alike(unchecked) else failure


@then(
    Phrase(
        "walk {number} over {kinds} leaves every tunnel as it should be",
        Group.STATES,
        Trait.ACTS | Trait.CHECKS | Trait.LONG,
        tags_of,
        sends=Trait.INVALID,
    )
)
def walk(world: World, number: str, kinds: str) -> None:
    """Runs a [walk](sweep.md#walks). If it fails, the tester shortens it and charges the rule of its last procedure."""

    def play_if_possible(moves: Sequence[Move], checks_between: bool = True) -> Failure | None:
        try:
            return _play(world, moves, checks_between)
        except Inconclusive:
            return None

    if SECONDARY in kinds and (problem := world.sessions.prerequisites.problem("secondary")):
        raise NotTested(f"no secondary context can be made, since {problem}")
    seed, known = f"{world.settings.walk_seed} {number} {kinds}", world.tester.shortest_walks
    earlier = known.get(seed)
    failure = _play(world, earlier.moves, earlier.checks_between) if isinstance(earlier, Failure) else None
    if failure is None:
        events, endings = _moves_of_role(world, read.number(number), with_siblings=SECONDARY in kinds)
        failure = _play(world, drawn(seed, kinds.split(", "), events, endings))
        if failure is None:
            return
        if world.has_lost_a_context():  # a node may end one at any moment, but not at the same move every time
            again = play_if_possible(failure.moves)
            if again is None or again.steps != failure.steps:
                raise Inconclusive("the node has ended a context of its own accord")
        world.setback = failure.violation
        world.port.lower.require_exclusive()  # the shortest walk is kept for the repeats
        failure = shortened(failure, play_if_possible)
        known[seed] = failure
    violation = failure.violation
    violation.charged_to = failure.rule
    *before, last = failure.steps
    violation.shortest = [f"{'And' if index else 'Given'} {step}" for index, step in enumerate(before)]
    violation.shortest.append(f"Then {last}")
    raise violation


def _moves_of_role(world: World, number: int, with_siblings: bool) -> tuple[list[str], list[str]]:
    """The events and the endings that this node and these settings allow."""
    role, moving = world.role, (Event.NEW_USER_ADDRESS, Event.NEW_PEER)
    events = [event for event in role.changes if world.settings.second_local or event not in moving]
    events = [event for event in events if not role.why_no_change(event)]
    events += [Event.MADE_ANEW, *([Event.SIBLING_MADE, Event.SIBLING_DELETED] if with_siblings else [])]
    # Only every other walk has Error Indications, or a node that ignores them would end all walks early.
    is_indicated = role.rules_for(ERROR_INDICATION)[0] and number % 2 == 0
    return [event.value for event in events], [DELETION, ERROR_INDICATION] if is_indicated else [DELETION]
