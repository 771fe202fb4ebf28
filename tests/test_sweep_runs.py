"""A part of the built-in sweep in each way of running: on a distant node, in workers and under pytest."""

from collections import Counter

import pytest

from gtpspec.core.reasons import Code
from gtpspec.protocols.gtpv1c.tables import CODINGS
from gtpspec.reports import allure, diff, html
from tests.faults import kit
from tests.faults.matrix import TWENTY
from tests.released.outside import under_pytest
from tests.simulated import Path, Simulation, run_reference
from tests.support import gtpspec, served, stored

RULE = "29.060/11.1.13-1"
ROWS = f"{RULE}/*-with-a-wrong-size-*-cut-short"
CULPRIT = f"{RULE}/create-pdp-context-request-with-a-wrong-size-ms-time-zone-cut-short"
is_culprit = kit.control(16, where=lambda got: len(got.message.value(153) or b"") == 1)
drops_short_ies = kit.drops(
    kit.control(16, 18, where=lambda got: any(len(ie.value) < CODINGS[ie.type].least for ie in got.message.ies))
)


def run(*tampers, **more):
    network = Simulation(Path(delay=0.025))
    return run_reference(*tampers, network=network, **{"clauses": [ROWS], "quick": False} | more)


def verdicts(result):
    return Counter(scenario.verdict for scenario in result.scenarios if scenario.is_swept)


def test_a_distant_node_with_few_subscribers_and_a_rate_passes_mostly_in_shared_messages():
    result = run(rate=200, **TWENTY)
    shared = sum(scenario.code == Code.SHARED_MESSAGE for scenario in result.scenarios)
    assert verdicts(result).keys() == {"pass"} and shared > 0.8 * verdicts(result).total()


@pytest.mark.parametrize("delay", [0, 0.1])
def test_a_crash_among_overlapping_messages_costs_no_other_row_its_verdict(delay):
    result = run(kit.also(is_culprit, lambda node, _: node.simulation.later(delay, node.restart)))
    assert [(finding.scenario, finding.code) for finding in result.findings] == [(CULPRIT, Code.CRASH)]
    assert verdicts(result).keys() == {"pass", "fail"}


def test_rows_that_show_one_defect_are_one_group_and_few_are_shown_in_full():
    result = run(drops_short_ies)
    assert len(result.findings) > 10 and len(result.groups) == 1
    assert html.render(result, {}).count('<details class="finding"') == 3
    assert sum(name.endswith("result.json") for name, _ in allure.files(result, {})) < len(result.findings) + 5
    changes = diff.compare(result, run(drops_short_ies, clauses=[RULE], quick=True))
    assert changes.fixes == []


@pytest.mark.slow
def test_workers_share_messages_and_leave_a_failing_row_to_the_controller(tmp_path):
    with served(kit.drops(is_culprit)) as node:
        gtpspec("run", *node.flags, "--workers", 2, ROWS, cwd=tmp_path, sweep=True)
    result = stored(tmp_path / "gtpspec-out")
    assert [finding["scenario"] for finding in result["findings"]] == [CULPRIT]
    shared = [scenario for scenario in result["scenarios"] if scenario["code"] == Code.SHARED_MESSAGE]
    assert len(shared) > 20 and all(scenario["frames"] for scenario in shared)


@pytest.mark.slow
def test_under_pytest_each_row_is_an_item(tmp_path):
    done = under_pytest("-v", f"--clause={RULE}/delete-*-with-a-wrong-size-*-cut-short", cwd=tmp_path, sweep=True)
    rows = [scenario for scenario in stored(tmp_path / "gtpspec-out")["scenarios"] if scenario["is_swept"]]
    assert any(row["code"] == Code.SHARED_MESSAGE for row in rows)
    assert done.stdout.count("-cut-short PASSED") == len(rows)


@pytest.mark.slow
def test_a_row_is_listed_and_explained(tmp_path):
    assert CULPRIT in gtpspec("list", "--rows", "--role", "ggsn", RULE, cwd=tmp_path).stdout.split()
    assert 'the change "MS Time Zone: cut short"' in gtpspec("explain", CULPRIT, cwd=tmp_path).stdout
