"""gtpspec init, and the writing of profiles."""

import argparse
import os
import shlex
import sys
import textwrap
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from gtpspec.check.learn import Learned, learn
from gtpspec.check.step import Status
from gtpspec.config.files import toml_entry
from gtpspec.config.flags import settings_from
from gtpspec.config.settings import CAPABILITIES, OPTIONS, Settings
from gtpspec.config.writing import write_whole
from gtpspec.errors import NodeError, UsageError
from gtpspec.text import printable

_NO_PASSWORD = "The password is not kept in the profile: set GTPSPEC_PASSWORD."


def init(arguments: argparse.Namespace) -> int:
    settings = settings_from(vars(arguments))
    if "role" in settings.given or not settings.sut:  # or else the role is the adapter's
        settings.check_interface()
    refuse_to_overwrite(arguments.file)
    learned = learn(settings) if settings.host else None
    if learned and not learned.checkup.is_reached:
        raise NodeError(learned.checkup.runner.recovery.node_down)
    if arguments.file != "-":
        for note in _notes(learned):
            print(printable(note))
    write_profile(arguments.file, settings, learned)
    return 0


def refuse_to_overwrite(file: str) -> None:
    """Before anything is sent to the node."""
    if file == "-":
        return
    if os.path.lexists(file or "."):
        raise UsageError(f"{Path(file)} exists already: name another file, or - to print the profile")
    if not os.path.isdir(Path(file).parent):
        raise UsageError(f"{file}: there is no folder {Path(file).parent}")


def write_profile(file: str, settings: Settings, learned: Learned | None) -> None:
    known = settings.as_profile() | (learned.profile if learned else {})
    known.pop("password", None)
    withheld = [_NO_PASSWORD] if settings.password else []
    text = render(_seen_from(Path(file).parent, known), _notes(learned) + withheld).encode()
    if file == "-":
        sys.stdout.buffer.write(text)
        return
    write_whole(Path(file), text)
    for line in (*withheld, f"Wrote {file}. Use it with: gtpspec run --profile {shlex.quote(file)}"):
        print(printable(line))


def _notes(learned: Learned | None) -> list[str]:
    steps = learned.checkup.steps if learned else []
    troubled = (step for step in steps if step.status in (Status.WARNING, Status.BLOCKED))
    return [line for step in troubled for line in (f"Note on {step.name}: {step.seen}", *step.advice)]


def _seen_from(folder: Path, known: dict[str, Any]) -> dict[str, Any]:
    """A profile names files relative to its own folder."""

    def moved(path: str) -> str:
        return path if os.path.isabs(path) else os.path.relpath(Path(path).resolve(), folder.resolve())

    paths: dict[str, Any] = {key: moved(known[key]) for key in ("baseline", "subscribers") if key in known}
    if "features" in known:
        paths["features"] = list(map(moved, known["features"]))
    return known | paths


def render(known: Mapping[str, Any], notes: list[str]) -> str:
    lines = ["# A gtpspec profile. Its keys are the flags of `gtpspec run`, and flags win over it."]
    lines += [f"# {printable(note)}" for note in notes]
    for key, item in OPTIONS.items():
        about = item.metadata["about"]
        if key == "capabilities":
            about += f": {', '.join(CAPABILITIES)}"
        lines += ["", *textwrap.wrap(about, 100, initial_indent="# ", subsequent_indent="# ")]
        lines.append(toml_entry(key, known[key]) if key in known else f"# {key} = {item.metadata['example']}")
    return "\n".join(lines) + "\n"
