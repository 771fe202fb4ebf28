"""What the benchmark is made of: timing a command, and the nodes, captures and earlier version that it times."""

import compileall
import io
import json
import os
import shutil
import statistics
import struct
import subprocess
import sys
import tarfile
import tempfile
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parents[1]
INSTALLED_INSIDE = ("features", "reports", "steps", "sut_adapters")
TUNNELS = 1000
# Read in another process: a child's peak memory starts at its parent's size.
_READ_RESULT = """
import json
result = json.load(open("gtpspec-out/result.json"))
verdicts = {one["id"]: one["verdict"] for one in result["requirements"] + result["scenarios"]}
print(json.dumps([sum(one["attempts"] > 0 for one in result["scenarios"]), verdicts]))
"""


class CannotMeasure(Exception):
    """Says what a row lacks."""


class Sample(NamedTuple):
    """What one run of a command has cost."""

    wall: float
    cpu: float  # user and system, with the children that it has waited for
    megabytes: float
    scenarios: int  # carried out
    verdicts: Mapping[str, str]


@dataclass
class Row:
    """A command to time, and its samples so far."""

    label: str
    argv: Sequence[str]
    statuses: tuple[int, ...] = (0,)
    environment: Mapping[str, str] = field(default_factory=dict)
    around: Callable[[], AbstractContextManager[object]] = nullcontext  # sets each run up
    samples: list[Sample] = field(default_factory=list)

    def run(self) -> None:
        shutil.rmtree("gtpspec-out", ignore_errors=True)
        with self.around(), tempfile.TemporaryFile("w+") as output:
            started = time.perf_counter()
            process = subprocess.Popen(self.argv, stdout=output, stderr=output, env={**os.environ, **self.environment})
            _, ending, usage = os.wait4(process.pid, 0)
            wall = time.perf_counter() - started
            process.returncode = os.waitstatus_to_exitcode(ending)
            if process.returncode not in self.statuses:
                output.seek(0)
                raise CannotMeasure(f"{self.label}: exit status {process.returncode}\n{output.read()[-2000:]}")
        scenarios, verdicts = 0, {}
        if "run" in self.argv:
            scenarios, verdicts = json.loads(subprocess.check_output([sys.executable, "-c", _READ_RESULT]))
        megabytes = usage.ru_maxrss * 1024 / 1e6
        self.samples.append(Sample(wall, usage.ru_utime + usage.ru_stime, megabytes, scenarios, verdicts))

    @property
    def megabytes(self) -> float:
        return max(sample.megabytes for sample in self.samples)

    def __str__(self) -> str:
        wall = statistics.median(sample.wall for sample in self.samples)
        cpu = statistics.median(sample.cpu for sample in self.samples)
        cells = [self.label, len(self.samples), self.samples[-1].scenarios or "", f"{wall:.2f} s", f"{cpu:.2f} s"]
        return f"| {' | '.join(map(str, cells))} | {self.megabytes:.0f} MB |"


def in_turns(rounds: int, *rows: Row) -> None:
    """Every other round goes backwards, so that a host that slows down weighs on all rows alike."""
    for number in range(rounds):
        for row in rows[::-1] if number % 2 else rows:
            row.run()
    print(*rows, sep="\n", flush=True)


def ratio(one: Row, other: Row, figure: Callable[[Sample], float]) -> float:
    """The median of the rounds' own ratios."""
    return statistics.median(figure(a) / figure(b) for a, b in zip(one.samples, other.samples, strict=True))


def need(program: str) -> None:
    if not shutil.which(program):
        raise CannotMeasure(f"{program} is not installed")


def _git(*arguments: str) -> subprocess.CompletedProcess[bytes]:
    return subprocess.run(["git", "-C", ROOT, *arguments], capture_output=True)


def export(commit: str) -> Path:
    """A folder for PYTHONPATH with that commit's package, laid out and compiled as pip would."""
    need("git")
    found = _git("rev-parse", "--verify", "--end-of-options", f"{commit}^{{commit}}")
    full_name = found.stdout.decode().strip()
    if found.returncode:
        raise CannotMeasure(f"commit {commit} is not in this checkout; in a shallow clone, run `git fetch --unshallow`")
    archive = _git("archive", full_name, "gtpspec", *INSTALLED_INSIDE)
    if archive.returncode:
        raise CannotMeasure(f"commit {commit} cannot be exported: {archive.stderr.decode().strip()}")
    folder = ROOT / "build" / f"benchmark-{full_name[:12]}"
    shutil.rmtree(folder, ignore_errors=True)
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extraction_filter = getattr(tarfile, "data_filter", None)
        files.extractall(folder)
    for name in INSTALLED_INSIDE:
        (folder / name).rename(folder / "gtpspec" / name)
    compileall.compile_dir(folder, quiet=1)
    return folder


def _netem(action: str, *arguments: str) -> bool:
    argv = ["tc", "qdisc", action, "dev", "lo", "root", "netem", *arguments]
    return bool(shutil.which("tc")) and subprocess.run(argv, capture_output=True).returncode == 0


def has_netem() -> bool:
    """Only for use inside the benchmark's own namespace, as is `node_at`."""
    return _netem("add") and _netem("del")


@contextmanager
def node_at(role: str, address: str, round_trip: float, by_netem: bool) -> Iterator[None]:
    """A fresh reference node in a process of its own."""
    one_way = round_trip / 2
    argv = [sys.executable, "-m", "tools.delayed_node", role, address, str(0 if by_netem else one_way)]
    if by_netem and not _netem("add", "delay", f"{one_way * 1000}ms", "limit", "100000"):
        raise CannotMeasure("netem refused the delay")
    try:
        with subprocess.Popen(argv, cwd=ROOT, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as node:
            if not node.stdout or not node.stdout.readline():
                raise CannotMeasure(f"the reference {role} did not start")
            yield
    finally:
        if by_netem:
            _netem("del")


def write_capture(path: Path, count: int) -> None:
    """Numbered G-PDUs of 142 octets on Ethernet, spread over many tunnels and both directions."""
    inner = struct.pack("!BBHIBBH4B4B", 0x45, 0, 88, 0, 64, 17, 0, 198, 18, 0, 1, 198, 51, 100, 1)
    inner += struct.pack("!4H", 40000, 40001, 68, 0) + bytes(60)
    with path.open("wb") as file:
        file.write(struct.pack("<IHHiIII", 0xA1B2C3D4, 2, 4, 0, 0, 65535, 1))
        for number in range(count):
            way, seq = number % 2, number // TUNNELS % 0x10000
            gtp = struct.pack("!BBHIHH", 0x32, 255, len(inner) + 4, 1 + number % TUNNELS, seq, 0) + inner
            ip = struct.pack(
                "!BBHIBBH4B4B", 0x45, 0, len(gtp) + 28, 0, 64, 17, 0, 192, 0, 2, 1 + way, 192, 0, 2, 2 - way
            )
            frame = bytes(range(12)) + b"\x08\x00" + ip + struct.pack("!4H", 2152, 2152, len(gtp) + 8, 0) + gtp
            file.write(struct.pack("<4I", *divmod(number * 100, 10**6), len(frame), len(frame)) + frame)
