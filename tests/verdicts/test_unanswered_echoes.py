"""An audit weighs the Echo Requests that went unanswered, and allows for what a capture can miss."""

import pytest

from tests.captures import GGSN, pcap, udp
from tests.support import gtpspec, stored, verdicts

RULES = {2123: "29.060/7.2.1-1", 2152: "29.281/7.2.1-1"}
ECHOES = range(1, 101)
on_each_plane = pytest.mark.parametrize("port", RULES, ids=["GTP-C", "GTP-U"])


def echo_request(number):
    return bytes.fromhex(f"3201 0004 00000000 {number:04x} 0000")


def echo_response(number):
    return bytes.fromhex(f"3202 0006 00000000 {number:04x} 0000 0e00")


def audit(folder, port, answered, node_is_heard=True):
    """100 Echo Requests. A node that is heard sends its own, which the peer answers."""
    packets = []
    for number in ECHOES:
        packets.append(udp(echo_request(number), True, (port, port)))
        if number in answered:
            packets.append(udp(echo_response(number), False, (port, port)))
        if node_is_heard:
            packets.append(udp(echo_request(1000 + number), False, (port, port)))
            packets.append(udp(echo_response(1000 + number), True, (port, port)))
    (folder / "echoes.pcap").write_bytes(pcap(packets))
    gtpspec("audit", "echoes.pcap", RULES[port], cwd=folder)
    findings = stored(folder / "gtpspec-out")["findings"]
    return verdicts(folder / "gtpspec-out")[RULES[port]], [finding["node"] for finding in findings]


@on_each_plane
def test_one_answer_in_a_hundred_from_a_live_node_warns(tmp_path, port):
    assert audit(tmp_path, port, answered={50}) == ("warn", [GGSN])


@on_each_plane
def test_one_lost_answer_in_a_hundred_passes(tmp_path, port):
    assert audit(tmp_path, port, answered=set(ECHOES) - {50}) == ("pass", [])


def test_a_capture_of_one_direction_accuses_nobody(tmp_path):
    assert audit(tmp_path, 2123, answered=(), node_is_heard=False) == ("not-tested", [])


@pytest.mark.parametrize(
    ("request_octets", "requirement", "findings"),
    [("4001 0009 {:06x}00 03000100 01", "29.274/7.1.1-1", []), ("3201 0004 00000000 {:04x} 0000", RULES[2123], [GGSN])],
    ids=["a later version", "its own version"],
)
def test_version_not_supported_excuses_a_node_only_from_a_later_version(
    tmp_path, request_octets, requirement, findings
):
    packets = []
    for number in ECHOES:
        packets.append(udp(bytes.fromhex(request_octets.format(number)), True, (2123, 2123)))
        packets.append(udp(bytes.fromhex("3203 0004 00000000 0000 0000"), False, (2123, 2123)))
    (tmp_path / "echoes.pcap").write_bytes(pcap(packets))
    gtpspec("audit", "echoes.pcap", requirement, cwd=tmp_path)
    assert [finding["node"] for finding in stored(tmp_path / "gtpspec-out")["findings"]] == findings
