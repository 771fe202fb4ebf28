"""A child process that an adapter has started, and ends by its id."""

import os
import re
import signal
import subprocess
import tempfile
import time
from collections.abc import Mapping, Sequence
from contextlib import ExitStack, suppress
from pathlib import Path

from gtpspec.adapter import NodeFile
from gtpspec.errors import NodeError
from gtpspec.sut_adapters import leftovers, watchdog

_FATAL = re.compile(r"\bassert(ion)?\b.*\bfailed\b|^panic: ", re.IGNORECASE)
LOG_OCTETS = 64_000
_COLOUR = re.compile(r"\x1b\[[\d;]*m")


class Process:
    """A program whose output is kept, and which the watchdog ends if the run is killed."""

    def __init__(self, argv: Sequence[str], folder: Path | None = None, env: Mapping[str, str] | None = None) -> None:
        self._log = tempfile.TemporaryFile()  # noqa: SIM115
        self._started = time.time()
        self._watched = ExitStack()
        self._mark = watchdog.new_mark()
        watchdog.entrust({"mark": self._mark}, self._watched)  # first, so that it is at no moment unwatched
        try:
            # A session of its own, so that Ctrl-C leaves the node up until our contexts are deleted.
            self._child = subprocess.Popen(
                argv,
                cwd=folder,
                env={**(os.environ if env is None else env), leftovers.MARK_VARIABLE: self._mark},
                stdin=subprocess.DEVNULL,
                stdout=self._log,
                stderr=self._log,
                start_new_session=True,
            )
        except (OSError, ValueError) as error:
            self.forget()
            raise NodeError(f"cannot run {argv[0]}: {getattr(error, 'strerror', error)}") from None
        info = leftovers.process_info(self._child.pid)
        born = info.born if info else 0
        watchdog.entrust({"pid": self._child.pid, "born": born, "leads_session": True}, self._watched)

    @property
    def status(self) -> int | None:
        return self._child.poll()

    def wait(self, seconds: float | None) -> int | None:
        with suppress(subprocess.TimeoutExpired):
            self._child.wait(seconds)
        return self.status

    def output(self) -> str:
        return os.pread(self._log.fileno(), 4096, 0).decode(errors="replace")

    def whole_output(self) -> bytes:
        self._log.seek(0)
        return self._log.read()

    def ending(self) -> str:
        """How it ended, with its last words. A failed assertion says more than the backtrace that follows it."""
        status = self.status or 0
        how = f"was ended by signal {-status}" if status < 0 else f"exited with status {status}"
        words = [line[:300] for line in self._last_lines(4096) if _FATAL.search(line)][-1:]
        if not words and status >= 0:
            words = self._last_lines(300)[-2:]
        return f"{how}: {' '.join(words)}" if words else how

    def log(self) -> NodeFile:
        """The end of what it has printed."""
        ending = [] if self.status is None else [f"(The process {self.ending()})"]
        return NodeFile("node.log", "\n".join([*self._last_lines(LOG_OCTETS), *ending, ""]), self._started)

    def _last_lines(self, octets: int) -> list[str]:
        size = os.fstat(self._log.fileno()).st_size
        text = os.pread(self._log.fileno(), octets, max(0, size - octets)).decode(errors="replace")
        return _COLOUR.sub("", text).strip().splitlines()

    def signal(self, number: int) -> None:
        self._child.send_signal(number)

    def stop(self, grace: float = 2.0, daemons_too: bool = False) -> None:
        """End it and its process group. `daemons_too` also ends what has left the group."""
        for number in (signal.SIGTERM, signal.SIGKILL):
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(self._child.pid, number)
            self.wait(grace)
        self._child.wait()
        if daemons_too:
            leftovers.end_processes([{"mark": self._mark}], grace)
        self.forget()

    def forget(self) -> None:
        """Let go of one that has ended, leaving alone any daemon that it launched."""
        self._watched.close()
        self._log.close()
