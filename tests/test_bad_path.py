import itertools
import signal
import subprocess
import threading

import pytest

from gtpspec.core.addresses import Datagram
from gtpspec.core.message import IE
from gtpspec.protocols.gtpv1.message import V1Message
from gtpspec.protocols.wire import number_ie
from tests import bad_path
from tests.faults import kit
from tests.faults.kit import control, user
from tests.simulated import BAD, FAR, Path, SimulatedNode, Simulation, run_change
from tests.support import GTPSPEC, IS_THOROUGH, gtpspec, having, seeded, served, stored, verdicts

TROUBLE = ("fail", "warn", "inconclusive")


@pytest.mark.slow
def test_the_command_draws_no_finding_through_a_lossy_relay_on_real_sockets(tmp_path):
    with served() as node:
        bad_path.relay(node)
        done = gtpspec("run", *node.flags, *([] if IS_THOROUGH else ["29.060/7.3", "29.281/7"]), cwd=tmp_path)
    found = verdicts(tmp_path / "gtpspec-out")
    assert {name for name, verdict in found.items() if verdict in TROUBLE} == set(), done.stdout
    assert done.returncode == 0
    assert list(found.values()).count("pass") > (170 if IS_THOROUGH else 40)


@pytest.mark.slow
def test_the_reference_draws_no_finding_through_a_lossy_relay():
    result = SimulatedNode(path=BAD).run()
    assert (having(result, *TROUBLE), result.exit_status) == (set(), 0)
    assert len(having(result, "pass")) > 170


def test_seeded_faults_are_found_through_a_lossy_relay():
    faults = {
        "29.060/11.1.10-1": "any order",
        "29.060/11.1.1-3": "",
        "29.060/11.1.4-2": "",
        "29.281/7.3.1-5": "ignores",
        "29.281/7.2.2-1": "real",
    }
    node = SimulatedNode(*(tamper for name, text in faults.items() for tamper in seeded(name, text)), path=BAD)
    result = node.run(*faults, "29.060/7.3.5")
    assert having(result, *TROUBLE) == set(faults)


@pytest.mark.slow
def test_loss_on_a_path_with_no_delay_is_not_held_against_the_node():
    node = SimulatedNode(path=Path(loss=0.01, duplicates=0.01))
    result = node.run()
    assert having(result, *TROUBLE) == set()
    assert any("loses packets" in note for note in result.notes)


@pytest.mark.parametrize("slow", [control(16), control(16, has=226)], ids=["every Create", "one kind of Create"])
def test_a_node_that_takes_a_second_over_a_create_is_not_accused(slow):
    node = SimulatedNode(bad_path.holds_back(slow, 1))
    result = node.run("29.060/11.1.9-1/create-pdp-context-request-with-an-unassigned-tlv")
    assert node.node.contexts == {}
    assert having(result, "pass", *TROUBLE) == having(result, "pass") == {"29.060/11.1.9-1"}


@pytest.mark.parametrize(
    ("requirement", "stimulus", "reply"),
    [
        ("29.060/11.1.3-1", control(8), {"cause": 200}),
        ("29.060/11.1.2-1", control(1, where=lambda got: len(got.data) == 7), {"kind": 3}),
    ],
    ids=["with the sequence number", "with nothing to tell what drew it"],
)
def test_a_forbidden_reply_half_a_second_late_is_charged_to_its_own_requirement(requirement, stimulus, reply):
    node = SimulatedNode(bad_path.holds_back(stimulus, 0.5), kit.replies(stimulus, **reply))
    result = node.run("29.060/11.1.2-1", "29.060/11.1.3", "29.060/11.1.4")
    assert having(result, *TROUBLE) == {requirement}


@pytest.mark.parametrize("ping", [True, False], ids=["seen by ping", "seen by a Delete"])
def test_a_node_that_gives_up_a_context_a_little_later_is_not_accused(ping):
    node = SimulatedNode(kit.intercepts(user(26), lambda node, _, proceed: bad_path.later(node, 0.15, proceed)))
    if not ping:
        del node.profile["ping"]
    result = node.run("29.281/7.3.1-5/error-indication-with-a-udp-port-header", reply_wait=3)
    assert (having(result, "pass", *TROUBLE), having(result, *TROUBLE)) == ({"29.281/7.3.1-5"}, set())
    assert any("Without --ping" in note for note in result.notes) != ping


def test_a_failure_reads_the_same_when_the_reply_that_shows_it_comes_late():
    def signatures(*tampers):
        node = SimulatedNode(*tampers, kit.drops(user(26)))
        result = node.run("29.281/7.3.1-5/error-indication-with-a-udp-port-header")
        return [finding.signatures for finding in result.findings]

    pings = itertools.count()
    late = bad_path.holds_back(user(255, where=lambda _: next(pings) > 0), 0.1)
    assert signatures(late) == signatures() == [["error-indication-with-a-udp-port-header: G-PDU"]]


def test_a_response_that_trails_its_notification_is_not_taken_for_the_next_scenarios():
    held = []

    def hold(node, got, handle):
        """Sends the notification now, and cause 214 in place of the answer to the next Create."""
        if held:
            return node.send(*held.pop())
        if not got.message.extensions:
            return handle()
        node.send(V1Message(31, ies=[IE(141, b"\xc0")]), got.local, (got.source[0], 2123))
        refusal = V1Message(17, got.message.number(17), got.message.seq, [number_ie(1, 214)])
        return held.append((refusal, got.local, got.source))

    requests = ("create", "update")
    node = SimulatedNode(kit.intercepts(control(16), hold))
    result = node.run(*(f"29.060/6-10/{name}-pdp-context-request-draws-the-notification" for name in requests))
    assert [scenario.verdict for scenario in result.scenarios if scenario.id in result.selection] == ["pass", "pass"]


def test_a_ping_host_that_goes_away_in_mid_run_is_not_held_against_the_node():
    away = threading.Event()
    goes_away = kit.also(control(1, where=lambda got: got.message.pn), lambda *_: away.set())
    node = SimulatedNode(goes_away, kit.drops(user(255, where=lambda _: away.is_set())))
    result = node.run("29.060/8.2-7", "29.281/5.1-11", **{"reply-wait": 0.2})
    assert result.findings == []
    assert "29.281/5.1-11" in having(result, "inconclusive")


@pytest.mark.parametrize("lost", range(6, 16))
def test_a_ping_host_that_comes_back_at_any_moment_is_not_held_against_the_node(lost):
    away = []
    goes_away = kit.also(control(1, where=lambda got: got.message.pn), lambda *_: away.extend([True] * lost))
    node = SimulatedNode(goes_away, kit.drops(user(255, where=lambda _: away and away.pop())))
    scenarios = "29.060/8.2-7/echo-request-with-pn-1", "29.281/5.1-11/g-pdu-with-e-0-s-1-pn-0"
    result = node.run(*scenarios, reply_wait=0.2)
    assert having(result, *TROUBLE) == set()
    assert not away


@pytest.mark.parametrize("workers", [0, 2])
@pytest.mark.slow
def test_a_packet_does_not_count_as_dropped_while_the_ping_host_is_away(tmp_path, workers):
    away = threading.Event()
    goes_away = kit.also(control(16), lambda node, _: len(node.contexts) > 1 and away.set())
    with served(goes_away, kit.drops(user(255, where=lambda _: away.is_set()))) as node:
        gtpspec("run", *node.flags, "--reply-wait", 0.2, "--workers", workers, "29.061/11.3-1", cwd=tmp_path)
    assert verdicts(tmp_path / "gtpspec-out")["29.061/11.3-1"] == "inconclusive"


def every(count, test):
    numbers = itertools.count()
    return lambda packet: test(packet) and next(numbers) % count == 0


@pytest.mark.parametrize("misbehave", [lambda test: kit.refuses(test, 193), kit.drops], ids=["wrong cause", "silence"])
def test_a_node_that_fails_only_sometimes_is_reported_as_such(misbehave):
    node = SimulatedNode(misbehave(every(2, control(16, has=226))))
    result = node.run("29.060/11.1.9-1")
    [finding] = result.findings
    assert finding.verdict == "fail"
    assert finding.intermittent.startswith("failed")


def test_a_failure_that_does_not_repeat_is_noted_and_not_a_finding():
    node = SimulatedNode(kit.refuses(every(1000, control(16, has=226)), 193))
    result = node.run("29.060/11.1.9-1")
    assert result.findings == []
    assert any("did not repeat" in note for note in result.notes)


def test_a_node_that_rate_limits_echo_passes_with_echo_interval():
    def too_soon(got, last={}):  # noqa: B006
        now = node.network.now()
        refused = got.message.version == 1 and now - last.get(got.plane, 0) < 0.3
        last[got.plane] = last[got.plane] if refused else now
        return refused

    clauses = ("29.060/7.2.1", "29.281/7.2.1", "29.060/11.1.3", "29.060/6-6")
    node = SimulatedNode(kit.drops(kit.on(1, where=too_soon)))
    result = node.run(*clauses, echo_interval=0.4)
    assert having(result, *TROUBLE) == set()
    assert having(result, "pass") >= {"29.060/7.2.1-1", "29.281/7.2.1-1", "29.060/11.1.3-1", "29.060/6-6"}


def test_a_node_whose_store_of_answers_is_full_gets_a_rest_before_it_is_accused():
    deletes = itertools.count()
    full = kit.intercepts(
        control(20), lambda node, _, proceed: (next(deletes) < 40 and node.answers.clear(), proceed())
    )
    node = SimulatedNode(full)
    assert having(node.run("29.060/7.6-1", rest=0), "fail") == {"29.060/7.6-1"}
    deletes = itertools.count()
    node = SimulatedNode(full)
    assert having(node.run("29.060/7.6-1", rest=30), "pass") == {"29.060/7.6-1"}


def dies_on(test):
    return kit.intercepts(test, lambda node, *_: setattr(node, "receive", lambda datagram: None))


def test_when_the_node_dies_the_last_stimulus_is_named_and_the_rest_is_inconclusive():
    node = SimulatedNode(dies_on(control(16, has=226)))
    result = node.run("29.060/11.1.9", "29.060/11.1.10", reply_wait=0.2)
    [incident] = result.incidents
    assert "IE 226" in incident.last_stimulus
    assert (result.exit_status, result.complete) == (3, False)
    assert "29.060/11.1.10-1" in having(result, "inconclusive")
    assert result.conclusion.startswith("Partial run. No verdict")


def test_when_the_node_restarts_by_itself_the_last_stimulus_is_named():
    node = SimulatedNode(kit.crashes(control(16, has=226)))
    result = node.run("29.060/11.1.9-1")
    [incident] = result.incidents
    assert incident.what == "the node restarted"
    assert "IE 226" in incident.last_stimulus
    assert (result.exit_status, result.findings) == (3, [])


@pytest.mark.slow
def test_garbage_and_a_flood_neither_crash_the_suite_nor_fill_its_memory(tmp_path):
    junk = [
        b"",
        b"\x32",
        b"\xff" * 9000,
        b"\x34\xff\x00\x04" + b"\xff" * 8,
        b"\x32\x11\xff\xff" + b"\x85" * 99,
        b"\x1e" * 21,
    ]

    def flood(node, got):
        for data in junk * 50:  # more than a scenario records
            node.transmit(Datagram(got.local, (got.source[0], got.plane), data))

    with served(kit.also(user(), flood)) as node:
        done = gtpspec("run", *node.flags, "29.281/5.1", cwd=tmp_path)
    assert done.returncode in (0, 1, 3)
    assert "flooded the tester" in done.stdout
    assert "Internal error" not in done.stdout
    assert (tmp_path / "gtpspec-out/evidence.pcapng").stat().st_size < 20 << 20


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
@pytest.mark.parametrize("workers", [0, 2])
@pytest.mark.slow
def test_a_signal_deletes_our_contexts_and_writes_a_partial_report(tmp_path, number, workers):
    in_the_middle, signalled = threading.Event(), threading.Event()

    def hold(*_):
        in_the_middle.set()
        signalled.wait(30)

    with served(kit.also(control(16, where=lambda got: got.message.pn), hold)) as node:
        argv = [*GTPSPEC, "run", "--quick", *node.flags, "--workers", str(workers)]
        process = subprocess.Popen(argv, cwd=tmp_path, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
        assert in_the_middle.wait(120)
        assert node.node.contexts
        process.send_signal(number)
        signalled.set()
        output = process.communicate(timeout=120)[0]
        assert node.node.contexts == {}
    result = stored(tmp_path / "gtpspec-out")
    assert (process.returncode, result["complete"], result["findings"]) == (3, False, []), output
    assert "PARTIAL RUN" in output
    assert "PARTIAL RUN" in (tmp_path / "gtpspec-out/report.html").read_text()


def test_an_sgsns_uplink_packet_that_the_path_loses_is_not_held_against_it():
    sent = itertools.count()
    loses_some = kit.withholds(user(255, where=lambda _: next(sent) % 5 == 4))
    change = kit.Change("", "", (loses_some,), {"role": "sgsn"})
    result = run_change(change, Simulation(FAR), clauses=["29.060/7.3.2-30/walk-2"])
    assert having(result, "pass", *TROUBLE) == having(result, "pass") == {"29.060/7.3.2-30"}
