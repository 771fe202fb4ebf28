"""Whenever and however a command is stopped, it leaves the old result or the new one, and that verifies."""

import json
import os
import shutil
import subprocess
import sys
from collections import Counter

import pytest

from tests.support import ROOT, gtpspec, need_namespaces, served
from tests.test_kept_results import RULE, with_captures_and_keys

AUDIT = f"gtpspec audit {{home}}/faulty.pcap {RULE} --release 15"
PYTEST = "pytest -s -pgtpspec.plugin.hooks -pno:gtpspec -pno:cacheprovider --pyargs gtpspec.features"
# The command, and what the folder `out` holds before it.
CASES = {
    "audit": (f"{AUDIT} --out out", "result"),
    "audit, first": (f"{AUDIT} --out out", "nothing"),
    "audit, through a symlink": (f"{AUDIT} --out link", "signed"),
    "audit, beside the user's Allure files": (f"{AUDIT} --out out", "categories"),
    "audit, testing nothing": (f"gtpspec audit {{home}}/empty.pcap {RULE} --out out", "signed"),
    "audit, after one that tested nothing": (f"{AUDIT} --out out", "nothing tested"),
    "run": ("gtpspec run {node} 29.060/7.2.1-1 --out out", "signed"),
    "pytest": (f"{PYTEST} {{node}} --clause 29.060/7.2.1-1 --out=out", "result"),
    "report": ("gtpspec report out", "other reports"),
    "report --pdf": ("gtpspec report out --pdf", "signed"),
    "sign": ("gtpspec sign out --key {home}/key", "result"),
    "sign again": ("gtpspec sign out --key {home}/other-key", "signed"),
    "baseline": ("gtpspec baseline {home}/result --write out/notes.txt", "nothing"),
    "init": ("gtpspec init out/lab.toml", "nothing"),
    "check": ("gtpspec check {node} --write out/lab.toml", "nothing"),
}


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    """Captures, keys, and the folders that the cases start from. Each has a file of the user's."""
    home = with_captures_and_keys(tmp_path_factory.mktemp("stopped"))
    for name in ("nothing", "result"):
        (home / name).mkdir()
        (home / name / "notes.txt").write_text("mine")
    gtpspec("audit", "faulty.pcap", RULE, "--out", "result", cwd=home)
    return home


def prepare(home, out, start):
    shutil.copytree(home / ("nothing" if start == "nothing" else "result"), out)
    if start == "signed":
        gtpspec("sign", out, "--key", "key", cwd=home)
    elif start == "nothing tested":
        gtpspec("audit", "empty.pcap", RULE, "--out", out, cwd=home)
    elif start == "categories":
        (out / "allure-results/categories.json").write_text("[]")
    elif start == "other reports":  # as another release would have written them
        (out / "summary.md").write_text("other")
        script = "cut -c67- manifest.sha256 | xargs sha256sum > new && mv new manifest.sha256"
        subprocess.run(script, shell=True, cwd=out, check=True)


def trials(home, tmp_path, case, ways, *flags, cwd="."):
    command, start = CASES[case] if isinstance(case, str) else case
    prepare(home, tmp_path / "out", start)
    (tmp_path / "link").symlink_to("out")
    argv = [sys.executable, "-P", ROOT / "tests/stopped_writes.py", "--scratch", tmp_path, "--folder", tmp_path / "out"]
    argv += ["--ways", ways, *flags, *(["--files"] if case in ("baseline", "init", "check") else [])]
    if ways == "full":
        need_namespaces()
        argv = ["unshare", "-rm", *argv]
    env = {name: value for name, value in os.environ.items() if not name.startswith("PYTEST_")}
    with served() as node:
        argv += [word.format(home=home) for word in command.replace("{node}", " ".join(node.flags)).split()]
        env["TMPDIR"] = str(tmp_path)
        done = subprocess.run(argv, cwd=tmp_path / cwd, env=env, capture_output=True, text=True, timeout=1800)
    assert done.returncode == 0, done.stdout[-2000:] + done.stderr
    found = [json.loads(line[line.index('{"way"') :]) for line in done.stdout.splitlines() if '{"way"' in line]
    print(case, dict(Counter(trial["way"] for trial in found)))
    return found


def judge(found, moment="at once"):
    unhindered, *stopped = found
    assert "new" in unhindered["later"].values() and not unhindered["litter"], unhindered
    assert {trial["later"] == unhindered["later"] for trial in stopped} == {False, True}, "both sides must occur"
    for trial in stopped:
        sides = trial["later"]
        assert set(sides.values()) <= {"old", "new"} and trial[moment] == sides, trial
        assert sides["."] == "old" or sides.get("superseded-1") != "old", f"the signed result is gone: {trial}"
        assert "Traceback" not in trial["said"] and not trial["lasting litter"], trial
        if trial["way"] not in ("SIGKILL", "ENOSPC"):  # ENOSPC strikes the clean-up too, which a full disk does not
            assert not trial["litter"], trial
        if sides != unhindered["later"] and trial["way"] in ("blocks", "inodes"):
            assert (trial["status"], "No space left" in trial["said"]) == (2, True), trial
        if sides["."] != unhindered["later"]["."]:
            assert trial["status"] != unhindered["status"], trial


def test_an_audit_into_the_current_directory_is_killed_at_each_step(home, tmp_path):
    judge(trials(home, tmp_path, (f"{AUDIT} --out .", "result"), "SIGKILL", cwd="out"))


@pytest.mark.slow
@pytest.mark.parametrize("case", CASES)
def test_a_kill_a_signal_or_an_error_at_each_step(home, tmp_path, case):
    judge(trials(home, tmp_path, case, "SIGKILL signals ENOSPC"))


@pytest.mark.slow
@pytest.mark.parametrize("case", CASES)
def test_a_mount_point_with_too_few_blocks_or_inodes(home, tmp_path, case):
    judge(trials(home, tmp_path, case, "full"))


@pytest.mark.slow
@pytest.mark.parametrize("case", ["audit", "report --pdf", "init"])
def test_without_links_the_next_command_puts_the_folder_right(home, tmp_path, case):
    judge(trials(home, tmp_path, case, "SIGKILL signals", "--no-links"), "later")
