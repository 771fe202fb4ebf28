import itertools

import pytest

from gtpspec.core.addresses import Datagram
from gtpspec.core.exchange import Exchange, Link
from gtpspec.core.frame import Frame
from gtpspec.core.message import IE
from gtpspec.core.transactions import Transactions
from gtpspec.protocols.gtpv1.message import V1Message, number_ie
from gtpspec.protocols.gtpv1c.protocol import GTP_V1_C
from gtpspec.protocols.registry import PROTOCOLS
from tests.core.simulation import NODE, TESTER

OURS, OTHER_PORT, THEIRS = (TESTER, 40000), (TESTER, 40001), (NODE, 2123)


class Wire:
    def __init__(self):
        self.transactions, self.numbers, self.time = Transactions(PROTOCOLS), itertools.count(1), 0.0

    def frame(self, source, destination, message):
        data = message if isinstance(message, bytes) else message.encode()
        return Frame(next(self.numbers), self.time, source, destination, data, len(data))

    def send(self, log, message, is_probe=False, source=OURS):
        frame = self.frame(source, THEIRS, message)
        frame.outbound = True
        exchange = Exchange(Datagram(source, THEIRS, frame.data), PROTOCOLS.read(frame)[1][0], GTP_V1_C, log)
        exchange.labels, exchange.is_probe = tuple(exchange.message.labels), is_probe
        self.transactions.transmitted(exchange, frame)
        return exchange

    def hear(self, message, source=THEIRS, destination=OURS):
        return self.transactions.overhear(self.frame(source, destination, message))[0]


def test_many_scenarios_hold_their_exchanges_at_once():
    wire = Wire()
    logs = [wire.transactions.open(f"scenario {number}") for number in range(50)]
    requests = [wire.send(log, V1Message(20, 1, 0x100 + number)) for number, log in enumerate(logs)]
    packets = [wire.send(log, V1Message(255, 0x900 + number)) for number, log in enumerate(logs)]
    for number in reversed(range(50)):
        response = wire.hear(V1Message(21, 0, 0x100 + number))
        report = wire.hear(V1Message(26, ies=[number_ie(16, 0x900 + number)]))
        assert (response.exchange, response.link) == (requests[number], Link.EXACT)
        assert (report.exchange, report.link) == (packets[number], Link.EXACT)


def test_a_notice_that_two_open_scenarios_call_for_names_the_other_as_a_rival():
    wire = Wire()
    first, second = (wire.send(wire.transactions.open(name), V1Message(1, version=3)) for name in "ab")
    notice = wire.hear(V1Message(3))
    assert (notice.exchange, notice.ambiguous_with, first.maybe) == (second, (first,), [notice])


def test_a_misnumbered_response_is_a_guess_until_the_right_one_comes():
    wire = Wire()
    request = wire.send(wire.transactions.open("a"), V1Message(20, 1, 0x1234))
    wrong = wire.hear(V1Message(21, 0, 0))
    assert (wrong.request, wrong.link) == (request, Link.GUESS)
    right = wire.hear(V1Message(21, 0, 0x1234))
    assert (wrong.request, request.replies) == (None, [right])


def test_a_copy_of_an_old_response_is_not_taken_for_the_answer_to_a_new_request():
    wire = Wire()
    log = wire.transactions.open("a")
    old = wire.send(log, V1Message(20, 1, 0x1234))
    wire.hear(V1Message(21, 0, 0x1234))
    new = wire.send(log, V1Message(20, 1, 0x4321))
    assert (wire.hear(V1Message(21, 0, 0x1234)).exchange, new.replies) == (old, [])


def test_an_old_response_that_comes_again_at_another_port_is_not_that_requests():
    wire = Wire()
    earlier = wire.transactions.open("a")
    wire.send(earlier, V1Message(1, 0, 0x1234))
    wire.hear(V1Message(2, 0, 0x1234))
    wire.transactions.close(earlier)
    wire.transactions.open("b")
    assert wire.hear(V1Message(2, 0, 0x1234), (NODE, 2152), (TESTER, 40001)).request is None


def test_a_request_that_a_relay_passes_on_is_tied_to_its_trigger():
    wire, imsi = Wire(), IE(2, bytes.fromhex("00010121436587f9"))
    create = wire.send(wire.transactions.open("a"), V1Message(16, 0, 7, [imsi]))
    onward = wire.hear(V1Message(16, 0, 99, [imsi]), destination=("192.0.2.3", 2123))
    assert (create.triggered, create.replies) == ([onward], [])


def test_a_request_of_another_protocol_on_the_same_port_answers_nothing():
    wire = Wire()
    stimulus = wire.send(wire.transactions.open("a"), V1Message(98, 0, 7))
    packet = wire.hear(bytes.fromhex("48 63 0008 00000001 000007 00"))
    assert ("Delete Bearer Request" in packet.message.name, packet.exchange, stimulus.replies) == (True, None, [])


def test_an_overheard_request_stays_open_for_a_while_only():
    wire = Wire()
    asked = [wire.hear(V1Message(20, 1, seq), OURS, THEIRS).opens for seq in (1, 2)]
    assert wire.hear(V1Message(21, 0, 1)).request is asked[0]
    wire.time = 31
    assert wire.hear(V1Message(21, 0, 2)).request is None


def test_replies_without_numbers_go_to_a_stimulus_and_its_probe_in_their_order():
    wire = Wire()
    log = wire.transactions.open("a")
    stimulus, probe = wire.send(log, V1Message(1, seq=7)), wire.send(log, V1Message(1, seq=8), is_probe=True)
    first = wire.hear(V1Message(2, seq=0))
    assert (stimulus.replies, probe.replies) == ([], [first])
    second = wire.hear(V1Message(2, seq=0))
    assert (stimulus.replies, probe.replies) == ([first], [second])


def test_the_second_response_to_an_unnumbered_request_does_not_stand_in_for_a_lost_one():
    wire = Wire()
    log = wire.transactions.open("a")
    wire.send(log, V1Message(1, seq=7), is_probe=True)
    wire.hear(V1Message(2, seq=7))
    unnumbered = wire.send(log, bytes.fromhex("3001000000000000"))
    probe = wire.send(log, V1Message(1, seq=8), is_probe=True)
    copies = [wire.hear(V1Message(2, seq=0)) for _ in range(2)]
    assert (unnumbered.replies, probe.replies) == (copies, [])


def wire_to_a_node_that_numbers_every_echo_response_0():
    wire = Wire()
    log = wire.transactions.open("a")
    wire.send(log, V1Message(1, seq=5), is_probe=True)
    wire.hear(V1Message(2, seq=0))
    return wire, log


@pytest.mark.parametrize("seq", [0, 7])
@pytest.mark.parametrize("probe_goes_first", [False, True])
@pytest.mark.parametrize("ports", [(OURS, OTHER_PORT), (OTHER_PORT, OURS)])
def test_replies_without_numbers_go_to_the_request_from_their_port(seq, probe_goes_first, ports):
    wire, log = wire_to_a_node_that_numbers_every_echo_response_0()
    requests = [(V1Message(1, seq=seq), False, OTHER_PORT), (V1Message(1, seq=8), True, OURS)]
    for request in reversed(requests) if probe_goes_first else requests:
        wire.send(log, *request)
    replies = [wire.hear(V1Message(2, seq=0), destination=port) for port in ports]
    assert tuple(reply.request.datagram.source for reply in replies) == ports


def test_a_late_reply_without_a_number_is_not_laid_at_the_next_scenarios_port():
    wire, log = wire_to_a_node_that_numbers_every_echo_response_0()
    earlier = wire.send(log, V1Message(1, seq=7), source=OTHER_PORT)
    wire.transactions.close(log)
    wire.send(wire.transactions.open("b"), V1Message(1, seq=8))
    assert wire.hear(V1Message(2, seq=0), destination=OTHER_PORT).request is earlier


def test_a_request_numbered_0_does_not_starve_the_probes_of_a_node_that_numbers_every_reply_0():
    wire, log = wire_to_a_node_that_numbers_every_echo_response_0()
    probes = [wire.send(log, V1Message(1, seq=seq), is_probe=True) for seq in range(100, 120)]
    stimulus = wire.send(log, V1Message(1, seq=0))
    for _ in range(21):
        wire.hear(V1Message(2, seq=0))
    assert [len(request.replies) for request in (*probes, stimulus)] == [1] * 21
