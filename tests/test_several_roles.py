"""Several roles in one run, and the re-test report."""

import json
import shutil
import subprocess
from contextlib import ExitStack
from xml.etree import ElementTree

import pytest
from pypdf import PdfReader

from gtpspec.capture.read import Capture
from gtpspec.cli import main
from gtpspec.config.flags import destination, settings_from, settings_of_roles
from gtpspec.core.catalogue.model import Catalogue
from gtpspec.core.results import roles
from gtpspec.errors import UsageError
from gtpspec.reports import baseline_file, retest, store
from gtpspec.reports.diff import compare
from gtpspec.runner.frontend import Frontend
from gtpspec.runner.run import Run
from tests.faults.gtpv2.kit import strip, v2
from tests.faults.kit import sends
from tests.faults.matrix import catalogue
from tests.support import need, plain_pytest, seeded, served, stored

pytestmark = pytest.mark.xdist_group("several roles")
SHARED, ONLY_GGSN, ONLY_PGW = CLAUSES = ("29.281/7.2.2-1", "29.060/11.1.9-1", "29.274/7.1.2-1")
FAULTS = {
    SHARED: seeded(SHARED, "without"),
    ONLY_GGSN: seeded(ONLY_GGSN, "refuses"),
    ONLY_PGW: [sends(v2(2), strip(3))],
}


def few_requirements():
    """A result lists its whole catalogue, which would take most of the time here."""
    known = catalogue().requirements.values()
    return Catalogue(r for r in known if r.id in CLAUSES or any(s.scope.proves for s in r.scenarios))


def chosen(folder, profile, clauses=(), **flags):
    (folder / "lab.toml").write_text(profile)
    flags |= {"profile": str(folder / "lab.toml")}
    return settings_of_roles({destination(key): value for key, value in flags.items()}, clauses)


def run(folder, out, ggsn=(), pgw=(), clauses=CLAUSES, frontend=None, of_pgw=None, **flags):
    """On a GGSN and a PGW at different addresses, which break the requirements named."""
    with ExitStack() as stack:
        profile = "quick = true\n"
        for role, broken, more in (("ggsn", ggsn, {}), ("pgw", pgw, of_pgw or {})):
            node = stack.enter_context(served(*(tamper for name in broken for tamper in FAULTS[name]), role=role))
            profile += f"[{role}]\n" + "".join(f'{key} = "{text}"\n' for key, text in (node.profile | more).items())
        frontend = frontend or Frontend()
        frontend.run = Run(
            chosen(folder, profile, clauses, out=str(folder / out), **flags), few_requirements(), frontend
        )
        frontend.run.carry_out()
    return store.load(folder / out)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """A test, and a later one in which the GGSN is mended in part and the PGW has another fault."""
    folder = tmp_path_factory.mktemp("roles")
    run(folder, "old", ggsn=[SHARED, ONLY_GGSN], pgw=[SHARED])
    run(folder, "new", ggsn=[ONLY_GGSN], pgw=[SHARED, ONLY_PGW])
    return folder


def test_a_roles_table_wins_over_the_profile_and_a_flag_over_both(tmp_path):
    profile = 'apn = "a"\nrelease = 15\ncapabilities.ipv6 = true\n[ggsn]\n[pgw]\napn = "b"\nrelease = 16\n'
    ggsn, pgw = chosen(tmp_path, profile + "capabilities.gn = true", release="17", interface="s2b")
    assert (ggsn.role, ggsn.apn, ggsn.release, ggsn.interface) == ("ggsn", "a", 17, "")
    assert (pgw.role, pgw.apn, pgw.release, pgw.interface) == ("pgw", "b", 17, "s2b")
    assert pgw.capabilities == {"ipv6": True, "gn": True}
    assert [one.role for one in chosen(tmp_path, profile, role=["sgw,pgw", "sgw"])] == ["sgw", "pgw"]


@pytest.mark.parametrize(
    ("profile", "problem"),
    [
        ("role = []", "at least one role"),
        ('role = ["ggsn", "pwg"]', "'pwg' is not one of"),
        ('[pgw]\nout = "x"', "'out' holds for the whole run"),
        ('role = ["ggsn", "pgw"]\n[ggsn]\nhost = "127.0.0.2"', "the role pgw has no node"),
        ('role = ["ggsn", "pgw"]\nrelease = 7', "pgw: the role pgw begins with Release 8"),
    ],
)
def test_a_mistake_in_any_role_is_named_before_the_run(tmp_path, profile, problem):
    with pytest.raises(UsageError, match=problem):
        Run(chosen(tmp_path, profile), few_requirements(), Frontend())


def test_the_list_for_several_roles_has_what_binds_any(capsys):
    def listed(role):
        assert main(["list", "--role", role]) == 0
        return {line.split()[0] for line in capsys.readouterr().out.splitlines()[:-1]}

    assert listed("ggsn,cgf") == listed("ggsn") | listed("cgf")


def test_a_command_for_one_role_drops_none_in_silence():
    with pytest.raises(UsageError, match="one role at a time"):
        settings_from({destination("role"): ["ggsn", "pgw"]})


def test_an_audit_takes_a_profile_of_several_roles(folder, tmp_path):
    evidence, profile = folder / "new" / store.EVIDENCE, folder / "lab.toml"
    assert main(["audit", str(evidence), SHARED, "--profile", str(profile), "--out", str(tmp_path)]) == 1


def test_a_shared_requirement_has_its_worst_verdict_and_the_finding_its_own_role(folder):
    result = store.load(folder / "new")
    (shared,) = (requirement for requirement in result.requirements if requirement.id == SHARED)
    assert (shared.verdict, shared.roles["ggsn"]["verdict"], result.exit_status) == ("fail", "pass", 1)
    assert {scenario["role"] for scenario in stored(folder / "new")["scenarios"]} == {"ggsn", "pgw"}
    frames = {frame.number: frame for frame in Capture(str(folder / "new" / store.EVIDENCE))}
    for part in roles.split(result):
        for finding in (part.findings[place] for group in part.groups for place in group.findings):
            assert f"--role {finding.role} " in finding.again
            for frame in map(frames.get, finding.frames):
                assert part.node["host"] in (frame.source[0], frame.destination[0])


def test_junit_and_allure_say_which_role_has_failed(folder):
    failures = ElementTree.parse(folder / "new/junit.xml").iter("failure")
    assert sorted(failure.get("message").partition(":")[0] for failure in failures) == ["ggsn", "pgw", "pgw"]
    tests = [json.loads(path.read_text()) for path in (folder / "new/allure-results").glob("*-result.json")]
    failed = {test["fullName"] for test in tests if test["status"] == "failed" and SHARED in test["fullName"]}
    assert {name.partition("[")[2] for name in failed} == {"pgw]"}


@pytest.mark.parametrize(("names_roles", "ggsn", "status"), [(True, [], 0), (True, [SHARED], 1), (False, [], 0)])
def test_a_baseline_waives_a_failure_in_its_own_role(folder, tmp_path, names_roles, ggsn, status):
    text = baseline_file.render(store.load(folder / "new"))
    (tmp_path / "known.toml").write_text(text if names_roles else text.replace('role = "pgw"\n', ""))
    known = str(tmp_path / "known.toml")
    result = run(tmp_path, "out", ggsn=ggsn, pgw=[SHARED], clauses=[SHARED], baseline=known)
    assert (result.exit_status, result.gate) == (status, [])


def test_a_clause_may_fit_only_one_role(tmp_path):
    result = run(tmp_path, "out", clauses=[ONLY_GGSN])
    assert result.exit_status == 0
    assert "pgw: nothing tested" in result.conclusion


def test_an_interruption_keeps_the_verdicts_of_the_roles_before(tmp_path):
    class Interrupting(Frontend):
        def show_progress(self, text, share):
            if self.role == "pgw":
                self.run.interrupt()

    result = run(tmp_path, "out", frontend=Interrupting())
    assert (result.exit_status, result.partial) == (3, "pgw: the run was interrupted")
    assert [role.exit_status for role in result.roles] == [0, 3]


def test_a_wrong_address_of_a_later_role_keeps_them_too(tmp_path):
    with pytest.raises(UsageError, match=r"pgw: .* different IP versions"):
        run(tmp_path, "out", of_pgw={"local": "::1"})
    assert [role.exit_status for role in store.load(tmp_path / "out").roles] == [0, 3]


def test_diff_compares_each_role_with_itself(folder):
    old, new = store.load(folder / "old"), store.load(folder / "new")
    changes = compare(old, new)
    assert [(change.role, change.requirement) for change in changes.fixes] == [("ggsn", SHARED)]
    assert [(change.role, change.requirement) for change in changes.regressions] == [("pgw", ONLY_PGW)]
    for one, other in (roles.split(new), (old, roles.split(new)[0])):
        with pytest.raises(UsageError, match="different roles"):
            compare(one, other)


def test_diff_ignores_what_either_run_has_deselected(folder, tmp_path):
    whole, some = store.load(folder / "new"), run(tmp_path, "out", ggsn=[ONLY_GGSN], clauses=[ONLY_GGSN])
    assert compare(whole, some).changes == [[], [], [], []]
    back = compare(some, whole)
    assert (back.exit_status, {change.requirement for change in back.others}) == (0, {SHARED, ONLY_PGW})


def states(comparison):
    return {(entry.role, entry.requirement): entry.state for entry in comparison.requirements}


def test_a_retest_takes_only_what_was_run_again_for_fixed(folder, tmp_path):
    assert states(retest.since(retest.read_earlier(folder / "old"), store.load(folder / "new"))) == {
        ("ggsn", SHARED): "fixed",
        ("ggsn", ONLY_GGSN): "still failing",
        ("pgw", SHARED): "still failing",
        ("pgw", ONLY_PGW): "new",
    }
    partial = run(tmp_path, "out", clauses=[ONLY_GGSN], role="ggsn")
    assert states(retest.since(retest.read_earlier(folder / "old"), partial)) == {
        ("ggsn", SHARED): "not re-tested",
        ("ggsn", ONLY_GGSN): "fixed",
        ("pgw", SHARED): "not re-tested",
    }


def test_a_rebuild_keeps_the_retest_and_does_not_hide_an_edit(folder, tmp_path):
    new = shutil.copytree(folder / "new", tmp_path / "new")
    assert [main(["report", str(new), *more]) for more in (["--since", str(folder / "old")], [])] == [0, 0]
    assert "1 fixed, 2 still failing, 1 new, 0 not re-tested" in (new / "report.html").read_text()
    assert main(["verify", str(new)]) == 0
    (new / "retest.json").write_text((new / "retest.json").read_text().replace("still failing", "fixed"))
    assert [main([command, str(new)]) for command in ("report", "verify")] == [0, 1]
    assert "NOT VERIFIED" in (new / "report.html").read_text()


@pytest.mark.slow
def test_the_report_of_three_roles_and_a_retest_report_are_signed_and_verified(folder, tmp_path):
    need("ssh-keygen")
    subprocess.run(["ssh-keygen", "-q", "-t", "ed25519", "-N", "", "-f", tmp_path / "lab"], check=True)
    of_roles = chosen(tmp_path, 'sut = "reference"', [SHARED], role=["ggsn,pgw", "sgw"], out=str(tmp_path / "three"))
    assert Run(of_roles, few_requirements(), Frontend()).carry_out().exit_status == 0
    shutil.copytree(folder / "new", tmp_path / "retest")
    for name, more, words in (("three", [], "SGW"), ("retest", ["--since", str(folder / "old")], "2 still failing")):
        out = str(tmp_path / name)
        assert main(["report", out, "--pdf", *more]) == 0
        assert main(["sign", out, "--key", str(tmp_path / "lab")]) == 0
        assert main(["verify", out, "--signer", str(tmp_path / "lab.pub")]) == 0
        assert words in PdfReader(f"{out}/report.pdf").pages[0].extract_text()


@pytest.mark.slow
def test_pytest_has_a_test_for_each_role(tmp_path):
    feature = "features/ts29281/7.2_path_management.feature"
    done = plain_pytest("-rp", "--role=ggsn,pgw", f"--clause={SHARED}", f"--out={tmp_path}", feature)
    assert done.returncode == 0, done.stdout
    assert "[ggsn]" in done.stdout and "[pgw]" in done.stdout
    assert len(stored(tmp_path)["roles"]) == 2
