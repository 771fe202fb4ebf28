"""A node that gives a freed TEID out again at once, as osmo-ggsn does, while scenarios overlap."""

from itertools import count

import pytest

from tests.simulated import FAR, SimulatedNode

ERROR_INDICATION_WITH_A_HEADER = b"\x36\x1a"


def reuses_teids(node):
    node.new_control_teid = lambda version: next(teid for teid in count(1) if teid not in node.connections)


def ignores_some_error_indications(node):
    receive = node.receive
    node.receive = lambda datagram: datagram.data.startswith(ERROR_INDICATION_WITH_A_HEADER) or receive(datagram)


@pytest.mark.parametrize("seed", [10, 14])  # with these, a late Delete meets the context that should have been ended
def test_another_scenarios_delete_does_not_pass_for_the_nodes_own_deed(seed):
    simulated = SimulatedNode(path=FAR._replace(jitter=0.001), seed=seed)
    reuses_teids(simulated.node)
    ignores_some_error_indications(simulated.node)
    del simulated.profile["ping"]
    result = simulated.run("29.281/7.3.1-5", shuffle=seed, **{"in-flight": 4})
    failed = [scenario.id for scenario in result.scenarios if scenario.verdict == "fail"]
    assert failed == ["29.281/7.3.1-5/error-indication-with-a-udp-port-header"]
