"""Standard output for a node, which must go on whatever its reader does."""

import os
import queue
import threading
from contextlib import suppress

from gtpspec.text import counted, printable

LINES_HELD = 2000
LAST_WAIT = 2.0  # seconds for a slow reader to take the rest


class Output:
    """Writes from a thread of its own, and drops the lines that a stalled reader has no room for."""

    def __init__(self, descriptor: int) -> None:
        self._descriptor = descriptor
        self._lines: queue.SimpleQueue[str | None] = queue.SimpleQueue()
        self._dropped = 0
        self._thread = threading.Thread(target=self._write_all, daemon=True)
        self._thread.start()

    def write(self, line: str) -> None:
        if self._lines.qsize() >= LINES_HELD:
            self._dropped += 1
        else:
            self._put(line)

    def close(self, last_lines: list[str]) -> None:
        for line in last_lines:
            self._put(line)
        self._lines.put(None)
        self._thread.join(LAST_WAIT)

    def _put(self, line: str) -> None:
        if self._dropped:
            self._lines.put(f"{counted(self._dropped, 'line')} left out, as the log was not read in time")
            self._dropped = 0
        self._lines.put(line)

    def _write_all(self) -> None:
        """Not through sys.stdout: a thread that is blocked there holds a lock that the process needs to end."""
        for line in iter(self._lines.get, None):
            data = f"{printable(line)}\n".encode()
            with suppress(OSError):
                while data:
                    data = data[os.write(self._descriptor, data) :]
