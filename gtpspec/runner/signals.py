"""The first signal ends a run in good order; a second one ends it at once."""

import errno
import os
import signal
import termios
from collections.abc import Callable
from typing import Any

from gtpspec.runner.run import Run


def catch(handler: Callable[[int, object], None]) -> dict[int, Any]:
    """Returns the former handlers."""
    numbers = [signal.SIGINT, signal.SIGTERM]
    if signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:  # as under nohup
        numbers.append(signal.SIGHUP)
    return {number: signal.signal(number, handler) for number in numbers}


def restore(handlers: dict[int, Any]) -> None:
    for number, handler in handlers.items():
        signal.signal(number, handler)


def interrupt(run: Run, number: int) -> None:
    if number == signal.SIGHUP:  # one hang-up may bring two, from the shell and from the kernel
        mute_lost_terminal()
    elif run.interrupted:
        raise KeyboardInterrupt
    run.interrupted = True


def mute_lost_terminal() -> None:
    """Writing to it would raise. pytest keeps copies of stdout and stderr, so every descriptor is looked at."""
    with open(os.devnull, "r+b") as nowhere:
        for descriptor in map(int, os.listdir("/dev/fd")):
            try:
                termios.tcgetattr(descriptor)
            except termios.error as error:
                if error.args[0] == errno.EIO:
                    os.dup2(nowhere.fileno(), descriptor)
