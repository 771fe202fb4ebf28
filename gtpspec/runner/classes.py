"""What a scenario would do to a live node, as its steps and its needs tell."""

from collections import Counter
from collections.abc import Iterable
from enum import StrEnum

from gtpspec.core.catalogue.model import Scenario
from gtpspec.runner.suite import traits_of
from gtpspec.steps import Trait

_DISRUPTIVE_NEEDS = {"restart", "hazards", "load", "exhaust-apn", "mobile"}


class ScenarioClass(StrEnum):
    """A safe run tries only the valid scenarios, and its guard still judges each of their packets."""

    VALID = "valid"
    INVALID = "invalid"  # a packet that no peer may send, or one about a tunnel that does not exist
    DISRUPTIVE = "disruptive"  # a restart, load, a known crash, or a subscriber who is not the tester's


def class_of(scenario: Scenario) -> ScenarioClass:
    traits, scope = traits_of(scenario), scenario.scope
    if traits & (Trait.DISRUPTS | Trait.STEPS_COUNTER) or not _DISRUPTIVE_NEEDS.isdisjoint(scope.needs):
        return ScenarioClass.DISRUPTIVE
    is_spoiled = Trait.EDITS | Trait.ALLOWS_REFUSAL in traits  # a change that the node may refuse
    is_invalid = Trait.INVALID in traits or is_spoiled or "invalid" in scope.marks or scenario.swept
    return ScenarioClass.INVALID if is_invalid else ScenarioClass.VALID


def tally(scenarios: Iterable[Scenario]) -> str:
    """Such as '3 valid, 1 invalid'."""
    counts = Counter(map(class_of, scenarios))
    return ", ".join(f"{counts[kind]} {kind}" for kind in ScenarioClass if counts[kind])
