"""The races: whether they name what brings a node down, and what they cost on a node whose timer is unknown."""

import random

import pytest

from gtpspec.tester import node_timer
from tests.faults import kit, races
from tests.faults.gtpv2.kit import v2
from tests.simulated import BAD, SimulatedNode, Simulation, run_change, run_reference

TIMEOUTS = "29.274/7.6-14"
SOME_TIMEOUTS = f"{TIMEOUTS}/*-session-request-is-*"
T3, N3 = 3, 5  # of a `SimulatedNode`


def rows_of(result, requirement):
    return [row for row in result.scenarios if row.requirement == requirement and row.code != "deselected"]


def seconds_of(node):
    return node.network.frames[-1].time - node.network.frames[0].time


@pytest.mark.slow
@pytest.mark.parametrize("role", races.ROLES)
def test_a_node_that_dies_on_a_race_has_that_race_named(role):
    for race in random.Random(1).sample(races.deadly_races(role), 2):
        result = run_change(races.generated(role, race))
        assert any(race.name in finding.sent for finding in result.findings), race.name


def test_one_wait_serves_all_rows_and_needs_no_setting():
    node = SimulatedNode(role="sgw")
    result = node.run(SOME_TIMEOUTS, quick=False, second_local=f"{node.prefix}.3")
    assert {row.verdict for row in rows_of(result, TIMEOUTS)} == {"pass"}
    assert T3 * N3 < seconds_of(node) < 2 * T3 * N3


def test_a_node_that_never_retransmits_is_waited_for_once():
    node = SimulatedNode(kit.sets(t3=1000), role="sgw")
    result = node.run(SOME_TIMEOUTS, quick=False, second_local=f"{node.prefix}.3")
    assert all(row.verdict == "not-tested" and "--t3" in row.reason for row in rows_of(result, TIMEOUTS))
    assert seconds_of(node) < 2 * node_timer.LONGEST_T3


def test_a_procedure_that_the_node_lacks_leaves_the_others_their_pass():
    result = run_reference(kit.drops(v2(64)), role="sgw", quick=False, clauses=[f"{TIMEOUTS}/*-modify-bearer-*"])
    verdicts = {("command" in row.id, row.verdict) for row in rows_of(result, TIMEOUTS)}
    assert verdicts == {(True, "not-tested"), (False, "pass")}


@pytest.mark.slow
def test_a_bad_path_draws_no_finding():
    clauses = ["29.274/7.6-13", "29.274/7.2.9.1-8", "29.274/7.6-17"]
    result = run_reference(network=Simulation(BAD), role="pgw", quick=False, t3=1, clauses=clauses)
    assert {rule.verdict for rule in result.requirements if rule.id in clauses} == {"pass"}


def test_a_deadly_timeout_is_found_without_a_wait_for_each_row():
    race = "Delete Session Request is accepted too late after the PGW deletes the session"
    node = SimulatedNode(races.dies_on("sgw", race), role="sgw", can_restart=True)
    result = node.run(SOME_TIMEOUTS, quick=False, second_local=f"{node.prefix}.3")
    assert [race in finding.sent for finding in result.findings] == [True]
    assert seconds_of(node) < 18 * T3 * N3
