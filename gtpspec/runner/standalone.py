"""`gtpspec run` where nothing needs pytest, which would double the CPU time."""

import os
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext, suppress
from pathlib import Path

from gtpspec import progress
from gtpspec.config.settings import Settings
from gtpspec.core.catalogue.model import Catalogue
from gtpspec.core.results.model import Result
from gtpspec.errors import GtpspecError
from gtpspec.runner.frontend import Frontend
from gtpspec.runner.run import Run

_CORE = 36  # where the kernel says which core a process is on, among the fields behind its name


class TerminalFrontend(Frontend):
    """Shows progress on the terminal."""

    def show_progress(self, text: str, share: float) -> None:
        progress.update(f"{self.role} {text}".lstrip(), share)


@contextmanager
def _on_one_core() -> Iterator[None]:
    """The tester and a node in its process take turns, and waking a thread on another core costs a third of a run."""
    cores = os.sched_getaffinity(0)
    with suppress(OSError):
        os.sched_setaffinity(0, {int(Path("/proc/self/stat").read_text().rpartition(")")[2].split()[_CORE])})
    try:
        yield
    finally:
        os.sched_setaffinity(0, cores)


def carry_out(of_roles: Sequence[Settings], catalogue: Catalogue) -> tuple[Result | None, str, GtpspecError | None]:
    """The result and the folder with its reports, or an error. If only the writing failed, there is a result too."""
    frontend = TerminalFrontend()
    run = Run(of_roles, catalogue, frontend)
    try:
        is_in_process = all(campaign.tester.settings.sut == "reference" for campaign in run.campaigns.values())
        with _on_one_core() if is_in_process and sys.platform == "linux" else nullcontext():
            return run.carry_out(), run.written_to, None
    except GtpspecError as error:
        return run.result, run.written_to, error
    finally:
        progress.clear()
