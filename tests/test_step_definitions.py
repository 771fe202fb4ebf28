"""The steps as pytest-bdd definitions: ours, and those that a user writes with pytest-bdd's decorators."""

import importlib.util
import json

import pytest

from gtpspec.errors import UsageError
from gtpspec.runner.suite import capabilities_read_by, load_suite, needs_pytest, step_definitions
from gtpspec.steps.definitions import defined_in
from gtpspec.steps.phrasebook import BUILT_IN
from tests.faults.matrix import catalogue
from tests.support import gtpspec, served, stored
from tests.test_own_steps import HEAD, run_pytest, write

IMPORTS = "import pytest\nfrom pytest_bdd import given, parsers, then, when\n"
OURS = "from gtpspec.steps import do, phrase, wait\n"
ECHO = "Given an Echo Request\nWhen it is sent\n"


def feature(**scenarios):
    return HEAD + "".join(f"Scenario: {name}\n{steps}\n" for name, steps in scenarios.items())


def loaded(folder, steps, visible=None, **files):
    files = {"mine.feature": feature(one=steps)} | {f"{name}.py": text for name, text in files.items()}
    return load_suite([write(folder, files)], visible).scenarios["lab/1-1/one"]


def matching(scenario, kind, text):
    """As pytest-bdd would find them."""
    definitions = defined_in(step_definitions(scenario))
    return [one.step_func.__name__ for one in definitions if one.type in (None, kind) and one.parser.is_matching(text)]


def test_our_features_use_each_phrase_under_its_own_keyword():
    steps = {(step.kind, step.text) for scenario in catalogue().scenarios.values() for step in scenario.steps}
    for kind, text in steps:
        assert [one.type for one in BUILT_IN if one.parser.is_matching(text)] in ([kind], [None]), text


def test_a_phrase_serves_under_any_keyword(tmp_path):
    scenario = loaded(tmp_path, f"{ECHO}And it is discarded\nThen it lacks Recovery\nAnd it is discarded")
    assert [matching(scenario, step.kind, step.text) for step in scenario.steps] == [
        ["valid_message"],
        ["send"],
        ["discarded"],
        ["lacks"],
        ["discarded"],
    ]


def test_a_users_definition_serves_under_its_own_keyword(tmp_path):
    steps = f"{IMPORTS}{OURS}@given('all is well')\ndef arrange(): ...\n@then('all is well')\ndef check(): ...\n"
    scenario = loaded(tmp_path, "Given all is well\nThen all is well", lab_steps=steps)
    assert [matching(scenario, kind, "all is well") for kind in ("given", "then")] == [["arrange"], ["check"]]
    with pytest.raises(UsageError, match="undefined step 'When all is well'"):
        loaded(tmp_path, "When all is well\nThen all is well")


@pytest.mark.parametrize(
    ("function", "is_needed"),
    [
        ("def _(): ...", False),
        ("def _(world, count, spare=1): ...", False),
        ("def _(world, tmp_path): ...", True),
        ("def _(world, datatable=None): ...", True),
        ("def _(world): yield", True),
    ],
)
def test_pytest_is_needed_only_for_what_the_command_cannot_give(tmp_path, function, is_needed):
    steps = f"{IMPORTS}@then(parsers.parse('{{count:d}} moons shine'))\n{function}\n"
    assert needs_pytest(loaded(tmp_path, f"{ECHO}Then 2 moons shine", lab_steps=steps)) is is_needed


def test_an_async_step_is_refused(tmp_path):
    with pytest.raises(UsageError, match=r"lab_steps\.py:3: .*async"):
        loaded(tmp_path, "Then all is well", lab_steps=f"{IMPORTS}@then('all is well')\nasync def _(): ...\n")


def test_another_suites_steps_are_not_loaded_while_every_step_is_defined(tmp_path):
    assert not needs_pytest(loaded(tmp_path, f"{ECHO}Then the node answers", lab_steps=f"{IMPORTS}raise SystemExit(9)"))


def test_a_step_in_a_conftest_is_left_to_pytest(tmp_path):
    conftest = f"{IMPORTS}{OURS}@phrase('all is well')\ndef _(w): ...\n@when('it is sent')\ndef letter(): ...\n"
    assert needs_pytest(loaded(tmp_path, f"{ECHO}Then all is well", conftest=conftest))
    assert not needs_pytest(loaded(tmp_path, f"{ECHO}Then the node answers"))

    spec = importlib.util.spec_from_file_location("theirs", tmp_path / "conftest.py")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    scenario = loaded(tmp_path, f"{ECHO}Then all is well", lambda file: defined_in(module))
    assert needs_pytest(scenario)
    assert matching(scenario, "when", "it is sent") == ["send"]
    with pytest.raises(UsageError, match="undefined step 'Then all is ill'"):
        loaded(tmp_path, f"{ECHO}Then all is ill", lambda file: defined_in(module))


def test_a_phrase_may_be_declared_by_a_function(tmp_path):
    steps = f"{OURS}def declare(text):\n    phrase(text)(lambda w: None)\ndeclare('all is well')\n"
    assert matching(loaded(tmp_path, "Then all is well", lab_steps=steps), "then", "all is well") == ["<lambda>"]


def test_a_users_phrase_for_waiting_takes_the_place_of_ours(tmp_path):
    steps = f"{OURS}@phrase('{{number}} seconds pass')\ndef theirs(world, number): ...\n"
    scenario = loaded(tmp_path, f"{ECHO}And 2 seconds pass\nThen the node answers", lab_steps=steps)
    assert matching(scenario, "when", "2 seconds pass") == ["theirs"]


def test_a_step_names_the_capability_that_it_reads(tmp_path):
    steps = f"{ECHO}And the node has had its chance to confirm the restart\nThen the node answers"
    assert capabilities_read_by(loaded(tmp_path, steps)) == {"restart-check"}


STEPS = f"""{IMPORTS}{OURS}
@then(parsers.parse("the answer has {{count:d}} IEs"))
def _(world, count):
    assert len(world.answer.message.ies) == count

@then(parsers.re("the lab calls (?P<outcome>fail|skip)"), converters={{"outcome": lambda name: getattr(pytest, name)}})
def _(outcome):
    outcome("the lab says so")

@then("the answer has come meanwhile")
def _(world):
    assert world.exchange.replies

@phrase("the next request leaves {{number}} ms later")
def _(w, number):
    first = w.exchange.frame.time
    wait(w, int(number) / 1000)
    do(w, "it is sent")
    assert w.exchange.frame.time - first >= int(number) / 1000
"""
MINE = feature(
    right=f"{ECHO}Then the answer has 1 IEs",
    wrong=f"{ECHO}Then the answer has 7 IEs",
    failed=f"{ECHO}Then the lab calls fail",
    skipped=f"{ECHO}Then the lab calls skip",
    waited=f"{ECHO}And 0.5 seconds pass\nThen the answer has come meanwhile\nAnd the next request leaves 100 ms later",
    keywords='Given an Echo Request\nWhen the octets "32" on GTP-C\nAnd it is sent\nAnd it is discarded\n'
    "Then the node keeps working",
)


@pytest.mark.parametrize("way", ["command", "pytest"])
def test_pytest_bdd_steps_give_verdicts_with_the_values_and_line_of_an_assert(tmp_path, way):
    write(tmp_path, {"mine/mine.feature": MINE, "mine/steps.py": STEPS})
    with served() as node:
        flags = [*node.flags, "--features", "mine"]
        if way == "pytest":
            done = run_pytest(*flags, "mine", cwd=tmp_path)
        else:
            done = gtpspec("run", *flags, "lab", cwd=tmp_path)
    assert done.returncode == 1, done.stdout + done.stderr
    results = {s["name"]: s for s in stored(tmp_path / "gtpspec-out")["scenarios"] if s["id"].startswith("lab")}
    assert {name: result["verdict"] for name, result in results.items()} == {
        "right": "pass",
        "wrong": "fail",
        "failed": "fail",
        "skipped": "not-tested",
        "waited": "pass",
        "keywords": "pass",
    }
    findings = json.dumps(stored(tmp_path / "gtpspec-out")["findings"])
    assert "steps.py:7: assert 1 == 7" in findings
    assert "steps.py:11: the lab says so" in findings
