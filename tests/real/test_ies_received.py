"""Each role is sent the IEs of its messages, by a count that takes nothing from our tables."""

import pytest

from gtpspec.core.message import IE
from gtpspec.protocols.gtpv2c.message import new_message
from tests.captures import pcap, udp
from tests.real.ies_received import RECEIVES, V2, count, report, share
from tests.reference_runs import whole_run
from tests.support import IS_THOROUGH


@pytest.mark.parametrize("role", RECEIVES if IS_THOROUGH else ["ggsn", "pgw", "upf"])
def test_a_whole_run_sends_95_percent_of_the_ies_well_formed_and_empty(tmp_path_factory, role):
    counts = count(role, whole_run(role, tmp_path_factory, sweep=True) / "evidence.pcapng")
    assert share(counts) >= 0.95, report(counts)


def test_an_ie_counts_only_if_it_went_to_the_node_both_ways(tmp_path):
    def echo(*ies, to_the_node=True):
        return udp(new_message(1, 0, 7, ies).encode(), to_the_node)

    recovery, features, private = IE(3, b"\7"), IE(152, b"\1"), IE(255, b"\x7e\xd9")
    packets = [echo(recovery, private), echo(IE(3, b""), IE(152, b"")), echo(features, IE(255, b""), to_the_node=False)]
    (tmp_path / "echoes.pcap").write_bytes(pcap(packets))
    assert count("pgw", tmp_path / "echoes.pcap")[V2, 1].missed == {((152, 0),), ((255, 0),)}
