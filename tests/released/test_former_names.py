"""A renamed scenario or a reworded message still matches what was stored under its former name."""

import re
from types import SimpleNamespace

import pytest

from gtpspec.core.results import former_names, gate
from gtpspec.core.results.baseline import Waiver
from gtpspec.core.results.causes import NOT_SET_UP
from gtpspec.core.results.diff import Diff, compare
from gtpspec.core.results.model import Finding, RequirementResult, Result, ScenarioResult
from tests.faults import FAULTS
from tests.faults.matrix import lost_signatures
from tests.released.signatures import released_signatures

RULE = "lab/1-1"


@pytest.fixture
def renamed(monkeypatch):
    monkeypatch.setattr(former_names, "SCENARIOS", {RULE: {"old": "new"}, "lab/1-2": {"elsewhere": "new"}})
    wordings = {"nothing": "no reply", "no {ie}": "no {ie} (IE)", "T-PDU": "G-PDU"}
    monkeypatch.setattr(former_names, "WORDINGS", wordings)


def result_with(*signatures, verdict="fail", node=""):
    return Result(
        started="2026-01-01T00:00:00Z",
        requirements=[RequirementResult(RULE, "lab", "1", "shall", verdict)],
        scenarios=[ScenarioResult(f"{RULE}/new", RULE, verdict)],
        findings=[Finding(RULE, verdict, "", "", [signature], node=node) for signature in signatures],
    )


def gated(result, *failures):
    gate.conclude(result, [Waiver(RULE, "known", failures)])
    return result


@pytest.mark.parametrize(
    ("then", "now"),
    [
        ("old: Echo Response", "new: Echo Response"),
        ("new: nothing", "new: no reply"),
        ("old: nothing", "new: no reply"),
        ("old: nothing", "new: nothing"),  # a wording may stay in use for other failures
        ("T-PDU: no Recovery", "G-PDU: no Recovery (IE)"),
        ("old: T-PDU: no Recovery", "new: G-PDU: no Recovery (IE)"),
        ("new: no Recovery (IE)", "new: no Recovery (IE)"),  # today's wording also fits the former pattern
    ],
)
def test_the_same_failure_is_waived_and_is_no_change(renamed, then, now):
    result = gated(result_with(now), then)
    assert (result.exit_status, result.gate, result.findings[0].waived) == (0, [], True)
    assert compare(result_with(then), result_with(now)) == Diff([], [], [], [])
    assert compare(result_with(now), result_with(then)) == Diff([], [], [], [])


@pytest.mark.parametrize(
    ("then", "now"),
    [
        ("old: nothing", "new: Echo Response"),
        ("old: nothing", "other: no reply"),
        ("elsewhere: nothing", "new: nothing"),
        ("new: nothing else", "new: no reply else"),
        ("new: no Recovery", "new: no Cause (IE)"),
    ],
)
def test_another_failure_is_not_waived_and_is_a_regression(renamed, then, now):
    assert gated(result_with(now), then).exit_status == 1
    assert [change.detail for change in compare(result_with(then), result_with(now)).regressions] == [now]


def test_the_same_failure_of_another_node_is_a_regression(renamed):
    old, new = result_with("T-PDU: nothing", node="192.0.2.2"), result_with("G-PDU: no reply", node="192.0.2.4")
    assert [change.detail for change in compare(old, new).regressions] == ["192.0.2.4 G-PDU: no reply"]


@pytest.mark.parametrize(
    ("reason", "is_waived"), [(f"{NOT_SET_UP}: expected a reply, got nothing", True), ("check --apn", False)]
)
def test_a_renamed_scenario_that_stays_inconclusive_is_waived_with_its_cause(renamed, reason, is_waived):
    result = result_with(verdict="inconclusive")
    result.scenarios[0].reason = reason
    result.findings.append(Finding("lab/1-2", "fail", expected="a reply", got="nothing", signatures=["new: nothing"]))
    waivers = [Waiver(RULE, "known", ("old: inconclusive",)), Waiver("lab/1-2", "known", ("elsewhere: nothing",))]
    gate.conclude(result, waivers)
    assert (result.findings[0].waived, result.scenarios[0].waived) == (True, is_waived)


def test_a_renamed_scenario_that_passes_is_named_as_the_baseline_has_it(renamed):
    result = result_with(verdict="pass")
    result.selection = [RULE]
    assert gated(result, "old: nothing", "unrun: nothing").exit_status == 1
    assert "'old: nothing' now passes" in result.gate[0]


def test_only_the_new_failure_is_called_different(renamed):
    result = result_with("G-PDU: no reply")
    result.findings[0].signatures.append("G-PDU: too short")
    assert "than 'G-PDU: too short'" in gated(result, "T-PDU: nothing").gate[0]


def test_each_wording_is_one_part_and_fills_its_placeholders():
    for former, present in former_names.WORDINGS.items():
        assert former_names.SEPARATOR not in former
        assert set(re.findall(r"\{.*?\}", present)) <= set(re.findall(r"\{\w+\}", former))


def test_pinned_signatures_belong_to_seeded_faults():
    assert released_signatures()
    assert released_signatures().keys() - {(fault.requirement, fault.name) for fault in FAULTS} == set()


def test_the_matrix_misses_a_released_signature_until_its_new_wording_is_entered(monkeypatch):
    monkeypatch.setattr("tests.faults.matrix.released_signatures", lambda: {(RULE, "is mute"): ["new: silence"]})
    fault, result = SimpleNamespace(requirement=RULE, name="is mute"), result_with("new: no reply")
    assert lost_signatures(fault, result) == ("new: silence",)
    monkeypatch.setitem(former_names.WORDINGS, "silence", "no reply")
    assert lost_signatures(fault, result) == ()
