"""Finds and ends what a run has started. Run as a script it is the watchdog, so it uses the standard library alone."""

import json
import os
import shutil
import signal
import subprocess
import sys
import time
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple, TypedDict

MARK_VARIABLE = "GTPSPEC_STARTED_BY"
GRACE = 2.0


class Duty(TypedDict, total=False):
    """Something to undo."""

    mark: str  # the processes that have this value of MARK_VARIABLE
    pid: int
    born: int  # tells that process from a later one with the same id
    leads_session: bool
    folder: str
    argv: list[str]  # a command to run, with the three that follow
    env: dict[str, str]
    cwd: str
    seconds: float


class ProcessInfo(NamedTuple):
    """What /proc says of a process."""

    parent: int
    session: int
    born: int


def has_process_table() -> bool:
    """A /proc mounted for another PID namespace has ids that mean other processes here."""
    try:
        return os.readlink("/proc/self") == str(os.getpid())
    except OSError:
        return False


def process_info(pid: int) -> ProcessInfo | None:
    try:
        fields = Path(f"/proc/{pid}/stat").read_bytes().rpartition(b")")[2].split()
        return None if fields[0] == b"Z" else ProcessInfo(int(fields[1]), int(fields[3]), int(fields[19]))
    except (OSError, IndexError):
        return None


def process_table() -> dict[int, ProcessInfo]:
    pids = [int(name) for name in os.listdir("/proc") if name.isdigit()] if has_process_table() else []
    return {pid: info for pid in pids if (info := process_info(pid))}


def _environment(pid: int) -> list[bytes]:
    try:
        return Path(f"/proc/{pid}/environ").read_bytes().split(b"\0")
    except OSError:
        return []


def _find(duties: Sequence[Duty]) -> dict[int, ProcessInfo]:
    table = process_table()
    table.pop(os.getpid(), None)
    marks = {f"{MARK_VARIABLE}={duty['mark']}".encode() for duty in duties if "mark" in duty}
    found = {pid for pid in table if marks.intersection(_environment(pid))}
    for duty in duties:
        pid = duty.get("pid", 0)
        if pid in table and table[pid].born != duty["born"]:
            continue
        if pid in table:
            found.add(pid)
        if duty.get("leads_session"):
            found |= {member for member, info in table.items() if info.session == pid}
    while children := {pid for pid, info in table.items() if info.parent in found} - found:
        found |= children
    return {pid: table[pid] for pid in found}


def end_processes(duties: Sequence[Duty], grace: float = GRACE) -> None:
    if not has_process_table():
        _end_groups([duty["pid"] for duty in duties if duty.get("leads_session")], grace)
        return
    duties, asked = list(duties), set[int]()
    deadline = time.monotonic() + grace
    while (found := _find(duties)) and time.monotonic() < deadline + GRACE:
        is_overdue = time.monotonic() >= deadline
        for pid, info in found.items():
            if is_overdue or pid not in asked:
                _send(pid, signal.SIGKILL if is_overdue else signal.SIGTERM)
                asked.add(pid)
                duties.append({"pid": pid, "born": info.born})  # it may have been known only by its parent
        time.sleep(0.02)


def _end_groups(groups: list[int], grace: float) -> None:
    groups = [group for group in groups if _send(-group, signal.SIGTERM)]
    if groups:
        time.sleep(grace)
    for group in groups:
        _send(-group, signal.SIGKILL)


def _send(pid: int, number: int) -> bool:
    try:
        os.kill(pid, number)
    except (ProcessLookupError, PermissionError):
        return False
    return True


def _run(duty: Duty) -> None:
    with suppress(OSError, ValueError):
        command = subprocess.Popen(
            duty["argv"], env=duty["env"], cwd=duty["cwd"], stdin=subprocess.DEVNULL, start_new_session=True
        )
        try:
            command.wait(duty["seconds"])
        except subprocess.TimeoutExpired:
            _end_groups([command.pid], GRACE)


def main() -> None:
    """Note duties until the pipe closes, which is when the suite has gone, and carry out those that still stand."""
    standing: dict[str, Duty] = {}
    for line in sys.stdin:
        with suppress(ValueError):  # the suite may be killed in the middle of a line
            key, duty = json.loads(line)
            if duty:
                standing[key] = duty
            else:
                standing.pop(key, None)
    duties = list(standing.values())
    if not duties:
        return
    # Noted now, since a stop command may end a parent and leave children that nothing else would identify.
    duties += [Duty(pid=pid, born=info.born) for pid, info in _find(duties).items()]
    for duty in duties:
        if "argv" in duty:
            _run(duty)
    end_processes(duties)
    for duty in duties:
        if "folder" in duty:
            shutil.rmtree(duty["folder"], ignore_errors=True)


if __name__ == "__main__":
    main()
