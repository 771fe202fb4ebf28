"""Steps that judge the races that `races` has run."""

from contextlib import suppress

from pytest_bdd import then

from gtpspec.core.exceptions import NotTested, StepError, Violation
from gtpspec.core.exchange import Exchange
from gtpspec.protocols.gtp.message import as_gtp
from gtpspec.roles.world import World
from gtpspec.steps.vocabulary import Group, Phrase, Trait
from gtpspec.tester.port import violation
from gtpspec.tester.race import RaceRecord


@then(Phrase("the deletion has won", Group.SIGNALLING, Trait.CHECKS))
def deletion_has_won(world: World) -> None:
    """In each race, the node accepts the Delete while its own request is outstanding.

    The later response does not undo it.
    """
    for record in _records(world):
        with world.looking_at(record):
            deletion, expected = record.crossing, "an acceptance while its own request is outstanding"
            if deletion is None:
                raise StepError("nothing was deleted in this race")
            if not record.was_crossing_answered:
                raise Violation(expected, "nothing", deletion.description, deletion.frames(), absent=True)
            if not (response := deletion.responses[0]).message.accepted:
                raise violation(deletion, response, expected, response.message.summary())
            with suppress(NotTested):
                world.role.check_gone(record.contexts[0])


@then(Phrase("the surplus answer has been discarded", Group.SIGNALLING, Trait.CHECKS, sends=Trait.INVALID))
def surplus_is_discarded(world: World) -> None:
    """In each race, the node neither replies to a late or second response nor passes it on."""
    for record in _records(world):
        with world.looking_at(record):
            answer, origin = record.answer, record.origin
            if answer is None:
                continue
            if answer.message.response_type:  # a triggered request, which does get its response again
                _check_one_response(world, answer)
                continue
            for reply in answer.replies:
                if reply.message.seq == answer.message.seq and reply.protocol is answer.plane:
                    raise violation(answer, reply, "no reply", reply.message.summary())
            if origin and origin.message.response_type:
                _check_one_response(world, origin)


def _check_one_response(world: World, request: Exchange) -> None:
    expected = f"one {request.message.response_name}"
    for later in request.responses[1:]:
        if as_gtp(request.responses[0].message).difference(later.message):
            raise world.blame(later, expected, f"a second, with {later.message.summary()}")
    if len(request.responses) > len(request.sent) and world.port.rtt.is_clean:
        raise world.blame(request.responses[-1], expected, "the same again")


def _records(world: World) -> list[RaceRecord]:
    if not world.races:
        raise StepError("no race has been run")
    return world.races
