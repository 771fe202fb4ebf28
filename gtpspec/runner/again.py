"""The command that shows one finding again."""

import os
import re
import shlex
from collections.abc import Iterable
from pathlib import Path

from gtpspec.config.settings import PASSWORD_VARIABLE, Settings

FOLDER = "gtpspec-again"


def folder_beside(out: str | Path) -> str:
    """A folder that is not the run's own, even where that run was itself a repeat."""
    earlier = re.fullmatch(rf"{FOLDER}(?:-(\d{{1,9}}))?", os.path.basename(os.path.realpath(out)))
    return f"{FOLDER}-{int(earlier[1] or 1) + 1}" if earlier else FOLDER


def command(settings: Settings, names: Iterable[str]) -> str:
    flags = [*settings.call, "--out", folder_beside(settings.out)]
    if settings.baseline and "--profile" in settings.call:  # the profile's own baseline would waive the finding
        flags += ["--baseline", os.devnull]
    text = shlex.join(["gtpspec", "run", *flags, *dict.fromkeys(names)])
    return f"{text}  # set {PASSWORD_VARIABLE} to the password" if settings.password else text
