"""What a gateway does of its own accord is no answer to a stimulus, and no fault."""

from functools import cache

import pytest

from gtpspec.protocols.gtpv2c import elements
from tests.faults import kit
from tests.faults.gtpv2 import own_procedures as own
from tests.faults.gtpv2.kit import changed, v2
from tests.simulated import Simulation, run_change, run_reference
from tests.support import SEEDS, having, sample
from tests.verdicts.nodes import TROUBLE


def verdict_of(requirement, *tampers, role="pgw"):
    result = run_reference(*tampers, role=role, clauses=[requirement])
    assert not result.errors
    return next(one.verdict for one in result.requirements if one.id == requirement)


@pytest.mark.parametrize("clause", ["7.2.17.1-1", "7.2.14.1-2", "7.2.8-5"])
def test_a_bearer_added_at_attach_is_no_fault(clause):
    assert verdict_of(f"29.274/{clause}", own.after_session(own.add)) == "pass"


@pytest.mark.parametrize("procedure", [own.add, own.change])
def test_a_request_just_after_the_session_is_not_the_reply_to_a_command(procedure):
    assert verdict_of("29.274/7.2.14.1-2", own.after_session(procedure, own.SOON)) == "pass"


def test_a_request_of_its_own_does_not_hide_that_a_command_is_ignored():
    tampers = own.before_commands(own.change), kit.skips("on_modify_command")
    assert verdict_of("29.274/7.2.14.1-1", *tampers) == "fail"


def test_a_pgw_that_ignores_every_command_shows_nothing_by_ignoring_a_strangers():
    assert verdict_of("29.274/7.2.14.1-2", kit.drops(v2(64, 66, 68))) == "inconclusive"


def test_a_bearer_that_the_node_has_removed_need_not_work():
    assert verdict_of("29.274/7.2.1-7", own.after_session(own.add), own.at_first_packet(own.remove)) == "pass"


def test_a_bearer_for_all_pings_does_not_fail_the_default_one():
    assert verdict_of("29.274/7.2.1-3", own.after_session(own.add_for_pings)) == "pass"


def test_an_unknown_bearer_may_be_refused_in_a_partial_acceptance():
    def partially(out):
        changed(2, lambda _: b"\x11\0")(out)
        out.message.ies.append(elements.bearer_ie(out.asked.nsapi(), elements.cause_ie(64)))

    def keeps_its_sgw(out):
        out.node.follow_sgw(out.node.connections[out.asked.teid], out.asked, out.asked.sender)

    is_unknown_bearer = v2(35, cause=64, where=lambda out: out.message.teid)
    assert verdict_of("29.274/7.2.8-5", kit.sends(is_unknown_bearer, partially, keeps_its_sgw)) == "pass"


def test_the_default_bearer_need_not_be_listed_first():
    assert verdict_of("29.274/7.2.8-3", own.after_session(own.add), own.lists_own_bearers_first) == "pass"


def test_a_pgw_may_release_the_scenarios_dedicated_bearer():
    assert verdict_of("29.274/7.2.7-2", own.after_modification(own.remove_any)) == "pass"


def test_a_ping_need_not_pass_a_bearer_that_is_for_other_packets():
    assert verdict_of("29.274/7.2.3-4", own.verifies_uplink) == "pass"


def passes_of(result):
    return {scenario.id for scenario in result.scenarios if scenario.verdict == "pass"}


@cache
def usual_passes(role):
    return passes_of(run_reference(role=role))


@pytest.mark.slow
@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("gateway", sample(own.BUSY_GATEWAYS, every=4), ids=lambda gateway: gateway.name)
def test_a_busy_gateway_keeps_its_passes(gateway, seed):
    result, usual = run_change(gateway, Simulation(seed=seed)), usual_passes(gateway.settings["role"])
    assert not having(result, *TROUBLE) and not result.errors
    assert len(passes_of(result) & usual) >= 0.95 * len(usual)
