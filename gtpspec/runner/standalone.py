"""`gtpspec run` where nothing needs pytest, which would double the CPU time."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext, suppress
from pathlib import Path

from gtpspec import progress
from gtpspec.config.settings import Settings
from gtpspec.core.catalogue.model import Catalogue
from gtpspec.core.results.model import Result
from gtpspec.errors import GtpspecError
from gtpspec.runner.campaign import Campaign
from gtpspec.runner.frontend import Frontend

_CORE = 36  # where the kernel says which core a process is on, among the fields behind its name


class TerminalFrontend(Frontend):
    """Shows progress on the terminal."""

    def show_progress(self, text: str, share: float) -> None:
        progress.update(text, share)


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


def carry_out(settings: Settings, catalogue: Catalogue) -> tuple[Result | None, str, GtpspecError | None]:
    """The result and the folder with its reports, or an error. If only the writing failed, there is a result too."""
    frontend = TerminalFrontend()
    campaign = Campaign(settings, catalogue, frontend)
    try:
        is_in_process = campaign.tester.settings.sut == "reference" and sys.platform == "linux"
        with _on_one_core() if is_in_process else nullcontext():
            return campaign.run(), campaign.written_to, None
    except GtpspecError as error:
        return campaign.result, "", error
    finally:
        progress.clear()
