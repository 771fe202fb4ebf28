import pytest

from gtpspec.adapter import Tunnel
from gtpspec.config.settings import Settings, parse
from gtpspec.core.addresses import pack_address
from gtpspec.core.message import Extension
from gtpspec.errors import NodeError, UsageError
from gtpspec.protocols.gtpv1.message import V1Message
from gtpspec.protocols.shared import packets
from gtpspec.reference import endpoint
from gtpspec.sut_adapters.command import Command
from gtpspec.sut_adapters.reference import Reference
from tests.captures import GGSN as UPF
from tests.captures import SGSN as GNB
from tests.captures import pcap, udp
from tests.faults import base_stations, kit
from tests.faults.kit import Change
from tests.faults.matrix import profile_of
from tests.simulated import SimulatedNode, Simulation, run_reference
from tests.support import having
from tests.test_audit import audit

UE, HOST = "198.18.0.9", "198.51.100.1"
TUNNEL = f"node-teid=100,peer-teid=200,ue={UE}"
HAS_CONTAINER, HAS_QFI, HEEDS = "29.281/5.2.2.7-3", "38.415/5.5.2-6", "29.281/7.3.1-11"


def settings(**profile):
    return Settings().changed(parse(profile, "test"))


def gnb_with_a_tunnel(*tampers, qfi=1):
    lab = SimulatedNode(*tampers, role="gnb")
    lab.node.configure(endpoint.Tunnel(endpoint.Session(ipv4=pack_address(UE)), 100, 200, "", qfi=qfi))
    return lab


def test_a_given_tunnel_outlives_a_run():
    goes_by_the_teid_alone = kit.patch(
        "tunnels_named_by", lambda node, _, got: [node.tunnels[100]] * (got.message.number(16) == 200)
    )
    lab = gnb_with_a_tunnel(goes_by_the_teid_alone)
    result = lab.run("29.281/7.3", "29.281/9.1-4", HAS_CONTAINER, HAS_QFI, tunnel=f"{TUNNEL},qfi=1")
    assert result.exit_status == 0 and 100 in lab.node.tunnels
    assert {HAS_CONTAINER, HAS_QFI} <= having(result, "pass") and HEEDS in having(result, "not-tested")


def test_a_qfi_that_was_not_given_is_not_judged():
    result = gnb_with_a_tunnel(kit.skips("has_flow", True), qfi=7).run(HAS_CONTAINER, HAS_QFI, tunnel=TUNNEL)
    assert HAS_CONTAINER in having(result, "pass") and HAS_QFI in having(result, "not-tested")


def test_a_mobile_that_answers_no_ping_is_seen_by_the_trigger_and_shows_no_release():
    is_deaf = kit.skips("has_flow", False)
    result = run_reference(is_deaf, base_stations.no_container, role="gnb", clauses=[HAS_CONTAINER, HEEDS])
    assert having(result, "fail") == {HAS_CONTAINER} and HEEDS not in having(result, "pass")


def test_a_session_that_has_carried_no_ping_is_not_said_to_carry_data():
    result = run_reference(kit.skips("has_flow", False), role="gnb", clauses=["29.281/4.2.1-2"])
    assert "29.281/4.2.1-2" in having(result, "inconclusive")


def test_a_node_that_is_found_dead_by_its_set_up_is_restarted():
    network = Simulation()

    class DiesOnce(Reference):
        tunnels, is_dead = 0, False

        def serve(self, node):
            Change("", "", (kit.drops(lambda got: self.is_dead),)).apply(node)
            network.serve(node)
            return network

        def open_tunnel(self, tunnel):
            self.tunnels += 1
            self.is_dead |= self.tunnels == 5
            if self.is_dead:
                raise NodeError("no answer")
            return super().open_tunnel(tunnel)

        def restart(self):
            self.is_dead = False
            super().restart()

    result = network.run_campaign(profile_of(Change("", "", ()), role="gnb", clauses=[HAS_QFI]), DiesOnce)
    assert HAS_QFI in having(result, "pass") and len(result.incidents) == 1


def test_an_enb_takes_no_qfi():
    with pytest.raises(UsageError, match="S1-U has no QFI"):
        settings(role="enb", tunnel=f"{TUNNEL},qfi=1").with_versions_of_role()


def test_the_setup_command_tells_what_the_node_has_chosen():
    def opened(setup):
        adapter = Command(settings(role="gnb", commands={"setup": setup, "teardown": "true"}))
        return adapter.open_tunnel(Tunnel(1, 1, 2, UPF, UE, "", qfi=9))

    made = opened("echo attaching; echo node-teid={qfi},ue=10.45.0.2,node=192.0.2.8")
    assert (made.node_teid, made.peer_teid, made.ue, made.node, made.qfi) == (9, 2, "10.45.0.2", "192.0.2.8", 9)
    with pytest.raises(NodeError, match="printed a bad tunnel: 'node-teid'"):
        opened("echo node-teid=many")


def g_pdu(is_uplink, has_container, teid=1):
    ends = [pack_address(UE), pack_address(HOST)][:: 1 if is_uplink else -1]
    headers = [Extension(0x85, bytes([is_uplink << 4, 9]))] * has_container
    message = V1Message(255, teid + is_uplink, s=False, extensions=headers, payload=packets.ping(*ends, b"token"))
    return udp(message, is_uplink, (2152, 2152), (GNB, UPF))


@pytest.mark.parametrize(
    ("captured", "findings"),
    [
        ([g_pdu(False, True), g_pdu(True, True)] * 2, set()),
        ([g_pdu(False, True), g_pdu(True, False)] * 2, {(HAS_CONTAINER, GNB)}),
        ([g_pdu(True, True), g_pdu(False, False)] * 2, {("29.281/5.2.2.7-1", UPF)}),
        ([g_pdu(False, True), g_pdu(True, True), *[g_pdu(True, False, 7), g_pdu(False, False, 7)] * 3], set()),
    ],
    ids=["both ways", "none up", "none down", "a move to EPS between the same addresses"],
)
def test_an_audit_charges_a_missing_container_to_its_sender(tmp_path, captured, findings):
    result = audit(tmp_path, pcap(captured))
    assert {(finding.requirement, finding.node) for finding in result.findings} == findings
