"""Outlines whose rows come from a named source."""

import pytest

from gtpspec.core.catalogue.rows import Row
from gtpspec.core.reasons import Code
from gtpspec.errors import UsageError
from gtpspec.runner.suite import load_suite
from gtpspec.runner.sweep import with_rows
from gtpspec.steps import rows
from tests.simulated import run_reference

FEATURE = """Feature: Lab
  @lab/1-1 @shall
  Rule: Echo is answered
    Scenario Outline: <message>, number <number>
      Given an <message>
      When it is sent
      Then the node answers

      Examples: {name}
        | {header} |
"""


def echoes(role, count):
    if not count.isdigit():
        raise ValueError(f"'{count}' is no number")
    for number in range(int(count) if role == "ggsn" else 0):
        yield Row({"message": "Echo Request", "number": str(number % 20)}, ("since=9",) * (number == 2))


@pytest.fixture
def suite(tmp_path, monkeypatch):
    monkeypatch.setitem(rows.REGISTRY, "{count} echoes of the lab", echoes)

    def load(name="12 echoes of the lab", header="message | number"):
        (tmp_path / "lab.feature").write_text(FEATURE.format(name=name, header=header))
        return load_suite([str(tmp_path)])

    return load


def run(suite, *clauses, **more):
    result = run_reference(suite=suite, clauses=list(clauses), **more)
    requirement = next(requirement for requirement in result.requirements if requirement.id == "lab/1-1")
    return result, requirement, {s.slug: s.verdict for s in result.scenarios if s.requirement == "lab/1-1"}


def test_each_row_is_a_scenario_with_its_own_tags(suite):
    _, requirement, verdicts = run(suite("3 echoes of the lab"), "lab", quick=False, release=8)
    assert requirement.verdict == "pass"
    assert list(verdicts.values()) == ["pass", "pass", "not-applicable"]


def test_quick_leaves_the_rows_out_and_says_so(suite):
    result, requirement, verdicts = run(suite(), "lab")
    assert (requirement.verdict, requirement.code, verdicts) == ("not-tested", Code.QUICK, {})
    assert any("--quick" in note for note in result.notes)


def test_only_the_rows_at_hand_are_made(suite):
    catalogue = suite()

    def made(role, pattern):
        return [s.swept.cells["number"] for s in with_rows(catalogue, [role], [pattern]).scenarios.values() if s.swept]

    assert made("ggsn", "lab/1-1/echo-request-number-1") == made("ggsn", "1-1/echo-request-number-1") == ["1"]
    assert made("ggsn", "lab/*-number-1*") == ["1", "10", "11"]
    assert made("sgsn", "lab") == made("ggsn", "29.060/11.4-1") == []


@pytest.mark.parametrize(
    ("name", "header", "complaint"),
    [
        ("3 echos of the lab", "message | number", "no rows are known by the name '3 echos of the lab'"),
        ("few echoes of the lab", "message | number", "'few' is no number"),
        ("3 echoes of the lab", "message | count", "these rows have no column 'count'"),
        ("21 echoes of the lab", "message | number", "the scenario name 'Echo Request, number 0' is repeated"),
        ("", "message | number", "an Examples table needs a row"),
    ],
)
def test_a_mistake_is_named_with_its_line(suite, name, header, complaint):
    with pytest.raises(UsageError, match=f"lab.feature:9: {complaint}"):
        with_rows(suite(name, header), ["ggsn"], ["lab"])
