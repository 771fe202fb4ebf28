import pytest

from gtpspec import steps
from gtpspec.config.roles import ROLES
from gtpspec.core.catalogue.model import selects
from gtpspec.errors import UsageError
from gtpspec.protocols.registry import PROTOCOLS
from gtpspec.runner.suite import load_suite
from gtpspec.runner.sweep import with_rows
from tests.faults.matrix import catalogue, unseeded

SCENARIO = "Scenario: One\nGiven an Echo Request\nWhen it is sent\nThen the node answers\n"


@pytest.mark.parametrize(
    ("text", "problem"),
    [
        (f"@shall\nRule: R\n{SCENARIO}", "exactly one ID"),
        (f"@lab/1-1\nRule: R\n{SCENARIO}", "needs a level"),
        (f"@29.060/6-1 @shall\nRule: R\n{SCENARIO}", "already used"),
        (f"@lab/1-1 @shall\nRule: R\n{SCENARIO}{SCENARIO}", "'One' is repeated"),
        (f"@lab/1-1 @shall\nRule: R\n{SCENARIO}Examples:\n|a|\n|1|\n|2|\n", "'One' is repeated"),
        (f"@lab/1-1 @shall\nRule: R\n{SCENARIO}And the moon is full\n", "undefined step 'And the moon is full'"),
        (f"@lab/1-1 @shall @ggns\nRule: R\n{SCENARIO}", "did you mean @ggsn"),
        (f"@lab/1-1 @shall @needs=pnig\nRule: R\n{SCENARIO}", "'ping'"),
        ("@lab/1-1 @shall\nRule: R\n", "has no scenario"),
        ("@lab/1-1 @shall @untested\nRule: R\n", "gives the reason"),
        ("@lab/1-1 @shall @sender\nRule: R\n", "no sender rule is coded"),
        ("@lab/1-1 @shall\nRule: R\nScenario: One\nGiven an Echo Request\n", "needs a Then"),
        (SCENARIO, "under a Rule"),
        ("Feature: again\n@x\n", "mine.feature"),
    ],
)
def test_collection_fails_on(tmp_path, text, problem):
    (tmp_path / "mine.feature").write_text(f"Feature: Mine\n{text}")
    with pytest.raises(UsageError, match=problem):
        load_suite([str(tmp_path)])


@pytest.mark.parametrize(
    ("pattern", "chosen"),
    [("29.060", True), ("29.060/11", True), ("29.060/11.1", True), ("29.060/11.1.1", False), ("29.06", False),
     ("29", False), ("29.060/11.1.10", True), ("29.060/11.1.10-1", True), ("29.060/11.1.10-", False)],
)  # fmt: skip
def test_a_clause_selects_at_any_depth_but_only_whole_numbers(pattern, chosen):
    assert selects(pattern, "29.060/11.1.10-1") == chosen


def test_every_coded_rule_serves_a_requirement():
    assert catalogue().requirements.keys() >= PROTOCOLS.coded_requirements()


def test_every_testable_requirement_has_a_seeded_fault():
    assert unseeded() == []


def test_every_phrase_is_used_and_no_step_matches_two():
    scenarios = with_rows(catalogue(), list(ROLES)).scenarios.values()
    texts = {step.text for scenario in scenarios for step in scenario.steps}
    texts.add("2 seconds pass")  # for users' features; ours wait on events
    matches = {text: [phrase.text for phrase in steps.PHRASES if phrase.pattern.fullmatch(text)] for text in texts}
    assert {text: found for text, found in matches.items() if len(found) != 1} == {}
    assert {found[0] for found in matches.values()} == {phrase.text for phrase in steps.PHRASES}
    assert {text: [steps.find(text).phrase.text] for text in texts} == matches
