"""A restart counter that a gateway has only passed on shows no restart, but is a finding."""

import pytest

from tests.faults import kit
from tests.faults.gtpv2.kit import put, v2
from tests.simulated import FAR, NEAR, SimulatedNode
from tests.support import having

COPIES = kit.sends(v2(33), put(3, lambda out: out.asked.value(3) or b"\1"))
CLAUSES = ("29.274/7.1.2-2", "23.007/18-4", "23.007/16.1A.2-1", "29.274/7.6-5", "29.274/6.1.3-1")


@pytest.mark.parametrize("path", [NEAR, FAR], ids=["one by one", "overlapping"])
@pytest.mark.parametrize("own", [0, 1], ids=["its own is 0", "its own equals the PGW's"])
def test_an_sgw_that_copies_the_pgws_counter_has_not_restarted(own, path):
    result = SimulatedNode(kit.sets(restart_counter=own), COPIES, role="sgw", path=path).run(*CLAUSES)
    assert result.incidents == []
    assert having(result, "fail", "warn", "inconclusive") == having(result, "fail") == {"29.274/7.1.2-2"}


@pytest.mark.parametrize("tampers", [[], [kit.drops(v2(1))]], ids=["Echo", "no Echo"])
def test_its_real_restart_is_still_seen(tampers):
    restarts = kit.crashes(v2(34))
    node = SimulatedNode(kit.sets(restart_counter=7), COPIES, restarts, *tampers, role="sgw")
    result = node.run("29.274/6.1.3-1", reply_wait=0.3)
    assert {incident.what for incident in result.incidents} == {"the node restarted"}
