"""A log gets its lines from a timer, which these tests drive by hand."""

import re
import signal
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise
from types import SimpleNamespace

import pytest

from gtpspec import progress
from gtpspec.capture.read import Capture
from gtpspec.cli import main
from gtpspec.plugin import parallel
from gtpspec.reports import html
from gtpspec.runner import setup
from gtpspec.runner.scenario_runner import ScenarioRunner
from tests.captures import create, pcap, udp
from tests.support import served

ECHO = "29.060/7.2.1-1"


class Clock:
    def __init__(self):
        self.now, self.due, self.interval = 1000, None, 0

    def set_timer(self, which, seconds, interval=0):
        self.due, self.interval = self.now + seconds if seconds else None, interval

    def wait(self, seconds):
        for _ in range(seconds):
            self.now += 1
            if self.now == self.due:
                self.set_timer(signal.ITIMER_REAL, self.interval, self.interval)
                signal.raise_signal(signal.SIGALRM)


@pytest.fixture
def stall(monkeypatch, tmp_path):
    """Makes a function take 100 s."""
    clock = Clock()
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(progress, "time", SimpleNamespace(monotonic=lambda: clock.now))
    monkeypatch.setattr(signal, "setitimer", clock.set_timer)

    def stall(owner, name):
        function = getattr(owner, name)
        monkeypatch.setattr(owner, name, lambda *arguments: clock.wait(100) or function(*arguments))

    yield stall
    assert clock.due is None


def assert_logged(capfd, *texts):
    out, err = capfd.readouterr()
    lines = re.findall(r"^gtpspec: (\d+):(\d\d) (.*)", err, re.M)
    times = [0, *(60 * int(minutes) + int(seconds) for minutes, seconds, _ in lines), 100 * len(texts)]
    assert max(later - earlier for earlier, later in pairwise(times)) <= 30
    assert [text for text in texts if not any(text in line[2] for line in lines)] == []
    assert not re.search(r"gtpspec: \d+:", out)


def test_a_run_logs_while_it_waits_and_while_it_writes(stall, capfd):
    stall(setup, "reach")
    stall(ScenarioRunner, "await_late_replies")
    stall(html, "render")
    assert main(["run", "--quick", ECHO]) == 0
    assert_logged(capfd, "starting the run", "% waiting for late replies", "writing the reports")
    assert main(["report", "gtpspec-out"]) == 0
    assert_logged(capfd, "writing the reports")


def test_a_check_logs_while_it_waits(stall, capfd):
    stall(setup, "open_ports")
    assert main(["check", ECHO]) == 0
    assert_logged(capfd, "checking the node")


def test_an_audit_logs_while_its_input_stalls(stall, capfd, tmp_path):
    (tmp_path / "one.pcap").write_bytes(pcap([udp(create())]))
    stall(Capture, "by_file")
    main(["audit", "one.pcap"])
    assert_logged(capfd, "reading the capture")


@pytest.mark.slow
def test_pytest_logs_while_its_workers_are_silent(stall, capfd):
    stall(parallel, "run")
    with served() as node:
        arguments = ["-pno:gtpspec", "-pgtpspec.plugin.hooks", "--pyargs", "gtpspec.features", "--quick", "-n1"]
        assert pytest.main([*arguments, *node.flags, f"--clause={ECHO}"]) == 0
    assert_logged(capfd, "%")


def test_a_users_own_handler_keeps_its_alarms():
    alarms = []
    earlier = signal.signal(signal.SIGALRM, lambda *_: alarms.append("mine"))
    try:
        with progress.shown("waiting"):
            signal.raise_signal(signal.SIGALRM)
    finally:
        signal.signal(signal.SIGALRM, earlier)
    assert alarms == ["mine"]


def test_without_the_timer_the_updates_write_the_log(monkeypatch, capfd):
    clock = Clock()
    monkeypatch.setattr(progress, "time", SimpleNamespace(monotonic=lambda: clock.now))

    @progress.shown("starting")
    def work():
        for _ in range(100):
            clock.wait(1)
            progress.update("testing")

    with ThreadPoolExecutor() as other_thread:
        other_thread.submit(work).result()
    assert_logged(capfd, "testing")


def test_the_real_timer_writes_into_a_wait_and_is_put_back(monkeypatch, capfd):
    monkeypatch.setattr(progress, "LOG_INTERVAL", 0.001)
    with progress.shown("waiting"):
        signal.pause()
    assert "gtpspec: 0:0" in capfd.readouterr().err
    assert (signal.getitimer(signal.ITIMER_REAL), signal.getsignal(signal.SIGALRM)) == ((0, 0), signal.SIG_DFL)
