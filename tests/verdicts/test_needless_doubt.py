"""A fault elsewhere, or knowledge of another version, leaves a rule's own verdict as it is."""

import pytest

from tests.faults import controls, kit
from tests.faults.kit import control
from tests.simulated import run_reference
from tests.support import having
from tests.verdicts.nodes import TROUBLE

UPDATE, DELIVERY, SIZES = "29.060/7.3.3-1", "29.060/7.3.1-2", "29.281/4.2.1-1/ping-of-1280-octets"
IS_SECONDARY = control(16, where=lambda got: got.message.is_secondary)


@pytest.mark.parametrize(
    "fault",
    [
        kit.refuses(IS_SECONDARY, 201),
        kit.patch("downlink_tunnel", lambda node, _, session, packet: next(iter(session.tunnels), None)),
    ],
    ids=["refused", "TFT ignored"],
)
def test_broken_secondary_contexts_leave_the_rule_on_updates_its_pass(fault):
    result = run_reference(fault, clauses=[UPDATE, "29.060/7.3.1-8", "24.008/6.1.3-5"])
    assert UPDATE in having(result, "pass")
    assert having(result, "fail")
    left_out = [one for one in result.scenarios if one.id.startswith(f"{UPDATE}/secondary-gets")]
    assert {one.verdict for one in left_out} == {"not-tested"}


def test_no_row_is_skipped_because_the_host_is_away_for_a_moment():
    def away_from_the_first_dual_stack_ping(node, original, session, packet):
        if session.ipv4 and session.ipv6:
            vars(node).setdefault("back_at", node.clock() + 0.5)
        if len(packet.source) == 4 or packet.icmp_type != 128 or node.clock() >= vars(node).get("back_at", 0):
            original(session, packet)

    row = f"{UPDATE}/ipv4v6-gets-a-new-teid-after-nothing"
    result = run_reference(kit.patch("route", away_from_the_first_dual_stack_ping), clauses=[row])
    assert having(result, "pass") >= {UPDATE}


def test_a_host_that_leaves_a_wrong_icmp_checksum_still_shows_delivery():
    result = run_reference(controls.wrong_icmp_checksum(), clauses=[DELIVERY, UPDATE])
    assert (having(result, *TROUBLE), having(result, "pass")) == (set(), {DELIVERY, UPDATE})


def test_a_checksum_that_is_wrong_only_for_some_packets_is_the_nodes_doing():
    long_ones = controls.wrong_icmp_checksum(lambda out: len(out.message.payload) > 1000)
    assert having(run_reference(long_ones, clauses=[SIZES]), "fail") == {"29.281/4.2.1-1"}


def test_a_node_of_both_versions_may_know_the_qos_profile_of_gtpv0():
    result = run_reference(controls.knows_the_old_qos, clauses=["29.060/11.1.9-2"])
    assert having(result, "pass") == {"29.060/11.1.9-2"}
