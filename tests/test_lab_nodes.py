"""Split planes, nodes that answer no probe, minimal requests and capabilities."""

import socket
import subprocess

import pytest

from gtpspec.errors import UsageError
from gtpspec.protocols.wire import read
from tests.faults import kit, lab
from tests.faults.kit import control, user
from tests.simulated import SimulatedNode
from tests.support import GTPSPEC, block, having, run, seeded

TROUBLE = ("fail", "warn", "inconclusive")
ON_THE_PATH = ("29.281/7.2.1-1", "29.281/7.3.1-1", "29.281/7.3.1-4", "29.281/9.1-1")
answers_no_probe = (kit.drops(user(1)), kit.skips("indicate_error"))


@pytest.mark.parametrize("role", ["ggsn", "upf"])
def test_the_user_plane_is_tested_at_the_address_that_the_node_signals(role):
    node = SimulatedNode(role=role, is_split=True)
    result = node.run(*ON_THE_PATH, role=role, reply_wait=0.3)
    assert having(result, "pass", *TROUBLE) == having(result, "pass") == set(ON_THE_PATH)
    assert result.settings["user-host"] == f"{node.prefix}.4"


def test_a_split_upf_that_answers_no_heartbeat_before_an_association_is_reached():
    node = SimulatedNode(lab.ignores_strangers, role="upf", is_split=True)
    result = node.run(*ON_THE_PATH, role="upf", reply_wait=0.3)
    assert not node.node.controllers
    assert (having(result, "pass"), result.incidents) == (set(ON_THE_PATH), [])


def test_a_user_plane_that_cannot_be_found_is_neither_failed_nor_passed():
    node = SimulatedNode(role="sgsn", is_split=True)
    unknown = node.run(*ON_THE_PATH, role="sgsn", reply_wait=0.3)
    named = node.run(*ON_THE_PATH, role="sgsn", reply_wait=0.3, user_host=f"{node.prefix}.4")
    assert having(unknown, "pass", *TROUBLE) == set()
    assert all("--user-host" in r.reason for r in unknown.requirements if r.id in ON_THE_PATH)
    assert having(named, "pass") == set(ON_THE_PATH)


def test_a_user_plane_that_dies_alone_is_a_lost_node():
    dead = []
    dies = kit.intercepts(user(where=lambda got: dead or got.message.type == 254), lambda *_: dead.append(True))
    node = SimulatedNode(dies, is_split=True)
    result = node.run("29.281/7.3.2", "29.281/9.1", reply_wait=0.2)
    assert (result.findings, result.exit_status, len(result.incidents)) == ([], 3, 1)
    assert "29.281/9.1-1" not in having(result, "pass")


def test_a_connection_that_a_second_create_has_ended_is_not_held_against_the_delete():
    node = SimulatedNode(*seeded("29.060/7.3.1-11", "other NSAPIs"))
    result = node.run("29.060/7.3.1-11", "29.060/7.3.5-1", reply_wait=0.3)
    assert having(result, "fail", "warn") == {"29.060/7.3.1-11"}
    assert [s.reason for s in result.scenarios if s.verdict == "inconclusive"] == [
        "the plain case fails too: see 29.060/7.3.1-11"
    ]


def test_a_response_from_another_member_of_a_pool_is_judged():
    node = SimulatedNode(kit.from_elsewhere(control(17)), *seeded("29.060/7.3.2-15"))
    result = node.run("29.060/7.3.2-15", reply_wait=0.3)
    assert having(result, *TROUBLE) == {"29.060/7.3.2-15"}


@pytest.mark.parametrize("is_split", [False, True])
def test_a_node_that_answers_no_probe_on_its_user_plane_fails_for_that_and_is_tested_on_the_rest(is_split):
    node = SimulatedNode(*answers_no_probe, is_split=is_split)
    result = node.run(*ON_THE_PATH, "29.281/7.3.1-2", reply_wait=0.2)
    assert having(result, "fail") == {"29.281/7.2.1-1", "29.281/7.3.1-1"}
    assert "29.281/7.3.1-2" in having(result, "pass")
    assert "29.281/7.3.1-4" in having(result, "inconclusive")  # it sends no Error Indication for any TEID


def test_without_a_ping_silence_on_such_a_plane_is_no_pass():
    node = SimulatedNode(*answers_no_probe)
    del node.profile["ping"]
    result = node.run("29.281/7.3.1-4", reply_wait=0.2, direct=True)
    assert having(result, "pass") == set()


def test_a_user_plane_alone_is_probed_through_its_tunnel():
    from gtpspec.reference.endpoint import Session, Tunnel

    node = SimulatedNode(*answers_no_probe, role="user-plane")
    node.node.configure(Tunnel(Session(ipv4=bytes([198, 18, 0, 9])), 100, 200, node.profile["local"]))
    tunnel = "node-teid=100,peer-teid=200,ue=198.18.0.9"
    result = node.run(*ON_THE_PATH, "29.281/7.3.1-2", role="user-plane", tunnel=tunnel, reply_wait=0.2)
    assert (result.complete, having(result, "fail")) == (True, {"29.281/7.2.1-1", "29.281/7.3.1-1"})
    assert "29.281/7.3.1-2" in having(result, "pass")
    assert "29.281/7.3.1-4" in having(result, "inconclusive")  # it sends no Error Indication for any TEID


@pytest.mark.parametrize(("cause", "verdict"), [(193, "fail"), (205, "warn")])
def test_a_node_that_takes_only_a_minimal_create_gets_one_finding_and_the_run_goes_on(cause, verdict):
    node = SimulatedNode(kit.refuses(control(16, 18, has=152), cause))
    result = node.run("29.060/7.3.1", "29.060/7.3.5", reply_wait=0.3)
    [finding] = result.findings
    assert (finding.requirement, finding.verdict) == ("29.060/7.3.1-1", verdict)
    assert finding.detail.endswith("accepted without User Location Information")
    assert "29.060/7.3.5-1" in having(result, "pass")
    assert having(result, "inconclusive") == set()


def first_create(**profile):
    creates = []
    node = SimulatedNode(kit.also(control(16), lambda _, got: creates.append(read(got.data))))
    node.run("29.060/7.3.1-1/dynamic-ipv4-address", reply_wait=0.2, **profile)
    return creates[0]


def test_a_create_fits_the_release():
    assert [element.type for element in first_create(release=99).ies if element.type > 135] == []


@pytest.mark.parametrize(("imsi", "network"), [("262010000000001", "62f210"), ("310260000000001", "130062")])
def test_locations_follow_the_network_of_the_imsi(imsi, network):
    create = first_create(imsi=imsi)
    assert create.value(3)[:3].hex() == create.value(152)[1:4].hex() == network


def test_the_profile_says_what_a_request_holds():
    table = {
        "network": "234-15",
        "rat": "geran",
        "location": {"lac": 0x0102, "rac": 3, "ci": 0x0405},
        "qos": "020b921f",
        "charging-characteristics": "0800",
        "add": {"APN Restriction": "00", "IE type 226": "cafe"},
        "omit": ["MS Time Zone"],
    }
    create = first_create(request=table)
    assert {kind: (create.value(kind) or b"").hex() for kind in (3, 26, 135, 149, 151, 152, 153, 226)} == {
        3: "32f451010203",
        26: "0800",
        135: "020b921f",
        149: "00",
        151: "02",
        152: "0032f45101020405",
        153: "",
        226: "cafe",
    }


@pytest.mark.parametrize(
    ("table", "told"),
    [
        ({"omit": ["MS Timezone"]}, "'MS Time Zone'"),
        ({"omit": ["NSAPI"]}, "no Create can leave out NSAPI"),
        ({"add": {"Trace Type": "00"}}, "has 2 octets"),
        ({"network": 26201}, "in quotes"),
        ({"rat": "5g"}, "not one of"),
    ],
)
def test_a_wrong_request_table_is_refused_with_the_cause(table, told):
    with pytest.raises(UsageError, match=told):
        run(request=table, clauses=["29.060/7.2.1-1"])


@pytest.mark.parametrize(("left_out_of", "verdict"), [((17,), "fail"), ((17, 19), "not-tested")])
def test_a_node_that_breaks_the_rule_on_apn_ambr_is_not_taken_to_lack_it(left_out_of, verdict):
    node = SimulatedNode(kit.sends(control(*left_out_of), kit.without(198)))
    result = node.run("29.060/7.3.2-16/create-pdp-context-request-with-apn-ambr", reply_wait=0.2)
    assert result.capabilities.get("apn-ambr", {"supported": True})["supported"]
    assert "29.060/7.3.2-16" in having(result, verdict)


def test_a_fault_in_delivery_shows_through_udp_echo():
    node = SimulatedNode(lab.bars_icmp, *seeded("29.060/7.3.1-2", "byte-swapped"))
    assert "29.060/7.3.1-2" in having(node.run("29.060/7.3.1-2", udp_echo=7, reply_wait=0.2), "fail")


def test_serve_can_be_the_udp_echo_service():
    address = f"{block()}.2"
    argv = [*GTPSPEC, "serve", "--bind", address, "--udp-echo", "7007"]
    with subprocess.Popen(argv, stdout=subprocess.PIPE) as service, socket.socket(type=socket.SOCK_DGRAM) as client:
        try:
            assert b"listening" in service.stdout.readline()
            client.settimeout(30)
            client.sendto(b"hello", (address, 7007))
            assert client.recv(100) == b"hello"
        finally:
            service.terminate()
    assert service.returncode == 0
