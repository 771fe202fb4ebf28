"""The catalogue together with the steps that carry it out."""

from collections.abc import Iterable
from dataclasses import replace
from functools import lru_cache, reduce
from operator import or_
from pathlib import Path

from gtpspec.config.settings import EPC_ROLES, USUAL_VERSION
from gtpspec.core.catalogue import tags
from gtpspec.core.catalogue.load import BUILT_IN, load
from gtpspec.core.catalogue.model import Catalogue, Scenario, Step
from gtpspec.core.stops import StepError, Violation
from gtpspec.errors import UsageError
from gtpspec.protocols.gtp.dialect import Dialect
from gtpspec.protocols.registry import CODED_REQUIREMENTS, DIALECTS
from gtpspec.roles.world import World
from gtpspec.steps import Trait, names, own, vocabulary, walks
from gtpspec.steps.phrasebook import Phrasebook
from gtpspec.steps.vocabulary import Parsed

_BUILT_IN = BUILT_IN.resolve()
_PHRASEBOOKS: dict[Path, Phrasebook] = {}  # the one that each feature file was last loaded with


def load_suite(own_folders: Iterable[str] = ()) -> Catalogue:
    """The catalogue, once every step is known to be defined and every sender rule to exist."""
    folders = list(own_folders)
    catalogue = load(folders)
    phrasebook = Phrasebook(own.load(folders))
    built_in = [step.text for s in catalogue.scenarios.values() if is_built_in(s.file) for step in s.steps]
    vocabulary.recall([*built_in, *walks.possible_steps()])
    for scenario in catalogue.scenarios.values():
        _check_steps(scenario, phrasebook)
    for requirement in catalogue.requirements.values():
        if requirement.is_sender_rule and requirement.id not in CODED_REQUIREMENTS:
            raise UsageError(f"{requirement.file}:{requirement.line}: no sender rule is coded for {requirement.id}")
        requirement.scenarios = [_with_implied_tags(scenario, phrasebook) for scenario in requirement.scenarios]
    _PHRASEBOOKS.update({scenario.file: phrasebook for scenario in catalogue.scenarios.values()})
    return Catalogue(catalogue.requirements.values())


def _with_implied_tags(scenario: Scenario, phrasebook: Phrasebook) -> Scenario:
    """A table of states then needs no tags of its own for each row."""
    implied = dict.fromkeys(tag for step in scenario.steps for tag in phrasebook.implied_tags(step.text))
    if not implied:
        return scenario
    scope = tags.narrowed(scenario.scope, tuple(implied))
    return replace(scenario, scope=replace(scope, since=max(scope.since, scenario.scope.since)))


def _check_steps(scenario: Scenario, phrasebook: Phrasebook) -> None:
    has_own_steps, is_ours = False, is_built_in(scenario.file)
    for step in scenario.steps:
        found = phrasebook.find(step.text)
        if found is None:
            wrong = names.misspelling(step.text, _dialects(scenario))
            where, hint = scenario.place_of(step, wrong.name if wrong else ""), wrong and wrong.complaint()
            raise UsageError(f"{where}: undefined step '{step.keyword} {step.text}'; {hint or 'see docs/steps.md'}")
        has_own_steps = has_own_steps or bool(found[0].origin)  # one of those may change the version
        # A name may be another version's. The built-in features are spared the time that this takes.
        if not has_own_steps and not is_ours:
            _check_names(scenario, step, {key: text for key, text in found[1].items() if f"{{{key}}}" in found[0].text})
    if not any(step.kind == "then" and Trait.CHECKS in _traits(step, phrasebook) for step in scenario.steps):
        place = f"{scenario.file}:{scenario.line}"
        raise UsageError(f"{place}: no step under Then checks anything, so the scenario could never fail")


@lru_cache(maxsize=8)
def is_built_in(file: Path) -> bool:
    return file.is_relative_to(_BUILT_IN)


def _dialects(scenario: Scenario) -> list[Dialect]:
    """Those that the scenario may come to speak."""
    versions = {scenario.scope.version}
    if scenario.scope.version == USUAL_VERSION and not scenario.scope.roles.isdisjoint(EPC_ROLES):
        versions.add(2)
    for step in scenario.steps:  # a step that names a plane changes to its version
        if plane := (vocabulary.find(step.text) or (None, {}))[1].get("plane"):
            versions.add(next(version for version, dialect in DIALECTS.items() if dialect.plane_named(plane)))
    return [DIALECTS[version] for version in sorted(versions)]


def _check_names(scenario: Scenario, step: Step, parsed: Parsed) -> None:
    dialects = _dialects(scenario)
    for wrong in names.wrong_names(parsed, dialects):
        owner = " or ".join(dialect.name for dialect in dialects)
        raise UsageError(f"{scenario.place_of(step, wrong.name)}: {wrong.complaint(owner)}")


def _traits(step: Step, phrasebook: Phrasebook) -> Trait:
    return phrasebook.traits(step.text, undeclared=Trait.CHECKS if step.kind == "then" else Trait.ACTS)


@lru_cache(maxsize=64)  # each attempt asks several times
def _traits_by_step(scenario: Scenario) -> tuple[Trait, ...]:
    return tuple(_traits(step, _PHRASEBOOKS[scenario.file]) for step in scenario.steps)


@lru_cache(maxsize=64)
def traits_of(scenario: Scenario) -> Trait:
    """The traits of all its steps together."""
    return reduce(or_, _traits_by_step(scenario))


@lru_cache(maxsize=64)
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


def run_step(world: World, scenario: Scenario, text: str) -> None:
    try:
        _PHRASEBOOKS[scenario.file].run(world, text)
    except StepError as error:
        step = scenario.steps[min(world.steps_done, len(scenario.steps) - 1)]
        raise UsageError(f"{scenario.place_of(step)}: {error}") from None
    world.finish_step()


def execute(world: World, scenario: Scenario) -> None:
    """Run the steps without pytest, as repeats and the survey do."""
    for step in scenario.steps:
        run_step(world, scenario, step.text)
