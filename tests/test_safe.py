"""Safe runs, as tshark and the node see them. Time is simulated, so they keep to the default rate."""

import socket

import pytest

from gtpspec.capture.write import pcapng
from gtpspec.cli import main
from gtpspec.config.settings import SAFE_RATE, Settings
from gtpspec.core.frame import Frame
from gtpspec.core.own_sessions import OwnSessions
from gtpspec.core.reasons import Code
from gtpspec.core.transactions import Transactions
from gtpspec.protocols.registry import PROTOCOLS
from gtpspec.runner import selection
from gtpspec.runner.classes import ScenarioClass, class_of
from gtpspec.runner.suite import load_suite
from tests.faults.matrix import catalogue
from tests.simulated import SimulatedNode, Simulation, run_reference
from tests.support import IS_THOROUGH, plain_pytest, tshark

SOME_OF_AN_SGW = ["29.274/5.5.1", "29.274/7.2.3", "29.274/7.2.18", "29.274/7.6", "29.274/7.7", "29.281/7"]
ROLES = {
    "ggsn": {"role": "ggsn", "gtp-versions": [0, 1], "capabilities": {"tcp": False}},  # over TCP a frame is two sends
    "pgw": {"role": "pgw"},
    "pgw on s2b": {"role": "pgw", "interface": "s2b", "clauses": [] if IS_THOROUGH else ["29.274/7.2"]},
    "sgw": {"role": "sgw", "clauses": [] if IS_THOROUGH else SOME_OF_AN_SGW},
    "sgsn": {"role": "sgsn", "gtp-versions": [0, 1]},
    "mme": {"role": "mme", "clauses": [] if IS_THOROUGH else ["29.274/7.2", "29.274/7.6"]},
    "relay": {"role": "relay"},
    "user-plane": {"role": "user-plane"},
    "upf": {"role": "upf"},
    "gnb": {"role": "gnb"},
}
MALFORMED = "_ws.malformed || _ws.expert.group == 0x07000000"
# An Error Indication, or the cause for an unknown context in GTPv0 and GTPv1, GTPv2 and PFCP.
DENIALS = "gtp.message == 26 || gtp.cause == 192 || (gtpv2.cause == 64 && gtpv2.teid == 0) || pfcp.cause == 65"


def judged(result):
    return sum(requirement.verdict in ("pass", "fail", "warn") for requirement in result.requirements)


def held_back(result):
    """The scenarios that were tried, and of which the guard has refused a packet."""
    return {
        one.id: one.reason for one in result.scenarios if one.code == Code.UNSAFE and "leaves out" not in one.reason
    }


def assert_safe(network, folder):
    sent, received = ([frame for frame in network.frames if frame.outbound is way] for way in (True, False))
    assert [frame.data for frame in sent] == [datagram.data for datagram in network.sent]
    frames = [*sent, *received]
    (folder / "all.pcapng").write_bytes(pcapng(frames))
    own = f"frame.number <= {len(sent)}"
    wrong = tshark(
        folder / "all.pcapng", "frame.number", display_filter=f"({own} && ({MALFORMED})) || (!({own}) && ({DENIALS}))"
    )
    assert {frames[int(number) - 1].comment for (number,) in wrong} == set()
    assert network.node.counters_seen <= {1}
    times = network.sent_at
    assert min(later - first for first, later in zip(times, times[SAFE_RATE:], strict=False)) > 1


def notes_counters(node):
    node.counters_seen, note = set(), node.note_counter

    def noting(peer, counter, *others):
        node.counters_seen |= {counter} - {None}
        note(peer, counter, *others)

    node.note_counter = noting


@pytest.mark.slow
@pytest.mark.parametrize("role", ROLES)
def test_a_safe_run_is_safe_and_its_guard_refuses_nothing_of_a_valid_scenario(role, tmp_path):
    network = Simulation()
    result = run_reference(notes_counters, network=network, safe=True, quick=False, hazards=True, **ROLES[role])
    assert_safe(network, tmp_path)
    assert held_back(result) == {}
    assert (result.exit_status, result.findings, result.counts()["inconclusive"]) == (0, [], 0)
    assert judged(result) >= (60 if role in ("ggsn", "pgw") else 25)
    assert result.notes[0].startswith("This was a safe run")
    assert not any("did not confirm" in note for note in result.notes)


@pytest.mark.slow
@pytest.mark.parametrize("role", ["ggsn", "pgw"])
def test_an_address_and_a_host_to_ping_get_sixty_requirements_judged(role):
    node = SimulatedNode(notes_counters, role=role, versions=(1,) if role == "ggsn" else (2,))
    result = node.run(safe=True)
    assert judged(result) >= 60
    assert result.exit_status == 0
    assert node.node.counters_seen == {1}


@pytest.mark.slow
@pytest.mark.parametrize(("role", "clauses"), [("ggsn", ["29.060/11", "23.007"]), ("pgw", ["29.274/7.7", "23.007"])])
def test_the_guard_needs_no_class_and_agrees_with_it(role, clauses, monkeypatch, tmp_path):
    monkeypatch.setattr(selection, "class_of", lambda scenario: ScenarioClass.VALID)
    network = Simulation()
    result = run_reference(notes_counters, network=network, safe=True, role=role, clauses=clauses)
    assert_safe(network, tmp_path)
    refused = held_back(result)
    let_through = [one.id for one in result.scenarios if one.verdict == "pass"]
    assert ScenarioClass.VALID not in {class_of(catalogue().scenarios[name]) for name in refused}
    # The class errs on the careful side where the bytes alone do not show what is wrong.
    doubtful = [name for name in let_through if class_of(catalogue().scenarios[name]) != ScenarioClass.VALID]
    assert len(doubtful) < len(refused) / 10


OWN_FEATURE = """Feature: Lab
  @lab/1-1 @shall @ggsn
  Rule: The node survives
    Scenario: Own step
      Given an active context
      When the lab acts
      Then the context is alive
"""
OWN_STEPS = """from contextlib import suppress
from gtpspec.steps import do, phrase

@phrase("the lab acts")
def deed(world):
    with suppress(Exception):
        for step in <steps>:
            do(world, step)
"""


@pytest.mark.parametrize(
    ("steps", "reason"),
    [
        (['the octets "32 01 00 09 00 00 00 00 00 01 00 00" on GTP-C'], "malformed"),
        (["a G-PDU for an unknown context"], "own sessions"),
        (["a G-PDU", 'its payload is the octets "45 00"'], "no whole IP packet"),
        (["a Create PDP Context Request", 'its Recovery has value "07"'], "restart counter"),
        (["a Create PDP Context Request", 'its IMSI has value "62 02 11 32 54 76 98 f0"'], "IMSI"),
        (["a Create PDP Context Request", 'its GSN Address has value "c6 33 64 09"'], "own sessions"),
    ],
)
def test_a_users_step_cannot_hide_a_refusal(steps, reason, tmp_path):
    (tmp_path / "lab.feature").write_text(OWN_FEATURE)
    (tmp_path / "steps.py").write_text(OWN_STEPS.replace("<steps>", str([*steps, "it is sent"])))
    node = SimulatedNode()
    result = node.network.run_campaign(
        node.profile | {"safe": True, "clauses": ["lab"]}, None, load_suite([str(tmp_path)])
    )
    assert reason in held_back(result)["lab/1-1/own-step"]


@pytest.mark.parametrize(
    ("asked", "answer"),
    [
        ("3210 0004 00000000 0001 0000", "3211 000d 00000000 0001 0000 0180 850004{}"),
        ("4820 0008 00000000 000001 00", "4821 0015 00000000 000001 00 57 0009 00 87 00000001 {}"),
    ],
)
@pytest.mark.parametrize(("address", "is_own"), [("c0000201", True), ("c6336409", False)])
def test_a_response_gives_the_node_no_strangers_address(asked, answer, address, is_own):
    tester, node, sessions = ("192.0.2.1", 2123), ("192.0.2.2", 2123), OwnSessions()
    sessions.addresses = {bytes.fromhex("c0000201")}
    transactions, request, response = Transactions(PROTOCOLS), *map(bytes.fromhex, (asked, answer.format(address)))
    transactions.overhear(Frame(1, 0, node, tester, request, len(request)))
    (packet,) = transactions.overhear(Frame(2, 0, tester, node, response, len(response)))
    assert packet.request and packet.protocol.is_own(packet, sessions) is is_own


def test_a_safe_run_neither_starts_nor_stops_nor_restarts_a_node():
    commands = dict.fromkeys(("start", "stop", "restart", "echo"), "true")
    assert Settings(safe=True, commands=commands).made_safe().commands == {"echo": "true"}
    node = SimulatedNode(can_restart=True)
    counter = node.node.restart_counter
    node.run("29.060/11.4", safe=True)
    assert node.node.restart_counter == counter


def test_a_run_names_the_flag_for_the_hazards_that_it_skips():
    hazard = next(
        s for s in catalogue().scenarios.values() if s.scope.needs == ("hazards",) and "ggsn" in s.scope.roles
    )
    assert any("--hazards" in note for note in SimulatedNode().run(hazard.id).notes)
    assert not any("--hazards" in note for note in SimulatedNode().run(hazard.id, hazards=True).notes)


@pytest.mark.parametrize("node", [["--host", "192.0.2.2"], ["--sut", "osmo-ggsn"], ["--role", "ggsn,pgw"]])
def test_a_plan_opens_no_socket_and_writes_nothing(node, monkeypatch, tmp_path, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(socket.socket, "__init__", lambda *_, **__: pytest.fail("a socket was opened"))
    monkeypatch.setattr("gc.freeze", lambda: None)
    monkeypatch.setattr("gc.set_threshold", lambda threshold: None)
    assert main(["run", "--plan", "--safe", *node]) == 0
    classes = {line.split()[0] for line in capsys.readouterr().out.splitlines() if "/" in line[11:18]}
    assert classes & set(ScenarioClass) == {"valid"}
    assert list(tmp_path.iterdir()) == []


@pytest.mark.slow
def test_pytest_takes_both_flags(tmp_path):
    done = plain_pytest("features/ts29060/11.1.2_length.feature", "--safe", "--plan", f"--out={tmp_path}/out")
    assert (done.returncode, list(tmp_path.iterdir())) == (0, [])
    assert "--safe leaves out invalid scenarios" in done.stdout


def test_list_shows_the_classes(capsys):
    assert main(["list", "--scenarios", "--role", "ggsn", "29.060/7.2.1", "29.060/11.1.2", "29.060/11.4"]) == 0
    lines = capsys.readouterr().out.splitlines()
    assert {line.split()[0] for line in lines if line.startswith("  ")} == set(ScenarioClass)
