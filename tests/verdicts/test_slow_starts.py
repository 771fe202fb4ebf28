"""Nodes that answer Echo Requests before they can open sessions."""

import pytest

from gtpspec.protocols.gtp import causes
from gtpspec.reference.node import Refusal
from tests.faults import kit
from tests.simulated import run_change
from tests.support import having
from tests.verdicts.nodes import TROUBLE


def refuses_at_first(at_start, after_restart, cause):
    """A tamper: this many Creates are refused."""
    left = [at_start]

    def restart(node, original):
        left[0] = after_restart
        original()

    def create(node, original, request):
        left[0] -= 1
        if left[0] >= 0:
            raise Refusal(cause)
        return original(request)

    return kit.patch("restart", restart), kit.patch("create_primary", create)


def run_on(tampers, clause):
    return run_change(kit.Change("", "slow to start", tampers), clauses=[clause])


def test_a_node_without_resources_just_after_its_start_is_waited_for():
    result = run_on(refuses_at_first(3, 0, causes.NO_RESOURCES), "29.060/7.3.3-1")
    assert (having(result, "pass"), having(result, *TROUBLE)) == ({"29.060/7.3.3-1"}, set())


def test_refusals_just_after_a_restart_are_not_held_against_the_node():
    result = run_on(refuses_at_first(0, 2, causes.CONTEXT_NOT_FOUND), "29.060/7.3.2-21")
    assert (having(result, "pass"), having(result, *TROUBLE)) == ({"29.060/7.3.2-21"}, set())


def test_a_node_that_never_serves_again_gets_no_verdict():
    result = run_on(refuses_at_first(0, 1000, causes.CONTEXT_NOT_FOUND), "29.060/7.3.2-21")
    assert having(result, "pass", "fail", "warn") == set()
    assert any("start-wait" in s.reason for s in result.scenarios if s.verdict == "inconclusive")


def test_a_control_plane_that_comes_back_later_than_its_user_plane_is_waited_for():
    back_at = [0.0]

    def restart(node, original):
        back_at[0] = node.clock() + 1
        original()

    def receive(node, original, datagram):
        if datagram.destination[1] != 2123 or node.clock() >= back_at[0]:
            original(datagram)

    tampers = kit.patch("restart", restart), kit.patch("receive", receive)
    change = kit.Change("", "slow to start", tampers, {"splits_planes": True, "start-wait": 10})
    result = run_change(change, clauses=["29.060/7.3.2-21", "29.060/11.1.3-1"])
    assert having(result, "pass") == {"29.060/7.3.2-21", "29.060/11.1.3-1"}


@pytest.mark.parametrize(("seconds", "is_back"), [(8, True), (20, False)])
def test_a_restart_may_take_all_of_start_wait(seconds, is_back):
    back_at = [0.0]

    def restart(node, original):
        back_at[0] = node.clock() + seconds
        original()

    def receive(node, original, datagram):
        if node.clock() >= back_at[0]:
            original(datagram)

    tampers = kit.patch("restart", restart), kit.patch("receive", receive)
    result = run_change(kit.Change("", "slow to start", tampers, {"start-wait": 10}), clauses=["29.060/11.4-1"])
    assert (having(result, "pass") == {"29.060/11.4-1"}, not result.incidents) == (is_back, is_back)
