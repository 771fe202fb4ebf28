"""Refuses a scenario whose steps are wrong, before any packet is sent."""

from gtpspec.config.roles import ROLES
from gtpspec.core.catalogue.model import Scenario, Step
from gtpspec.errors import UsageError
from gtpspec.protocols.gtp.version import GtpVersion
from gtpspec.protocols.registry import PLANES, version_of
from gtpspec.steps import names
from gtpspec.steps.phrasebook import Phrasebook, find
from gtpspec.steps.vocabulary import Trait


def check(scenario: Scenario, phrasebook: Phrasebook, with_names: bool) -> None:
    if with_names:
        _check_names(scenario, phrasebook)
    for step in scenario.steps:
        if phrasebook.find(step.text, step.kind) is None and not phrasebook.defers_to_pytest:
            raise _undefined(scenario, step)
    if not any(step.kind == "then" and Trait.CHECKS in phrasebook.traits(step) for step in scenario.steps):
        place = f"{scenario.file}:{scenario.line}"
        raise UsageError(f"{place}: no step under Then checks anything, so the scenario could never fail")


def _undefined(scenario: Scenario, step: Step) -> UsageError:
    wrong = names.misspelling(step.text, _versions(scenario))
    place = scenario.place_of(step, wrong.name if wrong else "")
    hint = wrong.complaint() if wrong else "see docs/steps.md"
    return UsageError(f"{place}: undefined step '{step.keyword} {step.text}'; {hint}")


def _check_names(scenario: Scenario, phrasebook: Phrasebook) -> None:
    """The name of a message, an IE or a cause may be that of another GTP version."""
    versions = _versions(scenario)
    for step in scenario.steps:
        found = phrasebook.find(step.text, step.kind)
        if found is None or not found.is_built_in:
            return  # a user's step may change the version
        named = {name: text for name, text in found.arguments.items() if f"{{{name}}}" in found.phrase.text}
        for wrong in names.wrong_names(named, versions):
            owner = " or ".join(gtp.name for gtp in versions)
            raise UsageError(f"{scenario.place_of(step, wrong.name)}: {wrong.complaint(owner)}")


def _versions(scenario: Scenario) -> list[GtpVersion]:
    """Those that the scenario may come to speak."""
    scope = scenario.scope
    protocols = {scope.protocol} if scope.protocol else {"GTP-C", *(ROLES[role].protocols[0] for role in scope.roles)}
    for step in scenario.steps:  # a step that names a plane changes to its version
        found = find(step.text)
        if found and (plane := found.arguments.get("plane")):
            protocols.add(plane)
    return sorted({version_of(name) for name in protocols if name in PLANES}, key=lambda gtp: gtp.version)
