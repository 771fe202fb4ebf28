"""What commit d0970aa stored and offered, beyond what the other files pin."""

import re
import shutil
import tomllib

import pytest

from gtpspec.adapter import Adapter
from gtpspec.cli import main
from gtpspec.steps import Trait, phrase
from tests.released import FEATURES, LATER, outline, unpack
from tests.released.faulty_node import LATER_RUNS, later_arguments, later_node
from tests.released.outside import install_adapter, under_pytest
from tests.released.test_results import assert_same_findings_waived, judged_in_allure, junit_cases
from tests.released.test_settings import assert_recorded, flag
from tests.support import gtpspec, need, served, stored

pytestmark = pytest.mark.slow

OFFERED = {heading: " ".join(lines).split() for heading, lines in outline(LATER / "offered.txt").items()}
PROFILE = tomllib.loads((LATER / "more-keys.toml").read_text())


@pytest.fixture
def results(tmp_path):
    """`ggsn` is a whole folder, and signed. `audit` is of its evidence."""
    return unpack(LATER / "results.tar.xz", tmp_path)


def test_a_signed_folder_verifies_and_can_be_rebuilt(results):
    need("ssh-keygen")
    folder = results / "ggsn"
    done = gtpspec("verify", folder, "--signer", LATER / "signer.pub", cwd=results)
    assert (done.returncode, "Signed by lab@example.org" in done.stdout) == (0, True)
    before = junit_cases(folder), judged_in_allure(folder), (folder / "result.json").read_bytes()
    signature = (folder / "manifest.sha256.sig").read_bytes()
    done = gtpspec("report", folder, cwd=results)
    assert (done.returncode, "changed since the run" in done.stderr) == (0, False)
    assert (junit_cases(folder), judged_in_allure(folder), (folder / "result.json").read_bytes()) == before
    assert [path.read_bytes() for path in folder.glob("manifest.sha256.sig*")] == [signature]
    assert gtpspec("verify", folder, cwd=results).returncode == 0


@pytest.mark.parametrize("name", [*LATER_RUNS, "audit"])
def test_baseline_prints_the_same_waivers(results, name, capsys):
    assert main(["baseline", str(results / name), "--reason", "Known at release"]) == 0
    assert tomllib.loads(capsys.readouterr().out) == tomllib.loads((LATER / f"{name}-baseline.toml").read_text())


@pytest.mark.parametrize("name", LATER_RUNS)
def test_a_runs_baseline_waives_the_same_findings(results, name):
    flags = ["--baseline", LATER / f"{name}-baseline.toml", "--strict", "--out", "new"]
    with later_node(name) as node:
        done = gtpspec("run", *node.flags, *flags, *later_arguments(name), cwd=results)
    assert_same_findings_waived(done, results / name, results / "new")
    before, after = ({s["id"]: s["verdict"] for s in stored(results / run)["scenarios"]} for run in (name, "new"))
    changed = {(verdict, after[key]) for key, verdict in before.items() if verdict != after[key]}
    assert changed <= {("not-applicable", "not-tested")}  # a rule that was not selected may bind more roles now


def test_an_audits_baseline_waives_the_same_findings(results):
    flags = ["--baseline", LATER / "audit-baseline.toml", "--strict", "--out", "new"]
    done = gtpspec("audit", "ggsn/evidence.pcapng", *flags, *stored(results / "audit")["selection"], cwd=results)
    assert_same_findings_waived(done, results / "audit", results / "new")


def words_of_help(command, capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", "1000")
    with pytest.raises(SystemExit, match="0"):
        main([command, "--help"])
    return set(re.findall(r"[\w-]+", capsys.readouterr().out))


@pytest.mark.parametrize("heading", [heading for heading in OFFERED if heading.startswith("gtpspec ")])
def test_a_command_keeps_its_flags(heading, capsys, monkeypatch):
    assert set(OFFERED[heading]) - words_of_help(heading.split()[1], capsys, monkeypatch) == set()


def test_roles_and_adapters_keep_their_names(capsys, monkeypatch):
    assert {*OFFERED["roles"], *OFFERED["adapters"]} - words_of_help("run", capsys, monkeypatch) == set()
    assert set(Adapter.roles) >= set(OFFERED["roles"])
    assert Adapter.restarts_quickly is False


@pytest.fixture
def env(tmp_path):
    shutil.copy(LATER / "more-keys.toml", tmp_path / "every-key.toml")
    return install_adapter(tmp_path, "recorder", "recorder:Recorder")


def test_every_profile_key(tmp_path, env):
    assert_recorded(gtpspec("run", "--profile", "every-key.toml", cwd=tmp_path, env=env), tmp_path, PROFILE)


def test_every_flag_under_pytest(tmp_path, env):
    plain = {key: value for key, value in PROFILE.items() if key not in ("clauses", "report", "request", "imsis")}
    (tmp_path / "subscribers.csv").write_text("imsi\n001010000000001\n")
    flags = [*map(flag, plain, plain.values()), "--request=rat=geran", "--subscribers=subscribers.csv"]
    done = under_pytest(*flags, f"--clause={PROFILE['clauses'][0]}", cwd=tmp_path, env=env)
    assert_recorded(done, tmp_path, plain | {"request": {"rat": 2}})


def listed(tmp_path, rule, capsys):
    (tmp_path / "mine.feature").write_text(f"Feature: Mine\n@mine/1-1 @shall\nRule: One\n{rule}")
    status = main(["list", "--features", str(tmp_path), "mine"])
    output = capsys.readouterr()
    assert status == 0, output.err
    return output.out


def test_every_tag_is_known(tmp_path, capsys):
    tags = OFFERED["tags"]
    rule = "".join(f"@{tag}\nScenario: {n}\nThen the node keeps working\n" for n, tag in enumerate(tags))
    assert f" {len(tags)} scenarios" in listed(tmp_path, rule, capsys)


def test_every_form_of_every_phrase_is_defined_under_every_keyword(tmp_path, capsys):
    """After a user's own step any version may be spoken, so the names of all are allowed."""
    (tmp_path / "steps.py").write_text("from gtpspec.steps import phrase\nphrase('mine')(lambda world: None)\n")
    texts = (LATER / "steps.txt").read_text().splitlines()
    rule = "".join(
        f"Scenario: {n}\nGiven mine\nAnd {text}\nWhen {text}\nThen {text}\nAnd mine\n" for n, text in enumerate(texts)
    )
    assert f" {len(texts)} scenarios" in listed(tmp_path, rule, capsys)


def test_a_users_phrase_may_take_each_of_our_arguments():
    for name in OFFERED["arguments of phrases"]:
        assert callable(phrase(f"it has {{{name}}}", Trait.NONE))


@pytest.mark.parametrize("way", ["command", "pytest"])
def test_a_users_steps_give_the_same_verdicts_and_signature(tmp_path, way):
    with served() as node:
        flags = [*node.flags, "--features", FEATURES / "own"]
        if way == "command":
            done = gtpspec("run", *flags, "own", cwd=tmp_path)
        else:
            done = under_pytest(FEATURES / "own", *flags, "--clause=own", cwd=tmp_path)
    assert done.returncode == 1, done.stdout + done.stderr
    result = stored(tmp_path / "gtpspec-out")
    verdicts = {s["id"]: s["verdict"] for s in result["scenarios"] if s["requirement"] == "own/1-1"}
    assert verdicts == {"own/1-1/roomy": "pass", "own/1-1/tight": "fail"}
    (finding,) = result["findings"]
    assert finding["signatures"] == ["tight: a failure of 'the answer fits in 8 octets'"]
