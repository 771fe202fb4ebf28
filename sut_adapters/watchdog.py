"""Tells a watchdog process what to undo should the suite be killed. The process starts with its first duty."""

import atexit
import json
import os
import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress

from gtpspec.sut_adapters import leftovers
from gtpspec.sut_adapters.leftovers import MARK_VARIABLE, Duty

_lock = threading.RLock()
_pipe: int | None = None


def _launch() -> int:
    reader, writer = os.pipe()
    # The shell leaves at once, so that the watchdog is no child of ours, and killing our process tree spares it.
    subprocess.run(
        ["/bin/sh", "-c", 'exec 3<&0; "$@" <&3 &', "sh", sys.executable, "-I", "-S", leftovers.__file__],
        stdin=reader,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        cwd="/",
        env={name: value for name, value in os.environ.items() if name != MARK_VARIABLE},
        start_new_session=True,
    )
    os.close(reader)
    return writer


def _let_go_after_fork() -> None:
    """A fork that held the pipe open would hide the suite's death."""
    global _pipe, _lock
    if _pipe is not None:
        os.close(_pipe)
    _pipe, _lock = None, threading.RLock()


os.register_at_fork(after_in_child=_let_go_after_fork)


def start() -> int:
    """Start it unless it runs, and return the pipe to it."""
    global _pipe
    with _lock:
        if _pipe is None:
            _pipe = _launch()
        return _pipe


def _tell(key: str, duty: Duty | None) -> None:
    line = json.dumps([key, duty]).encode() + b"\n"
    with _lock, suppress(BrokenPipeError):  # a run is still good without its watchdog
        while line:
            line = line[os.write(start(), line) :]


def new_mark() -> str:
    return os.urandom(12).hex()


def entrust(duty: Duty, until: ExitStack) -> None:
    """The duty stands until the stack is closed."""
    key = new_mark()
    _tell(key, duty)
    until.callback(_tell, key, None)


@contextmanager
def marking(mark: str) -> Iterator[None]:
    """Processes started meanwhile, from any thread, inherit the mark."""
    before = os.environ.get(MARK_VARIABLE)
    os.environ[MARK_VARIABLE] = mark
    try:
        yield
    finally:
        if before is None:
            os.environ.pop(MARK_VARIABLE, None)
        else:
            os.environ[MARK_VARIABLE] = before


def watch_new_processes(until: ExitStack) -> None:
    mark = new_mark()
    entrust({"mark": mark}, until)
    until.enter_context(marking(mark))


def watch_workers() -> None:
    """Call it before they are started."""
    until_exit = ExitStack()
    watch_new_processes(until_exit)
    atexit.register(until_exit.close)
