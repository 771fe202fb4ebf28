"""Damage that hides the rest of a capture leaves no verdict. A last frame that is cut off is ordinary."""

import gzip
import struct
from itertools import product

import pytest

from gtpspec.capture.records import Records
from gtpspec.cli import main
from gtpspec.protocols.gtpv1.message import V1Message
from gtpspec.reports import store
from gtpspec.reports.diff import compare
from tests.captures import pcap, pcapng, udp
from tests.test_audit import FAULTY, audit

RULE = "29.060/7.2.2-1"
GOOD = [udp(V1Message(1, seq=1)), udp(bytes.fromhex("3202 0006 00000000 0001 0000 0e01"), False)]
FILLER = udp(b"not GTP" * 9, ports=(53, 53))
PACKETS = [*GOOD, *[FILLER] * 96, *FAULTY]
FORMATS = {"pcap": (pcap, 8), "pcapng": (pcapng, 4)}  # and where a record has its length


def damaged(kind, length, packets=PACKETS, place=10):
    """The capture with another length in one record, and that record's offset."""
    write, field = FORMATS[kind]
    data, offset = bytearray(write(packets)), len(write(packets[:place]))
    struct.pack_into("<I", data, offset + field, length)
    return bytes(data), offset


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
@pytest.mark.parametrize("length", [0xFFFFFFF0, 1_000_000, 60_000])
@pytest.mark.parametrize("kind", FORMATS)
def test_the_unread_octets_are_counted(tmp_path, kind, length, pack):
    data, offset = damaged(kind, length)
    result = audit(tmp_path, pack(data))
    assert (result.complete, result.captures[0]["unread_octets"]) == (False, len(data) - offset)
    assert f"after frame 10 (a {'record' if kind == 'pcap' else 'block'} claims {length} octets" in result.partial
    assert f"{len(data) - offset:,} of its {len(data):,} octets" in result.partial


@pytest.mark.parametrize("length", [0, 20, 500])
@pytest.mark.parametrize("kind", FORMATS)
def test_a_wrong_length_that_stays_inside_the_file_is_damage(tmp_path, kind, length):
    assert "is damaged" in audit(tmp_path, damaged(kind, length)[0]).partial


@pytest.mark.parametrize("is_cut", [False, True])
@pytest.mark.parametrize("kind", FORMATS)
def test_no_wrong_bit_in_a_length_hides_frames(tmp_path, kind, is_cut):
    write, field = FORMATS[kind]
    packets = [bytes(udp(bytes(size), ports=(53, 53))) for size in range(20, 260, 12)]
    whole = write(packets)
    for place, bit in product(range(15), range(32)):
        data = bytearray(whole[:-7] if is_cut else whole)
        data[len(write(packets[:place])) + field + bit // 8] ^= 1 << bit % 8
        (tmp_path / "capture").write_bytes(data)
        records = Records(str(tmp_path / "capture"))
        frames = [record[3] for record in records]
        assert records.damage or frames[-1].endswith(packets[-1 - is_cut]), (place, bit)


@pytest.mark.parametrize("kind", FORMATS)
def test_zeros_in_place_of_the_rest_are_damage(tmp_path, kind):
    assert audit(tmp_path, FORMATS[kind][0](GOOD) + bytes(4096)).captures[0]["unread_octets"] == 4096


@pytest.mark.parametrize("size", [lambda captured: 0, lambda captured: captured - 14], ids=["none", "no link header"])
def test_a_writers_own_idea_of_the_packets_size_is_no_damage(tmp_path, size):
    data = bytearray(pcap(FAULTY))
    for offset in (len(pcap([])), len(pcap(FAULTY[:1]))):
        struct.pack_into("<I", data, offset + 12, size(*struct.unpack_from("<I", data, offset + 8)))
    result = audit(tmp_path, bytes(data))
    assert (result.complete, [finding.requirement for finding in result.findings]) == (True, [RULE])


def test_two_lengths_that_agree_do_not_pass_for_a_cut(tmp_path):
    data, offset = damaged("pcap", 60_000)
    data = data[: offset + 12] + data[offset + 8 : offset + 12] + data[offset + 16 :]
    assert "is damaged" in audit(tmp_path, data).partial


def test_a_block_that_swallows_the_next_is_damage(tmp_path):
    size = len(pcapng([FILLER])) - len(pcapng([]))
    packets = [*GOOD, FILLER, udp(b"x" * 63 + b"y" * 4, ports=(53, 53)), *FAULTY]
    assert "is damaged" in audit(tmp_path, damaged("pcapng", 2 * size + 4, packets, 2)[0]).partial


def test_damage_to_the_compression_is_damage(tmp_path):
    data = bytearray(gzip.compress(pcap(PACKETS)))
    data[-6] ^= 1  # in its checksum
    result = audit(tmp_path, bytes(data))
    assert (result.complete, result.captures[0]["unread_octets"]) == (False, None)


@pytest.mark.parametrize("kind", FORMATS)
def test_a_cut_anywhere_in_the_last_frame_is_only_a_note(tmp_path, kind):
    write = FORMATS[kind][0]
    whole, before = write([*GOOD, FILLER]), len(write(GOOD))
    for data in (*(whole[:end] for end in range(before + 1, len(whole), 5)), gzip.compress(whole)[:-9]):
        result = audit(tmp_path, data)
        assert (result.complete, "is cut short" in result.notes[0]) == (True, True)


def test_findings_behind_a_cut_are_not_fixed(tmp_path):
    data = pcap(PACKETS)
    changes = compare(audit(tmp_path, data), audit(tmp_path, data[:1000]))
    assert (changes.fixes, RULE in [change.requirement for change in changes.others]) == ([], True)


def test_the_status_is_3_unless_a_failure_was_found_and_diff_sees_no_fix(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    captures = {
        "whole": pcap(PACKETS),
        "hidden": damaged("pcap", 0xFFFFFFF0)[0],
        "found": damaged("pcap", 0xFFFFFFF0, [*FAULTY, *[FILLER] * 20])[0],
    }
    for name, data in captures.items():
        (tmp_path / f"{name}.pcap").write_bytes(data)
    assert [main(["audit", f"{name}.pcap", RULE, "--out", name]) for name in captures] == [1, 3, 1]
    assert "not read to its end" in store.load(tmp_path / "found").conclusion
    capsys.readouterr()
    assert (main(["diff", "whole", "hidden"]), "0 fixed" in capsys.readouterr().out) == (3, True)
