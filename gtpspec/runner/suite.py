"""The catalogue together with the steps that carry it out."""

from collections.abc import Iterable

from gtpspec import steps
from gtpspec.catalogue.load import load
from gtpspec.catalogue.model import Catalogue, Scenario
from gtpspec.engine.world import World
from gtpspec.errors import UsageError
from gtpspec.rules.monitor import RULES


def load_suite(own_folders: Iterable[str] = ()) -> Catalogue:
    """The catalogue, once every step is known to be defined and every sender rule to exist."""
    catalogue = load(own_folders)
    for scenario in catalogue.scenarios.values():
        for step in scenario.steps:
            if steps.find(step.text) is None:
                raise UsageError(
                    f"{scenario.file}:{scenario.line}: undefined step '{step.keyword} {step.text}'; see docs/steps.md"
                )
    coded = {rule.requirement for rule in RULES}
    for requirement in catalogue.requirements.values():
        if requirement.is_sender_rule and requirement.id not in coded:
            raise UsageError(f"{requirement.file}:{requirement.line}: no sender rule is coded for {requirement.id}")
    return catalogue


def execute(world: World, scenario: Scenario) -> None:
    """Run the steps without pytest, as repeats and the survey do."""
    for step in scenario.steps:
        found = steps.find(step.text)
        assert found is not None
        found[0].step(world, **found[1])
        world.steps_done += 1
