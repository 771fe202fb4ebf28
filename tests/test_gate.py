import datetime

import pytest

from gtpspec.core.results import baseline, gate
from gtpspec.reports import baseline_file, store
from gtpspec.reports.diff import compare
from tests.faults import kit
from tests.faults.matrix import run_against
from tests.support import gtpspec, plain_pytest, seeded, served

pytestmark = pytest.mark.xdist_group("gate")
CLAUSES = ("29.060/11.1.9-1", "29.060/7.3.2-3")
REFUSES = seeded("29.060/11.1.9-1", "refuses")
WARNS = seeded("29.060/7.3.2-3")


@pytest.fixture(scope="module")
def known(tmp_path_factory):
    """A run with one failure and one warning, and its baseline."""
    folder = tmp_path_factory.mktemp("gate")
    with served(*REFUSES, *WARNS) as node:
        assert gtpspec("run", *node.flags, "--out", "known", *CLAUSES, cwd=folder).returncode == 1
    (folder / "baseline.toml").write_text(gtpspec("baseline", "known", "--reason", "ticket 7", cwd=folder).stdout)
    return folder


def gated(known, *tampers, clauses=CLAUSES, **more):
    with served(*tampers) as node:
        return node.run(*clauses, **{"baseline": str(known / "baseline.toml")} | more)


def test_known_findings_are_green_and_still_shown(known):
    result = gated(known, *REFUSES, *WARNS, strict=True)
    assert result.exit_status == 0
    assert [(r.verdict, r.waiver) for r in result.requirements if r.id == CLAUSES[0]] == [("fail", "ticket 7")]
    assert "Not conformant" in result.conclusion


def test_an_empty_baseline_waives_nothing(known, tmp_path):
    (tmp_path / "empty.toml").touch()
    assert gated(known, *REFUSES, baseline=str(tmp_path / "empty.toml")).exit_status == 1


def test_a_different_failure_of_the_same_requirement_is_red(known):
    result = gated(known, *REFUSES, kit.sends(kit.control(17, cause=193), kit.cause(204)), *WARNS)
    assert result.exit_status == 1
    assert "for a different failure" in result.gate[0]


def test_an_entry_that_now_passes_is_red(known):
    result = gated(known, *WARNS)
    assert result.exit_status == 1
    assert "now passes" in result.gate[0]


def test_an_entry_that_was_not_run_is_not_stale(known):
    assert gated(known, clauses=["29.060/7.2.1"]).exit_status == 0


def test_a_warning_fails_only_with_strict(known, tmp_path):
    with served(*WARNS) as node:
        assert [node.run(*CLAUSES, strict=strict).exit_status for strict in (False, True)] == [0, 1]


@pytest.mark.parametrize(("days_left", "status"), [(0, 0), (-1, 1)])
def test_an_entry_holds_through_its_last_day(known, tmp_path, days_left, status):
    result = store.load(known / "known")
    last_day = datetime.date.fromisoformat(result.started[:10]) + datetime.timedelta(days_left)
    (tmp_path / "b.toml").write_text(baseline_file.render(result, expires=last_day))
    gate.conclude(result, baseline.read(tmp_path / "b.toml", CLAUSES))
    assert (result.exit_status, any("expired" in problem for problem in result.gate)) == (status, bool(status))


@pytest.mark.parametrize(("expires", "shown"), [("2099-01-01", "xfailed"), ("2001-01-01", "failed")])
@pytest.mark.slow
def test_plain_pytest_expects_a_failure_only_while_its_entry_holds(known, tmp_path, expires, shown):
    (tmp_path / "b.toml").write_text(gtpspec("baseline", "known", "--expires", expires, cwd=known).stdout)
    with served(*REFUSES) as node:
        files = [f"--out={tmp_path}/out", f"--baseline={tmp_path}/b.toml"]
        summary = plain_pytest(*node.flags, f"--clause={CLAUSES[0]}", *files).stdout.splitlines()[-1]
    assert {"xfailed", "failed"} & set(summary.replace(",", "").split()) == {shown}


def test_strict_lets_the_baseline_waive_a_crash(tmp_path):
    crashes = kit.Change("", "", (kit.crashes(kit.control(16, has=226)),))
    first = run_against(crashes, clauses=[CLAUSES[0]], strict=True)
    (tmp_path / "b.toml").write_text(baseline_file.render(first))
    second = run_against(crashes, clauses=[CLAUSES[0]], strict=True, baseline=str(tmp_path / "b.toml"))
    assert (first.exit_status, second.exit_status, bool(second.incidents)) == (1, 0, True)


def test_no_baseline_turns_a_run_with_a_wrong_apn_green(tmp_path):
    with served() as node:
        gtpspec("run", *node.flags, "--apn", "elsewhere", "--out", "out", "7.3.1-1", "7.2.1-1", cwd=tmp_path)
    done = gtpspec("baseline", "out", cwd=tmp_path)
    assert "no baseline makes this run green" in done.stderr and "[[waiver]]" not in done.stdout
    result = store.load(tmp_path / "out")
    released = [baseline.Waiver(s.requirement, "known", (s.signature,)) for s in result.scenarios if s.reason]
    gate.conclude(result, released)
    assert result.exit_status == 3
    assert "only a waived finding excuses a check" in result.gate[-1]


@pytest.mark.slow
def test_diff_shows_regressions_and_fixes(known, tmp_path):
    with served(*WARNS) as node:
        gtpspec("run", *node.flags, "--out", "fixed", *CLAUSES, cwd=tmp_path)
    better, worse = (
        gtpspec("diff", known / "known", "fixed", cwd=tmp_path),
        gtpspec("diff", "fixed", known / "known", cwd=tmp_path),
    )
    assert (better.returncode, better.stdout.split()[:5]) == (0, ["Fixes:", CLAUSES[0], "fail", "->", "pass"])
    assert (worse.returncode, worse.stdout.split()[:5]) == (1, ["Regressions:", CLAUSES[0], "pass", "->", "fail"])


def test_a_finding_that_is_no_longer_tested_is_no_fix(known):
    changes = compare(store.load(known / "known"), gated(known, clauses=["29.060/7.2.1"]))
    assert changes.fixes == []
    assert (changes.others, changes.exit_status) == ([], 0)
