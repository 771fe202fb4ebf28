"""The `gtpspec` command. Each subcommand is imported only when it is called, so that --help is instant."""

import signal
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext
from importlib import import_module

from gtpspec import progress
from gtpspec.cli import streams
from gtpspec.cli.arguments import parse
from gtpspec.errors import GtpspecError, UsageError
from gtpspec.text import printable

_DOING = {"run": "starting the run", "check": "checking the node", "init": "asking the node"}


def main(argv: Sequence[str] | None = None) -> int:
    output, _ = streams.guard("stdout"), streams.guard("stderr")
    try:
        status = _carry_out(sys.argv[1:] if argv is None else argv)
    except SystemExit:  # after --help
        if lost := _status_of_lost(output):
            return lost
        raise
    return _status_of_lost(output) or status


def _carry_out(argv: Sequence[str]) -> int:
    try:
        with _signals_as_interrupts():
            arguments = parse(argv)
            module, _, function = arguments.handler.partition(":")
            with nullcontext() if function == "serve" else progress.shown(_DOING.get(function, "working")):
                status: int = getattr(import_module(f"{__name__}.{module}"), function)(arguments)
            return status
    except GtpspecError as error:
        return _complain(error, error.exit_status)
    except OSError as error:  # as when the disk with the temporary files is full
        return _complain(f"{error.filename}: {error.strerror}" if error.filename else error, UsageError.exit_status)
    except KeyboardInterrupt:
        return _complain("interrupted", 3)


def _status_of_lost(output: streams.Output | None) -> int:
    """A gate must not read a lost verdict as a pass. 0 if all was written."""
    sys.stdout.flush()
    if not output or not output.error:
        return 0
    if isinstance(output.error, BrokenPipeError):
        return 141  # as the shell reports SIGPIPE
    return _complain(f"cannot write to standard output: {output.error.strerror}", UsageError.exit_status)


def _complain(problem: object, status: int) -> int:
    print(f"gtpspec: {printable(problem)}", file=sys.stderr)
    return status


@contextmanager
def _signals_as_interrupts() -> Iterator[None]:
    """TERM and HUP end a command as INT does, with its temporary files removed. Under nohup, HUP stays ignored."""
    numbers = [number for number in (signal.SIGTERM, signal.SIGHUP) if signal.getsignal(number) == signal.SIG_DFL]
    for number in numbers:
        signal.signal(number, signal.default_int_handler)
    try:
        yield
    finally:
        for number in numbers:
            signal.signal(number, signal.SIG_DFL)
