"""The commands that work on result folders: report, diff, baseline and verify."""

import argparse
import sys
from pathlib import Path

from gtpspec.config import values
from gtpspec.config.flags import parse_flag
from gtpspec.core.results import baseline as baselines
from gtpspec.core.results import store
from gtpspec.core.results.diff import compare
from gtpspec.errors import UsageError
from gtpspec.reports import folder, manifest
from gtpspec.text import counted, printable, warn


def report(arguments: argparse.Namespace) -> int:
    for warning in folder.rebuild(Path(arguments.folder), arguments.pdf):
        warn(warning)
    print(printable(f"Report: {Path(arguments.folder, 'report.pdf' if arguments.pdf else 'report.html')}"))
    return 0


def diff(arguments: argparse.Namespace) -> int:
    changes = compare(store.load(Path(arguments.old)), store.load(Path(arguments.new)))
    for heading, group in zip(("Regressions", "Fixes", "Other changes"), changes, strict=True):
        if group:
            print(f"{heading}:")
        for change in group:
            detail = f" ({change.detail})" * bool(change.detail)
            print(printable(f"  {change.requirement:<19} {change.before} -> {change.after}  {change.title}{detail}"))
    regressions, fixes, others = map(len, changes)
    print(f"{counted(regressions, 'regression')}, {fixes} fixed, {counted(others, 'other change')}")
    return int(bool(changes.regressions))


def baseline(arguments: argparse.Namespace) -> int:
    result = store.load(Path(arguments.folder))
    expires = parse_flag("expires", baselines.parse_date, arguments.expires)
    reason = parse_flag("reason", values.text, arguments.reason or None)
    if not result.complete:
        warn(f"this run is partial ({result.partial}); what it did not reach is left out")
    sys.stdout.buffer.write(
        baselines.render(result, reason or "", expires).encode()
    )  # TOML is UTF-8, whatever the locale
    return 0


def verify(arguments: argparse.Namespace) -> int:
    path = Path(arguments.folder)
    try:
        problems = manifest.problems(path)
    except OSError as error:
        raise UsageError(f"{error.filename}: {error.strerror}") from None
    for problem in problems:
        print(printable(problem))
    if not problems:
        files, digest = counted(len(manifest.read(path)), "file"), manifest.digest(path / manifest.MANIFEST)
        print(f"{files} match the manifest, whose SHA-256 is {digest}")
    return int(bool(problems))
