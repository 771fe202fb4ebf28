"""What a UPF's verdicts rest on besides GTP-U: the outer DSCP, and the Recovery Time Stamp."""

import itertools
from unittest import mock

import pytest
from scapy.layers.inet import IP
from scapy.layers.inet6 import IPv6

from gtpspec.capture import write
from gtpspec.capture.read import Capture
from gtpspec.core import routes
from gtpspec.core.frame import Frame
from gtpspec.protocols.pfcp import message as pfcp
from tests.faults import kit, upf
from tests.simulated import run_reference
from tests.support import served

MARKED = "29.281/4.4.1-2/dscp-46-on-an-ipv4-session"
NO_MARKING = upf.marks(lambda *_: 0)


def verdict(result, name):
    return next(scenario.verdict for scenario in result.scenarios if scenario.id == name)


def test_the_dscp_is_read_from_a_socket():
    with served(role="upf") as node:
        assert verdict(node.run(MARKED, role="upf"), MARKED) == "pass"


@pytest.mark.parametrize("address", ["192.0.2.1", "2001:db8::1"])
def test_the_evidence_keeps_the_dscp(tmp_path, address):
    frame = Frame(1, 1.0, (address, 2152), (address, 2152), bytes.fromhex("30ff000000000001"), 8, dscp=46)
    data = write.pcapng([frame])
    packet = data[data.index(frame.data) - (48 if ":" in address else 28) :]
    assert (IPv6(packet).tc if ":" in address else IP(packet).tos) == 46 << 2
    (tmp_path / "evidence.pcapng").write_bytes(data)
    assert [one.dscp for one in Capture(str(tmp_path / "evidence.pcapng"))] == [46]


@pytest.mark.parametrize(("direct", "expected"), [(False, "inconclusive"), (True, "fail")])
def test_behind_a_router_another_dscp_counts_only_on_a_direct_path(direct, expected):
    with mock.patch.object(routes, "is_behind_a_router", return_value=True):
        assert verdict(run_reference(NO_MARKING, role="upf", direct=direct, clauses=[MARKED]), MARKED) == expected


def test_a_upf_that_gives_the_present_time_is_not_taken_to_have_restarted():
    seconds, name = itertools.count(1), "29.281/4.2.1-3/ipv4-session-with-two-qos-flows"
    ticks = kit.after(
        "answer", lambda node, *_: kit.sets(started=pfcp.ie(pfcp.RECOVERY_TIME, next(seconds).to_bytes(4)))(node)
    )
    loses_the_tunnel = kit.after(
        "modify", lambda node, _, tunnel, far: far.type == pfcp.UPDATE_FAR and node.tunnels.pop(tunnel.teid, None)
    )
    result = run_reference(ticks, loses_the_tunnel, role="upf", clauses=[name, "29.281/4.2.1-2"])
    assert result.findings
    assert not result.incidents
