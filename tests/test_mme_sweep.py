"""The sweep and the races on an MME that takes its time, or shows little of what it has done."""

import pytest

from gtpspec.protocols.gtpv2c import elements as ie
from gtpspec.protocols.gtpv2c import types
from tests.faults import kit
from tests.faults.gtpv2.kit import has, rejects, v2
from tests.faults.gtpv2.mme_choices import acknowledges_after_paging
from tests.simulated import Simulation, run_reference

CONTEXT_NOT_FOUND = 64


def verdicts(result):
    return {row.id.split("/")[-1]: row.verdict for row in result.scenarios if row.is_swept and row.code != "deselected"}


@pytest.mark.parametrize(
    ("kind", "name"),
    [(types.MODIFY_BEARER_RESPONSE, "modify-bearer"), (types.RELEASE_BEARERS_RESPONSE, "release-access-bearers")],
)
def test_a_dropped_response_shows_by_a_retransmission(kind, name):
    drops = kit.drops(v2(kind, where=has(ie.PRIVATE_EXTENSION)))
    rows = [f"29.274/7.7.1-4/*-{name}-response-{what}-well-formed" for what in ("private-extension", "indication")]
    result = run_reference(drops, role="mme", quick=False, t3=3, clauses=rows)
    assert {("private" in row, verdict) for row, verdict in verdicts(result).items()} == {
        (True, "fail"),
        (False, "pass"),
    }
    assert [finding.got for finding in result.findings] == ["a retransmission"]


def test_a_notification_is_swept_on_an_mme_that_acknowledges_it_after_paging():
    is_late = kit.patch("on_downlink_data", acknowledges_after_paging)
    needs_ebi = rejects(v2(types.DOWNLINK_DATA, where=lambda got: not has(ie.EBI)(got)), CONTEXT_NOT_FOUND)
    rows = [f"29.274/6.1.1-5/*-downlink-data-notification-{what}-absent" for what in ("ebi", "allocation-*")]
    result = run_reference(is_late, needs_ebi, role="mme", quick=False, clauses=rows)
    assert {("ebi" in row, verdict) for row, verdict in verdicts(result).items()} == {(True, "fail"), (False, "pass")}


def test_a_request_that_is_held_back_in_a_race_does_not_delay_the_next_answer():
    def waits_for_the_session(node, procedure, needs_mobile, got):
        mobile = node.mobiles[got.message.teid]
        if all(connection.is_open for connection in mobile.connections):
            return procedure(needs_mobile, got)
        node.page(mobile).requests.append(got)
        return None

    def goes_on(node, on_created, mobile, connection, response):
        held = node.end_paging(mobile)
        on_created(mobile, connection, response)
        for got in held:
            node.on_v2_request(got)

    network, holds = (
        Simulation(),
        (kit.patch("when_reachable", waits_for_the_session), kit.patch("on_created", goes_on)),
    )
    rows = [f"29.274/{rule}/*-create-session-request-is-*-adds-a-bearer" for rule in ("7.6-12", "7.6-13", "6.1.1-4")]
    result = run_reference(*holds, network=network, role="mme", quick=False, t3=3, clauses=rows)
    races = [frame for frame in network.frames if frame.outbound and "adds-a-bearer" in frame.comment]
    crossed = [frame for frame in races if frame.data[1] == types.CREATE_BEARER]
    answers = [frame for frame in races if frame.data[1] == types.CREATE_SESSION_RESPONSE]
    waits = [next(one.time for one in answers if one.time > frame.time) - frame.time for frame in crossed]
    assert set(verdicts(result).values()) == {"pass"} and len(waits) == 4
    assert max(waits) < 1.5 * min(waits)
