"""The table of user packets, and nodes that may do with them as they like."""

from ipaddress import ip_address

import pytest
from scapy.layers.inet import IP
from scapy.layers.inet6 import IPv6

from gtpspec.core.addresses import pack_address
from gtpspec.protocols.gtp import types
from gtpspec.protocols.shared import ip
from gtpspec.protocols.shared.user_packets import MALFORMED, USER_PACKETS, Ends
from gtpspec.protocols.wire import read
from tests.faults import kit
from tests.simulated import Simulation, run_reference

ADDRESSES = {4: ("198.18.0.9", "198.51.100.1", "169.254.23.90"), 6: ("2001:db8:44::9", "2001:db8:1::1", "fe80::9")}


def verdicts(result, requirement):
    return {s.verdict for s in result.scenarios if s.requirement == requirement} - {"not-applicable"}


def without_checksums(packet):
    for layer in packet.layers():
        for name in {"chksum", "cksum"} & packet[layer].fields.keys():
            delattr(packet[layer], name)
    return packet


def test_scapy_gives_each_well_formed_packet_the_same_checksums_and_size():
    for name, kind in USER_PACKETS.items():
        ends = Ends(*map(pack_address, ADDRESSES[kind.ip_version]), 0xC123, b"gtpspec:12345678")
        for data in kind.t_pdus(ends) if kind.nature != MALFORMED and "unreachable" not in name else ():
            packet = (IP if kind.ip_version == 4 else IPv6)(data)
            assert (packet.len if kind.ip_version == 4 else packet.plen + 40) == len(data), name
            assert "fragment" in name or bytes(without_checksums(packet)) == data, name


def test_packets_go_only_to_the_host_to_the_testers_sessions_or_to_the_link():
    network = Simulation()
    result = run_reference(network=network, role="upf", quick=False, clauses=["29.281/4.2.1-5"])
    assert verdicts(result, "29.281/4.2.1-5") == {"pass"}
    messages = (read(frame.data) for frame in network.frames if frame.outbound and frame.destination[1] == 2152)
    packets = [packet for m in messages if m.type == types.G_PDU and (packet := ip.parse(m.payload))]
    settings = network.campaign.tester.settings
    own = {packet.source for packet in packets if packet.icmp_type in ip.ECHO_REQUEST.values()}
    for address in {ip_address(packet.destination) for packet in packets if packet.destination not in own}:
        is_on_link = address.is_link_local or str(address).startswith(("224.0.0.", "ff02:", "255.255.255.255"))
        assert is_on_link or address.is_unspecified or str(address) in (settings.ping, settings.ping6)


def test_a_node_that_keeps_mobiles_apart_is_not_tested_between_them():
    apart = kit.after("add_tunnel", lambda node, _, tunnel: setattr(tunnel.session, "is_isolated", True))
    result = run_reference(apart, quick=False, clauses=["29.061/11.3-5"])
    assert verdicts(result, "29.061/11.3-5") == {"not-tested"}


@pytest.mark.parametrize("drops", [False, True])
def test_a_relay_may_pass_a_malformed_packet_on_or_drop_it(drops):
    def is_malformed(got):
        return drops and ip.claimed_size(got.message.payload) != len(got.message.payload)

    clauses = ["29.281/4.2.1-5", "29.281/4.2.4-2"]
    result = run_reference(kit.drops(kit.user(255, where=is_malformed)), role="relay", quick=False, clauses=clauses)
    assert verdicts(result, "29.281/4.2.1-5") == {"pass"}
    assert not result.findings
