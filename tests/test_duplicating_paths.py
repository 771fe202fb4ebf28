"""A path that duplicates and reorders packets draws no finding."""

import pytest

from tests.faults.kit import Change
from tests.simulated import Path, Simulation, run_change
from tests.support import having

DUPLICATES = Path(duplicates=0.3)
REORDERS = Path(delay=0.002, jitter=0.002, duplicates=0.1)


def troubled(role, path, seed=1, **more):
    result = run_change(Change("", "", (), {"role": role}), Simulation(path, seed), **more)
    assert having(result, "pass")
    return having(result, "fail", "warn", "inconclusive")


@pytest.mark.parametrize(("role", "clause"), [("sgsn", "29.060/7.6"), ("pgw", "29.274/7.6"), ("sgw", "29.274/7.6")])
def test_the_paths_copies_are_not_the_nodes_retransmissions(role, clause):
    assert troubled(role, DUPLICATES, clauses=[clause]) == set()


def test_the_reference_relay_passes_a_duplicate_request_on_only_once():
    assert troubled("relay", DUPLICATES) == set()


@pytest.mark.parametrize("seed", [2, 4, 5])
def test_our_response_is_not_overtaken_on_a_short_uneven_path(seed):
    clauses = ["29.060/7.6-6", "29.060/7.3.3-10", "29.060/7.3.4", "29.060/7.3.5"]
    assert troubled("sgsn", REORDERS, seed, clauses=clauses) == set()


@pytest.mark.slow
@pytest.mark.parametrize("role", ["ggsn", "sgsn", "pgw", "sgw", "relay", "user-plane", "upf"])
def test_a_whole_run_draws_no_finding(role):
    assert troubled(role, REORDERS) == set()
