"""A run that ends early gives only the verdicts that a late reply can no longer overturn."""

import pytest

from gtpspec.core.reasons import Code
from tests import bad_path
from tests.faults import kit
from tests.faults.gtpv2.kit import v2
from tests.faults.kit import control
from tests.simulated import SimulatedNode
from tests.support import having, seeded

ODD_CREATE = control(16, has=226)
UNKNOWN_IE = "29.060/11.1.9-1/create-pdp-context-request-with-an-unassigned-tlv"


def interrupted(node, *clauses, after=0.0):
    """So many seconds into the wait for late replies."""
    network = node.network

    def watch():
        lower = network.campaign.tester.lower
        if lower.log.label != "waiting for late replies":
            network.later(0.01, watch)
        else:
            network.later(after, network.campaign.interrupt)

    network.later(0.001, watch)
    result = node.run(*clauses)
    assert not result.complete
    return result


def test_a_request_that_an_sgw_has_yet_to_repeat_to_the_pgw_is_no_finding():
    def is_first_try_in_a_batch(out, seen=set()):  # noqa: B006
        is_new = out.message.seq not in seen
        seen.add(out.message.seq)
        return is_new and len(out.node.mobiles) == 8

    node = SimulatedNode(kit.sets(t3=1), kit.withholds(v2(32, where=is_first_try_in_a_batch)), role="sgw")
    result = interrupted(node, "29.274/7.6-5")
    assert result.findings == []
    assert {s.code for s in result.scenarios if s.requirement == "29.274/7.6-5"} == {Code.INTERRUPTED}


@pytest.mark.parametrize("after", [0, 0.7], ids=["on its way", "come, but not looked into"])
def test_a_late_reply_is_no_finding(after):
    node = SimulatedNode(bad_path.holds_back(ODD_CREATE, 0.5))
    result = interrupted(node, "29.060/11.1.9-1", after=after)
    assert having(result, "fail", "inconclusive") == having(result, "inconclusive") == {"29.060/11.1.9-1"}


def test_a_forbidden_reply_that_is_on_its_way_is_no_pass():
    node = SimulatedNode(bad_path.holds_back(control(8), 0.5), kit.replies(control(8), cause=200))
    assert "29.060/11.1.3-1" in having(interrupted(node, "29.060/11.1.3-1"), "inconclusive")


def test_a_wrong_reply_stays_a_finding():
    node = SimulatedNode(kit.refuses(ODD_CREATE, 193), *seeded("29.281/7.2.2-1", "real"))
    result = interrupted(node, UNKNOWN_IE, "29.281/7.2.2-1")
    assert having(result, "fail") == {"29.060/11.1.9-1", "29.281/7.2.2-1"}


def test_silence_that_has_had_its_full_wait_stays_a_finding():
    def interrupt_at_the_end(*_):
        if node.network.campaign.tester.lower.log.label == "the last probe":
            node.network.campaign.interrupt()

    node = SimulatedNode(kit.drops(ODD_CREATE), kit.also(control(1), interrupt_at_the_end))
    result = node.run(UNKNOWN_IE)
    assert (result.complete, having(result, "fail")) == (False, {"29.060/11.1.9-1"})
