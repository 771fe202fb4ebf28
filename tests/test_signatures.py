"""How a baseline's lines are matched with a result's failures."""

import pytest

from gtpspec.core.results import baseline, gate
from gtpspec.core.results.baseline import Waiver
from gtpspec.core.results.model import Finding, RequirementResult, Result, ScenarioResult
from gtpspec.core.results.signatures import unmatched
from gtpspec.reports.diff import Diff, compare
from tests.faults import FAULTS
from tests.released.signatures import released_signatures

RULE = "lab/1-1"


def result_with(*signatures, verdict="fail", node=""):
    return Result(
        started="2026-01-01T00:00:00Z",
        requirements=[RequirementResult(RULE, "lab", "1", "shall", verdict)],
        scenarios=[ScenarioResult(f"{RULE}/case", RULE, verdict)],
        findings=[Finding(RULE, verdict, "", "", [signature], node=node) for signature in signatures],
    )


def gated(result, *failures):
    gate.conclude(result, [Waiver(RULE, "known", failures)])
    return result


def test_a_breach_is_the_same_failure_with_or_without_its_scenario():
    bare, named = "G-PDU: no Recovery", "case: G-PDU: no Recovery"
    for then, now in [(bare, named), (named, bare)]:
        assert gated(result_with(now), then).exit_status == 0
        assert compare(result_with(then), result_with(now)) == Diff([], [], [], [])


@pytest.mark.parametrize("now", ["case: Echo Response", "other: nothing", "case: nothing else"])
def test_another_failure_is_not_waived_and_is_a_regression(now):
    assert gated(result_with(now), "case: nothing").exit_status == 1
    assert [change.detail for change in compare(result_with("case: nothing"), result_with(now)).regressions] == [now]


def test_the_same_failure_of_another_node_is_a_regression():
    old, new = (result_with("G-PDU: too long", node=node) for node in ("192.0.2.2", "192.0.2.4"))
    assert [change.detail for change in compare(old, new).regressions] == ["192.0.2.4 G-PDU: too long"]


def test_only_the_line_whose_scenario_has_passed_is_out_of_date():
    result = result_with(verdict="pass")
    result.selection = [RULE]
    assert gated(result, "case: nothing", "unrun: nothing").exit_status == 1
    assert "'case: nothing' now passes" in result.gate[0]


def test_only_the_new_failure_is_called_different():
    result = result_with("G-PDU: too long")
    result.findings[0].signatures.append("G-PDU: too short")
    assert "than 'G-PDU: too short'" in gated(result, "G-PDU: too long").gate[0]


def test_a_released_baseline_that_lists_random_octets_opens_and_waives_the_rest(tmp_path):
    entry = f'[[waiver]]\nrequirement = "{RULE}"\nreason = "known"\nfailures = ["case: nothing", "random octets"]\n'
    (tmp_path / "b.toml").write_text(f"format = 1\n{entry}")
    result = result_with("case: nothing", "G-PDU: too short")
    gate.conclude(result, baseline.read(tmp_path / "b.toml", [RULE]))
    assert [finding.waived for finding in result.findings] == [True, False]


def test_pinned_signatures_belong_to_seeded_faults():
    assert released_signatures()
    assert released_signatures().keys() - {(fault.requirement, fault.name) for fault in FAULTS} == set()


def test_a_wrong_message_is_one_failure_whichever_check_of_the_scenario_meets_it():
    near, far = ["one-octet: only Error Indication"], ["one-octet: Error Indication"]
    assert unmatched(near, far) == unmatched(far, near) == []
    assert unmatched(near, ["two-octets: Error Indication", "one-octet: nothing"]) == near
