"""A node, a path or a tester that stands still for a while draws no finding and no error."""

import json

import pytest

from gtpspec.adapter import Adapter
from gtpspec.runner.campaign import Campaign
from gtpspec.runner.concurrent.shares import WorkersShare
from tests.faults.matrix import catalogue
from tests.simulated import BUSY, Path, SimulatedNode
from tests.support import having


@pytest.mark.parametrize("role", ["ggsn", "pgw", "upf"])
@pytest.mark.parametrize("seconds", [0.3, 1.5, 60])
def test_a_stall_before_a_workers_first_answer_is_no_error(role, seconds):
    node = SimulatedNode(role=role)
    node.run("29.281/7.2.1-1")
    network, facts = node.network, node.network.campaign.tester.facts
    settings = network.campaign.tester.settings
    worker = Campaign(settings, catalogue(), adapter_type=Adapter, network=network)
    worker.tester.facts = facts
    network.pause_node(seconds)
    scenario = catalogue().scenarios["29.281/7.2.1-1/plain-echo-request"]
    report = json.loads(worker.run_share(WorkersShare([scenario], set())))
    assert report["errors"] == []
    assert list(report["passed"]) == ([scenario.id] if seconds < 3 else [])


@pytest.mark.parametrize("path", [BUSY, Path(stalls=1, longest_stall=0.05)], ids=["now and then", "at every packet"])
def test_a_busy_machine_is_not_called_a_distant_or_lossy_path(path):
    result = SimulatedNode(path=path).run("29.060/7.3.5-1")
    assert having(result, "pass", "fail", "inconclusive") == having(result, "pass") != set()
    assert not [note for note in result.notes if "distant" in note or "loses" in note or "limits" in note]
