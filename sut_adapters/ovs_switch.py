"""Open vSwitch's two daemons and its tools, with a database and sockets in a folder of their own."""

import os
import shutil
import subprocess
import time
from pathlib import Path

from gtpspec.errors import NodeError
from gtpspec.sut_adapters.process import Process

_FOLDER_VARIABLES = ("OVS_RUNDIR", "OVS_DBDIR", "OVS_LOGDIR", "OVS_SYSCONFDIR")


def find(program: str) -> str:
    path = shutil.which(program, path=f"{os.environ.get('PATH', '')}:/usr/sbin")
    if path is None:
        raise NodeError(f"{program} is not installed; on Debian: apt-get install openvswitch-switch")
    return path


class Switch:
    """One instance of Open vSwitch, apart from any other on this machine."""

    def __init__(self, folder: Path, seconds: float) -> None:
        self._folder, self._seconds = folder, seconds
        # With these, no tool finds a switch that this machine may run.
        self._env = {**os.environ, **dict.fromkeys(_FOLDER_VARIABLES, str(folder))}
        self._daemons: dict[str, Process] = {}

    def launch(self) -> None:
        """Start with an empty database, in this thread's network namespace."""
        self.halt()
        for leftover in self._folder.iterdir():
            leftover.unlink()
        self.run("ovsdb-tool", "create")
        self._start("ovsdb-server", "--remote=punix:db.sock", makes="db.sock")
        self._start("ovs-vswitchd", "--disable-system", "--pidfile", makes="ovs-vswitchd.pid")

    def _start(self, program: str, *arguments: str, makes: str) -> None:
        self._daemons[program] = daemon = Process([find(program), "-vsyslog:off", *arguments], self._folder, self._env)
        deadline = time.monotonic() + self._seconds
        while not (self._folder / makes).exists():
            if daemon.wait(0.01) is not None or time.monotonic() > deadline:
                raise NodeError(self.trouble() or f"{program} did not start within {self._seconds:g} s")

    def run(self, tool: str, *arguments: str, lines: str = "") -> str:
        argv = [find(tool), "-vsyslog:off", *arguments]
        try:
            done = subprocess.run(
                argv, input=lines, env=self._env, capture_output=True, text=True, timeout=self._seconds
            )
        except subprocess.TimeoutExpired:
            raise NodeError(self.trouble() or f"{tool} did not end within {self._seconds:g} s") from None
        if done.returncode:
            raise NodeError(self.trouble() or f"{tool} failed: {' '.join(done.stderr.split())}")
        return done.stdout

    def trouble(self) -> str | None:
        ended = (f"{name} {daemon.ending()}" for name, daemon in self._daemons.items() if daemon.status is not None)
        return next(ended, None)

    def halt(self) -> None:
        while self._daemons:
            self._daemons.popitem()[1].stop(grace=0)
