"""gtpspec init."""

import argparse
import sys
import textwrap
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from gtpspec.config.files import toml_entry
from gtpspec.config.flags import settings_from
from gtpspec.config.settings import CAPABILITIES, OPTIONS
from gtpspec.errors import UsageError
from gtpspec.runner.learn import learn
from gtpspec.text import printable


def init(arguments: argparse.Namespace) -> int:
    settings, path = settings_from(vars(arguments)), Path(arguments.file)
    if arguments.file != "-" and path.exists():
        raise UsageError(f"{path} exists already: name another file, or - to print the profile")
    known, notes = learn(settings) if settings.host else ({}, [])
    text = render(settings.as_profile() | known, notes).encode()
    if arguments.file == "-":
        sys.stdout.buffer.write(text)
        return 0
    try:
        with path.open("xb") as file:
            file.write(text)
    except OSError as error:
        raise UsageError(f"{path}: {error.strerror}") from None
    print("\n".join(map(printable, [*notes, f"Wrote {path}. Use it with: gtpspec run --profile {path}"])))
    return 0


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
