"""A response that a step has sent may be lost, like any other."""

from gtpspec.protocols.gtpv2c import types
from tests.faults import kit
from tests.faults.gtpv2.kit import v2
from tests.simulated import Simulation, run_reference


def test_a_retransmission_gets_the_response_that_a_step_has_sent():
    seen, network = set(), Simulation()

    def loses_the_first(node, got, proceed):
        if got.data in seen:
            proceed()
        seen.add(got.data)

    lossy = kit.intercepts(v2(types.UPDATE_BEARER_RESPONSE), loses_the_first)
    run_reference(lossy, network=network, role="pgw", clauses=["29.274/7.6-7"])
    sent = [f.data for f in network.frames if "7.6-7" in f.comment and f.data[1] == types.UPDATE_BEARER_RESPONSE]
    assert sent
    assert sent.count(sent[0]) == 2
