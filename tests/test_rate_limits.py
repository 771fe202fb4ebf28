"""A node or a firewall that limits the rate of messages draws no finding, and hides none."""

from functools import cache
from itertools import product

import pytest

from gtpspec.config.roles import ROLES
from tests.faults import kit
from tests.faults.kit import Change
from tests.simulated import Path, SimulatedNode, Simulation, run_change
from tests.support import SEEDS, having, sample, seeded

TROUBLE = ("fail", "warn", "inconclusive")


def towards_the_node(datagram, is_to_node):
    return is_to_node or None


def one_for_both_ways(datagram, is_to_node):
    return "shared"


def signalling_only(datagram, is_to_node):
    return (is_to_node and datagram.destination[1] != 2152) or None


def all_but_echo(datagram, is_to_node):
    return (is_to_node and datagram.data[1:2] != b"\1") or None


def whole_run(role, path, seed=1):
    return run_change(Change("", "", (), {"role": role}), Simulation(path, seed))


@cache
def passes_without_a_limit(role):
    return having(whole_run(role, Path()), "pass")


def assert_unharmed(role, result):
    expected = passes_without_a_limit(role)
    assert (result.findings, result.incidents, result.errors) == ([], [], [])
    assert len(having(result, "pass") & expected) >= 0.95 * len(expected)


@pytest.mark.slow
@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize(("role", "limit"), sample(product(ROLES, [(100, 1), (20, 20)]), every=3), ids=str)
def test_each_reference_keeps_its_passes(role, limit, seed):
    rate, burst = limit
    assert_unharmed(role, whole_run(role, Path(rate=rate, burst=burst, bucket_of=towards_the_node), seed))


@pytest.mark.parametrize(
    "path",
    [
        Path(rate=100),
        Path(rate=20, burst=100),
        Path(rate=20, burst=1, bucket_of=towards_the_node),
        Path(rate=100, bucket_of=one_for_both_ways),
        Path(rate=20, bucket_of=signalling_only),
        Path(rate=20, burst=50, delay=0.025),
    ],
    ids=["each way", "large burst", "no burst", "one bucket", "signalling only", "far away"],
)
def test_a_relay_keeps_its_passes_behind_any_kind_of_limit(path):
    result = whole_run("relay", path)
    assert_unharmed("relay", result)
    assert any("limits the rate" in note for note in result.notes)


def test_a_limit_that_spares_the_probes_draws_no_finding():
    result = whole_run("relay", Path(rate=20, bucket_of=all_but_echo))
    assert_unharmed("relay", result)
    assert any("limits the rate" in note for note in result.notes)


@pytest.mark.parametrize("burst", [1, 5])
def test_an_sgw_gets_its_responses_before_further_requests(burst):
    network = Simulation(Path(rate=20, burst=burst, bucket_of=towards_the_node))
    result = run_change(Change("", "", (), {"role": "sgw"}), network, clauses=["29.274/7.6-5"])
    assert (having(result, *TROUBLE), having(result, "pass")) == (set(), {"29.274/7.6-5"})


@pytest.mark.parametrize(("role", "requirement"), [("pgw", "29.274/6.1.3-1"), ("ggsn", "29.060/6-8")])
def test_a_request_that_the_limit_swallows_is_not_one_that_the_node_ignores(role, requirement):
    result = SimulatedNode(role=role, path=Path(rate=100, burst=50)).run(requirement)
    assert (having(result, *TROUBLE), having(result, "pass")) == (set(), {requirement})


@pytest.mark.parametrize(
    "path", [Path(rate=100), Path(rate=20), Path(rate=20, bucket_of=all_but_echo)], ids=["100", "20", "all but Echo"]
)
def test_faults_are_found_behind_a_limit(path):
    faults = {
        "29.060/11.1.10-1": "any order",
        "29.060/11.1.1-3": "",
        "29.060/11.1.4-2": "",
        "29.060/6-8": "",
        "29.281/7.3.1-5": "ignores",
        "29.281/7.2.2-1": "real",
    }
    tampers = (tamper for name, text in faults.items() for tamper in seeded(name, text))
    result = SimulatedNode(*tampers, path=path).run(*faults, "29.060/7.3.5")
    assert having(result, *TROUBLE) == set(faults)


def test_a_node_that_loses_the_first_ping_of_each_tunnel_is_not_slowed_down():
    used = set()

    def is_first(got):
        is_new = got.message.teid not in used
        used.add(got.message.teid)
        return is_new

    node = SimulatedNode(kit.drops(kit.user(255, where=is_first)))
    node.run("29.060/7.3.3-1")
    assert len(used) > 20
    assert node.network.campaign.tester.lower.limit is None


def test_lost_messages_do_not_make_the_node_look_slow():
    network = Simulation(Path(rate=100, burst=1, bucket_of=towards_the_node))
    run_change(Change("", "", (), {"role": "upf"}), network, clauses=["29.281/7.3.1-7"])
    rtt = network.campaign.tester.lower.rtt
    assert rtt.full_wait == rtt.reply_wait


def test_a_busy_tester_does_not_overrate_the_burst():
    network = Simulation(Path(rate=100, burst=1, bucket_of=towards_the_node, stalls=0.2))
    run_change(Change("", "", (), {"role": "relay"}), network, clauses=["29.060/6-8"])
    limit = network.campaign.tester.lower.limit
    assert limit.burst + limit.reserve == 1


def test_a_path_that_only_loses_packets_is_not_slowed_down():
    network = Simulation(Path(loss=0.03))
    run_change(Change("", "", (), {"role": "relay"}), network)
    assert any(frame.comment == "looking for a rate limit" for frame in network.frames)
    assert network.campaign.tester.lower.limit is None
