"""Measures the figures of docs/performance.md. It needs osmo-ggsn, tshark and network namespaces."""

import argparse
import compileall
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import chdir
from functools import partial
from pathlib import Path
from typing import NamedTuple

from gtpspec.errors import GtpspecError
from gtpspec.sut_adapters.namespace import Namespace
from tools import measure
from tools.measure import CannotMeasure, Row, in_turns, ratio

GTPSPEC = [sys.executable, "-m", "gtpspec"]
RUN = [*GTPSPEC, "run"]
OSMO = [*RUN, "--sut", "osmo-ggsn"]
EARLIER = "24ed8a5"
NODE, PING = "127.0.0.2", "198.51.100.1"
ROUND_TRIP = 0.05
G_PDUS = 200_000
MOST_MEGABYTES = 300


class Figure(NamedTuple):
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


def start_up(clauses: Sequence[str]) -> Iterator[Figure]:
    in_turns(5, Row("`gtpspec --help`", [*GTPSPEC, "--help"]))
    measure.need("osmo-ggsn")
    in_turns(
        3,
        Row("One clause on osmo-ggsn: replies come (29.060/7.2.1)", [*OSMO, "29.060/7.2.1"]),
        Row("One clause on osmo-ggsn: silence is due (29.060/11.1.3)", [*OSMO, "29.060/11.1.3"]),
        Row("One clause on osmo-ggsn: a reply is missing (29.060/11.1.9)", [*OSMO, "29.060/11.1.9"], (1,)),
    )
    yield from ()


def cpu(clauses: Sequence[str]) -> Iterator[Figure]:
    measure.need("osmo-ggsn")
    now = Row("Run on osmo-ggsn", [*OSMO, *clauses], (0, 1))
    before = Row(f"Run on osmo-ggsn, at {EARLIER}", now.argv, (0, 1), {"PYTHONPATH": str(measure.export(EARLIER))})
    in_turns(9, now, before)  # one round's ratio can be off by a fifth on a shared host
    each = ratio(now, before, lambda sample: sample.cpu / sample.scenarios)
    yield Figure(f"CPU time for each scenario on osmo-ggsn, against {EARLIER}", each, 0.6)
    yield Figure("Peak memory of a run on osmo-ggsn", now.megabytes, MOST_MEGABYTES, " MB")


def distance(role: str, clauses: Sequence[str]) -> Iterator[Figure]:
    by_netem, name = measure.has_netem(), role.upper()
    argv = [*RUN, "--role", role, "--host", NODE, "--ping", PING, *clauses]
    path = f"{ROUND_TRIP * 1000:.0f} ms of round trip"
    near, far = (
        Row(f"Run on a {name} process, {label}", argv, around=partial(measure.node_at, role, NODE, seconds, by_netem))
        for label, seconds in (("near", 0), (f"{path} ({'netem' if by_netem else 'delay line'})", ROUND_TRIP))
    )
    in_turns(2, near, far)
    yield Figure(f"Wall time on a {name} at {path}, against near", ratio(far, near, lambda sample: sample.wall), 2.5)
    first, *others = (sample.verdicts for sample in near.samples + far.samples)
    unequal = sorted({key for other in others for key, _ in first.items() ^ other.items()})
    which = f": {', '.join(unequal[:5])}" if unequal else ""
    yield Figure(f"Verdicts on a {name} that differ between those runs{which}", len(unequal), 0)


def roles(clauses: Sequence[str]) -> Iterator[Figure]:
    ggsn, pgw, sgw = (
        Row(f"Run on the reference {role.upper()}", [*RUN, "--role", role, *clauses]) for role in ("ggsn", "pgw", "sgw")
    )
    in_turns(2, ggsn, pgw)
    in_turns(1, sgw)
    yield Figure("Wall time on the reference PGW, against the GGSN", ratio(pgw, ggsn, lambda sample: sample.wall))
    each = ratio(pgw, ggsn, lambda sample: sample.cpu / sample.scenarios)
    yield Figure("CPU time for each scenario on the reference PGW, against the GGSN", each)
    most = max(row.megabytes for row in (ggsn, pgw, sgw))
    yield Figure("Peak memory of a run on the reference GGSN, PGW or SGW", most, MOST_MEGABYTES, " MB")


def load(clauses: Sequence[str]) -> Iterator[Figure]:
    few, many = (
        Row(f"Run on the reference GGSN, `--load {count}`", [*RUN, "--load", str(count), *clauses])
        for count in (1000, 10_000)
    )
    in_turns(1, few, many)
    yield Figure("CPU time with `--load 10000`, against `--load 1000`", ratio(many, few, lambda sample: sample.cpu), 10)
    yield Figure("Peak memory with `--load 10000`", many.megabytes, MOST_MEGABYTES, " MB")


def audit(clauses: Sequence[str]) -> Iterator[Figure]:
    measure.need("tshark")
    capture = Path("g-pdus.pcap")
    measure.write_capture(capture, G_PDUS)
    ours = Row(f"Audit, {G_PDUS:,} G-PDUs", [*GTPSPEC, "audit", capture.name])
    tshark = Row(f"tshark, {G_PDUS:,} G-PDUs", ["tshark", "-n", "-r", capture.name, "-T", "fields", "-e", "gtp.teid"])
    in_turns(2, ours, tshark)
    yield Figure("CPU time of an audit, against tshark", ratio(ours, tshark, lambda sample: sample.cpu), 1)
    measure.write_capture(capture, 10 * G_PDUS)
    in_turns(1, Row(f"Audit, {10 * G_PDUS:,} G-PDUs", ours.argv))


PARTS: dict[str, Callable[[Sequence[str]], Iterator[Figure]]] = {
    "start-up": start_up,
    "cpu": cpu,
    "distant-ggsn": partial(distance, "ggsn"),
    "distant-pgw": partial(distance, "pgw"),
    "roles": roles,
    "load": load,
    "audit": audit,
}


def main() -> int:
    parser = argparse.ArgumentParser(prog="make benchmark ARGS=...", description=__doc__)
    parser.add_argument("texts", nargs="*", metavar="TEXT", help=f"run the parts named so: {', '.join(PARTS)}")
    parser.add_argument("--clause", action="append", default=[], help="cut whole runs down to this, for a quick try")
    arguments = parser.parse_args()
    if unknown := [text for text in arguments.texts if not any(text in name for name in PARTS)]:
        parser.error(f"'{unknown[0]}' is in the name of no part: {', '.join(PARTS)}")
    chosen = [name for name in PARTS if any(text in name for text in arguments.texts or [""])]
    for source in ("gtpspec", *measure.INSTALLED_INSIDE):  # as pip does on installing
        compileall.compile_dir(measure.ROOT / source, quiet=1)
    subprocess.run([*GTPSPEC, "list"], capture_output=True)  # fills the cache of parsed features
    try:
        Namespace()  # its loopback can be slowed down, and has no other GTP node on it
    except GtpspecError as error:
        sys.exit(f"benchmark: {error}")
    started, figures, failures = time.monotonic(), list[Figure](), []
    print("| What | Runs | Scenarios | Wall | CPU | Peak memory |\n| --- | --- | --- | --- | --- | --- |", flush=True)
    with tempfile.TemporaryDirectory() as scratch, chdir(scratch):
        for name in chosen:
            try:
                figures.extend(PARTS[name](arguments.clause))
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
