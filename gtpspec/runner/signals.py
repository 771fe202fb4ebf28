"""The first signal ends a run in good order; a second one ends it at once."""

import signal
from collections.abc import Callable
from typing import Any

from gtpspec.lost_terminal import mute_lost_terminal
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
