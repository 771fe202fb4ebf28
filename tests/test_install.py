import os
import shutil
import subprocess
import sys

import pytest

from tests.support import ROOT, need, served, verdicts

pytestmark = pytest.mark.xdist_group("install")


def call(*argv, cwd):
    env = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    done = subprocess.run(list(map(str, argv)), cwd=cwd, env=env, capture_output=True, text=True, timeout=900)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    """A git repository of the tree as it stands, a wheel of it, and an empty environment."""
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
    call(sys.executable, "-m", "venv", "env", cwd=home)
    return home


@pytest.fixture(scope="module", params=["wheel", "git"])
def programs(request, home):
    source = next(home.glob("*.whl")) if request.param == "wheel" else f"git+file://{home}/source"
    call(home / "env/bin/pip", "uninstall", "-y", "gtpspec", cwd=home)
    call(home / "env/bin/pip", "install", "--no-compile", source, cwd=home)
    return home / "env/bin"


@pytest.mark.parametrize(("role", "requirement"), [("ggsn", "29.060/7.3.1-1"), ("pgw", "29.274/7.2.1-1")])
def test_it_tests_a_gateway_and_writes_a_pdf_in_an_empty_folder(programs, tmp_path, role, requirement):
    call(programs / "gtpspec", "run", "--role", role, requirement, "29.281/5.1-1", cwd=tmp_path)
    assert [verdicts(tmp_path / "gtpspec-out")[name] for name in (requirement, "29.281/5.1-1")] == ["pass", "pass"]
    call(programs / "gtpspec", "report", "gtpspec-out", "--pdf", cwd=tmp_path)
    assert (tmp_path / "gtpspec-out/report.pdf").read_bytes().startswith(b"%PDF")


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
    check = "assert 'gtpspec' not in sys.modules"
    check += " and not any(map(importlib.util.find_spec, ['steps', 'reports', 'features']))"
    (tmp_path / "test_theirs.py").write_text(f"import importlib.util, sys\ndef test(): {check}")
    assert "1 passed" in call(programs / "pytest", "--host", "x", cwd=tmp_path)


def test_pytest_in_a_checkout_needs_no_dev_extra(programs, home, tmp_path):
    assert not list(home.glob("env/lib/*/site-packages/hypothesis"))
    with served() as node:
        arguments = [*node.flags, "--clause", "29.060/7.2.1-1", f"--out={tmp_path / 'out'}"]
        call(programs / "pytest", *arguments, cwd=home / "source")
    assert verdicts(tmp_path / "out")["29.060/7.2.1-1"] == "pass"
