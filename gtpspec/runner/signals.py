"""The first signal ends a run in good order; a second one ends it at once."""

import signal
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from gtpspec.lost_terminal import mute_lost_terminal


@contextmanager
def stopping_with(interrupt: Callable[[], None], may_abort: bool = True) -> Iterator[None]:
    """A worker may not abort: it gets one signal from the terminal and another from its controller."""
    is_interrupted = False

    def on_signal(number: int, frame: object) -> None:
        nonlocal is_interrupted
        if number == signal.SIGHUP:  # one hang-up may bring two, from the shell and from the kernel
            mute_lost_terminal()
        elif is_interrupted and may_abort:
            raise KeyboardInterrupt
        is_interrupted = True
        interrupt()

    numbers = [signal.SIGINT, signal.SIGTERM]
    if signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:  # as under nohup
        numbers.append(signal.SIGHUP)
    former = {number: signal.signal(number, on_signal) for number in numbers}
    try:
        yield
    finally:
        for number, handler in former.items():
            signal.signal(number, handler)
