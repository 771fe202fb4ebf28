import shutil
import subprocess
import tomllib

import pytest

from gtpspec import __version__, build
from gtpspec.cli import main
from gtpspec.core.results.verdicts import new_result
from gtpspec.reports import view
from tests.support import ROOT, need

FOLDERS = ("features", "reports", "steps", "sut_adapters")


@pytest.fixture
def source(tmp_path):
    for name in ("gtpspec", *FOLDERS):
        (tmp_path / "source" / name).mkdir(parents=True)
        (tmp_path / "source" / name / "one.py").write_text(name)
    return tmp_path / "source"


def test_installed_files_have_the_build_of_their_source(source, tmp_path):
    installed = shutil.copytree(source / "gtpspec", tmp_path / "site-packages/gtpspec")
    for name in FOLDERS:
        shutil.copytree(source / name, installed / name)
    (installed / "__pycache__").mkdir()
    (installed / "__pycache__/one.pyc").touch()
    assert build.identity_of(installed) == build.identity_of(source / "gtpspec")


def test_a_checkout_names_its_commit_and_a_change_to_it(source):
    need("git")

    def git(*arguments):
        identity = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"]
        return subprocess.check_output(["git", *identity, *arguments], cwd=source, text=True)

    git("init", "-q")
    assert "commit" not in build.identity_of(source / "gtpspec")
    git("add", ".")
    git("commit", "-m", ".")
    clean = build.identity_of(source / "gtpspec")
    assert clean["commit"] == git("rev-parse", "HEAD")[:12]
    (source / "features/new.feature").touch()
    changed = build.identity_of(source / "gtpspec")
    assert changed["commit"] == f"{clean['commit']}-changed" and changed["build"] != clean["build"]


def test_the_command_and_a_report_show_the_same_build(capsys):
    with pytest.raises(SystemExit):
        main(["--version"])
    result = new_result("run", 0)
    result.packets = {"judged": 0}
    shown = dict(view.identification(result))["Suite build"]
    assert shown.startswith(result.suite["build"])
    assert capsys.readouterr().out == f"gtpspec {__version__}\nbuild {shown}\n"


def test_the_wheel_lists_every_package():
    folders = [file.parent.relative_to(ROOT) for top in ("gtpspec", *FOLDERS) for file in (ROOT / top).rglob("*.py")]
    packages = {".".join(folder.parts).removeprefix("gtpspec").lstrip(".") for folder in folders}
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]["packages"]
    assert {name.removeprefix("gtpspec").lstrip(".") for name in listed} == packages
