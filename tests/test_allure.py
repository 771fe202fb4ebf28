"""Which packets Allure shows under which step, and which tests it lists."""

import json
import subprocess
import sys

from gtpspec.capture.read import Capture
from gtpspec.capture.write import pcapng
from gtpspec.core.frame import Frame
from gtpspec.core.reasons import Code
from gtpspec.core.results.model import Finding, RequirementResult, Result, ScenarioResult
from gtpspec.reports import allure, allure_cases, secrets

RULE, SCENARIO = "29.060/7.2.1-1", "29.060/7.2.1-1/one"
ECHO = bytes.fromhex("32 01 0004 00000000 0007 0000")
STEPS = ["Given a request", "When it is sent", "Then the node answers", "And nothing else comes"]


def frame(number, comment=SCENARIO, data=ECHO):
    return Frame(number, 1.0, ("192.0.2.1", 2123), ("192.0.2.2", 2123), data, len(data), comment)


def create_request(ies):
    return bytes.fromhex("32 10") + (4 + len(ies)).to_bytes(2) + bytes(8) + ies


def requirement(identifier=RULE, verdict="pass", code=""):
    spec, _, place = identifier.partition("/")
    return RequirementResult(identifier, spec, place.partition("-")[0], "shall", verdict, code=code)


def case(evidence, verdict="pass", findings=(), **fields):
    scenario = ScenarioResult(SCENARIO, RULE, verdict, steps=STEPS, **fields)
    result = Result(requirements=[requirement()], scenarios=[scenario], findings=list(findings))
    (found,) = allure_cases.cases(result, secrets.blanked(evidence))
    return found


def numbers(packets):
    return [int(line.split()[1].rstrip(":")) for line in packets.splitlines() if line.startswith("frame ")]


def test_a_step_gets_its_own_packets_of_the_attempt_that_decided():
    frames = [frame(1), frame(2), frame(3, "another scenario"), frame(4), frame(5), frame(6)]
    found = case(frames, steps_passed=4, frames=[2, 5], step_ends=[1, 3, 5, 5])
    assert [numbers(step.packets) for step in found.steps] == [[], [2], [4, 5], []]
    assert found.packets == ""


def test_the_failing_step_gets_what_follows_and_a_late_reply_goes_to_the_test():
    finding = Finding(RULE, "fail", "silence", "a reply", [], SCENARIO, frames=[1, 3])
    frames = [frame(1), frame(2), frame(3, "another scenario")]
    found = case(frames, "fail", [finding], steps_passed=2, frames=[1, 2], step_ends=[0, 1])
    assert [(step.status, numbers(step.packets)) for step in found.steps] == [
        ("passed", []),
        ("passed", [1]),
        ("failed", [2]),
        ("skipped", []),
    ]
    assert numbers(found.packets) == [3]


def test_a_result_that_does_not_say_where_steps_end_keeps_its_packets():
    found = case([frame(1), frame(2, "another scenario"), frame(3)], steps_passed=4, frames=[1, 3])
    assert (numbers(found.packets), {step.packets for step in found.steps}) == ([1, 3], {""})


def test_packets_are_decoded_with_no_password_and_no_control_character():
    pap = b"\x01\x00\x00\x10\x03lab\x07hunter2"
    pco = b"\x80\xc0\x23" + bytes([len(pap)]) + pap
    data = create_request(b"\x83\x00\x05\x04a\x1b\nb" + b"\x84" + len(pco).to_bytes(2) + pco)
    packets = case([frame(1, data=data)], frames=[1, 1]).steps[0].packets
    names = [line.strip().partition(": ")[0] for line in packets.splitlines()[2:]]
    assert names[:4] == ["Flags", "Message type", "Length", "TEID"]
    assert names[-3:] == ["APN", "PCO", "Octets"]
    assert b"lab".hex() in packets
    assert b"hunter2".hex() not in packets.replace(" ", "")
    assert "\x1b" not in packets


def test_a_long_step_says_how_many_frames_are_left_out():
    packets = case([frame(number) for number in range(1, 51)], frames=[1, 50]).steps[0].packets
    assert numbers(packets) == list(range(1, 41))
    assert "10 more frames" in packets


def test_a_partial_run_lists_only_what_was_selected():
    requirements = [
        requirement(),
        requirement("29.060/7.2.1-2", "not-applicable", Code.OTHER_ROLE),
        requirement("29.060/7.2.2-1", "not-tested", Code.DESELECTED),
        requirement("29.060/7.2.2-2", "not-applicable", Code.OTHER_ROLE),
        requirement("29.060/7.2.2-3", "not-tested", Code.NOT_OBSERVABLE),
        requirement("09.60/6-1", "not-tested", Code.NEEDS_SETTING),
    ]
    result = Result(requirements=requirements, selection=["7.2.1"], packets={"judged": 0})
    tests = [json.loads(content) for name, content in allure.files(result, {}) if name.endswith("-result.json")]
    assert [test["fullName"] for test in tests] == [RULE, "29.060/7.2.1-2"]


def test_stored_evidence_still_says_whose_each_frame_is(tmp_path):
    frames = [frame(1), frame(2, ""), frame(3, "another scenario", ECHO + b"\0")]
    (tmp_path / "evidence.pcapng").write_bytes(pcapng(frames))
    assert [read.comment for read in Capture(str(tmp_path / "evidence.pcapng"))] == [SCENARIO, "", "another scenario"]


# Two scenarios overlap, and the first is then tried again. Its first attempt decides.
USERS_CALLS = """
import time
from types import SimpleNamespace

import allure
from greenlet import getcurrent, greenlet

from gtpspec.core.results.model import RequirementResult, Result, ScenarioResult
from gtpspec.plugin.live_allure import FinalAllure


def test_one(pytestconfig, tmp_path):
    report, world = FinalAllure(pytestconfig), SimpleNamespace(steps_done=1)

    def attempt(scenario, text, wait=lambda: None):
        with report.recording(scenario, world), allure.step("inner"):
            wait()
            (tmp_path / "log").write_text(text)
            allure.attach.file(tmp_path / "log", "log")

    one = ScenarioResult("a/1-1/one", "a/1-1", "warn", steps=["When x", "Then y"], steps_passed=1, started=time.time())
    first = greenlet(attempt)
    first.switch(one.id, "decided", getcurrent().switch)
    attempt("a/1-1/other", "another's")
    first.switch()
    attempt(one.id, "a repeat")
    report.finish(Result(requirements=[RequirementResult("a/1-1", "a", "1", "should", "warn")], scenarios=[one]), [])
    report.show(one.id)
"""


def test_a_users_calls_land_in_their_step_of_the_attempt_that_decided(tmp_path):
    (tmp_path / "test_it.py").write_text(USERS_CALLS)
    done = subprocess.run([sys.executable, "-m", "pytest", "--alluredir=out"], cwd=tmp_path, capture_output=True)
    assert done.returncode == 0, done.stdout
    (test,) = (json.loads(path.read_text()) for path in tmp_path.glob("out/*-result.json"))
    when, then = test["steps"]
    assert (test["status"], when["status"], then["status"]) == ("broken", "passed", "broken")
    assert "steps" not in when
    (inner,) = then["steps"]
    assert [(tmp_path / "out" / one["source"]).read_text() for one in inner["attachments"]] == ["decided"]
