"""Measures the figures of docs/performance.md. It needs osmo-ggsn, tshark and network namespaces."""

import argparse
import compileall
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import chdir
from functools import partial
from pathlib import Path
from typing import NamedTuple

from gtpspec.config.roles import ROLES
from gtpspec.errors import GtpspecError
from gtpspec.sut_adapters.namespace import Namespace
from tools import measure
from tools.measure import CannotMeasure, Row, in_turns, ratio

GTPSPEC = [sys.executable, "-m", "gtpspec"]
WHOLE = [*GTPSPEC, "run"]
RUN = [*WHOLE, "--quick"]  # like the earlier version's whole run, which has no sweep
OSMO = [*RUN, "--sut", "osmo-ggsn"]
EARLIER = "d0970aa"
NODE, PING = "127.0.0.2", "198.51.100.1"
ROUND_TRIP = 0.05
G_PDUS = 200_000
MOST_CPU_RATIO = 1.5
MOST_DISTANCE_RATIO = 3
MOST_WHOLE_RATIO, MOST_QUICK_RATIO, MOST_MEGABYTES = 5, 2, 400


class Options(NamedTuple):
    """What the command line has chosen."""

    clauses: Sequence[str]
    against: str
    rounds: int | None


class Figure(NamedTuple):
    """A row of the table of targets."""

    label: str
    value: float
    at_most: float | None = None
    unit: str = ""

    @property
    def is_missed(self) -> bool:
        return self.at_most is not None and self.value > self.at_most

    def __str__(self) -> str:
        value = f"{self.value:.0f}" if isinstance(self.value, int) or self.unit == " MB" else f"{self.value:.2f}"
        target = "" if self.at_most is None else f"at most {self.at_most:g}{self.unit}"
        return f"| {self.label} | {value}{self.unit} | {target}{': MISSED' if self.is_missed else ''} |"


def warm_up(environment: Mapping[str, str]) -> None:
    """A short run fills the caches, so that no timed run pays for that."""
    subprocess.run([*WHOLE, "29.060/7.2.1"], capture_output=True, env={**os.environ, **environment})


def earlier_version(options: Options) -> dict[str, str]:
    """Its environment. Two commits may keep different things under one name in the cache."""
    earlier = {"PYTHONPATH": str(measure.export(options.against)), "XDG_CACHE_HOME": str(Path("cache").resolve())}
    warm_up(earlier)
    return earlier


def without_sweep(argv: Sequence[str], earlier: Mapping[str, str]) -> list[str]:
    """The command for an earlier version, which may know no --quick."""
    usage = subprocess.run([*WHOLE, "--help"], capture_output=True, text=True, env={**os.environ, **earlier}).stdout
    return [word for word in argv if word != "--quick" or word in usage]


def start_up(options: Options) -> Iterator[Figure]:
    in_turns(options.rounds or 5, Row("`gtpspec --help`", [*GTPSPEC, "--help"]))
    measure.need("osmo-ggsn")
    in_turns(
        options.rounds or 3,
        Row("One clause on osmo-ggsn: replies come (29.060/7.2.1)", [*OSMO, "29.060/7.2.1"]),
        Row("One clause on osmo-ggsn: silence is due (29.060/11.1.3)", [*OSMO, "29.060/11.1.3"]),
        Row("One clause on osmo-ggsn: a reply is missing (29.060/11.1.9)", [*OSMO, "29.060/11.1.9"], (1,)),
    )
    yield from ()


def cpu(options: Options) -> Iterator[Figure]:
    measure.need("osmo-ggsn")
    now = Row("Run on osmo-ggsn", [*OSMO, *options.clauses], (0, 1))
    earlier = earlier_version(options)
    before = Row(f"Run on osmo-ggsn, at {options.against}", without_sweep(now.argv, earlier), (0, 1), earlier)
    in_turns(options.rounds or 9, now, before)  # one round's ratio can be off by a fifth on a shared host
    each = ratio(now, before, lambda sample: sample.cpu / sample.scenarios)
    yield Figure(f"CPU time for each scenario on osmo-ggsn, against {options.against}", each, MOST_CPU_RATIO)
    yield Figure("Peak memory of a run on osmo-ggsn", now.megabytes, unit=" MB")


def distance(role: str, options: Options) -> Iterator[Figure]:
    by_netem, name = measure.has_netem(), role.upper()
    argv = [*RUN, "--role", role, "--host", NODE, "--ping", PING, *options.clauses]
    path = f"{ROUND_TRIP * 1000:.0f} ms of round trip"
    near, far = (
        Row(f"Run on a {name} process, {label}", argv, around=partial(measure.node_at, role, NODE, seconds, by_netem))
        for label, seconds in (("near", 0), (f"{path} ({'netem' if by_netem else 'delay line'})", ROUND_TRIP))
    )
    in_turns(options.rounds or 2, near, far)
    longer = ratio(far, near, lambda sample: sample.wall)
    yield Figure(f"Wall time on a {name} at {path}, against near", longer, MOST_DISTANCE_RATIO)
    first, *others = (sample.verdicts for sample in near.samples + far.samples)
    unequal = sorted({key for other in others for key, _ in first.items() ^ other.items()})
    which = f": {', '.join(unequal[:5])}" if unequal else ""
    yield Figure(f"Verdicts on a {name} that differ between those runs{which}", len(unequal), 0)


def roles(options: Options) -> Iterator[Figure]:
    ggsn, pgw, sgw = (
        Row(f"Run on the reference {role.upper()}", [*RUN, "--role", role, *options.clauses])
        for role in ("ggsn", "pgw", "sgw")
    )
    in_turns(options.rounds or 2, ggsn, pgw)
    in_turns(1, sgw)
    yield Figure("Wall time on the reference PGW, against the GGSN", ratio(pgw, ggsn, lambda sample: sample.wall))
    each = ratio(pgw, ggsn, lambda sample: sample.cpu / sample.scenarios)
    yield Figure("CPU time for each scenario on the reference PGW, against the GGSN", each)
    most = max(row.megabytes for row in (ggsn, pgw, sgw))
    yield Figure("Peak memory of a run on the reference GGSN, PGW or SGW", most, unit=" MB")


def sweep(options: Options) -> Iterator[Figure]:
    earlier = earlier_version(options)
    argv = without_sweep([*RUN, *options.clauses], earlier)
    before = Row(f"Run on the reference GGSN, at {options.against}", argv, environment=earlier)
    whole, quick = (
        [Row(f"{kind} on the reference {role}", [*run, "--role", role, *options.clauses]) for role in ROLES]
        for kind, run in (("Whole run", WHOLE), ("Quick run", RUN))
    )
    in_turns(options.rounds or 1, before, *whole, *quick)
    for rows, most in ((whole, MOST_WHOLE_RATIO), (quick, MOST_QUICK_RATIO)):
        for row in rows:
            longer = ratio(row, before, lambda sample: sample.wall)
            yield Figure(f"{row.label}: wall time against the GGSN's at {options.against}", longer, most)
    yield Figure("Peak memory of a whole run on any reference", max(r.megabytes for r in whole), MOST_MEGABYTES, " MB")


def load(options: Options) -> Iterator[Figure]:
    few, many = (
        Row(f"Run on the reference GGSN, `--load {count}`", [*RUN, "--load", str(count), *options.clauses])
        for count in (1000, 10_000)
    )
    in_turns(1, few, many)
    yield Figure("CPU time with `--load 10000`, against `--load 1000`", ratio(many, few, lambda sample: sample.cpu), 10)
    yield Figure("Peak memory with `--load 10000`", many.megabytes, unit=" MB")


def audit(options: Options) -> Iterator[Figure]:
    measure.need("tshark")
    capture = Path("g-pdus.pcap")
    measure.write_capture(capture, G_PDUS)
    ours = Row(f"Audit, {G_PDUS:,} G-PDUs", [*GTPSPEC, "audit", capture.name])
    tshark = Row(f"tshark, {G_PDUS:,} G-PDUs", ["tshark", "-n", "-r", capture.name, "-T", "fields", "-e", "gtp.teid"])
    in_turns(options.rounds or 2, ours, tshark)
    yield Figure("CPU time of an audit, against tshark", ratio(ours, tshark, lambda sample: sample.cpu), 1)
    measure.write_capture(capture, 10 * G_PDUS)
    in_turns(1, Row(f"Audit, {10 * G_PDUS:,} G-PDUs", ours.argv))


PARTS: dict[str, Callable[[Options], Iterator[Figure]]] = {
    "start-up": start_up,
    "cpu": cpu,
    "distant-ggsn": partial(distance, "ggsn"),
    "distant-pgw": partial(distance, "pgw"),
    "roles": roles,
    "sweep": sweep,
    "load": load,
    "audit": audit,
}


def main() -> int:
    parser = argparse.ArgumentParser(prog="make benchmark ARGS=...", description=__doc__)
    parser.add_argument("texts", nargs="*", metavar="TEXT", help=f"run the parts named so: {', '.join(PARTS)}")
    parser.add_argument("--clause", action="append", default=[], help="cut whole runs down to this, for a quick try")
    parser.add_argument("--against", default=EARLIER, metavar="COMMIT", help="what to compare with: %(default)s")
    parser.add_argument("--rounds", type=int, choices=range(1, 100), metavar="N", help="how often to repeat each run")
    arguments = parser.parse_args()
    options = Options(arguments.clause, arguments.against, arguments.rounds)
    if unknown := [text for text in arguments.texts if not any(text in name for name in PARTS)]:
        parser.error(f"'{unknown[0]}' is in the name of no part: {', '.join(PARTS)}")
    chosen = [name for name in PARTS if any(text in name for text in arguments.texts or [""])]
    for source in ("gtpspec", *measure.INSTALLED_INSIDE):  # as pip does on installing
        compileall.compile_dir(measure.ROOT / source, quiet=1)
    try:
        Namespace()  # its loopback can be slowed down, and has no other GTP node on it
    except GtpspecError as error:
        sys.exit(f"benchmark: {error}")
    started, figures, failures = time.monotonic(), list[Figure](), []
    print("| What | Runs | Scenarios | Wall | CPU | Peak memory |\n| --- | --- | --- | --- | --- | --- |", flush=True)
    with tempfile.TemporaryDirectory() as scratch, chdir(scratch):
        warm_up({})
        for name in chosen:
            try:
                figures.extend(PARTS[name](options))
            except CannotMeasure as error:
                failures.append(f"NOT MEASURED, {name}: {error}")
    if figures:
        print("\n| Figure | Measured | Target |\n| --- | --- | --- |", *figures, sep="\n")
    if arguments.clause:
        print("\nThe targets are for whole runs, and these were not.")
    print("", *failures, f"The benchmark took {time.monotonic() - started:.0f} s.", sep="\n")
    is_missed = not arguments.clause and any(figure.is_missed for figure in figures)
    return 1 if failures or is_missed else 0


if __name__ == "__main__":
    sys.exit(main())
