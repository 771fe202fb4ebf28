"""A user's steps craft, send and read packets with scapy, against reference nodes."""

import re

import pytest

from tests.support import ROOT, gtpspec, served, stored

STEPS = """
from scapy.contrib import gtp, pfcp
from scapy.layers.inet import ICMP, IP, UDP
from gtpspec.packets import *
from gtpspec.steps import Trait, do, phrase

@phrase("case {case} holds", Trait.CHECKS, arguments={"case": r"\\w+"})
def _(world, case):
    globals()[case](world)

def in_a_step(world):
    do(world, "a Create PDP Context Request")
    do(world, "it lacks NSAPI")
    before = [ie.type for ie in world.draft.message.ies]
    reverse(world)
    do(world, "it is sent")
    sent = world.exchange.datagram.data
    assert [ie.type for ie in GTPv1(sent).ies] == before[::-1] and not world.answer.message.accepted

def create_from_nothing(world):
    send(world, bytes(craft(world, "Create PDP Context Request")))
    assert find_ie(dissect(world.answer), "Cause").value == b"\\x80" and read_ie(world.answer, "APN") is None
    do(world, "the context is deleted")

def version_0(world):
    send(world, bytes(craft(world, "Create PDP Context Request on GTPv0")))
    assert isinstance(dissect(world.answer), GTPv0) and world.answer.message.accepted

def user_packet(world):
    packet = craft(world, "G-PDU")
    packet[ICMP].seq = 77
    del packet[ICMP].chksum
    send(world, packet)
    world.port.expect(world.exchange, lambda reply: dissect(reply)[ICMP].seq == 77, "a reply")

def node_alive(world):
    request = GTPPrime(version=0, type="Node Alive Request", seq=4713)
    add_ie(request, "Charging Gateway Address", bytes([192, 0, 2, 1]))
    send(world, request)
    assert (dissect(world.answer).type, len(dissect(world.answer))) == (5, 20)

def scapys_own_layers(world):
    send(world, gtp.GTPHeader(S=1, seq=4712) / gtp.GTPEchoRequest())
    assert (world.answer.message.seq, world.answer.frame.source[1]) == (4712, 2123)

def version_2(world):
    request = craft(world, "Create Session Request")
    find_ie(request, "EBI in the Bearer Context").value = b"\\x09"
    send(world, request)
    assert read_ie(world.answer, "EBI in the Bearer Context") == b"\\x09"

def heartbeat(world):
    send(world, pfcp.PFCP(S=0, seq=4713) / pfcp.PFCPHeartbeatRequest(IE_list=[pfcp.IE_RecoveryTimeStamp()]), on="PFCP")
    assert (world.answer.message.name, world.answer.message.seq) == ("PFCP Heartbeat Response", 4713)

def refusal(world):
    request = craft(world, "Create PDP Context Request")
    request.ies.remove(find_ie(request, "NSAPI"))
    send(world, request)
    do(world, 'the node answers with cause "Request accepted"')

def with_ip_header(world):
    send(world, IP(dst=world.settings.host) / UDP() / GTPv1())

def unknown_plane(world):
    send(world, GTPv1(), on="GTPU")

def no_version(world):
    send(world, b"\\xff")
"""
EXAMPLES = "\n".join(re.findall(r"```python\n(.*?)```", (ROOT / "docs/packets.md").read_text(), re.DOTALL))


def run_cases(folder, node, *cases, flags=()):
    scenarios = "".join(f"Scenario: {case}\nThen case {case} holds\n" for case in cases)
    (folder / "mine.feature").write_text(f"Feature: Mine\n@lab/1-1 @shall @ggsn @pgw @upf @cgf\nRule: R\n{scenarios}")
    (folder / "steps.py").write_text(STEPS + EXAMPLES)
    return gtpspec("run", *node.flags, "--features", ".", "--out", "out", *flags, "lab", cwd=folder)


def own_scenarios(folder):
    return [scenario for scenario in stored(folder / "out")["scenarios"] if scenario["id"].startswith("lab")]


def test_the_manuals_examples_and_other_packets_pass_and_leave_no_context(tmp_path):
    cases = ["in_a_step", "create_from_nothing", "version_0", "user_packet", "scapys_own_layers"]
    cases += re.findall(r"def (test_\w+)", EXAMPLES)
    with served(versions=(0, 1)) as node:
        done = run_cases(tmp_path, node, *cases)
        assert [scenario["verdict"] for scenario in own_scenarios(tmp_path)] == ["pass"] * 7, done.stdout
        assert not node.node.contexts


@pytest.mark.parametrize(("role", "case"), [("pgw", "version_2"), ("upf", "heartbeat"), ("cgf", "node_alive")])
def test_other_protocols(tmp_path, role, case):
    with served(role=role) as node:
        done = run_cases(tmp_path, node, case, flags=["--role", role])
    assert [scenario["verdict"] for scenario in own_scenarios(tmp_path)] == ["pass"], done.stdout


def test_a_finding_names_the_packet(tmp_path):
    with served() as node:
        done = run_cases(tmp_path, node, "refusal")
    assert (done.returncode, "Create PDP Context Request, built with scapy" in done.stdout) == (1, True)


@pytest.mark.parametrize(
    ("case", "text"),
    [
        ("with_ip_header", "adds the IP and UDP headers itself"),
        ("unknown_plane", "the nearest valid name is 'GTP-U'"),
        ("no_version", "name its plane"),
    ],
)
def test_what_cannot_be_sent_is_named(tmp_path, case, text):
    with served() as node:
        done = run_cases(tmp_path, node, case)
    assert (done.returncode, text in done.stderr) == (2, True)
