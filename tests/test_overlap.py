"""Scenarios that overlap from one tester address."""

import itertools
import signal
import subprocess
import threading
from collections import deque

import pytest

from gtpspec.core.rtt import RttEstimator
from gtpspec.runner.concurrent.window import AT_FIRST, SAMPLE, Window
from tests import bad_path
from tests.faults import FAULTS, kit
from tests.faults.kit import control
from tests.faults.matrix import TWENTY
from tests.simulated import FAR, NEAR, Path, SimulatedNode, Simulation, run_change, run_reference
from tests.support import GTPSPEC, having, seeded, served, stored

TROUBLE = ("fail", "warn", "inconclusive")
CLAUSES = ["29.060/6", "29.060/7.3.1", "29.060/7.3.5", "29.060/11.1.9", "29.281/7.3.1"]


def run(*tampers, clauses=CLAUSES, path=FAR, **more):
    return run_reference(*tampers, network=Simulation(path), clauses=clauses, **more)


def spans(result, prefix=""):
    played = (s for s in result.scenarios if s.attempts and s.id.startswith(prefix))
    return [(s.started + 0.002, s.started + s.seconds - 0.002) for s in played]


def most_at_once(result):
    return max(sum(start <= moment <= end for start, end in spans(result)) for moment, _ in spans(result))


def verdicts(result):
    return {scenario.id: scenario.verdict for scenario in result.scenarios}


@pytest.mark.parametrize(("role", "clauses"), [("ggsn", CLAUSES), ("pgw", ["29.274/7.2"]), ("sgw", ["29.274/7.2"])])
@pytest.mark.slow
def test_they_overlap_by_default_on_a_distant_node_with_the_verdicts_of_a_near_one(role, clauses):
    near, far = run(clauses=clauses, role=role, path=NEAR), run(clauses=clauses, role=role)
    assert most_at_once(far) > 4
    assert verdicts(far) == verdicts(near)
    assert not having(far, *TROUBLE)


@pytest.mark.parametrize(("more", "most"), [({"in-flight": 1}, 1), ({"in-flight": 3}, 3), (TWENTY, 5)])
def test_no_more_are_in_flight_than_the_setting_and_the_subscribers_allow(more, most):
    result = run(clauses=["29.060/7.3.5", "29.060/11.1.9"], **more)
    assert most_at_once(result) == most
    assert not having(result, *TROUBLE)


def test_no_more_is_sent_in_a_second_than_the_rate():
    network = Simulation(FAR)
    run_reference(network=network, clauses=["29.060/11.1.9"], rate=100)
    sent = network.sent_at
    assert len(sent) > 100
    assert len(sent) <= 100 * (sent[-1] - sent[0]) + 4


def test_a_failure_is_confirmed_alone():
    result = run(*seeded("29.060/11.1.9-1"))
    assert "29.060/11.1.9-1" in having(result, "fail")
    for failed in (s for s in result.scenarios if s.verdict == "fail"):
        assert sum(start <= failed.started + failed.seconds / 2 <= end for start, end in spans(result)) <= 1


def is_concurrent(result, prefix):
    own = spans(result, prefix)
    assert own
    return [span for span in set(spans(result)) - set(own) for start, end in own if span[0] < end and start < span[1]]


def test_a_restart_of_the_tester_overlaps_with_nothing_else():
    result = run()
    assert len(spans(result, "29.060/7.3.1-5/")) > 5 and "29.060/7.3.1-5" in having(result, "pass")
    assert not is_concurrent(result, "29.060/7.3.1-5/")


@pytest.mark.parametrize(
    ("role", "requirement", "scenario"),
    [
        ("ggsn", "29.060/7.3.3-3", "ipv4-moves-to-a-new-peer-after-nothing"),
        ("pgw", "29.274/7.2.7-4", "the-others-outlive-a-new-peer-of-ipv6"),
    ],
)
def test_no_other_scenario_can_put_back_contexts_that_a_move_took_along(role, requirement, scenario):
    result = run(clauses=[requirement], role=role)
    assert most_at_once(result) > 1 and requirement in having(result, "pass")
    assert not is_concurrent(result, f"{requirement}/{scenario}")


@pytest.mark.slow
def test_a_notice_that_nothing_calls_for_is_charged_to_its_own_stimulus():
    stimulus = control(8)
    result = run(kit.replies(stimulus, kind=3), clauses=[*CLAUSES, "29.060/11.1.3"])
    assert having(result, *TROUBLE) == {"29.060/11.1.3-1"}


def test_a_crash_is_charged_to_the_scenario_that_causes_it():
    result = run(kit.crashes(control(20, has=225)))
    assert having(result, *TROUBLE) == {"29.060/11.1.9-1"}
    assert [incident.scenario.partition("/delete")[0] for incident in result.incidents] == ["29.060/11.1.9-1"]


def test_a_node_that_dies_for_good_gives_no_verdict_and_no_accusation():
    def dies(node, got, proceed):
        node.transmit = lambda datagram: None

    node = SimulatedNode(kit.intercepts(control(20, has=225), dies), path=FAR)
    result = node.run(*CLAUSES, **{"reply-wait": 0.3})
    assert (result.exit_status, having(result, "fail", "warn")) == (3, set())
    assert "29.060/11.1.9-1" in result.incidents[0].scenario


def test_a_small_node_that_drops_what_it_cannot_take_is_not_accused():
    arrivals, network = deque(maxlen=30), Simulation(FAR)

    def is_overrun(got):
        now = network.now()
        if len(arrivals) == arrivals.maxlen and now - arrivals[0] < 0.1:
            return True
        arrivals.append(now)
        return False

    result = run_reference(
        kit.drops(is_overrun), network=network, clauses=["29.060/7.3.3", "29.060/7.3.5", "29.060/11.1.9"]
    )
    assert not having(result, *TROUBLE)


def test_the_window_opens_while_replies_are_prompt_and_halves_while_they_stay_late():
    rtt = RttEstimator(1.5)
    rtt.measured("Create", 0.05)
    window = Window(64, rtt)
    sizes, now = [window.size], 0
    for delay in (0.05, 0.5):
        for _ in range(3 * SAMPLE):
            now += 1
            window.replied("Create", now, now + delay)
        sizes.append(window.size)
    assert sizes == [AT_FIRST, 64, 1]


@pytest.mark.slow
def test_an_interruption_leaves_no_context(tmp_path):
    many = threading.Event()
    with served(kit.also(control(16), lambda node, _: len(node.contexts) > 10 and many.set())) as node:
        bad_path.relay(node, loss=0, duplicates=0)
        process = subprocess.Popen([*GTPSPEC, "run", "--quick", *node.flags], cwd=tmp_path, stdout=subprocess.DEVNULL)
        assert many.wait(120)
        process.send_signal(signal.SIGINT)
        assert process.wait(120) == 3
        assert node.node.contexts == {}
    assert not stored(tmp_path / "gtpspec-out")["complete"]


@pytest.mark.parametrize(
    ("requirement", "fault"),
    [
        ("29.060/7.6-4", "at once"),
        ("29.060/9.3.1.1-1", "from 1"),
        ("29.060/11.1.2-1", "answers a short Echo"),
        ("29.060/11.1.2-3", "reads an Echo Response"),
        ("29.281/9.1-7", "crashes on PT 0"),
        ("29.274/7.6-4", "by its number alone"),
    ],
)
def test_a_fault_that_loss_reordering_or_other_scenarios_could_hide_is_found_on_a_distant_path(requirement, fault):
    change = next(c for c in FAULTS if c.requirement == requirement and fault in c.name)
    jittery = Simulation(Path(delay=0.006, jitter=0.003))
    assert having(run_change(change, jittery, clauses=[requirement]), *TROUBLE) == {requirement}


def test_those_in_flight_before_a_failure_that_does_not_come_again_run_alone():
    def ran_alone(result):
        every = spans(result)
        return sum(not any(a < end and start < b for a, b in every if a != start) for start, end in every)

    times = itertools.count()
    first_with_a_time_zone = control(20, has=153, where=lambda _: next(times) == 0)
    loses_a_context = kit.refuses(first_with_a_time_zone, 192)
    clauses = ["29.060/7.3.5-1", "29.060/7.3.5-2", "29.060/7.3.6"]
    result = run(loses_a_context, clauses=clauses)
    assert not having(result, *TROUBLE)
    assert ran_alone(result) > ran_alone(run(clauses=clauses)) + 2
