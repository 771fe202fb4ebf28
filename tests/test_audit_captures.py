"""Captures as operators have them: mirrored, spread over files, and without times."""

import gzip
import hashlib
import shlex
import shutil
import struct
import subprocess
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st
from scapy.layers.inet import fragment
from scapy.layers.inet6 import IPv6ExtHdrFragment, fragment6

from gtpspec.audit.judge import NEEDS_TIME, Audit, judge
from gtpspec.audit.operands import files_and_clauses
from gtpspec.capture import unread, write
from gtpspec.capture.datagrams import Datagrams
from gtpspec.capture.read import Capture
from gtpspec.capture.records import Interface
from gtpspec.errors import UsageError
from gtpspec.protocols.gtpv1.message import V1Message
from tests.captures import GGSN, MAC, SGSN, TUNNELS, create, created, framed, g_pdu, outer, pcap, pcapng, udp
from tests.faults.matrix import catalogue
from tests.support import gtpspec, having, stored
from tests.test_audit import ECHO, FAULTY, USER, audit, findings

NO_RECOVERY = {(GGSN, "29.060/7.2.2-1", "fail")}
WRONG_TEID = {(GGSN, "29.060/8.2-4", "fail")}
ERSPAN, VXLAN = TUNNELS["erspan 2"], TUNNELS["vxlan"]
ECHOES = [udp(V1Message(1, seq=seq)) for seq in (1, 2)]
SPACING = "29.060/7.2.1-2"


def saved(folder, **files):
    for name, data in files.items():
        (folder / name).write_bytes(data)
    return [str(folder / name) for name in files]


def together(folder, **files):
    first, *further = saved(folder, **files)
    return judge(Audit(first, further=further), catalogue())[0]


def read(folder, data):
    capture = Capture(*saved(folder, one=data))
    return list(capture), capture.unread()


def on_ethernet(*frames):
    return pcap([]) + b"".join(struct.pack("<4I", 0, 0, len(frame), len(frame)) + frame for frame in frames)


@pytest.mark.parametrize("name", TUNNELS)
def test_a_tunnel_gives_the_datagrams_inside_it(tmp_path, name):
    assert read(tmp_path, pcap(map(TUNNELS[name], FAULTY), "vlan")) == (read(tmp_path, pcap(FAULTY))[0], {})


@pytest.mark.skipif(not shutil.which("tshark"), reason="needs tshark")
def test_tshark_finds_the_same_message_in_every_tunnel(tmp_path):
    names = [name for name in TUNNELS if name != "erspan 3 of ip"]  # tshark 4.0 names that frame type and stops
    [path] = saved(tmp_path, all=pcap([TUNNELS[name](udp(ECHO)) for name in names]))
    fields = ["-T", "fields", "-e", "gtp.seq_number", "-e", "_ws.malformed"]
    rows = subprocess.run(["tshark", "-n", "-r", path, *fields], capture_output=True, text=True, check=True).stdout
    assert dict(zip(names, rows.splitlines(), strict=True)) == dict.fromkeys(names, "0x0005\t")


def test_mirrored_faults_among_plain_frames_are_found(tmp_path):
    result = audit(tmp_path, pcap([udp(create()), udp(created(), False), *map(ERSPAN, FAULTY)]))
    assert (findings(result), result.findings[0].frames) == (NO_RECOVERY, [3, 4])
    assert (result.unread, result.notes) == ({}, ["Not read: 0 of 4 frames."])


def test_tunnels_nest_to_the_stated_depth(tmp_path):
    packet = udp(ECHO)
    for name in ["vxlan", "erspan 3", "geneve", "tzsp"] * (unread.DEPTH_LIMIT // 4):
        packet = TUNNELS[name](packet)
    frames, left = read(tmp_path, pcap([packet, outer(4, packet)]))
    assert ([frame.number for frame in frames], left) == ([1], {unread.TOO_DEEP: 1})


def test_vxlan_is_known_on_any_port(tmp_path):
    packet = VXLAN(udp(ECHO))
    packet.dport = 9999
    assert read(tmp_path, pcap([packet]))[0][0].destination == (GGSN, 2123)


def test_fragments_come_whole_outside_and_inside_a_tunnel(tmp_path):
    big = udp(g_pdu(payload=bytes(3000)), ports=USER)
    over_ipv6 = outer(44, b"", 6) / IPv6ExtHdrFragment(nh=4) / bytes(big)
    inside = [piece for part in fragment(big, 1200) for piece in fragment(ERSPAN(part), 800)]
    seen_twice = [piece for piece in fragment(VXLAN(big), 1400) for _ in range(2)]
    for pieces in (inside, seen_twice, fragment6(over_ipv6, 1280)):
        frames, left = read(tmp_path, pcap(pieces))
        assert ([frame.data for frame in frames], left) == ([big.load], {})


def test_a_truncated_mirror_is_no_length_fault(tmp_path):
    whole = udp(create())
    corrected = bytes(whole)[:2] + (70).to_bytes(2) + bytes(whole)[4:70]
    result = audit(tmp_path, pcap([ERSPAN(bytes(whole)[:70]), VXLAN(corrected), ERSPAN(bytes(whole)[:24])]))
    assert (findings(result), result.packets["cut"], result.unread) == (set(), 2, {unread.CUT: 1})


@pytest.mark.parametrize("ports", [USER, (4789, 2152), (2152, 4789), (2152, 37008), (12152, 4789)])
def test_user_payload_is_never_opened(tmp_path, ports):
    carried = [replace(g_pdu(), payload=bytes(packet)) for packet in (FAULTY[1], VXLAN(FAULTY[1]), outer(50, bytes(9)))]
    result = audit(tmp_path, pcap([ERSPAN(udp(message, ports=ports)) for message in carried]), ports=[12152])
    assert ([(node.address, node.packets) for node in result.nodes], result.unread) == ([(SGSN, 3)], {})


@pytest.mark.parametrize(
    ("frame", "reason"),
    [
        (framed(outer(50, bytes(40))), unread.ENCRYPTED),
        (framed(outer(50, bytes(40), 6)), unread.ENCRYPTED),
        (framed(udp(b"\1" * 40, ports=(4500, 61000))), unread.ENCRYPTED),
        (MAC + b"\x88\xe5" + bytes(40), unread.ENCRYPTED),
        (MAC + b"\x89\x4f" + bytes(40), unread.UNKNOWN),
        (framed(outer(115, bytes(40))), unread.UNKNOWN),
        (framed(outer(47, bytes.fromhex("3001880b") + bytes(40))), unread.UNKNOWN),
        (framed(udp(bytes(40), ports=(1701, 1701))), unread.UNKNOWN),
        (framed(fragment(ERSPAN(udp(create())), 64)[0]), unread.FRAGMENT),
        (framed(ERSPAN(udp(ECHO)))[:45], unread.CUT),
        (MAC + b"\x08\x00" + bytes(40), unread.MALFORMED),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_could_hide_gtp_is_counted_with_its_reason(tmp_path, frame, reason):
    assert read(tmp_path, on_ethernet(frame)) == ([], {reason: 1})


def test_other_traffic_is_counted_and_is_no_warning(tmp_path):
    others = [MAC + b"\x08\x06" + bytes(28), framed(outer(6, bytes(20))), framed(udp(b"dns", ports=(40000, 53)))]
    assert audit(tmp_path, on_ethernet(framed(udp(ECHO)), *others)).notes == [
        "Not read: 0 of 4 frames.",
        "Other traffic: 1 UDP datagram on other ports and 2 frames without UDP.",
    ]


def test_unread_frames_show_in_the_conclusion(tmp_path):
    wifi = pcap([udp(ECHO)], start=9)
    saved(tmp_path, a=pcap([udp(ECHO), outer(50, bytes(40))]), b=wifi[:20] + struct.pack("<I", 105) + wifi[24:])
    done = gtpspec("audit", "a", "b", cwd=tmp_path)
    result = stored(tmp_path / "gtpspec-out")
    assert (done.returncode, result["unread"]) == (0, {unread.ENCRYPTED: 1, unread.UNKNOWN_LINK: 1})
    assert result["conclusion"].endswith("2 frames that could hold GTP went unread.")
    assert "encrypted: 1 (IPsec, first in frame 2)" in result["notes"][0]


@given(
    st.sampled_from([framed(wrap(udp(ECHO))) for wrap in TUNNELS.values()]),
    st.lists(st.tuples(st.integers(12, 99), st.integers(0, 255)), max_size=3),
    st.integers(0, 200),
)
def test_every_damaged_frame_is_accounted_for(frame, edits, cut):
    data, datagrams = bytearray(frame), Datagrams([2123])
    for place, octet in edits:
        data[place % len(data)] = octet
    found = datagrams.take(1, 0, Interface(1), bytes(data[:cut]), len(data))
    assert bool(found) + datagrams.not_udp + datagrams.unread.total() + datagrams.fragments.incomplete == 1
    assert all(len(datagram.data) <= datagram.size for datagram in found)


def test_a_wrapped_ring_of_mixed_files_is_judged_as_one(tmp_path):
    first, *rest = fragment(udp(created(teid=0x99), False), 48)
    files = {
        "ring0": gzip.compress(pcap(rest, start=1003)),
        "ring1": b"",
        "ring2": pcap([udp(ECHO), udp(create())], start=1000),
        "ring3": pcapng([first], offset=1002),
    }
    result = together(tmp_path, **files)
    assert (findings(result), result.findings[0].frames, result.unread) == (WRONG_TEID, [2, 4], {})
    assert f"frame 4 is frame 1 of {tmp_path}/ring0" in result.findings[0].detail
    assert [tuple(entry.values()) for entry in result.captures] == [
        (str(tmp_path / name), hashlib.sha256(files[name]).hexdigest(), first_frame, frames)
        for name, first_frame, frames in [("ring2", 1, 2), ("ring3", 3, 1), ("ring0", 4, 1), ("ring1", 5, 0)]
    ]


def test_a_file_named_twice_or_copied_is_judged_once(tmp_path):
    one, copy = saved(tmp_path, one=pcap(FAULTY), two=pcap(FAULTY))
    result = judge(Audit(one, further=[one, copy]), catalogue())[0]
    assert (len(result.captures), result.findings[0].count) == (1, 1)
    assert f"Given more than once, and judged once: {one}, {copy}." in result.notes


def test_a_response_is_not_paired_with_a_later_request_of_an_overlapping_file(tmp_path):
    early, late = pcap([udp(ECHO), udp(create())], step=500), pcap([udp(created(teid=0x99), False)], start=100)
    result = together(tmp_path, a=early, b=late)
    assert findings(result) == set()
    assert any("b starts before" in note for note in result.notes)


def test_a_damaged_file_is_hashed_whole_and_the_next_is_read(tmp_path):
    damaged = pcap([udp(ECHO)]) + b"\xff" * 600_000
    result = together(tmp_path, a=damaged, b=pcap(FAULTY[1:], start=1))
    assert (findings(result), result.captures[0]["sha256"]) == (NO_RECOVERY, hashlib.sha256(damaged).hexdigest())


def test_files_standard_input_and_clauses_on_one_command_line(tmp_path):
    piped = gzip.compress(pcap([udp(create())]))
    saved(tmp_path, a=piped, b=pcap([udp(created(teid=0x99), False)], start=1))
    with (tmp_path / "a").open("rb") as file:
        assert gtpspec("audit", "b", "-", "--mask", "29.060/8.2", cwd=tmp_path, stdin=file).returncode == 1
    result = stored(tmp_path / "gtpspec-out")
    assert result["selection"] == ["29.060/8.2"]
    assert list(result["captures"][0].values()) == ["standard input", hashlib.sha256(piped).hexdigest(), 1, 1]
    with (tmp_path / "a").open("rb") as file:
        assert gtpspec(*shlex.split(result["findings"][0]["again"])[1:], cwd=tmp_path, stdin=file).returncode == 1


def test_a_clause_stays_a_clause_and_a_mistyped_name_is_named(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    saved(tmp_path, **{"29.060": b"", "7": b""})
    assert files_and_clauses(["29.060", "7"], catalogue()) == (["7"], ["29.060"])
    for word, error in [
        ("rnig.pcap", "^rnig.pcap: No such file or directory$"),
        ("ring07", "^ring07: No such file"),
        ("29.060/77", "^'29.060/77' matches no"),
        (str(tmp_path), "Is a directory"),
    ]:
        with pytest.raises(UsageError, match=error):
            files_and_clauses([word], catalogue())


@pytest.mark.parametrize("simple", [{0, 1}, {0}, {1}])
def test_echo_spacing_is_not_tested_without_a_time(tmp_path, simple):
    result = audit(tmp_path, pcapng(ECHOES, offset=10**9, simple=simple))
    [spacing] = [requirement for requirement in result.requirements if requirement.id == SPACING]
    assert (findings(result), spacing.verdict, spacing.reason) == (set(), "not-tested", NEEDS_TIME)
    assert "29.060/7.6-8" in having(result, "not-tested")
    assert any("no time" in note for note in result.notes)


def test_without_a_time_nothing_is_paired_or_a_copy_and_content_is_still_judged(tmp_path):
    packets = [udp(create()), udp(created(teid=0x99), False), FAULTY[1], FAULTY[1]]
    result, frames = judge(Audit(*saved(tmp_path, a=pcapng(packets, simple=range(4)))), catalogue())
    assert (findings(result), result.findings[0].count) == (NO_RECOVERY, 2)
    assert {"29.060/8.2-3", "29.060/8.2-4"} <= having(result, "not-tested")
    assert [frame.is_timed for frame in read(tmp_path, write.pcapng(frames))[0]] == [False, False]


def test_responses_without_a_time_do_not_leave_echoes_unanswered(tmp_path):
    answers = [udp(V1Message(2, seq=seq), False) for seq in range(5, 9)]
    asked = [udp(V1Message(1, seq=seq)) for seq in range(5, 9)]
    result = audit(tmp_path, pcapng([*asked, *answers, udp(created(), False)], simple=range(4, 8)))
    assert not [finding for finding in result.findings if "no response" in finding.got]


def test_the_padding_of_a_simple_packet_block_is_not_data(tmp_path):
    [frame], _ = read(tmp_path, pcapng([udp(create())], simple={0}, snap=61))
    assert frame.data == udp(create()).load[:19]


@pytest.mark.parametrize("order", "<>")
@pytest.mark.parametrize(("offset", "verdict"), [(-5, "fail"), (55, "pass")])
def test_the_time_offset_of_an_interface_counts(tmp_path, order, offset, verdict):
    sections = pcapng(ECHOES[:1], order, offset=-10) + pcapng(ECHOES[1:], order, offset=offset)
    assert SPACING in having(audit(tmp_path, sections), verdict)
