"""What a session that the node has not confirmed as deleted keeps, and what it costs."""

import pytest

from gtpspec.protocols.gtp import types
from gtpspec.protocols.pfcp import message as pfcp
from gtpspec.protocols.ports import PFCP
from tests.faults import kit
from tests.faults.gtpv2.kit import v2
from tests.simulated import SimulatedNode
from tests.support import having

FEW = {"imsis": "001010000000011-001010000000014"}
SMALL_POOL = {"ue-pool": "198.18.0.0/28"}
EXTENSIONS = ("29.281/5.2.2-2", "29.281/5.2.2-3")


def short_of_imsis(result):
    return [scenario.id for scenario in result.scenarios if "too few IMSIs" in scenario.reason]


def ignores_pfcp(*kinds):
    return kit.drops(lambda got: got.plane == PFCP and pfcp.read(got.data).type in kinds)


def down_the_oldest_tunnel(node, original, session, packet):
    original(next(other for other in node.sessions.values() if other.ipv4 == session.ipv4), packet)


ROUTES_BY_ADDRESS = kit.patch("send_downlink", down_the_oldest_tunnel)


def ignores_replaced_sessions(node):
    """It still refuses a Delete for a TEID that it has never given."""
    given = set()
    kit.after("transmit", lambda *_: given.update(node.connections))(node)
    kit.drops(v2(36, where=lambda got: got.message.teid in given - node.connections.keys()))(node)


GONE = {
    "replaced": ("pgw", ignores_replaced_sessions, ["29.274/7.2.1"]),
    "unknown, in version 2": ("pgw", kit.withholds(v2(37, cause=64)), ["29.274/7.2.1"]),
    "unknown": ("ggsn", kit.withholds(kit.control(types.DELETE + 1, accepted=False)), ["29.060/7.3.1"]),
}


@pytest.mark.parametrize(("role", "fault", "clauses"), GONE.values(), ids=GONE)
def test_a_subscriber_whose_session_is_gone_is_used_again(role, fault, clauses):
    result = SimulatedNode(fault, role=role).run(*clauses, **FEW)
    assert short_of_imsis(result) == []
    assert not any("did not confirm" in note for note in result.notes)


def test_an_error_indication_shows_a_deletion_that_was_not_confirmed():
    node = SimulatedNode(kit.withholds(kit.control(types.DELETE + 1)))
    result = node.run("29.060/7.3.3", imsis="001010000000011-001010000000030")
    assert short_of_imsis(result) == []
    assert len({frame.data for frame in node.network.frames if frame.data[1] == types.CREATE}) > 20


def test_a_subscriber_whose_context_lives_on_is_not():
    node = SimulatedNode(kit.drops(kit.control(types.DELETE)))
    assert short_of_imsis(node.run("29.060/7.3.3", **FEW))
    assert len(node.node.contexts) == 4


def test_the_address_of_an_undeleted_session_is_given_to_no_other():
    node = SimulatedNode(ignores_pfcp(pfcp.DELETION, pfcp.ASSOCIATION_RELEASE), ROUTES_BY_ADDRESS, role="upf")
    result = node.run(*EXTENSIONS, **SMALL_POOL)
    addresses = [session.ipv4 for session in node.node.sessions.values()]
    assert (len(addresses), len(set(addresses)), result.findings) == (7, 7, [])
    assert any("larger --ue-pool" in scenario.reason for scenario in result.scenarios)


def test_a_new_association_frees_the_addresses():
    node = SimulatedNode(ignores_pfcp(pfcp.DELETION), ROUTES_BY_ADDRESS, role="upf")
    result = node.run(*EXTENSIONS, **SMALL_POOL, **FEW)
    assert set(EXTENSIONS) <= having(result, "pass")


def test_only_the_first_unanswered_deletion_is_waited_for():
    plain, deaf = SimulatedNode(role="upf"), SimulatedNode(ignores_pfcp(pfcp.DELETION), role="upf")
    for node in (plain, deaf):
        assert set(EXTENSIONS) <= having(node.run(*EXTENSIONS), "pass")
    assert deaf.network.time - plain.network.time < 6  # simulated seconds, and each full wait has three
