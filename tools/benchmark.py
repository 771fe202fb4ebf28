"""Measures the figures of docs/performance.md. It needs osmo-ggsn, tshark and network namespaces."""

import compileall
import os
import shutil
import statistics
import struct
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path

GTPSPEC = str(Path(sys.executable).with_name("gtpspec"))
G_PDUS = 200_000
TUNNELS = 1000


def measure(label: str, argv: Sequence[str], folder: Path, runs: int, status: int = 0) -> None:
    seconds, memory = [], 0
    for _ in range(runs):
        shutil.rmtree(folder / "gtpspec-out", ignore_errors=True)
        with tempfile.TemporaryFile("w+") as output:
            started = time.perf_counter()
            process = subprocess.Popen(argv, cwd=folder, stdout=output, stderr=subprocess.STDOUT)
            _, ending, usage = os.wait4(process.pid, 0)
            seconds.append(time.perf_counter() - started)
            process.returncode = os.waitstatus_to_exitcode(ending)
            if process.returncode != status:
                output.seek(0)
                sys.exit(f"{label}: exit status {process.returncode}, not {status}\n{output.read()[-2000:]}")
        memory = max(memory, usage.ru_maxrss)
    median, slowest = statistics.median(seconds), max(seconds)
    print(f"| {label} | {runs} | {median:.2f} s | {slowest:.2f} s | {memory * 1024 / 1e6:.0f} MB |", flush=True)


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


def main(folder: Path) -> None:
    if missing := [program for program in ("osmo-ggsn", "tshark") if not shutil.which(program)]:
        sys.exit(f"The benchmark needs {' and '.join(missing)}.")
    for source in ("gtpspec", "reports", "steps", "sut_adapters"):  # as pip does on installing
        compileall.compile_dir(Path(__file__).parents[1] / source, quiet=1)
    print("| What | Runs | Median | Slowest | Peak memory |\n| --- | --- | --- | --- | --- |")
    measure("`gtpspec --help`", [GTPSPEC, "--help"], folder, 9)
    osmo = [GTPSPEC, "run", "--sut", "osmo-ggsn"]
    measure("One clause on osmo-ggsn: replies come (29.060/7.2.1)", [*osmo, "29.060/7.2.1"], folder, 5)
    measure("One clause on osmo-ggsn: silence is due (29.060/11.1.3)", [*osmo, "29.060/11.1.3"], folder, 5)
    measure("One clause on osmo-ggsn: a reply is missing (29.060/11.1.9)", [*osmo, "29.060/11.1.9"], folder, 5, 1)
    measure("Whole run on the reference", [GTPSPEC, "run"], folder, 3)
    measure("Whole run on osmo-ggsn", osmo, folder, 5, status=1)
    write_capture(folder / "g-pdus.pcap", G_PDUS)
    tshark = ["tshark", "-n", "-r", "g-pdus.pcap", "-T", "fields", "-e", "gtp.teid"]
    measure(f"tshark, {G_PDUS:,} G-PDUs", tshark, folder, 3)
    measure(f"Audit, {G_PDUS:,} G-PDUs", [GTPSPEC, "audit", "g-pdus.pcap"], folder, 3)
    write_capture(folder / "g-pdus.pcap", 10 * G_PDUS)
    measure(f"Audit, {10 * G_PDUS:,} G-PDUs", [GTPSPEC, "audit", "g-pdus.pcap"], folder, 1)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
