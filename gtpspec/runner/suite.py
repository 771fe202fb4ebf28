"""The catalogue together with the steps that carry it out."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import cache, partial, reduce
from operator import or_
from pathlib import Path
from types import ModuleType

from gtpspec.core.catalogue import tags
from gtpspec.core.catalogue.load import BUILT_IN, load
from gtpspec.core.catalogue.model import Catalogue, Scenario
from gtpspec.core.exceptions import StepError, Violation
from gtpspec.errors import UsageError
from gtpspec.protocols.registry import PROTOCOLS
from gtpspec.roles.world import World
from gtpspec.steps import Trait, own, rows, validation
from gtpspec.steps.phrasebook import Phrasebook, Visible, refuse_clashes

_BUILT_IN = BUILT_IN.resolve()
_PHRASEBOOKS: dict[Path, Phrasebook] = {}  # the one that each feature file was last loaded with


def load_suite(folders: Iterable[str] = (), visible: Visible | None = None) -> Catalogue:
    """The catalogue, once every step is known to be defined and every sender rule to exist."""
    folders = list(folders)
    catalogue, definitions, spare = load(folders), own.load(folders), cache(partial(own.load_spare, folders))
    refuse_clashes(definitions)
    files = dict.fromkeys(r.file for r in catalogue.requirements.values() if r.scenarios or r.outlines)
    phrasebooks = {file: Phrasebook.of_feature(file, definitions, visible, spare) for file in files}
    for scenario in catalogue.scenarios.values():
        validation.check(scenario, phrasebooks[scenario.file], with_names=not is_built_in(scenario.file))
    for outline in (outline for requirement in catalogue.requirements.values() for outline in requirement.outlines):
        try:
            rows.source_named(outline.title)  # sweep.py makes the rows, once a run needs them
        except ValueError as error:
            raise UsageError(f"{outline.place}: {error}") from None
    _PHRASEBOOKS.update(phrasebooks)  # only now, so that a refused suite leaves nothing behind
    for requirement in catalogue.requirements.values():
        if requirement.is_sender_rule and requirement.id not in PROTOCOLS.coded_requirements():
            raise UsageError(f"{requirement.file}:{requirement.line}: no sender rule is coded for {requirement.id}")
        requirement.scenarios = list(map(with_implied_tags, requirement.scenarios))
    return Catalogue(catalogue.requirements.values())


def validate(row: Scenario) -> None:
    validation.check(row, _PHRASEBOOKS[row.file], with_names=not is_built_in(row.file))


def with_implied_tags(scenario: Scenario) -> Scenario:
    """A table of states then needs no tags of its own for each row."""
    implied = dict.fromkeys(tag for step in scenario.steps for tag in _PHRASEBOOKS[scenario.file].implied_tags(step))
    if not implied:
        return scenario
    scope = tags.narrowed(scenario.scope, tuple(implied))
    return replace(scenario, scope=replace(scope, since=max(scope.since, scenario.scope.since)))


def is_built_in(file: Path) -> bool:
    return file.is_relative_to(_BUILT_IN)


def _traits_by_step(scenario: Scenario) -> list[Trait]:
    return list(map(_PHRASEBOOKS[scenario.file].traits, scenario.steps))


def traits_of(scenario: Scenario) -> Trait:
    """The traits of all its steps together."""
    return reduce(or_, _traits_by_step(scenario))


def has_other_checks(scenario: Scenario) -> bool:
    """Whether it can fail a node without a context to look at."""
    return any(Trait.CHECKS in traits and Trait.NEEDS_BYSTANDER not in traits for traits in _traits_by_step(scenario))


def may_accuse(scenario: Scenario, position: int, violation: Violation) -> bool:
    """Whether a violation at this step is a finding, and not a failure to set the scenario up.

    A check under When names the answer that the Then goes on to look at. The node may be free to give another, but
    not to leave the last stimulus, which is the one under test, without any.
    """
    kind = scenario.steps[position].kind
    if kind != "when" or not violation.absent:
        return kind == "then"
    this, *later = _traits_by_step(scenario)[position:]
    return Trait.CHECKS in this and not any(Trait.ACTS in traits for traits in later)


def capabilities_read_by(scenario: Scenario) -> set[str]:
    """Those that change what its steps do, though the scenario does not need them."""
    return {name for step in scenario.steps for name in _PHRASEBOOKS[scenario.file].capabilities_read(step)}


def needs_pytest(scenario: Scenario) -> bool:
    """Whether a step takes a fixture other than `world`, or is defined only in a conftest.py."""
    return any(map(_PHRASEBOOKS[scenario.file].needs_pytest, scenario.steps))


def step_definitions(scenario: Scenario) -> ModuleType:
    """A new module with pytest-bdd's fixtures for all the steps in the scenario's file."""
    return _PHRASEBOOKS[scenario.file].as_module()


@contextmanager
def carrying_out(world: World, scenario: Scenario) -> Iterator[None]:
    """Round the steps of one attempt, whoever calls them."""
    try:
        with _PHRASEBOOKS[scenario.file].in_use():
            yield
    except StepError as error:
        step = scenario.steps[min(world.steps_done, len(scenario.steps) - 1)]
        raise UsageError(f"{scenario.place_of(step)}: {error}") from error


def execute(world: World, scenario: Scenario) -> None:
    """Call the definitions of its steps directly, without pytest."""
    with carrying_out(world, scenario):
        for step in scenario.steps:
            _PHRASEBOOKS[scenario.file].run(world, step.text, step.kind)
            world.finish_step()
