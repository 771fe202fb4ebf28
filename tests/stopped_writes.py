"""Runs a command up to its first change to a folder, and from there once for each way to stop it.

Each trial is a fork that finds the folder as it was, so all of them write the same bytes. Prints a JSON line a trial.
"""

import argparse
import errno
import hashlib
import io
import json
import mmap
import os
import shutil
import signal
import subprocess
import sys
import traceback
from contextlib import redirect_stderr, redirect_stdout, suppress
from functools import partial
from itertools import count, cycle
from pathlib import Path

import pytest

from gtpspec.cli import main
from gtpspec.errors import UsageError
from gtpspec.reports import folder as result_folder

CHANGES = {"os.mkdir", "os.rename", "os.remove", "os.rmdir", "os.link", "os.symlink", "os.chmod"}
WRITES = {"write", "writelines", "flush", "fsync", "sendfile"}
STRIDE = 1 if os.environ.get("GTPSPEC_THOROUGH") else 5  # a KILL is tried at every step in any case


def is_change(event, arguments):
    if event == "open":
        return bool(arguments[2] & (os.O_WRONLY | os.O_RDWR))
    if event == "os.mkdir":
        return not os.path.isdir(arguments[0])
    return event in CHANGES or (event == "ctypes.dlsym" and "rename" in arguments[1])


def contents(folder):
    """The hash of each file that a reader sees, by the result folder that it belongs to."""
    found = {}
    for root, folders, files in os.walk(folder, followlinks=True):
        folders[:] = [name for name in folders if not name.startswith(".gtpspec-")]
        for path in (Path(root, name) for name in files if not name.startswith(".gtpspec-")):
            name = path.relative_to(folder)
            part = name.parts[0] if name.parts[0].startswith(("superseded-", "nothing-tested")) else "."
            if path.exists():
                found.setdefault(part, {})[str(name)] = hashlib.sha256(path.read_bytes()).hexdigest()
    return found


def litter(folder):
    return sorted(path.name for path in folder.rglob("*") if path.is_symlink() or path.name.startswith(".gtpspec-"))


def copy(source, target):
    target.mkdir(exist_ok=True)
    for entry in target.iterdir():
        shutil.rmtree(entry) if entry.is_dir() and not entry.is_symlink() else entry.unlink()
    subprocess.run(["cp", "-a", f"{source}/.", target], check=True)


def verifies(folder):
    with redirect_stdout(io.StringIO()), redirect_stderr(io.StringIO()):
        return main(["verify", str(folder)]) == 0


def no_space():
    raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))


class Trials:
    def __init__(self, options):
        self.options, self.folder, self.scratch = options, options.folder.resolve(), options.scratch.resolve()
        self.state = "waiting"  # then "watching" in this process, and "tried" in its forks
        self.steps = memoryview(mmap.mmap(-1, 4)).cast("i")  # shared with the forks
        self.step, self.stop = 0, None
        self.old, self.new = contents(self.folder), None
        copy(self.folder, self.scratch / "old")
        if "full" in options.ways:
            subprocess.run(["mount", "-t", "tmpfs", "tmpfs", self.folder], check=True)
            copy(self.scratch / "old", self.folder)

    def on_event(self, event, arguments):
        if self.state == "tried" and self.options.no_links and event in ("os.link", "os.symlink"):
            raise OSError(errno.EPERM, os.strerror(errno.EPERM))
        if self.state == "watching" or not is_change(event, arguments):
            return
        if self.state == "waiting" and self.is_inside(event, arguments[0]):
            self.fork_each()
        if self.state == "tried":
            self.take_step()

    def is_inside(self, event, name):
        """A descriptor, or a name that is relative to one, would pass for a file of the current directory."""
        if isinstance(name, int) or not (event in ("open", "os.mkdir") or os.path.lexists(name)):
            return False
        return Path(name).resolve().is_relative_to(self.folder)

    def on_call(self, frame, event, function):
        is_write = event == "c_call" and function.__name__ in WRITES
        if is_write and (function.__module__ == "posix" or isinstance(function.__self__, io.BufferedWriter)):
            self.take_step()

    def take_step(self):
        self.steps[0] += 1
        if self.steps[0] == self.step:
            self.stop()

    def fork_each(self):
        """Returns only in a fork."""
        self.state = "watching"
        sys.stdout.flush()
        for way in self.trials():
            self.steps[0] = 0
            if not (child := os.fork()):
                log = os.open(self.scratch / "log", os.O_WRONLY | os.O_CREAT | os.O_TRUNC)
                os.dup2(log, 1), os.dup2(log, 2)
                self.state = "tried"
                sys.setprofile(self.on_call)
                return
            self.status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
            print(json.dumps({"way": way, "step": self.step, "status": self.status, **self.look()}), flush=True)
            self.limit(1 << 16, 1 << 16)
            copy(self.scratch / "old", self.folder)
        os._exit(0)

    def trials(self):
        yield "unhindered"
        steps, usual = range(1, self.steps[0] + 1), self.status
        for way in self.options.ways:
            if way == "full":
                yield from self.full_disks(usual)
                continue
            names = cycle(["SIGINT", "SIGTERM", "SIGHUP"] if way == "signals" else [way])
            for self.step, name in zip(steps if way == "SIGKILL" else steps[::STRIDE], names, strict=False):
                self.stop = no_space if name == "ENOSPC" else partial(signal.raise_signal, signal.Signals[name])
                yield name

    def full_disks(self, usual):
        """More free blocks each time until they suffice, and then more free inodes."""
        self.stop = lambda: None
        for way, stride in (("blocks", 16), ("inodes", 1)):  # most blocks lie in the middle of a few long files
            for self.step in count(0, stride * STRIDE):
                self.limit(*((self.step, 1 << 16) if way == "blocks" else (1 << 16, self.step)))
                yield way
                if self.status == usual:
                    break

    def limit(self, blocks, inodes):
        if "full" in self.options.ways:
            disk = os.statvfs(self.folder)
            blocks, inodes = blocks + disk.f_blocks - disk.f_bfree, inodes + disk.f_files - disk.f_ffree
            options = f"remount,nr_blocks={blocks},nr_inodes={inodes}"
            subprocess.run(["mount", "--options-mode=ignore", "-o", options, "tmpfs", self.folder], check=True)

    def look(self):
        """At a copy, since this process still holds the folder's lock."""
        left = self.scratch / "left"
        copy(self.folder, left)
        self.new = self.new or contents(left)
        seen = {"said": (self.scratch / "log").read_text(), "at once": self.sides(left), "litter": litter(left)}
        if seen["litter"] and not self.options.files:
            for part in filter(Path.is_dir, (left / part for part in self.old | self.new)):
                with suppress(UsageError):
                    result_folder.check(part)  # as the next run does first
            return seen | {"later": self.sides(left), "lasting litter": litter(left)}
        return seen | {"later": seen["at once"], "lasting litter": []}

    def sides(self, left):
        found, sides = contents(left), {}
        for part in self.old | self.new | found:
            side = {self.new.get(part) == found.get(part): "new", self.old.get(part) == found.get(part): "old"}
            has_result = any(name.endswith("result.json") for name in found.get(part, ()))
            sides[part] = side.get(True, "neither") if not has_result or verifies(left / part) else "unverified"
        return sides


def run():
    parser = argparse.ArgumentParser()
    parser.add_argument("--folder", type=Path)
    parser.add_argument("--scratch", type=Path)
    parser.add_argument("--ways", type=str.split)
    parser.add_argument("--files", action="store_true", help="the command writes single files, and no result")
    parser.add_argument("--no-links", action="store_true", help="as on FAT")
    parser.add_argument("command", nargs=argparse.REMAINDER)
    options = parser.parse_args()
    signal.signal(signal.SIGINT, signal.default_int_handler)  # a shell's background job starts with it ignored
    signal.signal(signal.SIGHUP, signal.SIG_DFL)
    trials, (program, *arguments) = Trials(options), options.command
    sys.addaudithook(trials.on_event)
    try:
        status = main(arguments) if program == "gtpspec" else pytest.main(arguments)
    except BaseException:
        traceback.print_exc()
        status = 1
    trials.step = 0
    sys.stdout.flush(), sys.stderr.flush()
    os._exit(status if trials.state == "tried" else 99)


if __name__ == "__main__":
    run()
