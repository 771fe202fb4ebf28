"""The driver gb without an SGSN. tests/real has it with one."""

import socket

import pytest

from gtpspec import sut_adapters
from gtpspec.config.settings import Settings, parse
from gtpspec.config.subscribers import Subscriber, read_subscribers
from gtpspec.errors import NodeError, UsageError
from gtpspec.protocols.shared import ip
from gtpspec.sut_adapters import mobile
from gtpspec.sut_adapters.mobile.gb import GbDriver
from gtpspec.sut_adapters.mobile.gb.llc import Llc, Sndcp
from gtpspec.sut_adapters.mobile.gb.station import Station
from gtpspec.sut_adapters.reference import Reference
from tests.simulated import run_reference
from tests.support import having

IMSI, RAI = "001010000000001", bytes.fromhex("00f110000101")
FACTS = {"imsi": IMSI, "nsapi": "5", "apn": "internet", "ping": "198.51.100.1", "peer": "127.0.0.1"}
ACTIVATION_ACCEPT = "8a42 03 0b23921f7396804874fb4040 04 2b060121c6120001"
UE, HOST = bytes([198, 18, 0, 1]), bytes([198, 51, 100, 1])
# Test set 1 of TS 35.208.
K, OPC = "465b5ce8b199b49faa5f0a2ee238a6bc", "cd63cb71954a9f4e48a5994e37a02baf"
RAND, AUTN = "23553cbe9637a89d218ae64dae47bf35", "55f328b43577b9b94a9ffac354dfafb3"


def settings(**keys):
    return Settings().changed(parse(keys, "test"))


class Sgsn:
    """Stands in for the link of one mobile."""

    def __init__(self, **keys):
        self.heard = []
        self.station = Station(Subscriber(IMSI, **keys), self, RAI)
        self.llc = Llc(self.station.receive)

    def send(self, tlli, frame):
        self.heard.append(frame[3:-3])

    def says(self, message):
        """Returns the mobile's answers."""
        self.heard.clear()
        self.llc.send(1, bytes.fromhex(message))
        return self.heard


def test_data_that_is_asked_for_before_the_acceptance_follows_it():
    sgsn = Sgsn()
    sgsn.station.activate(5, "internet")
    sgsn.station.ping("198.51.100.1")
    assert len(sgsn.heard) == 1
    (segment,) = sgsn.says(ACTIVATION_ACCEPT)
    assert ip.parse(segment[4:])[:2] == (UE, HOST)


def test_a_long_ping_is_joined_and_answered_in_segments():
    sgsn, sndcp = Sgsn(), Sndcp(5)
    sgsn.station.activate(5, "internet")
    sgsn.says(ACTIVATION_ACCEPT)
    for segment in sndcp.segments(ip.Packet(HOST, UE, ip.ICMP, b"\x08\0\0\0" + b"x" * 1400).encode()):
        sgsn.llc.send(3, segment)
    *unfinished, reply = map(sndcp.join, sgsn.heard)
    assert unfinished == [None, None]
    assert (ip.parse(reply).icmp_type, ip.parse(reply).payload[4:]) == (0, b"x" * 1400)


def test_the_network_s_deactivation_is_accepted_and_ends_the_data():
    sgsn = Sgsn()
    sgsn.station.activate(5, "internet")
    sgsn.says(ACTIVATION_ACCEPT)
    assert sgsn.says("8a4624") == [b"\x0a\x47"]
    sgsn.station.ping("198.51.100.1")
    assert len(sgsn.heard) == 1
    with pytest.raises(NodeError, match="has no context"):
        sgsn.station.deactivate()


@pytest.mark.parametrize(("autn", "answer"), [(f"2810{AUTN}", ["22a54211d5", "2904e3ba50bf"]), ("", ["2246f8416a"])])
def test_a_challenge_of_umts_or_gsm_is_answered_from_the_keys(autn, answer):
    (response,) = Sgsn(k=K, opc=OPC).says(f"08120010 21{RAND} 80 {autn}")
    assert all(part in response.hex() for part in answer)


@pytest.mark.parametrize(
    ("message", "keys", "advice"),
    [
        ("080407", {}, "GMM cause 7"),
        ("08120310", {}, "allow GEA0"),
        (f"08120010 21{RAND} 80", {}, "give k and opc"),
        (f"08120010 21{RAND} 80 2810{AUTN}", {"k": OPC, "opc": K}, "check k and opc"),
        ("8a431b", {}, "SM cause 27"),
    ],
)
def test_a_refusal_comes_with_advice(message, keys, advice):
    sgsn = Sgsn(**keys)
    assert sgsn.says(message) == []
    assert advice in sgsn.station.refusal


def test_a_silent_sgsn_is_a_failure_with_advice():
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as silent:
        silent.bind(("127.0.0.1", 0))
        driver = GbDriver(settings(host="127.0.0.1", radio={"port": silent.getsockname()[1]}, reply_wait=0.03))
        driver.trigger("activate", FACTS)
        driver._jobs.shutdown()
        assert "check the setting radio" in driver.failure
        driver.disconnect()
        assert driver.failure is None


@pytest.mark.parametrize(("failure", "verdict"), [("the link is down", "inconclusive"), (None, "fail")])
def test_missing_uplink_data_is_not_the_node_s_fault_if_the_mobile_has_failed(monkeypatch, failure, verdict):
    obey, asked = Reference.trigger, []

    def sends_data_once(adapter, name, facts):
        asked.append(name)
        if name != "uplink" or asked.count("uplink") == 1:
            obey(adapter, name, facts)

    monkeypatch.setattr(Reference, "trigger", sends_data_once)
    monkeypatch.setattr(
        Reference, "trigger_failure", lambda _: failure if asked.count("uplink") > 1 and asked[-1] == "uplink" else None
    )
    result = run_reference(role="sgsn", clauses=["29.060/7.6-6"])
    assert "29.060/7.6-6" in having(result, verdict)


def test_a_profile_adds_the_driver_s_triggers_to_its_commands():
    _, adapter = sut_adapters.create(settings(host="127.0.0.1", role="sgsn", driver="gb", commands={"update": "true"}))
    assert adapter.triggers == {"attach", "activate", "update", "uplink", "delete", "detach"}


def test_the_driver_is_for_an_sgsn_alone():
    with pytest.raises(UsageError, match="is for the role sgsn, not ggsn"):
        sut_adapters.create(settings(host="127.0.0.1", driver="gb"))


def test_without_the_extra_an_adapter_goes_on_and_a_chosen_driver_is_refused(monkeypatch, capsys):
    monkeypatch.setattr(mobile, "find_spec", lambda name: None)
    assert not sut_adapters.create(settings(sut="osmo-sgsn"))[1].triggers
    assert "gtpspec[mobile]" in capsys.readouterr().err
    with pytest.raises(UsageError, match=r"gtpspec\[mobile\]"):
        sut_adapters.create(settings(sut="osmo-sgsn", driver="gb"))


@pytest.mark.parametrize(("cells", "error"), [(f"{K},", "goes together"), (f"{K},{OPC[1:]}", "opc is not 32 hex")])
def test_bad_keys_are_refused_and_not_shown(tmp_path, cells, error):
    (tmp_path / "s.csv").write_text(f"imsi,k,opc\n{IMSI},{cells}\n")
    with pytest.raises(UsageError, match=error) as raised:
        read_subscribers(tmp_path / "s.csv")
    assert K not in str(raised.value) and OPC[1:] not in str(raised.value)
