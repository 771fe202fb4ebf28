"""On a long path, packets and harm that belong to one context or scenario must not be put down to another."""

import itertools

import pytest

from gtpspec.core.exchange import Link
from gtpspec.core.transactions import Transactions
from gtpspec.protocols.shared import ip
from tests.faults import kit
from tests.faults.gtpv2.kit import v2
from tests.faults.kit import control
from tests.faults.matrix import WALKS
from tests.simulated import FAR, Simulation, run_reference
from tests.support import having, seeded
from tests.verdicts.nodes import TROUBLE


def far_run(*tampers, **more):
    return run_reference(*tampers, network=Simulation(FAR), **more)


def test_a_prefix_is_not_taken_from_another_connections_advertisement():
    def advertises_to_the_others_first(node, original, sender, packet):
        if packet.icmp_type == ip.ROUTER_SOLICITATION:
            for session in {id(tunnel.session): tunnel.session for tunnel in node.tunnels.values()}.values():
                if session.ipv6 and session is not sender:
                    node.send_downlink(session, node.advertisement(session))
        original(sender, packet)

    tamper = kit.patch("route", advertises_to_the_others_first)
    result = far_run(tamper, role="pgw", clauses=["29.061/11.3-3"])
    assert not having(result, *TROUBLE) and "29.061/11.3-3" in having(result, "pass")


def test_a_repeat_of_an_earlier_scenarios_request_is_not_taken_for_the_one_that_is_awaited():
    passed_on = []

    def repeats_the_last_first(node, original, datagram):
        if v2(64)(kit.Outgoing(kit.read(datagram.data), datagram.source, datagram.destination, None, node)):
            for earlier in passed_on[-1:]:
                original(earlier)
            passed_on.append(datagram)
        original(datagram)

    tamper = kit.patch("transmit", repeats_the_last_first)
    result = far_run(tamper, role="sgw", clauses=["29.274/7.6", "29.274/7.2.14.1"], **{"in-flight": 1})
    assert len(passed_on) >= 2
    assert not having(result, *TROUBLE)


def test_a_lost_probe_shows_that_the_path_loses_packets():
    echoes = itertools.count(1)
    result = far_run(kit.drops(control(1, where=lambda _: next(echoes) == 8)), role="sgsn", clauses=["29.060/7.3.3"])
    assert not having(result, *TROUBLE)
    assert any("loses packets" in note for note in result.notes)


@pytest.mark.slow
def test_a_scenario_that_harms_another_scenarios_context_is_found_out():
    result = far_run(*seeded("29.060/7.3.5-1", "breaks the oldest"), clauses=["29.060/7.3.5-1", *WALKS])
    assert "29.060/7.3.5-1" in having(result, "fail")


def test_a_node_is_not_lost_because_its_replies_to_a_probe_go_to_other_scenarios(monkeypatch):
    guess, network = Transactions._guess, Simulation(FAR)

    def never_to_a_probe_when_concurrent(transactions, packet):
        exchange, link = guess(transactions, packet)
        is_crowded_out = network.campaign.tester.lower.dispatcher and exchange and exchange.is_probe
        return (None, Link.NONE) if is_crowded_out else (exchange, link)

    # Which probe a wrongly numbered reply goes to is a race, so the worst outcome is forced.
    monkeypatch.setattr(Transactions, "_guess", never_to_a_probe_when_concurrent)
    number, later = "29.281/4.3.1-1", {"29.281/9.1-3", "29.281/9.1-5"}
    numbers_0 = kit.sends(kit.user(2), kit.header(seq=0))
    result = run_reference(numbers_0, network=network, role="user-plane", clauses=[number, *later])
    assert (result.incidents, result.complete) == ([], True)
    assert having(result, *TROUBLE) == {number} and having(result, "pass") >= later
