"""What a node has not given cannot pass a comparison, and what it is given twice counts once."""

import pytest

from gtpspec.protocols.gtp import elements
from gtpspec.protocols.gtpv2c import elements as ie
from gtpspec.reference.v2_node import accepted
from tests.faults import kit
from tests.faults.gtpv2.kit import put, strip, v2
from tests.faults.gtpv2.stale_state import keeps_a_duplicate_for_the_next_request
from tests.simulated import BAD, NEAR, Path, SimulatedNode, Simulation, run_reference
from tests.support import having

NO_CHARGING_ID = strip(ie.CHARGING_ID, inside=True)
SECONDARY = kit.control(17, accepted=True, where=lambda out: out.asked.is_secondary)


@pytest.mark.parametrize(
    ("role", "requirement", "fault"),
    [
        ("pgw", "29.274/7.2.2-15", kit.sends(v2(33, 95), NO_CHARGING_ID)),
        ("pgw", "29.274/7.2.2-15", kit.sends(v2(95), NO_CHARGING_ID)),
        ("pgw", "29.274/7.2.2-15", kit.sends(v2(95), put(ie.CHARGING_ID, "00000000", inside=True))),
        ("ggsn", "29.060/7.7.26-2", kit.sends(SECONDARY, kit.setting(elements.CHARGING_ID, bytes(4)))),
        ("ggsn", "29.060/7.7.26-2", kit.sends(SECONDARY, kit.without(elements.CHARGING_ID))),
    ],
    ids=["no bearer", "no dedicated bearer", "dedicated bearer with 0", "secondary with 0", "no secondary"],
)
def test_charging_ids_that_are_not_there_do_not_pass_as_different(role, requirement, fault):
    assert requirement in having(run_reference(fault, role=role, clauses=[requirement]), "inconclusive")


@pytest.mark.parametrize("path", [NEAR, BAD], ids=["near", "bad path"])
def test_an_sgw_that_keeps_a_duplicate_response_is_found(path):
    scenario, verdicts = "29.274/7.6-11/the-duplicate-is-not-kept-for-the-next-request", set()
    for seed in (1, 2, 3):
        faulty = SimulatedNode(keeps_a_duplicate_for_the_next_request, role="sgw", path=path, seed=seed)
        verdicts |= {outcome.verdict for outcome in faulty.run(scenario).scenarios if outcome.id == scenario}
    # A duplicate that the path makes can set the fault off in the control, which then skips the scenario.
    assert verdicts - ({"not-tested"} if path is BAD else set()) == {"fail"}
    assert "29.274/7.6-11" in having(SimulatedNode(role="sgw", path=path).run("29.274/7.6-11"), "pass")


def test_an_sgw_that_never_waits_for_the_pgws_deletion_is_not_blamed_for_a_duplicate():
    at_once = kit.patch("delete_session", lambda node, original, got: original(got) or accepted())
    assert "29.274/7.6-11" in having(SimulatedNode(at_once, role="sgw").run("29.274/7.6-11"), "pass")


@pytest.mark.parametrize("role", ["pgw", "sgw"])
def test_a_path_that_repeats_every_packet_draws_no_finding(role):
    network = Simulation(Path(delay=0.002, jitter=0.002, duplicates=1))
    result = run_reference(network=network, role=role, clauses=["29.274/5.5", "29.274/7.2.7"])
    assert "29.274/5.5.1-4" in having(result, "pass")
    assert not having(result, "fail", "warn")


def test_a_pgw_may_return_a_pco_that_a_deletion_has_not_asked_for():
    node = SimulatedNode(kit.sends(v2(37), put(ie.PCO, "80000d04c0000235")), role="pgw")
    assert "29.274/7.2.10.1-1" in having(node.run("29.274/7.2.10.1-1"), "pass")


@pytest.mark.parametrize("seed", [3, 4, 5])
def test_a_late_copy_of_a_response_with_number_0_answers_no_later_request(seed):
    node = SimulatedNode(path=Path(delay=0.004, jitter=0.004, duplicates=1), seed=seed)
    result = node.run("29.281/4.3.1-1")
    assert "29.281/4.3.1-1" in having(result, "pass") and not having(result, "fail", "warn")


@pytest.mark.parametrize("delay", [NEAR.delay, 0.004], ids=["near", "far"])
@pytest.mark.parametrize(
    ("role", "requirement"), [("ggsn", "29.060/7.6-4"), ("sgsn", "29.060/7.5.5-1"), ("sgw", "29.274/7.6-6")]
)
def test_the_paths_copies_are_not_counted_as_retransmissions(role, requirement, delay):
    network = Simulation(Path(delay=delay, jitter=delay, duplicates=1))
    assert requirement in having(run_reference(network=network, role=role, clauses=[requirement]), "pass")


def test_a_late_copy_of_an_earlier_end_marker_is_not_taken_for_the_next():
    network = Simulation(Path(delay=0.004, jitter=0.004, duplicates=1), seed=3)
    assert "29.281/7.3.2-5" in having(run_reference(network=network, role="pgw", clauses=["29.281/7.3.2-5"]), "pass")
