"""GTP' in captures: its rules in both directions, its streams, and its neighbour GTPv0."""

from dataclasses import replace

import pytest
from scapy.layers.inet import IP, TCP

from gtpspec.audit.judge import Audit, judge
from gtpspec.capture.unread import STREAM
from gtpspec.core.message import IE
from gtpspec.protocols import notation
from gtpspec.protocols.gtpprime import ber, messages, records, tables
from gtpspec.protocols.gtpprime.layers import GTPPrime
from gtpspec.protocols.gtpprime.message import PrimeMessage, read
from gtpspec.protocols.gtpprime.protocol import GTP_PRIME
from gtpspec.protocols.gtpprime.values import RecordPacket, pack_numbers
from gtpspec.protocols.gtpv0.message import V0Message
from gtpspec.protocols.shared.identifiers import tbcd
from tests.captures import pcap, udp
from tests.faults.matrix import catalogue

CDF, CGF, SECOND_CGF = "192.0.2.1", "192.0.2.2", "192.0.2.3"
RECORD = records.pgw_record(1, opened=0)
REQUEST = messages.transfer(7, [RECORD])
SEND = IE(tables.COMMAND, b"\x01")


def sent(message, gateway=CGF, upward=True, port=3386):
    return udp(message if isinstance(message, bytes) else message.encode(), upward, (40000, port), (CDF, gateway))


def answered(request, **changes):
    return [sent(request), sent(replace(messages.response(request), **changes), upward=False)]


def greeted(port):
    request = messages.node_alive(1, CGF)
    return [udp(request.encode(), False, (port, 3386)), udp(messages.response(request).encode(), True, (port, 3386))]


def accepting(*numbers):
    listed = IE(tables.REQUESTS_RESPONDED, pack_numbers(numbers))
    return PrimeMessage(tables.TRANSFER_RESPONSE, seq=numbers[0], ies=[IE(1, b"\x80"), listed])


def carrying(packet):
    return replace(REQUEST, ies=[SEND, IE(tables.RECORD_PACKET, packet)])


def segment(number, data=b"", flags="A"):
    return IP(src=CDF, dst=CGF) / TCP(sport=40000, dport=3386, seq=number % 2**32, flags=flags) / data


@pytest.fixture
def audit(tmp_path):
    def judged(packets, **options):
        (tmp_path / "in.pcap").write_bytes(pcap(packets))
        return judge(Audit(str(tmp_path / "in.pcap"), **options), catalogue())

    return judged


def findings(result):
    return {(finding.node, finding.requirement, finding.verdict) for finding in result.findings}


def valid_requests(form):
    requests = [
        messages.echo(1),
        messages.node_alive(2, CDF, "2001:db8::1"),
        messages.redirection(3, 63, SECOND_CGF),
        messages.transfer(4, [RECORD, records.pgw_record(2**32 - 1)]),
        messages.transfer(5, [records.pgw_record(3)], tables.SEND_POSSIBLY_DUPLICATED),
        messages.empty_transfer(6),
        messages.release(7, [5]),
        messages.cancel(8, [5, 65535]),
        replace(carrying(RecordPacket([RECORD], release=18, version=9).encode()), seq=9),
    ]
    return [messages.in_form(request, form) for request in requests]


@pytest.mark.parametrize("form", messages.FORMS)
def test_scapy_and_the_decoder_agree(form):
    for request in valid_requests(form):
        for message in (request, messages.response(request)):
            data = GTP_PRIME.craft(message, 0, {})
            assert data == message.encode() == bytes(GTPPrime(data))
            assert (read(data), read(data).defects) == (message, [])


def test_valid_traffic_keeps_every_rule(audit):
    packets = [one for form in messages.FORMS for request in valid_requests(form) for one in answered(request)]
    failover = [sent(REQUEST), sent(messages.transfer(1, [RECORD], tables.SEND_POSSIBLY_DUPLICATED), SECOND_CGF)]
    result, _ = audit([*packets, *failover])
    assert findings(result) == set()
    assert {r.id for r in result.requirements if r.verdict == "pass"} == {rule.requirement for rule in GTP_PRIME.rules}


FAULTS_OF_A_SENDER = {
    "32.295/5.2-1": ("warn", [sent(REQUEST), sent(messages.transfer(1, [RECORD]), SECOND_CGF)]),
    "32.295/6.2.4.5-1": ("warn", [sent(replace(REQUEST, ies=REQUEST.ies[1:]))]),
    "32.295/6.2.4.5-2": ("fail", [sent(replace(REQUEST, ies=[IE(126, b"\x03"), IE(249, b"\0\1")]))]),
    "32.295/6.2.4.5.2-1": ("fail", [sent(replace(REQUEST, ies=[IE(126, b"\0"), REQUEST.ies[1]]))]),
    "32.295/6.2.4.5.3-1": ("fail", [sent(carrying(b"\x01\x01\x1f\x01" + bytes([len(RECORD)]) + RECORD))]),
    "32.295/6.2.4.5.3-2": ("warn", [sent(carrying(RecordPacket([RECORD], format=ord("1")).encode()))]),
    "32.295/6.2.4.5.3-3": ("warn", [sent(messages.transfer(7, [RECORD, RECORD[:-1]]))]),
}


@pytest.mark.parametrize("requirement", FAULTS_OF_A_SENDER)
def test_a_fault_of_the_sender_of_records_is_found(audit, requirement):
    verdict, packets = FAULTS_OF_A_SENDER[requirement]
    assert findings(audit(packets)[0]) == {(CDF, requirement, verdict)}


def test_each_requirement_that_binds_no_role_has_a_faulty_capture():
    unbound = {r.id for r in catalogue().requirements.values() if r.is_testable and not r.scope.roles}
    assert unbound == FAULTS_OF_A_SENDER.keys()


@pytest.mark.parametrize(
    ("changes", "requirement", "verdict"),
    [
        ({"pt": 1}, "6.1.1-1", "fail"),
        ({"spare": 0}, "6.1.1-2", "fail"),
        ({"seq": 0}, "6.1.1-6", "warn"),
        ({"ies": accepting(0x0700).ies}, "6.2.4.6-11", "warn"),
    ],
)
def test_a_fault_of_the_gateway_is_found_in_a_capture(audit, changes, requirement, verdict):
    assert findings(audit(answered(REQUEST, **changes))[0]) == {(CGF, f"32.295/{requirement}", verdict)}


LONG = messages.transfer(8, [RECORD] * 20)


@pytest.mark.parametrize(
    "packets",
    [
        [*answered(REQUEST), sent(messages.transfer(1, [RECORD]), SECOND_CGF)],
        [sent(REQUEST), *answered(LONG)],
        [sent(replace(REQUEST, ies=[IE(tables.COMMAND, b"\x02")]))],
        [sent(messages.transfer(7, [b"\xbf\x4f\x80\xa4\x80\x80\x01\x00\0\0\0\0"]))],
        answered(REQUEST, ies=[IE(1, b"\xc1")]),
        answered(messages.in_form(messages.echo(1), "version 0 long"), version=2),
        [*greeted(40000), *greeted(40001)],
    ],
    ids=[
        "a second copy",
        "too long to keep",
        "bare test packet",
        "indefinite length",
        "bare rejection",
        "own version",
        "greeting on each connection",
    ],
)
def test_what_no_source_forbids_draws_no_finding(audit, packets):
    assert findings(audit(packets)[0]) == set()


def test_one_response_answers_each_request_that_it_lists(audit):
    requests = [sent(messages.transfer(seq, [records.pgw_record(seq)])) for seq in (1, 2, 3)]
    result, _ = audit([*requests, sent(accepting(3, 1), upward=False), *answered(messages.echo(9)) * 5])
    assert findings(result) == set()
    assert [(peer.address, peer.requests, peer.unanswered) for peer in result.peers] == [(CGF, 4, 1)]


def test_pt_0_between_nodes_of_gtpv0_is_no_gtp_prime(audit):
    asked = [sent(V0Message(1, seq=1)), sent(V0Message(2, seq=1, ies=[IE(14, b"\0")], pt=0, spare=0), upward=False)]
    created = sent(V0Message(17, ies=[IE(1, b"\xc7")], pt=0), SECOND_CGF, upward=False)
    result, _ = audit([*asked, created])
    assert (findings(result), result.packets["gtp-prime"], result.packets["other"]) == (set(), 0, 2)
    assert audit([*asked, *answered(REQUEST)])[0].packets["gtp-prime"] == 2


def test_another_port_is_read_when_it_is_named(audit):
    assert audit([sent(REQUEST, port=13386)], ports=[13386])[0].packets["gtp-prime"] == 1


@pytest.mark.parametrize("lengths", [{}, {252: 4}, {252: 9}, {252: 999}])
@pytest.mark.parametrize("form", ["version 2", "version 0 long"])
def test_masking_leaves_no_subscriber(form, lengths):
    request = messages.in_form(messages.transfer(7, [RECORD, RECORD]), form)
    request.filler = bytes(6) + tbcd(records.TEST_IMSI)
    data = GTP_PRIME.craft(request, 0, lengths)
    masked = GTP_PRIME.mask(data)
    assert tbcd(records.TEST_IMSI)[:5] not in masked and masked[:6] == data[:6]
    assert lengths or read(masked).records == [bytes(len(RECORD))] * 2


def test_a_stream_is_followed_through_splits_joins_and_retransmissions(audit):
    data, start = REQUEST.encode() + replace(messages.echo(8), spare=0).encode() + messages.echo(9).encode(), 2**32 - 9
    pieces = [(0, 3), (3, 50), (3, 50), (40, len(data))]
    result, _ = audit([segment(start - 1, flags="S"), *(segment(start + a, data[a:b]) for a, b in pieces)])
    assert (result.packets["gtp-prime"], result.unread) == (3, {})
    assert [(finding.requirement, finding.frames) for finding in result.findings] == [("32.295/6.1.1-2", [5])]


def test_a_gap_in_a_stream_is_counted_and_not_blamed(audit):
    data = REQUEST.encode()
    pieces = [segment(0, data[:30]), segment(60, data[60:]), segment(30, data[30:60]), segment(len(data), data)]
    result, _ = audit(pieces)
    assert (findings(result), result.packets["gtp-prime"], result.unread) == (set(), 1, {STREAM: 2})


def test_a_message_that_never_ends_is_counted_as_unread(audit):
    assert audit([segment(0, REQUEST.encode()[:-1])])[0].unread == {STREAM: 1}


def test_a_record_is_found_again_by_its_number():
    stored = b"".join(records.pgw_record(number) for number in (0, 2**32 - 1, 0))
    assert records.numbers_in(stored) == [0, 2**32 - 1, 0]
    assert ber.is_one_value(RECORD) and not ber.is_one_value(stored) and not ber.is_one_value(b"\xa0\x80" * 5000)


@pytest.mark.parametrize(
    ("name", "typed", "shown"),
    [("Packet Transfer Command", "release", "release (4)"), ("Requests Responded", "7,8", "7, 8")],
)
def test_values_are_typed_and_shown_in_words(name, typed, shown):
    kind = next(kind for kind, element in tables.ELEMENTS.items() if element.name == name)
    assert notation.shown(REQUEST, IE(kind, notation.parsed("GTP'", name, typed))) == shown
