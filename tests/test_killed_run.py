"""Nothing that a run has started outlives it, however it ends."""

import json
import os
import pty
import re
import shlex
import signal
import subprocess
import time
from contextlib import suppress
from pathlib import Path

import pytest

from tests.support import GTPSPEC, ROOT, block, need, need_namespaces, stored

pytestmark = [pytest.mark.slow, pytest.mark.skipif(not Path("/proc/self").exists(), reason="needs /proc")]


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


class Lab:
    """Runs the suite in a folder, and knows its processes by their working in that folder."""

    def __init__(self, folder):
        self.folder, self.prefix = folder, block()
        self.serve = shlex.join([*GTPSPEC, "serve", "--bind", f"{self.prefix}.2"])
        self.addresses = ["--host", f"{self.prefix}.2", "--local", f"{self.prefix}.1"]
        (folder / "scratch").mkdir()

    def processes(self):
        found = {}
        for path in Path("/proc").glob("[0-9]*"):
            with suppress(OSError):
                if (path / "cwd").readlink().is_relative_to(self.folder):
                    found[int(path.name)] = (path / "cmdline").read_text().replace("\0", " ")
        return found

    def wait_for(self, pattern, count=1):
        wait_until(lambda: sum(bool(re.search(pattern, line)) for line in self.processes().values()) >= count)

    def commands(self, **commands):
        lines = [f"{name} = {json.dumps(command)}" for name, command in commands.items()]
        (self.folder / "p.toml").write_text("\n".join(["[commands]", *lines]))
        return ["--profile", "p.toml", *self.addresses]

    def run(self, *arguments, wrapper=(), output=subprocess.DEVNULL):
        env = os.environ | {"TMPDIR": str(self.folder / "scratch"), "PYTHONPATH": str(self.folder)}
        streams = dict.fromkeys(("stdin", "stdout", "stderr"), output)
        self.suite = subprocess.Popen(
            [*wrapper, *GTPSPEC, "run", "--quick", *arguments], cwd=self.folder, env=env, **streams
        )

    def kill(self):
        self.suite.kill()
        assert self.suite.wait() == -signal.SIGKILL


@pytest.fixture
def lab(tmp_path):
    lab = Lab(tmp_path)
    yield lab
    for pid in lab.processes():
        with suppress(ProcessLookupError):
            os.kill(pid, signal.SIGKILL)


def run_and_close_the_terminal(lab, hang_up, *arguments):
    need("setsid")
    ours, theirs = pty.openpty()
    wrapper = ["env", f"--{hang_up}-signal=HUP", "setsid", "--ctty"]
    lab.run(*lab.commands(start=lab.serve), *arguments, wrapper=wrapper, output=theirs)
    os.close(theirs)
    os.read(ours, 1)  # the progress line
    os.close(ours)
    return lab.suite.wait(180)


def test_a_closed_terminal_ends_the_run_in_good_order(lab):
    assert run_and_close_the_terminal(lab, "default") == 3
    assert "interrupted" in stored(lab.folder / "gtpspec-out")["partial"]
    assert lab.processes() == {}


@pytest.mark.parametrize("workers", [[], ["--workers", "2"]])
def test_a_run_that_outlives_its_terminal_exits_by_its_verdicts(lab, workers):
    assert run_and_close_the_terminal(lab, "ignore", "29.060/7.2.1", *workers) == 0


def test_nohup_keeps_the_run_going(lab):
    lab.run(*lab.commands(start=f"kill -HUP $PPID; {lab.serve}"), "29.060/7.2.1-1", wrapper=["nohup"])
    assert lab.suite.wait(180) == 0


def test_a_node_that_made_itself_a_daemon_ends_with_the_run(lab):
    need("setsid")
    lab.run(*lab.commands(start=f"setsid {lab.serve} &"), "29.060/7.2.1-1")
    assert (lab.suite.wait(180), lab.processes()) == (0, {})


def test_sigkill_runs_stop_and_ends_all_that_was_started_and_no_more(lab):
    need("setsid")
    start = "trap '' TERM; (setsid sleep 301 &); (env -i sleep 302 &); sleep 303"
    witness = subprocess.Popen(["sleep", "304"], cwd=lab.folder)
    lab.run(*lab.commands(start=start, stop="echo '{host}' >> stopped"))
    lab.wait_for("^sleep 30", 4)
    lab.kill()
    wait_until(lambda: list(lab.processes()) == [witness.pid])
    assert (lab.folder / "stopped").read_text() == f"{lab.prefix}.2\n"


def test_sigkill_ends_workers(lab):
    lab.run(*lab.commands(start=lab.serve), "--workers", "2")
    lab.wait_for(" -u -c ", 2)
    for pid, line in lab.processes().items():
        if " -u -c " in line:
            os.kill(pid, signal.SIGSTOP)  # so that it cannot notice for itself
    lab.kill()
    wait_until(lambda: not lab.processes())


@pytest.mark.parametrize(("program", "sign"), [("osmo-ggsn", "node.cfg"), ("sgsnemu", "--pinghost")])
def test_sigkill_ends_a_built_in_daemon_and_removes_its_folder(lab, program, sign):
    need(program)
    need_namespaces()
    lab.run("--sut", program)
    lab.wait_for(sign)
    lab.kill()
    wait_until(lambda: not lab.processes() and not list(lab.folder.glob("scratch/gtpspec-*")))


def test_sigkill_ends_the_node_of_the_adapter_in_the_docs(lab):
    page = (ROOT / "docs/adapters.md").read_text()
    (lab.folder / "lab_adapter.py").write_text(re.search(r"lab_adapter.py\n(.*?)```", page, re.S)[1])
    (lab.folder / "lab-1.dist-info").mkdir()
    (lab.folder / "lab-1.dist-info/METADATA").write_text("Name: lab\nVersion: 1\n")
    (lab.folder / "lab-1.dist-info/entry_points.txt").write_text("[gtpspec.adapters]\nlab = lab_adapter:Lab\n")
    lab.run("--sut", "lab", *lab.addresses)
    lab.wait_for(" serve ")
    lab.kill()
    wait_until(lambda: not lab.processes())
