"""What a node does of its own accord is neither a fault nor the answer to a stimulus."""

from functools import cache

import pytest

from tests.bad_path import later
from tests.faults import kit
from tests.faults import own_procedures as own
from tests.faults.kit import Change
from tests.simulated import Simulation, run_change, run_reference
from tests.support import SEEDS, having, sample
from tests.verdicts.nodes import TROUBLE

SHARE_OF_PASSES = 0.95
NODES = [*own.BUSY_NODES, *own.NODES_THAT_END_CONTEXTS]
UPDATE = "29.060/7.3.3-1"


@cache
def plain_passes(role, versions):
    settings = {"gtp_versions": list(versions)} if versions else {}
    return having(run_change(Change("", "plain", (), {"role": role, **settings})), "pass")


@pytest.mark.slow
@pytest.mark.parametrize("node", sample(NODES, every=4), ids=lambda node: node.name)
def test_a_node_with_procedures_of_its_own_keeps_its_passes(node):
    plain = plain_passes(node.settings["role"], tuple(node.settings.get("gtp_versions", ())))
    for seed in SEEDS:
        result = run_change(node, Simulation(seed=seed))
        assert (result.findings, result.errors) == ([], []), seed
        assert len(having(result, "pass") & plain) >= SHARE_OF_PASSES * len(plain), seed


@pytest.mark.parametrize(
    "tamper", [own.after_each_session(own.check_context), own.after_each_update(own.change_qos)], ids=["new", "updated"]
)
def test_an_update_with_another_cause_is_not_the_one_that_reports_an_error_indication(tamper):
    assert having(run_reference(tamper, clauses=["29.281/7.3.1-9"]), "pass") == {"29.281/7.3.1-9"}


def test_the_tester_does_not_agree_to_a_tft_that_would_stop_its_pings():
    result = run_reference(own.after_each_session(own.narrow_the_tft), clauses=["29.060/7.3.1-2"])
    assert (having(result, "pass"), having(result, *TROUBLE)) == ({"29.060/7.3.1-2"}, set())


def ends_contexts(ends_it):
    """The node sends its Delete as an Update comes, and refuses that."""

    def update(node, original, got):
        context = node.existing_context(got.message)
        if got.source[1] == 2123 and ends_it():
            node.start_delete(context)
            node.remove_context(context)
        return original(got)

    return kit.patch("update", update)


def test_a_context_that_the_node_ends_now_and_then_is_no_intermittent_fault():
    by_turns = iter([True, False] * 10)
    result = run_reference(ends_contexts(lambda: next(by_turns)), clauses=[f"{UPDATE}/two-updates-in-a-row"])
    assert having(result, "pass") == {UPDATE}


def test_a_context_that_the_node_ends_every_time_is_a_fault():
    result = run_reference(ends_contexts(lambda: True), clauses=[f"{UPDATE}/two-updates-in-a-row"])
    assert having(result, "fail") == {UPDATE}


@pytest.mark.parametrize("rule", [UPDATE, "29.060/7.3.1-8"], ids=["first context", "secondary context"])
def test_an_update_that_comes_before_the_create_response_does_not_cost_the_context(rule):
    seen = set()

    def transmit(node, original, datagram):
        is_first_create_response = datagram.data[1] == 17 and datagram.data not in seen
        seen.add(datagram.data)
        if is_first_create_response:
            later(node, 0.002, lambda: original(datagram))
        else:
            original(datagram)

    tampers = own.after_each_session(own.check_context), kit.patch("transmit", transmit)
    result = run_reference(*tampers, clauses=[rule])
    assert rule in having(result, "pass") and not having(result, *TROUBLE)
