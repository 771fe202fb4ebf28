from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from gtpspec.audit.judge import masked
from gtpspec.audit.monitor import CaptureMonitor
from gtpspec.core.frame import Frame
from gtpspec.core.message import IE, walk
from gtpspec.core.transactions import Transactions
from gtpspec.protocols.gtpv2c import elements as ie
from gtpspec.protocols.gtpv2c import samples, types, values
from gtpspec.protocols.gtpv2c.message import DEEPEST_GROUP, IE_HEADER, V2Message, new_message, read
from gtpspec.protocols.gtpv2c.protocol import GTP_V2_C
from gtpspec.protocols.registry import PROTOCOLS
from gtpspec.protocols.shared import identifiers

ENDS = (("192.0.2.1", 2123), ("192.0.2.2", 2123))
SECRET = identifiers.tbcd("001019876501234")
# Random values seldom get past a rule's first condition.
VALID = [
    IE(ie.IMSI, SECRET),
    IE(ie.APN, identifiers.apn("internet")),
    IE(ie.AMBR, samples.AMBR),
    IE(ie.BEARER_QOS, samples.DEFAULT_QOS),
    ie.cause_ie(16),
    ie.cause_ie(70, offending=(ie.APN, 0)),
    ie.indication_ie(ie.PIGGYBACKING),
    *(ie.octet_ie(kind, 5) for kind in (ie.EBI, ie.RECOVERY, ie.RAT_TYPE, ie.PTI)),
    *(values.Paa(kind).ie() for kind in values.PDN_TYPES.values()),
    *(values.FTeid.at(kind, 1, ENDS[kind % 2][0]).ie(n) for kind in (1, 4, 5, 6, 7, 10, 11) for n in range(3)),
]
KINDS = st.sampled_from(sorted(ie.ELEMENTS.keys() - ie.GROUPED)) | st.sampled_from(sorted({*range(256)} - ie.GROUPED))
OCTETS = st.integers(0, 255)
INSTANCES = st.sampled_from([0, 0, 0, 1, 2, 15])
PLAIN = st.sampled_from(VALID) | st.builds(IE, KINDS, st.binary(max_size=26), instance=INSTANCES)
TYPES = st.sampled_from(sorted(types.TYPES)) | st.integers(0, 255)


def groups(inside):
    kinds = st.just(ie.BEARER_CONTEXT) | st.sampled_from(sorted(ie.GROUPED))
    return st.builds(IE, kinds, st.just(b""), instance=INSTANCES, children=st.lists(inside, max_size=4))


IES = st.lists(PLAIN | groups(PLAIN | groups(PLAIN)), max_size=6)


@st.composite
def single(draw):
    t, numbers = draw(st.integers(0, 4)) < 4, st.just(1) | st.integers(0, 2**24 - 1)
    teid = draw(st.integers(0, 1) | st.integers(0, 2**32 - 1)) * t
    message = V2Message(draw(TYPES), teid, draw(numbers), draw(IES), t=t)
    if draw(st.booleans()):
        message.mp, message.spare, message.last_octet = draw(st.tuples(st.booleans(), st.integers(0, 3), OCTETS))
    return message


@st.composite
def messages(draw):
    first = draw(single())
    return replace(first, p=True, piggybacked=draw(single())) if draw(st.integers(0, 3)) == 3 else first


@st.composite
def damaged(draw):
    data = bytearray(draw(messages()).encode())
    for _ in range(draw(st.integers(0, 3))):
        data[draw(st.integers(0, len(data) - 1))] = draw(OCTETS)
    return bytes(data[: draw(st.none() | st.integers(0, len(data)))])


ANY_OCTETS = damaged() | st.binary(max_size=64) | st.binary(max_size=64).map(lambda rest: b"\x48" + rest)


def tree(ies):
    return [(one.type, one.instance, one.value if one.children is None else tree(one.children)) for one in ies]


def content(message):
    return message and ([message.header(name) for name in message.HEADER], tree(message.ies))


def judged(*frames):
    monitor, transactions = CaptureMonitor(), Transactions(PROTOCOLS)
    monitor.all_is_ours = True
    packets = 0
    for frame in frames:
        for packet in transactions.overhear(frame):
            monitor.feed(packet)
            packets += 1
    monitor.finish(PROTOCOLS.all)
    assert sum(monitor.counts[key] for key in ("judged", "other")) == packets
    return monitor


@given(messages())
@pytest.mark.slow
def test_round_trip_and_scapy_builds_the_same_octets(message):
    data = message.encode()
    back = read(data)
    assert (content(back), content(back.piggybacked)) == (content(message), content(message.piggybacked))
    assert [one.defects for one in (back, back.piggybacked) if one and one.defects] == []
    assert back.encode() == GTP_V2_C.craft(message, 0, {}) == data


def test_a_wrong_length_does_not_make_scapy_copy_later_headers(monkeypatch):
    echo = new_message(types.ECHO)
    assert GTP_V2_C.craft(echo, 1, {})[2:4] == (5).to_bytes(2)
    monkeypatch.delattr("scapy.packet.Packet.clone_with")
    assert GTP_V2_C.craft(echo, 0, {}) == echo.encode()


@given(ANY_OCTETS, st.sampled_from([0, 0, 1, 40]))
@pytest.mark.slow
def test_any_octets_give_messages_whose_spans_lie_within_them(data, cut_off):
    for message in GTP_V2_C.read(data, len(data) + cut_off):
        assert all(0 <= one.offset <= one.offset + one.size <= len(data) for one in message.defects)
        assert all(0 <= one.offset < one.offset + one.size <= len(data) for one in message.fields(data))
        assert message.summary().startswith(message.name)
        for element in walk(message.ies):
            assert data[element.offset + IE_HEADER : element.offset + element.size] == element.value
            assert all(element.offset < one.offset <= sum(element.span) - one.size for one in element.children or ())
            assert values.problem(element) in (None, values.senders_fault(element))


@given(ANY_OCTETS)
def test_the_mask_only_blanks_and_cuts(data):
    left = GTP_V2_C.mask(data)
    assert len(left) <= len(data)
    assert all(octet in (0, original) for octet, original in zip(left, data, strict=False))
    for message in GTP_V2_C.read(data):
        for element in walk(message.ies):
            if element.type in (ie.IMSI, ie.MSISDN, ie.MEI, ie.PCO):
                assert not any(left[element.offset + IE_HEADER : element.offset + element.size])


@given(single(), single(), st.lists(st.tuples(ANY_OCTETS, st.booleans(), st.sampled_from([0, 0, 9])), max_size=2))
@pytest.mark.slow
def test_the_rules_take_any_conversation(request, response, others):
    response = replace(response, type=request.response_type or response.type, seq=request.seq)
    packets = [(request.encode(), True, 0), (response.encode(), False, 0), *others]
    frames = [
        Frame(number, number, *ENDS[:: 1 if upward else -1], data, len(data) + cut_off)
        for number, (data, upward, cut_off) in enumerate(packets)
    ]
    for tally in judged(*frames).nodes.values():
        for example in (example for breaches in tally.breaches.values() for example in breaches.examples):
            assert len(masked(example.frame).data) <= len(example.frame.data)
            offset, size = example.breach.at or (0, 0)
            assert 0 <= offset <= offset + size <= len(example.frame.data)


def nested(depth):
    """Built as octets, since the encoder is not meant for such depths."""
    inner = bytes([ie.IMSI, 0, len(SECRET), 0]) + SECRET
    sizes = (len(inner) + IE_HEADER * level for level in reversed(range(depth)))
    body = b"".join(bytes([ie.BEARER_CONTEXT]) + size.to_bytes(2) + b"\0" for size in sizes) + inner
    return b"\x48\x20" + (8 + len(body)).to_bytes(2) + bytes(8) + body


@pytest.mark.parametrize("depth", [1, DEEPEST_GROUP, DEEPEST_GROUP + 1, 16_000])
def test_groups_are_opened_to_a_limit_and_masked_at_any_depth(depth):
    data = nested(depth)
    message = read(data)
    assert sum(element.children is not None for element in walk(message.ies)) == min(depth, DEEPEST_GROUP)
    assert (ie.IMSI in message.anywhere, message.defects) == (depth <= DEEPEST_GROUP, [])
    assert message.encode() == data
    assert judged(Frame(1, 0, *ENDS, data, len(data))).counts["gtpv2"] == 1
    assert SECRET[2:] not in GTP_V2_C.mask(data)


@pytest.mark.parametrize(
    ("octets", "problem"),
    [
        ("48 20 0008 00000000 00", "octet 10: the datagram ends inside the 12-octet header"),
        ("40 01 0004 0000", "octet 7: the datagram ends inside the 8-octet header"),
        ("40 01 000a 000001 00  03 0001 00 07", "octet 3: Length 10, but 9 octets follow"),
        ("40 01 0009 000001 00  03 0002 00 07", "octet 9: Recovery runs past the end"),
        ("40 01 0006 000001 00  03 00", "octet 9: Recovery runs past the end"),
        ("40 01 000e 000001 00  5d 0005 00 49 0002 00 05 00", "octet 13: EBI runs past the end of its group"),
    ],
)
def test_the_decoder_names_the_octet(octets, problem):
    assert str(read(bytes.fromhex(octets)).defects[0]) == problem


def test_a_piggybacked_messages_spans_count_from_the_start_of_the_datagram():
    second = new_message(types.CREATE_BEARER, 0x11, 0xABCDEF, [ie.octet_ie(ie.EBI, 5)])
    data = replace(new_message(33, 0x11, 7, [ie.cause_ie(16)]), p=True, piggybacked=second).encode()
    back = read(data).piggybacked
    assert (back.span("sequence number"), back.ies[0].span) == ((26, 3), (30, 5))
    assert data[26:29].hex() == "abcdef"
