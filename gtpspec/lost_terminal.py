"""A closed terminal must not change a command's exit status."""

import errno
import os
import termios


def mute_lost_terminal() -> None:
    """Writing to it would raise. pytest keeps copies of stdout and stderr, so every descriptor is looked at."""
    with open(os.devnull, "r+b") as nowhere:
        for descriptor in _descriptors():
            try:
                termios.tcgetattr(descriptor)
            except termios.error as error:
                if error.args[0] == errno.EIO:
                    os.dup2(nowhere.fileno(), descriptor)


def _descriptors() -> list[int]:
    try:
        return [int(name) for name in os.listdir("/dev/fd")]
    except OSError:  # a minimal system has no such folder
        return [0, 1, 2]
