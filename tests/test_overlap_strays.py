"""Packets that nothing explains, while scenarios overlap."""

import pytest

from gtpspec.core.monitor import Monitor
from gtpspec.core.transactions import Transactions
from gtpspec.protocols.gtpv1.message import V1Message
from tests.bad_path import DelayLine
from tests.faults import kit
from tests.faults.kit import Change, control
from tests.faults.matrix import FAR, new_run
from tests.support import having


@pytest.mark.parametrize("seconds", [0.002, 0.1])
def test_a_stray_that_comes_after_its_scenario_has_ended_is_still_judged(seconds):
    line = DelayLine()

    def strays(node, got):
        line.later(seconds, lambda: node.send(V1Message(200), got.local, got.source))

    tamper = kit.also(control(1, where=lambda got: got.source[1] == got.plane), strays)
    clauses = ["29.060/7.1", "29.060/7.2.1", "29.060/7.3.5", "29.060/11.1.9"]
    result = new_run(Change("", "", (tamper,)), clauses=clauses, **FAR).carry_out()
    assert having(result, "fail", "warn", "inconclusive") == {"29.060/7.1-1"}


@pytest.mark.parametrize("role", ["ggsn", "sgsn", "pgw", "sgw", "relay", "user-plane", "upf"])
def test_no_packet_of_a_conformant_node_is_a_breach_when_judged_by_itself(role):
    run = new_run(Change("", "", ()), role=role)
    run.carry_out()
    monitor, transactions = Monitor(), Transactions(run.bench.peer.protocols)
    packets = [packet for frame in run.bench.peer.frames for packet in transactions.overhear(frame)]
    from_the_node = [packet for packet in packets if not packet.frame.outbound]
    for packet in from_the_node:
        monitor.feed_by_itself(packet)
    assert len(from_the_node) > 100
    assert monitor.nodes[""].breaches == {}
