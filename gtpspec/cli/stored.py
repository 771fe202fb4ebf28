"""The commands that judge by stored results: diff and baseline."""

import argparse
import sys
from pathlib import Path

from gtpspec.config import values
from gtpspec.config.flags import parse_flag
from gtpspec.config.writing import write_whole
from gtpspec.core.results import baseline as baselines
from gtpspec.core.results import causes
from gtpspec.core.results.model import Result
from gtpspec.reports import baseline_file, folder, retest_view, self_test, store
from gtpspec.reports.diff import compare
from gtpspec.text import counted, printable, warn


def _load(name: str) -> Result:
    with folder.reading(Path(name)):
        return store.load(Path(name))


def diff(arguments: argparse.Namespace) -> int:
    results = {name: _load(name) for name in (arguments.old, arguments.new)}
    for name, result in results.items():
        if result.self_test:
            print(printable(f"{name}: {self_test.NOTICE}"))
    changes = compare(results[arguments.old], results[arguments.new])
    groups = {
        "Regressions": changes.regressions,
        "No longer judged": changes.unjudged,
        "Fixes": changes.fixes,
        "Other changes": changes.others,
    }
    for heading, group in groups.items():
        if group:
            print(f"{heading}:")
        for change in group:
            print(printable(retest_view.line(change)))
    regressions, unjudged, fixes, others = map(len, groups.values())
    if changes.no_verdict:
        print(printable(f"No verdict in {arguments.new}: {changes.no_verdict}"))
    tally = f"{counted(regressions, 'regression')}, {fixes} fixed, {counted(others, 'other change')}"
    print(f"{tally}, {unjudged} no longer judged" if unjudged else tally)
    return changes.exit_status


def baseline(arguments: argparse.Namespace) -> int:
    result = _load(arguments.folder)
    expires = parse_flag("expires", baselines.parse_date, arguments.expires)
    reason = parse_flag("reason", values.text, arguments.reason or None)
    file = parse_flag("write", values.path, arguments.write)
    if not result.complete:
        warn(
            f"this run is partial ({result.partial}); what it did not reach is left out, and no baseline makes it green"
        )
    elif left_out := causes.unexplained(result):
        outlook = "no baseline makes this run green" if any(s.required for s in left_out) else "--strict minds them"
        deselected = sorted({scenario.blocked_by for scenario in left_out} - {""})
        cure = (
            f"select {' '.join(deselected)} too" if deselected else "mend the set-up with the help of `gtpspec check`"
        )
        warn(f"{causes.summary(left_out)}. They are left out, and {outlook}: {cure}")
    if result.self_test:
        warn(self_test.NOTICE)
    text = baseline_file.render(result, reason or "", expires)
    if file and file != "-":
        write_whole(Path(file), text.encode(), may_replace=True)
    else:
        sys.stdout.buffer.write(text.encode())  # TOML is UTF-8, whatever the locale
    return 0
