"""Rows of the sweep that share a message, and rows that crash the node. Each row here adds an IE."""

from collections import Counter

import pytest

from gtpspec.core.catalogue.rows import Row
from gtpspec.core.reasons import Code
from gtpspec.core.results import baseline, gate
from gtpspec.reports import baseline_file
from gtpspec.runner.suite import load_suite
from gtpspec.steps import rows
from tests.faults import kit
from tests.simulated import SimulatedNode, Simulation, run_reference

TYPES = range(226, 238)
FEATURE = """Feature: Lab
  @lab/1-1 @shall @ggsn
  Rule: Unknown IEs are skipped
    Scenario Outline: Create with <change>
      Given a Create PDP Context Request
      And it has the lab's <change>
      When it is sent
      Then the node answers

      Examples: the lab's IEs
        | change |
"""
STEPS = """from gtpspec.steps import do, phrase

@phrase("it has the lab's {changes}", arguments={"changes": ".+"})
def has(world, changes):
    for kind, value in map(str.split, changes.split("; ")):
        do(world, f'it also carries IE type {kind} with value "{value}"')
"""


def lab_rows(role):
    for kind in TYPES:
        yield from (Row({"change": f"{kind} 0{value}"}, like=str(kind), place=str(kind)) for value in range(4))


@pytest.fixture(scope="module")
def suite(tmp_path_factory):
    folder = tmp_path_factory.mktemp("lab")
    (folder / "lab.feature").write_text(FEATURE)
    (folder / "lab_steps.py").write_text(STEPS)
    with pytest.MonkeyPatch.context() as patch:
        patch.setitem(rows.REGISTRY, "the lab's IEs", lab_rows)
        yield load_suite([str(folder)])


def has(kind, value=None):
    return kit.control(16, has=kind, where=lambda got: value in (None, got.message.value(kind)[0]))


def run(suite, *tampers, **more):
    network = Simulation()
    result = run_reference(*tampers, network=network, suite=suite, clauses=["lab"], quick=False, **more)
    labels = [frame.comment for frame in network.frames if frame.outbound and frame.data[1] == 16]
    return result, [label for label in labels if label.startswith(("lab/", "restart"))]


def codes(result):
    return Counter(scenario.code for scenario in result.scenarios if scenario.is_swept)


def test_rows_at_different_places_share_a_message_and_say_so(suite):
    result, creates = run(suite)
    assert (codes(result), len(creates)) == ({Code.SHARED_MESSAGE: 48}, 4)
    row = next(scenario for scenario in result.scenarios if scenario.is_swept)
    assert row.frames and row.reason == "shared its message with 11 other rows"
    assert not any("shared" in note for note in result.notes)


def test_with_one_in_flight_each_row_goes_alone(suite):
    result, creates = run(suite, in_flight=1)
    assert (codes(result), len(creates)) == ({Code.PASSED: 48}, 48)


def test_only_the_row_that_fails_alone_is_accused(suite):
    result, creates = run(suite, kit.drops(has(230, 1)))
    assert [(f.scenario, len(f.changes)) for f in result.findings] == [("lab/1-1/create-with-230-01", 1)]
    assert codes(result) == {Code.SHARED_MESSAGE: 45, Code.PASSED: 2, Code.FAILED: 1}
    assert len(creates) < 20


def test_a_refusal_that_is_allowed_hides_no_other_change(suite):
    result, _ = run(suite, kit.drops(has(237, 1)), kit.refuses(has(226), 193))
    assert [finding.scenario for finding in result.findings] == ["lab/1-1/create-with-237-01"]


def test_a_crash_is_charged_to_its_row_after_three_deaths(suite):
    deaths = []
    result, _ = run(suite, kit.intercepts(has(230, 1), lambda node, *_: deaths.append(node.restart())))
    assert [(f.scenario, f.code) for f in result.findings] == [("lab/1-1/create-with-230-01", Code.CRASH)]
    assert [incident.scenario for incident in result.incidents] == ["lab/1-1/create-with-230-01"]
    assert len(deaths) == 3
    assert codes(result).keys() <= {Code.SHARED_MESSAGE, Code.PASSED, Code.CRASH}


def test_a_crash_of_two_changes_together_accuses_neither(suite):
    result, _ = run(suite, kit.crashes(lambda got: has(226, 0)(got) and has(237, 0)(got)))
    assert (result.findings, len(result.incidents), result.exit_status) == ([], 1, 3)
    assert any("--in-flight 1" in note for note in result.notes)


def test_after_two_crashes_their_like_are_spared_and_one_baseline_waives_all(suite, tmp_path):
    result, _ = run(suite, kit.crashes(has(230)))
    spared = [scenario for scenario in result.scenarios if scenario.code == Code.LIKE_A_CRASH]
    assert [finding.scenario[-6:] for finding in result.findings] == ["230-00", "230-01"]
    assert [(s.id[-6:], s.blocked_by[-6:]) for s in spared] == [("230-02", "230-00"), ("230-03", "230-00")]
    assert (result.exit_status, len(result.groups)) == (1, 1)
    (tmp_path / "known.toml").write_text(baseline_file.render(result))
    gate.conclude(result, baseline.read(tmp_path / "known.toml", suite.requirements))
    assert result.exit_status == 0


def test_a_message_that_is_fatal_whatever_its_change_is_given_up_and_taints_no_other(suite, monkeypatch):
    def two_messages(role):
        for base, value in (("fatal", "ff"), ("harmless", "00")):
            yield from (Row({"change": f"{kind} {value}"}, like=str(kind // 2), base=base) for kind in TYPES)

    monkeypatch.setitem(rows.REGISTRY, "the lab's IEs", two_messages)
    result, _ = run(suite, kit.crashes(lambda got: any(has(kind, 0xFF)(got) for kind in TYPES)), in_flight=1)
    assert codes(result) == {Code.CRASH: 3, Code.LIKE_A_CRASH: len(TYPES) - 3, Code.PASSED: len(TYPES)}


def test_a_message_that_is_fatal_as_it_is_accuses_none_of_its_changes():
    fault = kit.crashes(kit.control(2))
    result = run_reference(fault, clauses=["29.060/11.1-5/*echo-response-with*"], quick=False)
    assert [finding.scenario[-14:] for finding in result.findings] == ["with-no-change"]
    assert codes(result).keys() == {Code.CRASH, Code.LIKE_A_CRASH}


def test_crashes_on_other_ies_of_other_messages_are_other_groups():
    rows = ["29.060/11.1-4/*create*rat-type-7-spare", "29.060/11.1-4/*delete*with-no-ie-at-all"]
    faults = (
        kit.crashes(kit.control(16, has=151, where=lambda got: got.message.value(151) == b"\x07")),
        kit.crashes(kit.control(20, where=lambda got: not got.message.ies)),
    )
    result = run_reference(*faults, clauses=rows, quick=False)
    assert [(group.is_crash, len(group.findings)) for group in result.groups] == [(True, 1), (True, 1)]


@pytest.mark.parametrize(("is_one_place", "crashes"), [(True, 3), (False, 10)])
def test_rows_of_no_common_like_crash_the_node_only_so_often(suite, monkeypatch, is_one_place, crashes):
    values = [Row({"change": f"230 {value:02}"}, like=str(value), place="230" * is_one_place) for value in range(12)]
    monkeypatch.setitem(rows.REGISTRY, "the lab's IEs", lambda role: values)
    result, _ = run(suite, kit.crashes(has(230)))
    assert codes(result) == {Code.CRASH: crashes, Code.LIKE_A_CRASH: 12 - crashes}


def test_a_node_that_the_suite_cannot_restart_is_brought_down_once(suite):
    deaths = []
    node = SimulatedNode(kit.intercepts(has(230, 1), lambda node, *_: deaths.append(node.restart())))
    result = node.network.run_campaign(node.profile | {"clauses": ["lab"], "quick": False}, None, suite)
    assert (len(deaths), result.findings, result.exit_status) == (1, [], 3)
    assert codes(result)[Code.NODE_DOWN] == len(TYPES)
    assert "with IE 229, " in result.incidents[0].last_stimulus
