"""A closed terminal must not change a command's exit status."""

import errno
import os
import termios


def mute_lost_terminal() -> None:
    """Writing to it would raise. pytest keeps copies of stdout and stderr, so every descriptor is looked at."""
    with open(os.devnull, "r+b") as nowhere:
        for descriptor in map(int, os.listdir("/dev/fd")):
            try:
                termios.tcgetattr(descriptor)
            except termios.error as error:
                if error.args[0] == errno.EIO:
                    os.dup2(nowhere.fileno(), descriptor)
