"""Traits of phrases, a user's own phrases, and other people's pytest-bdd tests."""

import json
import subprocess
import sys

import pytest

from gtpspec.errors import UsageError
from gtpspec.runner.suite import load_suite
from tests.support import gtpspec, served, stored, verdicts

HEAD = "Feature: Mine\n@lab/1-1 @shall @ggsn\nRule: R\n"
IMPORT = "from gtpspec.steps import Trait, do, phrase\n"
STEPS = f"""{IMPORT}
@phrase("it goes out with {{data}}", Trait.ACTS, arguments={{"data": "[0-9a-f]+"}})
def _(world, data):
    do(world, f'it also carries Private Extension with value "7ed9 {{data}}"')
    do(world, "it is sent")

@phrase("the answer fits in {{number}} octets")
def _(world, number):
    assert len(world.answer.frame.data) <= int(number), f"number {{world.answer.message.seq}}"
"""
SIZES = f"""{HEAD}Scenario Outline: Within <size (octets)>
Given a Create PDP Context Request
When it goes out with cafe
Then the answer fits in <size (octets)> octets
@since=4
Examples:
| size (octets) |
| 900 |
Examples:
| size (octets) |
| 9 |
"""


def write(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)
    return str(folder)


def run_pytest(*arguments, cwd):
    argv = [sys.executable, "-m", "pytest", "-p", "gtpspec.plugin.hooks", *arguments]
    return subprocess.run(argv, cwd=cwd, capture_output=True, text=True, timeout=300)


def scenario_verdicts(folder):
    return {s["id"].rpartition("/")[2]: s["verdict"] for s in stored(folder)["scenarios"] if s["id"].startswith("lab")}


@pytest.mark.parametrize(
    "steps",
    [
        "Then a valid Echo Request",
        "Given an Echo Request\nThen it is sent",
        "Given an active context\nThen the context is deleted",
        "Given an Echo Request\nWhen it is sent\nAnd the node answers\nThen it is sent again",
    ],
)
def test_a_scenario_with_no_check_under_then_is_refused(tmp_path, steps):
    with pytest.raises(UsageError, match=r"mine\.feature:4: .*could never fail"):
        load_suite([write(tmp_path, {"mine.feature": f"{HEAD}Scenario: One\n{steps}\n"})])


def test_only_silence_after_the_last_stimulus_is_a_finding(tmp_path):
    unanswerable, refused = "And it is cut to 3 octets", "And it lacks NSAPI"
    cases = {
        "silence": f"{unanswerable}\nWhen it is sent\nAnd the node accepts it",
        "refusal": f"{refused}\nWhen it is sent\nAnd the node accepts it",
        "earlier": f"{unanswerable}\nWhen it is sent\nAnd the node accepts it\nAnd it is sent again",
        "given": f"{unanswerable}\nAnd it is sent\nAnd the node accepts it",
    }
    text = "".join(
        f"Scenario: {name}\nGiven a Create PDP Context Request\n{steps}\nThen the answer has Charging ID\n"
        for name, steps in cases.items()
    )
    write(tmp_path, {"mine/mine.feature": HEAD + text})
    with served() as node:
        gtpspec("run", *node.flags, "--features", "mine", "lab", cwd=tmp_path)
    assert scenario_verdicts(tmp_path / "gtpspec-out") == dict.fromkeys(cases, "inconclusive") | {"silence": "fail"}


@pytest.mark.parametrize("way", ["command", "workers", "pytest"])
@pytest.mark.slow
def test_own_steps_give_the_same_verdicts_in_every_way_of_running(tmp_path, way):
    write(tmp_path, {"mine/mine.feature": SIZES, "mine/lab_steps.py": STEPS})
    with served() as node:
        flags = [*node.flags, "--features", "mine"]
        if way == "pytest":
            done = run_pytest(*flags, "--strict-markers", "mine", cwd=tmp_path)
        else:
            done = gtpspec("run", *flags, *(["--workers", "2"] if way == "workers" else []), "lab", cwd=tmp_path)
    out = tmp_path / "gtpspec-out"
    assert done.returncode == 1, done.stdout + done.stderr
    assert scenario_verdicts(out) == {"within-900": "pass", "within-9": "fail"}
    assert next(s for s in stored(out)["scenarios"] if s["verdict"] == "fail")["attempts"] > 1
    assert "within-9: a failure of 'the answer fits in 9 octets'\"" in gtpspec("baseline", out, cwd=tmp_path).stdout


def test_an_error_in_an_own_step_is_not_the_nodes_fault(tmp_path):
    write(tmp_path, {"mine/mine.feature": SIZES, "mine/steps.py": STEPS.replace(".frame.data", ".nothing")})
    with served() as node:
        done = gtpspec("run", *node.flags, "--features", "mine", "lab", cwd=tmp_path)
    assert done.returncode == 2
    assert "steps.py:10: AttributeError" in done.stderr


def test_explain_knows_own_steps_and_unrelated_python_is_left_alone(tmp_path):
    unrelated = dict.fromkeys(["steps.py", "steps/behave.py", "tool.py"], "raise SystemExit(9)")
    never = dict.fromkeys(["steps/conftest.py", ".venv/steps.py"], f"{IMPORT}raise SystemExit(9)")
    write(tmp_path, {"mine.feature": SIZES, "steps/lab.py": STEPS, **unrelated, **never})
    assert "fits in 900 octets" in gtpspec("explain", "--features", ".", "lab/1-1", cwd=tmp_path).stdout


@pytest.mark.parametrize(
    ("source", "problem"),
    [
        ("def (", "SyntaxError"),
        ("import no_such_module", "no_such_module"),
        ("raise SystemExit(0)", "SystemExit"),
        ("@phrase\ndef _(world): ...", "needs its text"),
        ("@phrase('a {moon}')\ndef _(world, moon): ...", "{moon} is not declared"),
        ("@phrase('a [moon')\ndef _(world): ...", "malformed"),
        ("@phrase('{number} moons')\ndef _(world): ...", r"must take \(world, number\)"),
        ("@phrase('a moon')\ndef _(world): yield", "plain function"),
        ("@phrase('it is sent again')\ndef _(world): ...", "clashes with the built-in"),
        ("@phrase('it is {x}', arguments={'x': '.+'})\ndef _(world, x): ...", "clashes with the built-in"),
        ("@phrase('it goes out with cafe')\ndef _(world): ...", "clashes with .*lab_steps.py:3"),
    ],
)
def test_a_bad_steps_file_is_named_with_its_line(tmp_path, source, problem):
    folder = write(tmp_path, {"mine.feature": SIZES, "lab_steps.py": STEPS, "steps.py": IMPORT + source})
    with pytest.raises(UsageError, match=rf"/steps\.py:2: .*{problem}"):
        load_suite([folder])


def test_own_phrases_load_twice_and_do_not_reach_another_suite(tmp_path):
    folder = write(tmp_path / "one", {"mine.feature": SIZES, "steps.py": STEPS})
    assert load_suite([folder]).scenarios.keys() == load_suite([folder, folder]).scenarios.keys()
    with pytest.raises(UsageError, match="undefined step"):
        load_suite([write(tmp_path / "two", {"mine.feature": SIZES})])


def test_an_outline_fills_in_its_background_too(tmp_path):
    text = f"""{HEAD}Background:\nGiven an <message>
Scenario Outline: <message>\nWhen it is sent\nThen the node answers\nExamples:\n| message |\n| Echo Request |\n"""
    scenario = load_suite([write(tmp_path, {"mine.feature": text})]).scenarios["lab/1-1/echo-request"]
    assert (scenario.steps[0].text, scenario.line) == ("an Echo Request", 11)


THEIRS = {
    "pytest.ini": "[pytest]\nmarkers = post",
    "conftest.py": """import pytest
from pytest_bdd import then, when

@pytest.fixture
def world():
    return []

@when("it is sent")
def _(world):
    world.append("letter")

@then("the node answers")
def _(world, request):
    assert world == ["letter"]
    assert request.node.get_closest_marker("post")
""",
    "post/post.feature": "Feature: Post\n@post\nScenario: Letter\nWhen it is sent\nThen the node answers\n"
    "Scenario: Undefined\nThen nothing has changed\n",
    "post/test_post.py": """import pytest
from pytest_bdd import exceptions, scenario

@scenario("post.feature", "Letter")
def test_letter(): ...

@pytest.mark.xfail(raises=exceptions.StepDefinitionNotFoundError, strict=True)
@scenario("post.feature", "Undefined")
def test_undefined(): ...
""",
}


@pytest.mark.slow
def test_other_peoples_pytest_bdd_tests_share_a_session_with_ours(tmp_path):
    ours = f"{HEAD}Scenario: Echo\nGiven an Echo Request\nWhen it is sent\nThen the node answers\n"
    write(tmp_path, {**THEIRS, "mine/mine.feature": ours})
    with served() as node:
        done = run_pytest(*node.flags, "--features", "mine", "--alluredir", "allure", "mine", "post", cwd=tmp_path)
    assert done.returncode == 0, done.stdout + done.stderr
    assert "2 passed, 1 xfailed" in done.stdout
    assert verdicts(tmp_path / "gtpspec-out")["lab/1-1"] == "pass"
    results = [json.loads(path.read_text()) for path in (tmp_path / "allure").glob("*-result.json")]
    steps = {result["name"]: len(result.get("steps", [])) for result in results}
    assert steps == {"Echo": 3, "test_letter": 0, "test_undefined": 0}
