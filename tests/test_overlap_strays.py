"""Packets that nothing explains, while scenarios overlap."""

import pytest

from gtpspec.core.monitor import Monitor
from gtpspec.core.transactions import Transactions
from gtpspec.protocols.gtpv1.message import V1Message
from gtpspec.protocols.registry import PROTOCOLS
from tests.bad_path import later
from tests.faults import kit
from tests.faults.kit import control
from tests.simulated import FAR, Simulation, run_reference
from tests.support import having

pytestmark = pytest.mark.slow


@pytest.mark.parametrize("seconds", [0.002, 0.1])
def test_a_stray_that_comes_after_its_scenario_has_ended_is_still_judged(seconds):
    def strays(node, got):
        later(node, seconds, lambda: node.send(V1Message(200), got.local, got.source))

    tamper = kit.also(control(1, where=lambda got: got.source[1] == got.plane), strays)
    clauses = ["29.060/7.1", "29.060/7.2.1", "29.060/7.3.5", "29.060/11.1.9"]
    result = run_reference(tamper, network=Simulation(FAR), clauses=clauses)
    assert having(result, "fail", "warn", "inconclusive") == {"29.060/7.1-1"}


@pytest.mark.parametrize("role", ["ggsn", "sgsn", "pgw", "sgw", "relay", "user-plane", "upf"])
def test_no_packet_of_a_conformant_node_is_a_breach_when_judged_by_itself(role):
    network = Simulation()
    run_reference(network=network, role=role)
    monitor, transactions = Monitor(), Transactions(PROTOCOLS)
    packets = [packet for frame in network.frames for packet in transactions.overhear(frame)]
    from_the_node = [packet for packet in packets if not packet.frame.outbound]
    for packet in from_the_node:
        monitor.feed_by_itself(packet)
    assert len(from_the_node) > 100
    assert monitor.nodes[""].breaches == {}
