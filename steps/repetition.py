"""Takes one session through a procedure again and again. A node that leaks something each time runs out of it."""

from collections.abc import Iterator
from typing import NamedTuple

from pytest_bdd import then

from gtpspec.core.catalogue.rows import Row
from gtpspec.roles.world import World
from gtpspec.steps.phrasebook import do
from gtpspec.steps.rows import rows
from gtpspec.steps.states import as_variant
from gtpspec.steps.vocabulary import Group, Phrase, Trait

ROUNDS = 20  # more than a mobile has bearers, which is how tables for one session tend to be sized


class Procedure(NamedTuple):
    """One that leaves its session able to go through it again."""

    roles: tuple[str, ...]
    tags: tuple[str, ...]
    steps: tuple[str, ...]


_CARRIED_OUT = ("it is sent", "the node accepts it")
_PROCEDURES = {
    "a new TEID": Procedure(
        ("ggsn", "pgw", "sgw", "upf"), ("interface=s5,n3,n9",), ("the context works after a new TEID",)
    ),
    "a sibling made and deleted": Procedure(
        ("ggsn", "pgw", "sgw"), ("needs=secondary",), ("the context works after a sibling deleted",)
    ),
    "idle mode": Procedure(
        ("sgw",), (), ("a Release Access Bearers Request", *_CARRIED_OUT, "a Modify Bearer Request", *_CARRIED_OUT)
    ),
    "forwarding that is never deleted": Procedure(
        ("sgw",),
        ("needs=indirect-forwarding",),
        ("a Create Indirect Data Forwarding Tunnel Request", "it is sent", "the node answers"),
    ),
}


@rows("each procedure that can be repeated")
def procedure_rows(role: str) -> Iterator[Row]:
    for name, procedure in _PROCEDURES.items():
        if role in procedure.roles:
            yield Row({"procedure": name}, procedure.tags)


@then(
    Phrase(
        "the context goes through {procedure} again and again",
        Group.STATES,
        Trait.ACTS | Trait.CHECKS,
        arguments={"procedure": "|".join(_PROCEDURES)},
    )
)
def again_and_again(world: World, procedure: str) -> None:
    """Repeats the procedure twenty times. A failure of the first is left to that procedure's own rule."""
    with as_variant(f"after {procedure}", is_variant=True):
        _go_through(world, procedure)
    for _ in range(ROUNDS - 1):
        _go_through(world, procedure)


def _go_through(world: World, procedure: str) -> None:
    for step in _PROCEDURES[procedure].steps:
        do(world, step)
