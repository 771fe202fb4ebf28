"""A child process that an adapter has started, and ends by its id."""

import os
import signal
import subprocess
import tempfile
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path

from gtpspec.errors import NodeError


class Process:
    def __init__(self, argv: Sequence[str], folder: Path | None = None, env: Mapping[str, str] | None = None) -> None:
        self._log = tempfile.TemporaryFile()  # noqa: SIM115
        try:
            # A session of its own, so that Ctrl-C leaves the node up until our contexts are deleted.
            self._child = subprocess.Popen(
                argv,
                cwd=folder,
                env=env,
                stdin=subprocess.DEVNULL,
                stdout=self._log,
                stderr=self._log,
                start_new_session=True,
            )
        except (OSError, ValueError) as error:
            self._log.close()
            raise NodeError(f"cannot run {argv[0]}: {getattr(error, 'strerror', error)}") from None

    @property
    def status(self) -> int | None:
        return self._child.poll()

    def wait(self, seconds: float | None) -> int | None:
        with suppress(subprocess.TimeoutExpired):
            self._child.wait(seconds)
        return self.status

    def output(self) -> str:
        return os.pread(self._log.fileno(), 4096, 0).decode(errors="replace")

    def ending(self) -> str:
        """How it ended, with its last words."""
        size = os.fstat(self._log.fileno()).st_size
        if (self.status or 0) < 0:
            return f"was ended by signal {-(self.status or 0)}"
        last = os.pread(self._log.fileno(), 300, max(0, size - 300)).decode(errors="replace").strip().splitlines()[-2:]
        how = f"exited with status {self.status}"
        return f"{how}: {' '.join(last)}" if last else how

    def signal(self, number: int) -> None:
        self._child.send_signal(number)

    def stop(self, grace: float = 2.0) -> None:
        """End it and whatever it has started."""
        for number in (signal.SIGTERM, signal.SIGKILL):
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(self._child.pid, number)
            self.wait(grace)
        self._child.wait()
        self._log.close()

    def forget(self) -> None:
        """Let go of one that has ended, leaving alone any daemon that it launched."""
        self._log.close()
