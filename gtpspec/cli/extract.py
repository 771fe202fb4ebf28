"""gtpspec extract."""

import argparse
from pathlib import Path

from gtpspec.config import values
from gtpspec.config.flags import parse_flag
from gtpspec.config.writing import write_whole
from gtpspec.errors import UsageError
from gtpspec.extract import bundle
from gtpspec.reports import folder
from gtpspec.runner.suite import load_suite
from gtpspec.text import counted, printable

MOST_OTHERS = 10


def extract(arguments: argparse.Namespace) -> int:
    source, out = Path(arguments.folder), Path(parse_flag("out", values.path, arguments.out) or "")
    if out.exists() and (not out.is_dir() or any(out.iterdir())):
        raise UsageError(f"--out: {out} is not an empty folder; remove it, or name a new one")
    with folder.reading(source):
        made = bundle.make(source, arguments.id, arguments.role, load_suite())
    out.mkdir(parents=True, exist_ok=True)
    for name, content in made.files.items():
        write_whole(out / name, content)
    finding = made.finding
    lines = [f"{finding.scenario or finding.requirement}: expected {finding.expected}, got {finding.got}"]
    lines.append(f"Written to {out}: {', '.join(sorted(made.files))}")
    if made.obstacle:
        lines.append(f"There is no {bundle.SCRIPT}, because {made.obstacle}.")
    if others := [one.scenario for one in made.others if one.scenario]:
        lines.append(f"It has {counted(len(others), 'more finding')}, which you can extract by name, such as:")
        lines += [f"  {name}" for name in others[:MOST_OTHERS]]
    print(*map(printable, lines), sep="\n")
    return 0
