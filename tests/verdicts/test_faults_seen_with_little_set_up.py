"""Faults that have to show on a node with few subscribers, or with no host to ping."""

from tests.faults import FAULTS
from tests.simulated import run_change
from tests.support import having


def fault_named(name):
    (fault,) = (fault for fault in FAULTS if fault.name == name)
    return fault


def test_an_error_indication_for_every_g_pdu_is_not_put_down_to_what_a_g_pdu_holds():
    clauses = ["29.281/6.1-2", "29.281/7.3.1-10"]
    result = run_change(fault_named("Error Indication for every G-PDU"), clauses=clauses)
    assert [finding.scenario for finding in result.findings] == ["29.281/7.3.1-10/live-teid-with-nothing-wrong"]
    assert "29.281/6.1-2" in having(result, "inconclusive")


def test_a_value_that_all_sessions_share_shows_with_five_subscribers():
    fault = fault_named("gives all bearers one Charging ID")
    few = {"imsis": ["001010000000001-001010000000005"], "capabilities": {"secondary": False}}
    assert fault.requirement in having(run_change(fault, clauses=[fault.requirement], **few), "fail")
