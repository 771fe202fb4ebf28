"""What an SGW passes on is neither a flood nor a sign of its own restart."""

import pytest

from tests.faults import kit
from tests.faults.gtpv2.kit import put, v2
from tests.simulated import SimulatedNode
from tests.support import having


def test_many_requests_passed_on_in_one_scenario_are_all_recorded():
    node = SimulatedNode(role="sgw")
    result = node.run("29.274/7.2.2", role="sgw", load=250)
    assert not [note for note in result.notes if "flooded" in note]
    assert having(result, "pass") and not having(result, "fail", "warn", "inconclusive")


@pytest.mark.parametrize("tampers", [[kit.drops(v2(1))], []], ids=["no Echo", "Echo"])
def test_the_testers_own_restart_counter_coming_back_is_no_restart(tampers):
    copies_recovery = kit.sends(v2(2, 32, 33), put(3, lambda out: out.asked.value(3) or b"\1"))
    node = SimulatedNode(*tampers, copies_recovery, role="sgw")
    result = node.run("23.007/18-4", role="sgw", **{"reply-wait": 0.3})
    assert not result.incidents and not result.errors
    assert "23.007/18-4" in having(result, "pass")
