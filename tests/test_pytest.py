"""pytest as the reporter of final verdicts, and as the home of a user's fixtures. See also test_install.py."""

import json
import os
import re
import subprocess
import sys
from collections import Counter
from xml.etree import ElementTree

import pytest

from tests.support import gtpspec, seeded, served, stored
from tests.verdicts.nodes import of_type, sends_late

pytestmark = pytest.mark.slow

BUILT_IN = ["--pyargs", "gtpspec.features", "--quick"]
VERSION_NOT_SUPPORTED, PDU_NOTIFICATION_RESPONSE = 3, 28
# The requirement, the node, and how many of its scenarios fail.
NODES = {
    "a forbidden reply comes late": (
        "29.060/11.1.4-2",
        lambda: [*seeded("29.060/11.1.4-2", "PDU Notification"), sends_late(of_type(PDU_NOTIFICATION_RESPONSE), 0.25)],
        1,
    ),
    "a due notice comes late": ("29.060/11.1.1-1", lambda: [sends_late(of_type(VERSION_NOT_SUPPORTED), 0.25)], 0),
    "unknown IEs are refused": ("29.060/11.1.9-1", lambda: seeded("29.060/11.1.9-1", "refuses"), 7),
}
HEAD = "Feature: Mine\n@lab/1-1 @shall @ggsn\nRule: R\n"
ECHO = "Given an Echo Request\nWhen it is sent\nThen the node answers\n"
IMPORTS = "import pytest\nfrom pytest_bdd import given, then\nfrom gtpspec.steps import do\n"
LOGS_ATTEMPTS = """
def log(*words):
    with open("log", "a") as file:
        print(*words, file=file)

def pytest_bdd_before_scenario(scenario):
    log("begins", scenario.name)

def pytest_bdd_after_scenario(scenario):
    log("ends", scenario.name)
"""


def run_pytest(*arguments, cwd, typed=None):
    argv = [sys.executable, "-m", "pytest", "-pgtpspec.plugin.hooks", *arguments]
    env = {name: value for name, value in os.environ.items() if not name.startswith("PYTEST_")}
    done = subprocess.run(argv, cwd=cwd, env=env, input=typed, capture_output=True, text=True, timeout=300)
    assert "INTERNALERROR" not in done.stdout + done.stderr, done.stdout + done.stderr
    return done


def write(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)


def scenarios(folder, prefix="lab/"):
    return {one["id"]: one for one in stored(folder / "gtpspec-out")["scenarios"] if one["id"].startswith(prefix)}


def counts(done):
    return {
        word: int(number)
        for number, word in re.findall(r"(\d+) (\w+)", done.stdout.splitlines()[-1].partition(" in ")[0])
    }


@pytest.mark.parametrize("way", ["--in-flight=1", "--in-flight=8", "-n2"])
@pytest.mark.parametrize("name", NODES)
def test_every_report_has_the_final_verdicts(tmp_path, name, way):
    requirement, tampers, failures = NODES[name]
    with served(*tampers()) as node:
        flags = [*node.flags, f"--clause={requirement}", "--junitxml=junit.xml", "--alluredir=allure", way]
        done = run_pytest(*BUILT_IN, *flags, cwd=tmp_path)
    as_pytest = {"pass": "passed", "fail": "failed"}
    final = scenarios(tmp_path, f"{requirement}/")
    final = {name: as_pytest[one["verdict"]] for name, one in final.items() if one["verdict"] != "not-applicable"}
    assert (Counter(final.values())["failed"], done.returncode) == (failures, int(failures > 0)), done.stdout
    assert counts(done) == Counter(final.values())
    cases = ElementTree.parse(tmp_path / "junit.xml").findall(".//testcase")
    tags = {case.get("name"): [child.tag for child in case] for case in cases}
    assert tags == {name: ["failure"] if outcome == "failed" else [] for name, outcome in final.items()}
    results = [json.loads(path.read_text()) for path in (tmp_path / "allure").glob("*-result.json")]
    assert sorted((one["fullName"].partition("#")[2], one["status"]) for one in results) == sorted(final.items())


@pytest.mark.parametrize("way", ["--in-flight=1", "--in-flight=8", "-n2"])
def test_every_attempt_goes_through_pytest_bdd(tmp_path, way):
    write(tmp_path, {"conftest.py": LOGS_ATTEMPTS})
    with served(*seeded("29.060/11.1.9-1", "refuses")) as node:
        run_pytest(*BUILT_IN, *node.flags, "--clause=29.060/11.1.9-1", way, cwd=tmp_path)
    log = Counter((tmp_path / "log").read_text().splitlines())
    failed = [one for one in scenarios(tmp_path, "29.060/11.1.9-1/").values() if one["verdict"] == "fail"]
    assert failed and all(log[f"begins {one['name']}"] >= one["attempts"] > 1 for one in failed)


@pytest.mark.parametrize("has_fixture", [False, True])
def test_scenarios_overlap_unless_they_have_a_users_fixture(tmp_path, has_fixture):
    fixture = "@pytest.fixture(autouse=True)\ndef lab(request):\n    log('fixture', request.node.name)\n"
    write(tmp_path, {"conftest.py": IMPORTS + LOGS_ATTEMPTS + (fixture if has_fixture else "")})
    with served(sends_late(lambda data: True, 0.01)) as node:
        done = run_pytest(*BUILT_IN, *node.flags, "--clause=29.060/11.1.9-1", "--in-flight=8", cwd=tmp_path)
    log = (tmp_path / "log").read_text()
    assert done.returncode == 0 and bool(re.search(r"begins .*\nbegins", log)) != has_fixture
    assert (log.count("fixture 29.060/11.1.9-1/") >= counts(done)["passed"]) == has_fixture


def test_x_stops_the_run_and_progress_shows_before_any_verdict(tmp_path):
    wrong = ECHO.replace("the node answers", "the answer has Charging ID")
    feature = f"{HEAD}Scenario: One\n{ECHO}Scenario: Two\n{wrong}Scenario: Three\n{wrong}"
    write(
        tmp_path, {"mine/mine.feature": feature, "mine/conftest.py": LOGS_ATTEMPTS.replace("file=file", "flush=True")}
    )
    done = run_pytest("mine", "-x", cwd=tmp_path)
    assert [one["verdict"] for one in scenarios(tmp_path).values()] == ["pass", "fail", "inconclusive"]
    assert (done.returncode, counts(done)) == (1, {"passed": 1, "failed": 1, "skipped": 1})
    assert "begins Three" not in done.stdout
    assert re.search(r"gtpspec: +\d+% ", done.stdout).start() < done.stdout.index("begins Two")


def both_ways(folder, status):
    """What the command and pytest print, once they have been seen to agree."""
    printed, verdicts = [], []
    for run in (
        lambda: gtpspec("run", "--features", "mine", "lab", cwd=folder),
        lambda: run_pytest("mine", cwd=folder),
    ):
        done = run()
        assert done.returncode == status, done.stdout + done.stderr
        printed.append(done.stdout + done.stderr)
        verdicts.append(status == 2 or [one["verdict"] for one in scenarios(folder).values()])
    assert verdicts[0] == verdicts[1]
    return printed


def test_each_attempt_has_new_fixtures_and_a_session_fixture_lasts(tmp_path):
    conftest = f"""{IMPORTS}{LOGS_ATTEMPTS}
@pytest.fixture(scope="session")
def lab():
    log("lab up")
    yield
    log("lab down")

@pytest.fixture
def subscriber(world, lab):
    do(world, "an active context")
    yield []
    log("contexts at teardown", len(world.active_contexts()))

@given("a note", target_fixture="note")
def _(subscriber):
    subscriber.append("note")
    return subscriber

@then("there are two notes")
def _(note):
    assert len(note) == 2
"""
    feature = f"{HEAD}Scenario: One\nGiven a note\nThen there are two notes\n"
    write(tmp_path, {"mine/deep/mine.feature": feature, "mine/deep/conftest.py": conftest})
    assert all("assert 1 == 2" in text for text in both_ways(tmp_path, 1))
    log, attempts = Counter((tmp_path / "log").read_text().splitlines()), scenarios(tmp_path)["lab/1-1/one"]["attempts"]
    assert attempts > 1 and (log["lab up"], log["lab down"], log["contexts at teardown 1"]) == (2, 2, 2 * attempts)


def test_skips_and_autouse_fixtures_hold_in_both_ways(tmp_path):
    conftest = f"""{IMPORTS}
@pytest.fixture(autouse=True)
def rig(request):
    if request.node.get_closest_marker("rig"):
        pytest.skip("no rig today")
"""
    feature = f"{HEAD}@xfail\nScenario: One\n{ECHO}@skip\nScenario: Two\n{ECHO}@rig\nScenario: Three\n{ECHO}"
    write(tmp_path, {"mine/mine.feature": feature, "mine/conftest.py": conftest})
    assert "1 passed, 2 skipped" in both_ways(tmp_path, 0)[1]
    assert [one["verdict"] for one in scenarios(tmp_path).values()] == ["pass", "not-tested", "not-tested"]
    assert scenarios(tmp_path)["lab/1-1/three"]["reason"] == "no rig today"


@pytest.mark.parametrize(
    ("source", "problem"),
    [
        ("", "undefined step 'Then the rig agrees'"),
        ("@then('the rig agrees')\ndef _(rig): ...", "mine.feature:8: there is no fixture 'rig'"),
        ("@then('the rig agrees')\ndef _(): 1 / 0", "conftest.py:5: ZeroDivisionError"),
        ("@pytest.fixture\ndef rig(): assert 0\n@then('the rig agrees')\ndef _(rig): ...", "conftest.py:5: Assertion"),
    ],
)
def test_a_mistake_in_a_conftest_is_not_the_nodes_fault(tmp_path, source, problem):
    feature = f"{HEAD}Scenario: One\n{ECHO}Then the rig agrees\n"
    write(tmp_path, {"mine/mine.feature": feature, "mine/conftest.py": IMPORTS + source})
    assert all(problem in text for text in both_ways(tmp_path, 2))


def test_the_command_loads_a_conftest_only_if_the_features_need_it(tmp_path):
    write(tmp_path, {"mine/mine.feature": f"{HEAD}Scenario: One\n{ECHO}", "conftest.py": "import absent  # autouse"})
    assert gtpspec("run", "--features", "mine", "lab", cwd=tmp_path).returncode == 0
    write(tmp_path, {"mine/mine.feature": f"{HEAD}Scenario: One\n{ECHO}Then the rig agrees\n"})
    done = gtpspec("run", "--features", "mine", "lab", cwd=tmp_path)
    assert done.returncode == 2 and "No module named 'absent'" in done.stderr


def test_quitting_the_debugger_leaves_a_report_and_no_context(tmp_path):
    steps = "Given a Create PDP Context Request\nWhen it is sent\nThen the answer has Private Extension\n"
    write(tmp_path, {"mine/mine.feature": f"{HEAD}Scenario: One\n{steps}Scenario: Two\n{ECHO}"})
    with served() as node:
        done = run_pytest("mine", "--pdb", *node.flags, cwd=tmp_path, typed="q\n")
    assert (done.returncode, done.stdout.count("entering PDB")) == (3, 1)
    assert [one["verdict"] for one in scenarios(tmp_path).values()] == ["inconclusive"] * 2
    assert not node.node.contexts


PLAIN = """from gtpspec.steps import do

def test_context(world):
    do(world, "an active context")

def test_wrong(world):
    do(world, "an Echo Request")
    do(world, "it is sent")
    assert world.answer.message.type == 99

def test_unrelated():
    assert True
"""


def test_plain_tests_need_no_feature_and_leave_no_context(tmp_path):
    write(tmp_path, {"test_plain.py": PLAIN})
    with served() as node:
        done = run_pytest(*node.flags, cwd=tmp_path)
        assert (done.returncode, counts(done)) == (1, {"passed": 2, "failed": 1}) and "assert 2 == 99" in done.stdout
        assert run_pytest(*node.flags, "-k", "context", cwd=tmp_path).returncode == 0
    assert not node.node.contexts


def test_a_plain_test_says_why_it_has_no_node(tmp_path):
    write(tmp_path, {"test_plain.py": PLAIN})
    with served() as node:
        flags = node.flags
    done = run_pytest(*flags, "--reply-wait=0.1", cwd=tmp_path)
    assert (done.returncode, counts(done)) == (1, {"passed": 1, "errors": 2})
    assert node.profile["host"] in done.stdout.partition("= gtpspec =")[2]
