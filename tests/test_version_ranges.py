"""pyproject.toml admits only releases of other packages that work. The rest of the tests run on the newest."""

import shutil
import sys
import tomllib

import pytest
from packaging.requirements import Requirement

from tests.support import ROOT, verdicts
from tests.test_install import call

NEEDED = [Requirement(text) for text in tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]]


def bound(requirement, *operators):
    return next((one.version for one in requirement.specifier if one.operator in operators), None)


def test_every_range_has_an_end():
    assert [one.name for one in NEEDED if not bound(one, "<", "==")] == []


@pytest.mark.slow
def test_the_oldest_releases_run_workers_and_write_a_pdf(tmp_path):
    source = shutil.copytree(ROOT, tmp_path / "source", ignore=shutil.ignore_patterns(".*", "build", "*.egg-info"))
    call(sys.executable, "-m", "venv", "env", cwd=tmp_path)
    oldest = [f"{one.name}=={bound(one, '>=', '==')}" for one in NEEDED]
    call(tmp_path / "env/bin/pip", "install", "--no-compile", source, *oldest, cwd=tmp_path)
    call(tmp_path / "env/bin/gtpspec", "run", "--workers", "2", "29.060/11.1.9-1", cwd=tmp_path)
    call(tmp_path / "env/bin/gtpspec", "report", "gtpspec-out", "--pdf", cwd=tmp_path)
    assert verdicts(tmp_path / "gtpspec-out")["29.060/11.1.9-1"] == "pass"
