import pytest

from gtpspec.core.exceptions import NodeDown, NotSent, Violation
from gtpspec.protocols.gtpv1.message import V1Message
from gtpspec.tester.port import WaitPolicy, anything, of_type
from tests.core.simulation import REPLY_WAIT, Rig, answers_echo, draft, echo_response

DELETE, OTHER_VERSION = V1Message(20, 5, 0x1234), V1Message(1, 0, 0x1234, version=3)


def node_with(test, *replies):
    return lambda message: replies if test(message) else answers_echo(message)


def test_a_missing_reply_costs_a_probe_and_not_a_full_wait():
    rig = Rig(answers_echo)
    port, started = rig.attempt(), rig.network.time
    assert port.ask(draft(DELETE)) is None
    assert rig.network.time - started < 0.05
    assert [datagram.data[1] for datagram in rig.network.sent[-2:]] == [20, 1]
    assert [check.owed for check in port.pending_checks] == [True]


def test_a_late_response_reaches_its_own_watch_from_inside_another_scenario():
    rig = Rig(node_with(lambda message: message.type == 20, (1.0, V1Message(21, 0, 0x1234))))
    first = rig.attempt("first")
    first.ask(draft(DELETE))
    second = rig.attempt("second", WaitPolicy(0, REPLY_WAIT))
    second.expect_none(second.send(draft(V1Message(8, 0, 0x4321))), anything, "no reply")
    assert not first.pending_checks[0].is_silent()
    assert rig.lower.frames[-1].comment == "first"


def test_with_patience_a_slow_reply_is_awaited_and_lengthens_later_waits():
    rig = Rig(node_with(lambda message: message.type == 20, (0.3, V1Message(21, 0, 0x1234))))
    assert rig.attempt(waits=WaitPolicy(REPLY_WAIT)).ask(draft(DELETE))
    assert rig.lower.rtt.reply_timeout(DELETE.name) == pytest.approx(0.6)


def test_a_late_notice_is_disputed_between_the_attempts_that_call_for_one():
    rig = Rig(node_with(lambda message: message.version == 3, (0.03, V1Message(3))))
    first = rig.attempt("first")
    with pytest.raises(Violation):
        first.expect(first.send(draft(OTHER_VERSION)), of_type(3), "a notice")
    second = rig.attempt("second", WaitPolicy(REPLY_WAIT))
    notice = second.expect(second.send(draft(OTHER_VERSION)), of_type(3), "a notice")
    assert second.ambiguous == first.pending_checks[0].suspects(REPLY_WAIT) == [notice]


def test_after_a_quiet_spell_a_notice_is_undisputed():
    answered = iter([False, True])
    rig = Rig(node_with(lambda message: message.version == 3 and next(answered), (0.001, V1Message(3))))
    rig.attempt("first").send(draft(OTHER_VERSION))
    rig.lower.wait(rig.lower.transactions.quiet_at(REPLY_WAIT) - rig.network.time + 0.001)
    second = rig.attempt("second")
    second.expect(second.send(draft(OTHER_VERSION)), of_type(3), "a notice")
    assert second.ambiguous == []


def test_a_node_that_numbers_every_echo_response_0_is_not_lost_after_a_request_with_that_number():
    rig = Rig(lambda message: [(0.001, echo_response(0))])
    port = rig.attempt()
    assert port.ask(draft(V1Message(1, 0, 0)))
    assert [rig.probes.probe_barrier().message.seq for _ in range(3)] == [0, 0, 0]


def test_a_node_that_answers_no_probe_is_lost():
    rig = Rig(answers_echo)
    rig.network.node, started = lambda message: [], rig.network.time
    with pytest.raises(NodeDown):
        rig.probes.probe_barrier()
    assert 2 * REPLY_WAIT < rig.network.time - started < 4 * REPLY_WAIT


def test_what_cannot_be_sent_leaves_no_frame():
    rig = Rig(answers_echo)
    before = len(rig.lower.frames)
    with pytest.raises(NotSent):
        rig.attempt().send(draft(V1Message(255, 1, payload=bytes(65_500))))
    assert len(rig.lower.frames) == before


def test_a_reply_that_lay_unread_does_not_make_the_node_look_slow():
    rig = Rig(answers_echo)
    port = rig.attempt()
    exchange = port.send(draft(V1Message(1, 0, 0x1234)))
    rig.network.time += 20
    assert port.await_reply(exchange, anything)
    assert rig.lower.rtt.full_wait == REPLY_WAIT


def test_a_stall_just_after_sending_does_not_make_a_distant_path_look_near():
    rig = Rig(lambda message: [(0.05, echo_response(message.seq))])
    send = rig.network.send

    def send_and_stall(datagram):
        send(datagram)
        rig.network.time += 0.049

    rig.network.send = send_and_stall
    rig.probes.probe_barrier()
    assert not rig.lower.rtt.is_near


def test_a_users_packet_that_comes_unasked_says_nothing_of_the_nodes_pace():
    unasked = V1Message(255, 7, payload=b"for another tunnel")
    rig = Rig(node_with(lambda message: message.type == 255, (1.0, unasked)))
    port = rig.attempt(waits=WaitPolicy(REPLY_WAIT))
    assert port.await_reply(port.send(draft(V1Message(255, 5, payload=b"no token"))), anything)
    assert rig.lower.rtt.full_wait == REPLY_WAIT
