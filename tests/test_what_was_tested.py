"""The gate is never green on nothing, and every output says what was tested."""

import json
import shlex
from dataclasses import asdict, replace
from pathlib import Path
from xml.etree import ElementTree

import pytest

from gtpspec.core.reasons import Code, Reason
from gtpspec.core.results import baseline, gate
from gtpspec.core.results.baseline import Waiver
from gtpspec.core.results.model import Finding, RequirementResult, Result, ScenarioResult, strongest
from gtpspec.errors import UsageError
from gtpspec.reports import baseline_file, conclusion, junit, store
from gtpspec.reports.diff import compare
from gtpspec.runner import suite
from tests.faults.matrix import catalogue
from tests.support import gtpspec, seeded, served, stored

RULE = "29.060/11.1.9-1"
NO_PING = Reason(Code.PREAMBLE_TIMED_OUT, "no ping came back")
PLAIN_CASE = Reason(Code.PREREQUISITE_FAILED, "its prerequisite fails", blocked_by="x/1-1")
SET_UP = Reason(Code.PREAMBLE_FAILED, "a Given failed", expected="a reply", got="nothing")


def made(*checks, **more):
    """A result from rows of a requirement's number, a scenario's slug, a verdict and perhaps a reason."""
    result = Result(started="2030-01-01T00:00:00Z", packets={"judged": 1}, **more)
    for number, slug, verdict, *reason in checks:
        rule = f"x/1-{number}"
        details = asdict(reason[0]) if reason else {"text": ""}
        scenario = ScenarioResult(f"{rule}/{slug}", rule, verdict, details.pop("text"), **details)
        scenario.required = slug != "optional"
        result.scenarios.append(scenario)
        if verdict in ("fail", "warn"):
            result.findings.append(Finding(rule, verdict, "a reply", "nothing", [f"{slug}: nothing"], f"{rule}/{slug}"))
    for rule in dict.fromkeys(scenario.requirement for scenario in result.scenarios):
        verdict = strongest([scenario.verdict for scenario in result.scenarios if scenario.requirement == rule])
        result.requirements.append(RequirementResult(rule, "x", "1", "shall", verdict))
    gate.conclude(result)
    conclusion.add_to(result)
    return result


def own_baseline(result, folder):
    (folder / "b.toml").write_text(baseline_file.render(result))
    return baseline.read(folder / "b.toml", [requirement.id for requirement in result.requirements])


@pytest.mark.slow
def test_every_output_of_a_run_on_the_reference_says_self_test(tmp_path):
    done = gtpspec("run", "--name", "Acme GGSN 4.2", "--out", "out", "7.2.1-1", cwd=tmp_path)
    out, result = tmp_path / "out", stored(tmp_path / "out")
    assert result["self_test"] and "self-test" in result["conclusion"] and "self-test" in result["node"]["name"]
    tops = [done.stdout, gtpspec("diff", "out", "out", cwd=tmp_path).stdout, baseline_file.render(store.load(out))]
    tops += [
        (out / name).read_text("latin-1")
        for name in ("junit.xml", "evidence.pcapng", "summary.md", "allure-results/environment.properties")
    ]
    assert [top[:300] for top in tops if "self-test" not in top[:300].lower()] == []

    del result["self_test"]  # as the released version wrote it
    result |= {"conclusion": "No failure found.", "node": result["node"] | {"name": "Acme"}}
    (out / "result.json").write_text(json.dumps(result))
    old = store.load(out)
    assert old.self_test and "self-test" in old.conclusion and "self-test" in old.node["name"]


def test_check_says_self_test(tmp_path):
    lines = gtpspec("check", "--role", "user-plane", cwd=tmp_path).stdout.lower().splitlines()
    assert "self-test" in lines[0] and "self-test" in lines[-1]


@pytest.mark.parametrize(("reason", "status"), [(PLAIN_CASE, 0), (SET_UP, 0), (NO_PING, 3)])
def test_only_a_waived_finding_excuses_a_check(tmp_path, reason, status):
    result = made((1, "a", "fail"), (2, "b", "inconclusive", reason))
    assert "1 stayed inconclusive" in result.conclusion
    released = [Waiver("x/1-1", "known", ("a: nothing",)), Waiver("x/1-2", "known", ("b: inconclusive",))]
    for waivers in (own_baseline(result, tmp_path), released):
        gate.conclude(result, waivers)
        assert result.exit_status == status
    gate.conclude(result, released[1:])
    assert not result.scenarios[1].waived


def test_a_known_failure_that_cannot_be_judged_is_named_and_is_not_stale(tmp_path):
    waivers = own_baseline(made((1, "a", "fail"), (2, "b", "fail")), tmp_path)
    result = made((1, "a", "pass"), (2, "b", "inconclusive", NO_PING))
    gate.conclude(result, waivers)
    assert result.exit_status == 3
    assert ["could not be judged" in problem for problem in result.gate] == [True]


@pytest.mark.parametrize(
    ("after", "status", "fixes"),
    [
        ([("pass",), ("pass",), ("pass",)], 0, 1),
        ([("fail",), ("inconclusive", NO_PING), ("pass",)], 3, 0),
        ([("pass",), ("pass",), ("inconclusive", NO_PING)], 3, 0),
        ([("fail",), ("fail",), ("not-applicable", Reason(Code.NOT_OFFERED, "no IPv6"))], 3, 0),
        ([("fail",), ("not-tested", Reason(Code.DESELECTED, "left out")), ("pass",)], 0, 0),
        ([("inconclusive", NO_PING), ("pass",), ("fail",)], 1, 0),
    ],
)
def test_diff_takes_nothing_unjudged_for_fixed(after, status, fixes):
    places = [(1, "a"), (1, "b"), (2, "c")]
    old = made((1, "a", "fail"), (1, "b", "fail"), (2, "c", "pass"))
    changes = compare(old, made(*(place + now for place, now in zip(places, after, strict=True))))
    assert (changes.exit_status, len(changes.fixes)) == (status, fixes)


def test_diff_against_a_dead_node_has_no_verdict():
    dead = made((1, "a", "inconclusive", Reason(Code.NODE_DOWN, "unreachable")), complete=False, partial="unreachable")
    assert [compare(old, dead).exit_status for old in (made((1, "a", "fail")), dead)] == [3, 3]


@pytest.mark.slow
def test_again_leaves_its_report_alone_and_ignores_the_baseline(tmp_path):
    with served(*seeded(RULE, "refuses")) as node:
        (tmp_path / "b.toml").write_text(baseline_file.render(node.run(RULE)))
        (tmp_path / "lab.toml").write_text('out = "gtpspec-again"\nbaseline = "b.toml"\n')
        assert gtpspec("run", "--profile", "lab.toml", *node.flags, RULE, cwd=tmp_path).returncode == 0
        before = stored(tmp_path / "gtpspec-again")
        assert gtpspec(*shlex.split(before["findings"][0]["again"])[1:], cwd=tmp_path).returncode == 1
    assert stored(tmp_path / "gtpspec-again") == before
    assert "--out gtpspec-again-3" in stored(tmp_path / "gtpspec-again-2")["findings"][0]["again"]


@pytest.mark.parametrize(
    ("result", "problems"),
    [
        (made((1, "a", "pass"), (2, "optional", "inconclusive", NO_PING)), 0),
        (made((1, "a", "warn"), (1, "b", "inconclusive", NO_PING)), 1),
        (made((1, "a", "fail")), 1),
        (made((1, "a", "not-tested")), 1),
        (made((1, "a", "pass"), errors=["ours"]), 1),
    ],
)
def test_junit_is_red_exactly_when_the_exit_status_is(result, problems):
    root = ElementTree.fromstring(junit.render(result))
    assert int(root.get("failures")) + int(root.get("errors")) == problems == bool(result.exit_status)


def test_jenkins_gets_the_standard_as_package_and_the_clause_as_class():
    requirement = replace(made((1, "a", "pass")).requirements[0], spec="29.060", clause="11.1.9")
    assert junit.classname(requirement) == "29_060.11_1_9"


def test_a_bare_clause_selects_in_every_standard():
    select = catalogue().select
    assert select(["11.1.9"]) == select(["29.060/11.1.9"])
    assert {"29.060/7.2.1-1", "29.281/7.2.1-1"} <= select(["7.2.1-1"])
    with pytest.raises(UsageError, match=r"nearest valid name is '11\.1\.9'"):
        select(["11.1.99"])


FEATURE = """Feature: Mine
@lab/1-1 @shall @ggsn
Rule: Mine
Scenario Outline: With <ie>
Given a {message}
And it also carries <ie> with value "00"
When it is sent
Then the node answers with cause "{cause}"
Examples:
| ie |
| Recovery |
| {ie} |
"""


@pytest.mark.parametrize(
    ("wrong", "line", "meant"),
    [
        ({"message": "Create PDP Contxt Request"}, 5, "Create PDP Context Request"),
        ({"cause": "Request acepted"}, 8, "Request accepted"),
        ({"ie": "private extention"}, 12, "Private Extension"),
        ({"ie": "F-TEID"}, 12, ""),  # of GTPv2 alone
    ],
)
def test_a_wrong_name_gets_its_line_and_the_nearest_name(tmp_path, wrong, line, meant):
    right = {"message": "Create PDP Context Request", "cause": "Request accepted", "ie": "IMSI"}
    (tmp_path / "mine.feature").write_text(FEATURE.format_map(right | wrong))
    with pytest.raises(UsageError, match=rf"mine\.feature:{line}: .*nearest valid name is '{meant}"):
        suite.load_suite([str(tmp_path)])


def test_the_check_of_names_lets_every_built_in_feature_through(monkeypatch):
    monkeypatch.setattr(suite, "_BUILT_IN", Path("/nowhere"))
    suite.load_suite()
