"""gtpspec audit."""

import argparse
import signal
import sys
from pathlib import Path

from gtpspec.audit.judge import Audit, judge
from gtpspec.config import values
from gtpspec.config.flags import parse_flag, settings_from
from gtpspec.core.catalogue.load import load
from gtpspec.core.results import baseline, gate
from gtpspec.errors import UsageError
from gtpspec.reports import folder, manifest, terminal


def audit(arguments: argparse.Namespace) -> int:
    settings, catalogue = settings_from(vars(arguments), arguments.clauses), load()
    ports = parse_flag("ports", values.several(values.whole(1, 65535)), arguments.ports) or ()
    waivers = baseline.read(Path(settings.baseline), catalogue.requirements) if settings.baseline else []
    out = Path(settings.out)
    if Path(arguments.capture).resolve() in ((out / name).resolve() for name in manifest.FIXED_NAMES):
        raise UsageError(f"the results would replace {arguments.capture}: choose another folder with --out")
    folder.check(out)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    progress = terminal.Progress(sys.stderr)
    try:
        job = Audit(arguments.capture, settings.release, ports, arguments.mask, settings.clauses)
        result, frames = judge(job, catalogue, lambda number, fraction: progress.update(f"frame {number:,}", fraction))
    finally:
        progress.clear()
    result.settings |= {key: settings.get(key) for key in ("baseline", "strict") if key in settings.given}
    gate.conclude(result, waivers, settings.strict)
    folder.publish(out, result, frames)
    terminal.show(result, sys.stdout, settings.out, arguments.verbose)
    return result.exit_status
