"""gtpspec audit."""

import argparse
import os
import sys
from pathlib import Path
from typing import Any

from gtpspec import progress
from gtpspec.audit import account
from gtpspec.audit.judge import Audit, judge
from gtpspec.audit.operands import files_and_clauses
from gtpspec.config import values
from gtpspec.config.flags import destination, parse_flag, settings_without_role
from gtpspec.config.settings import Settings
from gtpspec.core.catalogue.load import load
from gtpspec.core.results import baseline, gate
from gtpspec.errors import UsageError
from gtpspec.reports import conclusion, folder, manifest, terminal
from gtpspec.runner.again import folder_beside


def audit(arguments: argparse.Namespace) -> int:
    catalogue = load()
    further, clauses = files_and_clauses(arguments.clauses, catalogue)
    settings = settings_without_role(vars(arguments), clauses)
    ports = parse_flag("ports", values.several(values.whole(1, 65535)), arguments.ports) or ()
    waivers = baseline.read(Path(settings.baseline), catalogue.requirements) if settings.baseline else []
    out = Path(settings.out)
    written = {os.path.realpath(out / name) for name in manifest.FIXED_NAMES}
    for name in (arguments.capture, *further):
        if os.path.realpath(name) in written:
            raise UsageError(f"the results would replace {name}: choose another folder with --out")
    checked = folder.check(out)
    job = Audit(
        arguments.capture,
        settings.release,
        ports,
        arguments.mask,
        settings.clauses,
        further,
        again_out=folder_beside(out),
        profile=getattr(arguments, destination("profile")) or "",
        peers=_peers(settings),
    )
    with progress.shown("reading the capture"):
        result, frames = judge(job, catalogue, lambda number, fraction: progress.update(f"frame {number:,}", fraction))
    result.settings |= settings.recorded("baseline", "strict", "report")
    gate.conclude(result, waivers, settings.strict)
    conclusion.add_to(result, settings.strict)
    result.conclusion += account.reservation(result)
    written_to = ""
    try:
        written_to = str(folder.publish(out, result, frames, checked=checked))
    finally:  # the verdicts are shown even if they cannot be stored
        terminal.show(result, sys.stdout, written_to, arguments.verbose)
    return result.exit_status


def _peers(settings: Settings) -> dict[str, Any]:
    """A profile that was written for a run names its node too."""
    own = {settings.host: {"name": settings.name}} if settings.host and settings.name else {}
    return own | dict(settings.peers)
