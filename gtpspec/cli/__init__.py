"""The `gtpspec` command. Each subcommand is imported only when it is called, so that --help is instant."""

import os
import sys
from collections.abc import Sequence
from importlib import import_module

from gtpspec.cli.arguments import parse
from gtpspec.errors import GtpspecError
from gtpspec.lost_terminal import mute_lost_terminal
from gtpspec.text import printable


def main(argv: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    arguments = parse(sys.argv[1:] if argv is None else argv)
    module, _, function = arguments.handler.partition(":")
    try:
        status: int = getattr(import_module(f"{__name__}.{module}"), function)(arguments)
        sys.stdout.flush()
    except GtpspecError as error:
        mute_lost_terminal()
        print(f"gtpspec: {printable(error)}", file=sys.stderr)
        return error.exit_status
    except KeyboardInterrupt:
        print("gtpspec: interrupted", file=sys.stderr)
        return 3
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141  # as the shell reports SIGPIPE: a gate must not read a lost verdict as a pass
    return status
