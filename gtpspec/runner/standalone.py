"""`gtpspec run` where nothing needs pytest, which would double the CPU time."""

import sys

from gtpspec.config.settings import Settings
from gtpspec.core.catalogue.model import Catalogue
from gtpspec.core.results.model import Result
from gtpspec.errors import GtpspecError
from gtpspec.reports import terminal
from gtpspec.runner.campaign import Campaign
from gtpspec.runner.frontend import Frontend


class TerminalFrontend(Frontend):
    """Shows progress on the terminal."""

    def __init__(self) -> None:
        self.progress = terminal.Progress(sys.stderr)

    def show_progress(self, text: str, share: float) -> None:
        self.progress.update(text, share)


def carry_out(settings: Settings, catalogue: Catalogue) -> tuple[Result | None, str, GtpspecError | None]:
    """The result and the folder with its reports, or an error. If only the writing failed, there is a result too."""
    frontend = TerminalFrontend()
    campaign = Campaign(settings, catalogue, frontend)
    try:
        return campaign.run(), campaign.written_to, None
    except GtpspecError as error:
        return campaign.result, "", error
    finally:
        frontend.progress.clear()
