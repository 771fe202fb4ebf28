"""Who is failing calls, in captures whose every time is chosen."""

import struct

import pytest
from pypdf import PdfReader

from gtpspec.audit import peers
from gtpspec.audit.judge import Audit, judge
from gtpspec.cli import main
from gtpspec.core.message import IE
from gtpspec.protocols.gtpv1.message import V1Message
from gtpspec.protocols.wire import number_ie
from tests.captures import GGSN, SGSN, create, created, framed, g_pdu, pcap, udp
from tests.faults.matrix import catalogue

REFUSAL = "Create PDP Context Response, cause 219 (Missing or unknown APN)"


def down(message, **where):
    return udp(message, False, **where)


def refused(seq):
    return V1Message(17, 0x11, seq, [number_ie(1, 219)])


def v2(kind, seq, ies=""):
    body = bytes(4) + seq.to_bytes(3) + b"\0" + bytes.fromhex(ies)
    return struct.pack("!BBH", 0x48, kind, len(body)) + body


def traffic(time):
    return time, udp(g_pdu(), ports=(2152, 2152))


def saved(path, *timed):
    frames = [(round(time * 10**6), framed(packet)) for time, packet in timed]
    records = (struct.pack("<4I", *divmod(time, 10**6), len(data), len(data)) + data for time, data in frames)
    path.write_bytes(pcap([]) + b"".join(records))
    return str(path)


@pytest.fixture
def ggsn(tmp_path):
    def ggsn(*timed):
        result = judge(Audit(saved(tmp_path / "one.pcap", *timed)), catalogue())[0]
        return next(peer for peer in result.peers if peer.address == GGSN)

    return ggsn


def counts(peer):
    return peer.requests, peer.unanswered, peer.undecided, peer.retransmitted


CALLS = [
    (1, udp(create(1))),
    (1.01, down(created(1))),
    (2, udp(create(2))),
    (2.25, down(refused(2))),
    (3, udp(create(3))),
    (4, udp(create(4))),
    (4.02, down(created(4))),
    (9, udp(create(5))),
]


@pytest.mark.parametrize("delays", [[0], [0, 0.00002, 0.004]], ids=["once", "mirrored"])
def test_requests_causes_and_times(ggsn, delays):
    peer = ggsn(*((time + delay, packet) for time, packet in CALLS for delay in delays))
    assert counts(peer) == (5, 1, 1, 0)
    assert (peer.causes, peer.rejections) == ({"128": 2, "219": 1}, {REFUSAL: 1})
    assert peer.response_ms == {"median": 20, "p95": 250, "max": 250}


def test_retransmissions_count_once_however_long_they_go_on(ggsn):
    lost = [(time, udp(create(1))) for time in range(0, 60, 12)]
    late = [(100, udp(create(2))), (103, udp(create(2))), (103.5, down(created(2))), (103.6, down(created(2)))]
    peer = ggsn(*lost, *late)
    assert (counts(peer), peer.causes, peer.response_ms["max"]) == ((2, 1, 0, 2), {"128": 1}, 3500)


def test_a_slow_peer_is_given_its_time_at_the_end(ggsn):
    assert counts(ggsn((0, udp(create(1))), (4, down(created(1))), (5, udp(create(2))), traffic(8))) == (2, 0, 1, 0)


def test_a_request_at_the_end_of_a_file_is_undecided_if_the_next_begins_much_later(tmp_path):
    first, second = saved(tmp_path / "a", (0, udp(create()))), saved(tmp_path / "b", traffic(3600))
    (peer,) = judge(Audit(first, further=[second]), catalogue())[0].peers
    assert counts(peer) == (1, 0, 1, 0)


LONG = create()
LONG.ies.append(IE(255, bytes(2000)))
ANSWERED = {
    "a long request": [udp(LONG), down(created())],
    "from another address": [udp(create()), down(created(), hosts=(SGSN, "192.0.2.9"))],
    "to another port": [udp(create(), ports=(40000, 2123)), down(created(), ports=(2123, 50000))],
    "captured before its request": [down(created()), udp(create())],
    "by Version Not Supported": [udp(create()), down(bytes.fromhex("4003 0004 00000000"))],
    "a Command, by a request": [udp(v2(64, 0x800001)), down(v2(97, 0x800001))],
}


@pytest.mark.parametrize("case", ANSWERED)
def test_unusual_responses_count(ggsn, case):
    assert counts(ggsn(*((1, packet) for packet in ANSWERED[case]), traffic(60))) == (1, 0, 0, 0)


def test_a_cause_has_the_meaning_of_its_version(ggsn):
    peer = ggsn(*CALLS[:2], (2, udp(v2(34, 1))), (2, down(v2(35, 1, "02 0002 00 8000"))))
    assert (peer.causes, peer.rejections) == ({"128": 2}, {"Modify Bearer Response, cause 128 (S1-U Path Failure)": 1})


def test_a_full_table_blames_nobody(ggsn, monkeypatch):
    monkeypatch.setattr(peers, "REQUEST_LIMIT", 2)
    peer = ggsn(*((0, udp(create(seq))) for seq in range(5)), traffic(60))
    assert (counts(peer), peer.is_heard) == ((5, 2, 3, 0), False)


def audited(tmp_path, profile, *more):
    (tmp_path / "site.toml").write_text(profile)
    capture = saved(tmp_path / "one.pcap", *CALLS)
    return main(["audit", capture, "--profile", str(tmp_path / "site.toml"), "--out", str(tmp_path / "out"), *more])


def test_every_report_names_the_peer_and_its_causes(tmp_path, capsys):
    profile = f'[peers]\n"{GGSN}" = "<b>East"\n"192.0.2.0/24" = {{ name = "Site", release = 15 }}\n'
    assert audited(tmp_path, profile, "29.060/6") == 0
    out, printed = tmp_path / "out", capsys.readouterr().out
    assert main(["report", str(out), "--pdf"]) == 0
    pdf = " ".join(page.extract_text() for page in PdfReader(out / "report.pdf").pages)
    for text, name in ((printed, "<b>East"), (pdf, "<b>East"), ((out / "report.html").read_text(), "&lt;b&gt;East")):
        assert f"{GGSN} ({name}, Release 15)" in text and "5 requests, 1 unanswered, 1 rejected" in text
        assert REFUSAL in text


@pytest.mark.parametrize(("old", "verdict"), [(GGSN, "fail"), (SGSN, None)])
def test_each_sender_is_judged_by_its_own_release(tmp_path, old, verdict):
    without_location = create()
    without_location.ies = [element for element in without_location.ies if element.type < 151]
    capture = saved(tmp_path / "one.pcap", (0, udp(without_location)), (0, down(created())))
    sgsn, _ = judge(Audit(capture, peers={old: {"release": 3}}), catalogue())[0].nodes
    assert sgsn.verdicts.get("29.060/7.3.1-21") == verdict


@pytest.mark.parametrize(
    ("profile", "told"),
    [("[peers.192.0.2.2]", "in quotes"), ('[peers."::1"]\nrelease = 30', "3 to 19"), ("peers = 1", "expected a table")],
)
def test_a_wrong_profile_is_explained(tmp_path, capsys, profile, told):
    assert audited(tmp_path, profile) == 2
    assert told in capsys.readouterr().err
