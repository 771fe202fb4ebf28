import json
import os
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from gtpspec import build
from tests import manual
from tests.support import ROOT, need, served, stored, verdicts

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("install")]


def call(*argv, cwd, status=0, typed=None):
    env = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    argv = list(map(str, argv))
    done = subprocess.run(argv, cwd=cwd, env=env, input=typed, capture_output=True, text=True, timeout=900)
    assert done.returncode == status, done.stdout + done.stderr
    return done.stdout


def shell(*commands, cwd):
    """With this Python as python3. Compiling the dependencies would only cost time."""
    python = shlex.quote(str(Path(sys.executable).parent))
    call("bash", "-ec", "\n".join([f"export PATH={python}:$PATH PIP_COMPILE=false", *commands]), cwd=cwd)


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    """A git repository of the tree as it stands, a wheel of it, and the environment that the tutorial makes in it."""
    need("git")
    home = tmp_path_factory.mktemp("install")
    shutil.copytree(
        ROOT, home / "source", ignore=shutil.ignore_patterns(".*", "build", "*.egg-info", "__pycache__", "gtpspec-out")
    )
    for arguments in (
        ["init"],
        ["add", "."],
        ["-c", "user.name=test", "-c", "user.email=test@example.invalid", "commit", "-m", "."],
    ):
        call("git", *arguments, cwd=home / "source")
    call(sys.executable, "-m", "pip", "wheel", "--no-deps", "-w", home, home / "source", cwd=home)
    shell(manual.MAKE_ENVIRONMENT, manual.INSTALL_CLONE, manual.ACTIVATE, "gtpspec --version", cwd=home / "source")
    return home


@pytest.fixture(scope="module", params=["wheel", "git"])
def programs(request, home):
    source = next(home.glob("*.whl")) if request.param == "wheel" else f"git+file://{home}/source"
    chosen = f"GTPSPEC_SOURCE={shlex.quote(str(source))}"
    shell(".venv/bin/pip uninstall -y gtpspec", chosen, manual.INSTALL_SOURCE, cwd=home / "source")
    return home / "source/.venv/bin"


@pytest.mark.parametrize(("role", "requirement"), [("ggsn", "29.060/7.3.1-1"), ("pgw", "29.274/7.2.1-1")])
def test_it_tests_a_gateway_and_writes_a_pdf_in_an_empty_folder(programs, tmp_path, role, requirement):
    call(programs / "gtpspec", "run", "--quick", "--role", role, requirement, "29.281/5.1-1", cwd=tmp_path)
    assert [verdicts(tmp_path / "gtpspec-out")[name] for name in (requirement, "29.281/5.1-1")] == ["pass", "pass"]
    call(programs / "gtpspec", "report", "gtpspec-out", "--pdf", cwd=tmp_path)
    assert (tmp_path / "gtpspec-out/report.pdf").read_bytes().startswith(b"%PDF")


def test_it_has_the_build_of_its_source_and_so_lacks_no_file(programs, home, tmp_path):
    source = build.identity_of(home / "source/gtpspec")["build"]
    assert call(programs / "gtpspec", "--version", cwd=tmp_path).split()[-1] == source


def test_it_runs_among_somebody_elses_pytest_files(programs, tmp_path, monkeypatch):
    for name in ("conftest.py", "steps/__init__.py", "reports/__init__.py", "features/conftest.py"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text("raise SystemExit('not ours')")
    (tmp_path / "pytest.ini").write_text("[pytest]\naddopts = --no-such-flag\n")
    monkeypatch.setenv("PYTEST_ADDOPTS", "--nor-this")
    call(programs / "gtpspec", "run", "29.060/7.2.1", cwd=tmp_path)
    assert verdicts(tmp_path / "gtpspec-out")["29.060/7.2.1-1"] == "pass"


def test_other_projects_pytest_runs_are_untouched(programs, tmp_path):
    (tmp_path / "conftest.py").write_text("def pytest_addoption(parser): parser.addoption('--host')")
    (tmp_path / "post.feature").write_text("Feature: Post\n@slow\nRule: Letters\nScenario: One\nThen it arrives\n")
    check = "assert not any(map(sys.modules.get, ['gtpspec.plugin.hooks', 'gtpspec.core', 'scapy']))"
    check += " and not any(map(importlib.util.find_spec, ['steps', 'reports', 'features']))"
    (tmp_path / "test_theirs.py").write_text(f"import importlib.util, sys\ndef test(): {check}")
    assert "1 passed" in call(programs / "pytest", "--host", "x", cwd=tmp_path)


def test_pytest_in_a_checkout_needs_no_dev_extra(programs, home, tmp_path):
    assert not list(home.glob("source/.venv/lib/*/site-packages/hypothesis"))
    with served() as node:
        arguments = [*node.flags, "--clause", "29.060/7.2.1-1", f"--out={tmp_path / 'out'}"]
        call(programs / "pytest", *arguments, cwd=home / "source")
    assert verdicts(tmp_path / "out")["29.060/7.2.1-1"] == "pass"


from_the_wheel = pytest.mark.parametrize("programs", ["wheel"], indirect=True)


@pytest.fixture
def project(tmp_path):
    """The files that docs/scenarios.md shows."""
    (tmp_path / "my-features").mkdir()
    for name, text in manual.files(ROOT / "docs/scenarios.md").items():
        (tmp_path / name).write_text(text)
    return tmp_path


def change(file, old, new):
    assert old in file.read_text()
    file.write_text(file.read_text().replace(old, new))


def lab_scenarios(project):
    return {one["id"]: one for one in stored(project / "gtpspec-out")["scenarios"] if one["id"].startswith("lab/")}


@from_the_wheel
def test_pytest_runs_a_users_features_steps_fixtures_and_plain_test(programs, project):
    printed = call(programs / "pytest", "my-features/", "-v", "--alluredir=allure", cwd=project)
    assert "5 passed" in printed and "test_an_unknown_apn_is_refused PASSED" in printed
    scenarios = lab_scenarios(project)
    assert [one["verdict"] for one in scenarios.values()] == ["pass"] * 4
    assert scenarios["lab/3-1/a-new-context"]["seconds"] >= 0.1, "the step has not waited"
    results = [json.loads(path.read_text()) for path in (project / "allure").glob("*-result.json")]
    steps = next(result["steps"] for result in results if result["name"] == "A new context")
    assert len(results) == 5 and "Charging ID" in [one["name"] for one in steps[-1]["attachments"]]


@from_the_wheel
def test_tags_are_markers(programs, project):
    printed = call(programs / "pytest", "--strict-markers", "-m", "billing and shall", cwd=project)
    assert "1 passed, 4 deselected" in printed
    assert [name for name, one in lab_scenarios(project).items() if one["verdict"] == "pass"] == [
        "lab/3-1/a-new-context"
    ]


@from_the_wheel
def test_a_failed_assert_shows_its_values_and_line_under_pytest_and_the_command(programs, project):
    conftest = project / "my-features/conftest.py"
    change(conftest, '"octets": 4', '"octets": 3')
    shown = f"conftest.py:{len(conftest.read_text().splitlines())}: assert 4 == 3"
    found = []
    for argv in (["pytest", "my-features"], ["gtpspec", "run", "--features", "my-features", "lab"]):
        assert shown in call(programs / argv[0], *argv[1:], cwd=project, status=1)
        signatures = [finding["signatures"] for finding in stored(project / "gtpspec-out")["findings"]]
        found.append((verdicts(project / "gtpspec-out"), signatures))
    assert found[0] == found[1] and found[0][0]["lab/3-1"] == "fail"


@from_the_wheel
def test_pdb_stops_once_in_the_failing_step(programs, project):
    change(project / "my-features/conftest.py", '"octets": 4', '"octets": 3')
    typed = "p billing, len(world.active_contexts())\nc\n"
    printed = call(programs / "pytest", "my-features", "--pdb", cwd=project, status=1, typed=typed)
    assert "check_charging_id()" in printed and "({'octets': 3}, 1)" in printed
    assert printed.count("entering PDB") == 1 and "1 failed, 4 passed" in printed


@from_the_wheel
def test_a_scenario_with_a_users_fixture_goes_to_no_worker(programs, project):
    with (project / "my-features/conftest.py").open("a") as conftest:
        conftest.write(
            "\ndef pytest_bdd_before_scenario(request, scenario):\n"
            "    with open('where', 'a') as log:\n"
            "        print(scenario.name, hasattr(request.config, 'workerinput'), file=log)\n"
        )
    assert "5 passed" in call(programs / "pytest", "my-features", "-n2", cwd=project)
    in_worker = (project / "where").read_text().splitlines()
    assert "Create with vendor data True" in in_worker
    assert [line for line in in_worker if line.startswith("A new context")] == ["A new context False"]


@from_the_wheel
def test_the_built_in_features_need_no_flag_to_load_the_plugin(programs, tmp_path):
    call(programs / "pytest", "--pyargs", "gtpspec.features", "--clause=29.060/7.2.1-1", cwd=tmp_path)
    assert verdicts(tmp_path / "gtpspec-out")["29.060/7.2.1-1"] == "pass"
