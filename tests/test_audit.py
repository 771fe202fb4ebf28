import gzip
import random
import subprocess
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st
from scapy.layers.inet import fragment
from scapy.layers.inet6 import IPv6ExtHdrFragment, fragment6

from gtpspec.audit.judge import Audit, judge, masked
from gtpspec.audit.monitor import CaptureMonitor
from gtpspec.capture import fragments
from gtpspec.capture.read import Capture
from gtpspec.capture.write import pcapng
from gtpspec.core.frame import Frame
from gtpspec.core.message import IE
from gtpspec.core.table import Table
from gtpspec.core.transactions import Transactions
from gtpspec.errors import UsageError
from gtpspec.protocols.gtp.rules.history import TUNNEL_LIMIT
from gtpspec.protocols.gtpv0.message import tid
from gtpspec.protocols.gtpv1.message import V1Message
from gtpspec.protocols.registry import PROTOCOLS
from gtpspec.protocols.shared import identifiers
from gtpspec.protocols.wire import encode, number_ie
from tests import captures
from tests.captures import GGSN, SGSN, create, created, g_pdu, pcap, udp
from tests.faults.matrix import catalogue
from tests.reference_runs import whole_run
from tests.support import GTPSPEC, gtpspec, having, seeded, served, stored
from tests.test_codec import damaged, messages

USER = (2152, 2152)
ECHO, NO_RECOVERY = V1Message(1, seq=5), V1Message(2, seq=5)
FAULTY = [udp(ECHO), udp(NO_RECOVERY, False)]


def audit(tmp_path, data, **options):
    (tmp_path / "capture.bin").write_bytes(data)
    return judge(Audit(str(tmp_path / "capture.bin"), **options), catalogue())[0]


def findings(result):
    return {(finding.node, finding.requirement, finding.verdict) for finding in result.findings}


@pytest.mark.parametrize(
    "data",
    [
        *(pytest.param(pcap(FAULTY, link), id=link) for link in captures.LINKS),
        pytest.param(pcap(FAULTY, order=">"), id="big-endian"),
        pytest.param(pcap(FAULTY, nanoseconds=True), id="nanoseconds"),
        pytest.param(captures.pcapng(FAULTY), id="pcapng"),
        pytest.param(captures.pcapng(FAULTY, ">"), id="big-endian pcapng"),
        pytest.param(gzip.compress(captures.pcapng(FAULTY), mtime=0), id="gzip"),
        pytest.param(pcap([bytes(packet) + bytes(9) for packet in FAULTY]), id="padded frames"),
    ],
)
def test_every_kind_of_file_gives_the_same_finding(tmp_path, data):
    result = audit(tmp_path, data)
    assert (findings(result), result.findings[0].frames, result.packets["judged"]) == (
        {(GGSN, "29.060/7.2.2-1", "fail")},
        [1, 2],
        2,
    )


def test_fragments_in_any_order_and_seen_twice_are_numbered_by_the_last(tmp_path):
    big = replace(g_pdu(payload=bytes(3000)), spare=1)
    over_ipv6 = udp(big, ports=USER, hosts=("2001:db8::1", "2001:db8::2"))
    pieces6 = fragment6(
        over_ipv6.__class__(src=over_ipv6.src, dst=over_ipv6.dst) / IPv6ExtHdrFragment() / over_ipv6.payload, 1280
    )
    first, *rest = fragment(udp(big, ports=USER), 1200)
    result = audit(tmp_path, pcap([*rest, rest[0], first, *pieces6]))
    assert {(f.node, f.requirement, *f.frames) for f in result.findings} == {
        (SGSN, "29.281/5.1-2", 4),
        ("2001:db8::1", "29.281/5.1-2", 7),
    }


def test_a_packet_seen_twice_is_one_finding(tmp_path):
    result = audit(
        tmp_path, pcap([packet for packet in [udp(create()), udp(created(), False), *FAULTY] for _ in range(2)], step=0)
    )
    assert [(finding.requirement, finding.count) for finding in result.findings] == [("29.060/7.2.2-1", 1)]


def test_a_copy_is_charged_once_however_long_its_original_is_held_back(tmp_path):
    def guessed(seq):
        return [udp(V1Message(1, 0, seq)), udp(V1Message(2, 0, seq + 1000), False)]

    packets = [packet for seq in range(1, 41) for packet in guessed(seq)]
    result = audit(tmp_path, pcap([*packets, packets[-1]], step=0))
    assert [finding.count for finding in result.findings if finding.requirement == "29.060/7.2.2-1"] == [40]


@pytest.mark.parametrize(("gap", "count"), [(0.000999, 1), (0.001, 2)])
def test_what_counts_as_a_copy_does_not_depend_on_how_its_time_is_rounded(tmp_path, gap, count):
    def counted(start):
        ends, data = ((GGSN, 2123), (SGSN, 2123)), encode(NO_RECOVERY)
        frames = [Frame(1 + n, start + n * gap, *ends, data, len(data)) for n in range(2)]
        return next(f.count for f in audit(tmp_path, pcapng(frames)).findings if f.requirement == "29.060/7.2.2-1")

    assert {counted(1_800_000_000 + micros / 1e6) for micros in range(8)} == {count}


@pytest.mark.parametrize("snap", range(44, 150, 5))
def test_a_snap_length_is_no_fault(tmp_path, snap):
    chained = bytes.fromhex("34ff 0014 00000012 0000 00 85 02 0009 00000000 00") + bytes(8)
    packets = [udp(create()), udp(created(), False), udp(g_pdu(), False, USER), udp(chained, False, USER)]
    assert findings(audit(tmp_path, pcap(packets, snap=snap))) == set()


def test_a_file_cut_short_is_judged_as_far_as_it_goes(tmp_path):
    for data in (pcap([*FAULTY, udp(ECHO)])[:-5], captures.pcapng([*FAULTY, udp(ECHO)])[:-5]):
        result = audit(tmp_path, data)
        assert (result.packets["judged"], len(result.findings)) == (2, 1)
        assert "is cut short after frame 2" in result.notes[0]


def test_other_protocols_on_these_ports_are_counted_and_not_blamed(tmp_path):
    v2, prime, dns = (
        bytes.fromhex("40010009 00000100 0300010001"),
        bytes.fromhex("4e0100000001"),
        bytes.fromhex("3201 0100 0001 0000 0000 0000 0161 00 0001 0001"),
    )
    result = audit(
        tmp_path,
        pcap(
            [udp(ECHO), udp(v2), udp(prime, ports=(3386, 3386)), udp(dns, ports=(2152, 53), hosts=("192.0.2.9", GGSN))]
        ),
    )
    assert findings(result) == set()
    assert [result.packets[key] for key in ("judged", "gtpv2", "gtp-prime", "other")] == [3, 1, 1, 1]


def test_the_second_answer_to_a_retransmission_is_not_taken_for_that_of_the_next_request(tmp_path):
    asked = [udp(V1Message(1, 0, seq), ports=(40000, 2123)) for seq in (5, 5, 6)]
    answers = [udp(V1Message(2, 0, seq, [number_ie(14, 1)]), upward=False) for seq in (5, 5, 6)]
    found = findings(audit(tmp_path, pcap(asked + answers)))
    assert {name for node, name, _ in found if node == GGSN} == {"29.060/10.1.1.2-1"}


def test_a_wrong_number_that_an_old_request_had_is_not_taken_for_a_wrong_port(tmp_path):
    def exchange(asked, answered):
        answer = V1Message(2, 0, answered, [number_ie(14, 1)])
        return [udp(V1Message(1, 0, asked), ports=(40001, 2123)), udp(answer, False, (40001, 2123))]

    unanswered = udp(V1Message(1, 0, 0x0329), ports=(40000, 2123))
    result = audit(tmp_path, pcap([unanswered, *exchange(0x2903, 0x0329), *exchange(0x0102, 0x0201)]))
    assert {name for node, name, _ in findings(result) if node == GGSN} == {"29.060/8.2-3"}


def test_a_wrong_number_that_an_old_request_had_is_not_taken_for_a_wrong_teid(tmp_path):
    old = create(0x0329)
    old.ies = [number_ie(17, 0x77) if ie.type == 17 else ie for ie in old.ies]
    packets = [create(0x0102), created(0x0201), old, create(0x2903), created(0x0329)]
    result = audit(tmp_path, pcap([udp(message, message.type == 16) for message in packets]))
    assert {name for _, name, _ in findings(result)} == {"29.060/8.2-3"}


def test_version_not_supported_for_a_user_packet_is_not_held_against_another_peers_trigger(tmp_path):
    other_peer, notice = ("192.0.2.3", GGSN), V1Message(3)
    earlier = [udp(replace(ECHO, version=3), hosts=other_peer), udp(notice, False, hosts=other_peer)]
    trigger = udp(replace(g_pdu(), version=2), ports=USER)

    def blamed(*packets):
        return {name for node, name, _ in findings(audit(tmp_path, pcap(packets))) if node == GGSN}

    assert blamed(*earlier, trigger, udp(notice, False)) == set()
    assert blamed(*earlier, udp(notice, False)) == {"29.060/10.1.2.3-1"}


def test_other_ports_are_judged_by_option(tmp_path):
    data = pcap([udp(ECHO, ports=(40000, 12123)), udp(NO_RECOVERY, False, (40000, 12123))])
    assert audit(tmp_path, data).packets["judged"] == 0
    assert findings(audit(tmp_path, data, ports=[12123])) == {(GGSN, "29.060/7.2.2-1", "fail")}


def error_indication(teid, address):
    return udp(V1Message(26, ies=[number_ie(16, teid), IE(133, bytes(map(int, address.split("."))))]), False, USER)


@pytest.mark.parametrize(
    ("packets", "requirement", "verdict"),
    [
        ([udp(create()), udp(created(teid=0x99), False)], "29.060/8.2-4", "fail"),
        ([udp(create(), ports=(40000, 2123)), udp(created(), False)], "29.060/10.1.1.2-1", "fail"),
        (
            [udp(create()), udp(created(), False), udp(create()), udp(created(charging_id=10), False)],
            "29.060/7.6-1",
            "fail",
        ),
        (
            [udp(replace(create(), ies=[ie for ie in create().ies if ie.type != 20])), udp(created(), False)],
            "29.060/11.1.5-1",
            "fail",
        ),
        ([udp(g_pdu(0x77), ports=USER), error_indication(0x77, SGSN)], "29.281/7.3.1-3", "fail"),
        ([udp(create()), udp(created(seq=8), False)], "29.060/8.2-3", "warn"),
        ([udp(create()), udp(created(), False), udp(g_pdu(0x99), False, USER)], "29.060/7.3.1-2", "warn"),
    ],
)
def test_pairs_and_tunnel_state_show_faults_and_only_warn_where_missing_packets_could_explain_them(
    tmp_path, packets, requirement, verdict
):
    assert {found for found in findings(audit(tmp_path, pcap(packets))) if found[0] == GGSN} == {
        (GGSN, requirement, verdict)
    }


def test_what_did_not_occur_is_not_tested(tmp_path):
    result = audit(tmp_path, pcap([udp(ECHO)]))
    assert findings(result) == set()
    assert {"29.060/7.2.1-1", "29.060/7.2.2-1", "29.060/11.1.9-1"} <= having(result, "not-tested")


@pytest.mark.slow
def test_standard_input_the_gate_and_a_file_with_no_gtp(tmp_path):
    piped = subprocess.run(
        [*GTPSPEC, "audit", "-"], input=gzip.compress(pcap(FAULTY)), cwd=tmp_path, capture_output=True
    )
    assert (piped.returncode, b"== 192.0.2.2" in piped.stdout) == (1, True)
    (tmp_path / "baseline.toml").write_text(gtpspec("baseline", "gtpspec-out", cwd=tmp_path).stdout)
    (tmp_path / "a").write_bytes(pcap(FAULTY))
    assert gtpspec("audit", "a", "--baseline", "baseline.toml", cwd=tmp_path).returncode == 0
    (tmp_path / "a").write_bytes(pcap([udp(b"hello", ports=(1, 2))]))
    empty = gtpspec("audit", "a", cwd=tmp_path)
    assert (empty.returncode, "holds no GTP" in empty.stdout) == (3, True)
    assert "would replace" in gtpspec("audit", "gtpspec-out/evidence.pcapng", cwd=tmp_path).stderr


@pytest.mark.slow
def test_the_mask_leaves_identities_and_user_data_out_of_every_file(tmp_path):
    v0 = b"\x18\x14\0\0\0\1\0\0\xff\xff\xff\xff" + tid(captures.IMSI, 5)
    packets = [
        udp(replace(create(), spare=1)),
        udp(replace(g_pdu(), spare=1), False, USER),
        udp(v0, ports=(3386, 3386)),
    ]
    (tmp_path / "a").write_bytes(pcap(packets))
    octets = [identifiers.tbcd(captures.IMSI)[:7], create().value(134)[1:], create().value(154), b"secret user"]
    secrets = [
        captures.IMSI.encode(),
        *(form for o in octets for form in (o, o.hex().encode(), o[:5].hex(" ").encode())),
    ]

    def leaks(*flags):
        assert gtpspec("audit", "a", *flags, cwd=tmp_path).returncode == 1
        assert gtpspec("report", "gtpspec-out", cwd=tmp_path).returncode == 0
        everything = b"".join(path.read_bytes() for path in (tmp_path / "gtpspec-out").rglob("*") if path.is_file())
        return [secret for secret in secrets if secret in everything]

    assert set(leaks()) >= set(octets)
    assert leaks("--mask") == []


def sender_findings(result, node):
    rules = {r.id for r in catalogue().requirements.values() if r.is_sender_rule}
    return {
        (f["requirement"], f["verdict"], f["count"], *f["signatures"])
        for f in result["findings"]
        if f["requirement"] in rules and not f["scenario"] and f["node"] == node
    }


@pytest.mark.slow
def test_a_runs_evidence_gives_the_runs_sender_findings(tmp_path):
    faults = [
        ("29.060/8.2-3", "swapped"),
        ("29.060/8.2-4", "rejections"),
        ("29.281/4.4.2.4-1", ""),
        ("29.060/7.3.2-3", ""),
        ("29.060/6-1", "PT"),
        ("29.060/7.3.2-7", ""),
    ]
    with served(*(tamper for fault in faults for tamper in seeded(*fault))) as node:
        gtpspec("run", *node.flags, "--out", "live", cwd=tmp_path)
    gtpspec("audit", "live/evidence.pcapng", "--out", "heard", cwd=tmp_path)
    live = sender_findings(stored(tmp_path / "live"), "")
    assert {found[0] for found in live} == {name for name, _ in faults}
    assert sender_findings(stored(tmp_path / "heard"), node.profile["host"]) == live


@pytest.mark.parametrize(
    "packets",
    [
        [udp(ECHO, ports=(40000, 2123)), udp(V1Message(2, 0, 5, [number_ie(14, 0)]), False, (40001, 2152))],
        [udp(create(), ports=(40000, 2123)), udp(created(teid=0x99), False, (40001, 2123))],
        [udp(create()), udp(created(8, 0x99, 10), False, (40001, 2123)), udp(create()), udp(created(), False)],
    ],
    ids=["its number on the other plane", "its number from another port", "before a retransmission"],
)
def test_the_answer_to_a_missing_request_does_not_fail_the_node_for_an_unanswered_one(tmp_path, packets):
    assert "fail" not in {verdict for _, _, verdict in findings(audit(tmp_path, pcap(packets)))}


@pytest.mark.slow
def test_missing_packets_never_fail_a_node(tmp_path, tmp_path_factory):
    folder = whole_run("ggsn", tmp_path_factory)
    frames, node = list(Capture(str(folder / "evidence.pcapng"))), stored(folder)["node"]["host"]
    for seed, share in enumerate((0, 0.05, 0.2, 0.5)):
        dice = random.Random(seed)
        result = audit(tmp_path, pcapng([frame for frame in frames if dice.random() >= share]))
        assert {f for f in findings(result) if f[0] == node and (f[2] == "fail" or not share)} == set()


def test_tables_keep_their_limits():
    table, pieces = Table(TUNNEL_LIMIT), fragments.Fragments()
    for number in range(TUNNEL_LIMIT + 10):
        table.put(number, number)
        pieces.add(number, 0, 0, True, bytes(8), 8)
    assert (len(table), 0 in table, len(pieces._unfinished)) == (TUNNEL_LIMIT, False, fragments.DATAGRAM_LIMIT)


SEEDS = [
    pcap([udp(create()), udp(created(), False), *fragment(udp(g_pdu(payload=bytes(99)), ports=USER), 64)], "vlan"),
    captures.pcapng([*FAULTY, udp(ECHO, hosts=("2001:db8::1", "2001:db8::2"))]),
    gzip.compress(pcap(FAULTY), mtime=0),
]


@given(
    st.sampled_from(SEEDS),
    st.lists(st.tuples(st.integers(0, 999), st.binary(max_size=4), st.integers(0, 4)), max_size=6),
)
@pytest.mark.slow
def test_a_damaged_file_ends_in_a_result_or_a_clear_error(tmp_path_factory, seed, edits):
    data, path = bytearray(seed), tmp_path_factory.getbasetemp() / "damaged"
    for place, new, size in edits:
        data[place % len(seed) : place % len(seed) + size] = new
    path.write_bytes(data)
    try:
        result, frames = judge(Audit(str(path), mask=len(edits) % 2 == 0), catalogue())
    except UsageError as error:
        assert str(error).startswith(str(path))
    else:
        assert len(result.requirements) == len(catalogue().requirements)
        assert len(pcapng(frames)) > sum(len(frame.data) for frame in frames)


@given(
    st.lists(
        st.tuples(
            damaged() | messages().map(encode), st.booleans(), st.sampled_from([2123, 2152, 3386]), st.integers(0, 1)
        ),
        max_size=6,
    )
)
@pytest.mark.slow
def test_the_rules_take_any_conversation(packets):
    monitor, transactions, messages_read = CaptureMonitor(), Transactions(PROTOCOLS), 0
    for number, (data, upward, port, cut) in enumerate(packets):
        data = (
            data[:8] + b"\0\1" + data[10:] if len(data) > 10 and data[0] >> 5 else data
        )  # so that some of them pair up
        ends = ((SGSN, port), (GGSN, port))[:: 1 if upward else -1]
        frame = Frame(number, number, *ends, data, len(data) + 9 * cut)
        for packet in transactions.overhear(frame):
            monitor.feed(packet)
            messages_read += 1
        assert len(masked(frame).data) <= len(data)
    monitor.finish(PROTOCOLS.all)
    assert sum(monitor.counts[key] for key in ("judged", "other")) == messages_read
