"""Shows on standard error that long work goes on.

A terminal gets one line that rewrites itself. A log gets a line at every tick of a timer, whatever the work is waiting
for, since CI services end a job that stays silent. The timer is a signal and no thread: a process with a second thread
cannot enter a user namespace, which is how real nodes run without root. Python resumes a wait that the signal breaks.
Where the timer cannot be had, or something like pytest-timeout takes it over, the lines come with the updates.
"""

import os
import shutil
import signal
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress

from gtpspec.text import printable

LOG_INTERVAL = 20  # seconds
_REDRAW_INTERVAL = 0.05
_ERASE = "\r\x1b[K"


class _Display:
    def __init__(self, descriptor: int, text: str) -> None:
        self.descriptor, self.is_terminal = descriptor, os.isatty(descriptor)
        self.text = text
        self.fraction: float | None = None
        self.started, self.drawn = time.monotonic(), 0.0
        self.logged = self.started

    def line(self) -> str:
        if self.fraction is None:
            return printable(self.text)
        done = min(self.fraction, 1)
        return f"[{'#' * int(20 * done):<20}] {done:4.0%} {printable(self.text)}"

    def log(self, *_: object) -> None:
        self.logged = time.monotonic()
        minutes, seconds = divmod(round(self.logged - self.started), 60)
        self._write(f"gtpspec: {minutes}:{seconds:02} {self.line()}\n")

    def draw(self) -> None:
        if not self.is_terminal:
            if time.monotonic() - self.logged > LOG_INTERVAL + 1:  # a tick is overdue
                self.log()
        elif time.monotonic() - self.drawn > _REDRAW_INTERVAL:
            self.drawn = time.monotonic()
            self._write(_ERASE + self.line()[: shutil.get_terminal_size().columns - 1])

    def erase(self) -> None:
        if self.drawn:
            self.drawn = 0.0
            self._write(_ERASE)

    def _write(self, text: str) -> None:
        with suppress(OSError):  # the terminal may be gone before the hang-up arrives, and a log may be full
            os.write(self.descriptor, text.encode())


_displays: list[_Display] = []  # at most one


@contextmanager
def shown(text: str) -> Iterator[None]:
    """Around a piece of long work, which `text` names in a log until `update` says more. Pieces may nest."""
    with ExitStack() as undo:
        if _displays:
            _displays[0].text, _displays[0].fraction = text, None
        else:
            with suppress(OSError, AttributeError):  # standard error is closed, or is no file
                _open(text, undo)
        undo.callback(clear)
        yield


def _open(text: str, undo: ExitStack) -> None:
    # A descriptor of its own, as pytest redirects standard error during a test.
    display = _Display(os.dup(sys.stderr.fileno()), text)
    undo.callback(os.close, display.descriptor)
    _displays.append(display)
    undo.callback(_displays.clear)
    is_timer_free = signal.getsignal(signal.SIGALRM) == signal.SIG_DFL and not any(signal.getitimer(signal.ITIMER_REAL))
    if is_timer_free and threading.current_thread() is threading.main_thread() and not display.is_terminal:
        undo.callback(signal.signal, signal.SIGALRM, signal.signal(signal.SIGALRM, display.log))
        undo.callback(signal.setitimer, signal.ITIMER_REAL, 0)
        signal.setitimer(signal.ITIMER_REAL, LOG_INTERVAL, LOG_INTERVAL)


def update(text: str, fraction: float | None = None) -> None:
    """What is being done, and how much of the whole is finished, from 0 to 1."""
    for display in _displays:
        display.text, display.fraction = text, fraction
        display.draw()


def clear() -> None:
    """Frees the terminal's line for other output."""
    for display in _displays:
        display.erase()
