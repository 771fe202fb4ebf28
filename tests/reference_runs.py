"""Whole runs against the reference nodes, made once for all the tests and workers that read them."""

import fcntl

from tests.faults.matrix import catalogue
from tests.support import gtpspec, shared_folder

_FLAGS = {
    "ggsn": "--gtp-versions 0,1 --shuffle 3",
    "sgsn": "--gtp-versions 0,1",
    "user-plane": "--gtp-versions 0,1",
}


def whole_run(role, tmp_path_factory, sweep=False):
    """The result folder of a run that has exited with 0. Tests must leave it as it is."""
    folder = shared_folder(tmp_path_factory, f"whole-run-{role}" + "-swept" * sweep)
    with (folder / "lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not (folder / "passed").exists():
            done = gtpspec("run", "--role", role, *_FLAGS.get(role, "").split(), cwd=folder, sweep=sweep)
            assert done.returncode == 0, done.stdout
            (folder / "passed").touch()
    return folder / "gtpspec-out"


def is_swept(comment):
    """Whether a frame with this comment is of the sweep, whose stimuli are mostly wrong on purpose."""
    requirement, written = "/".join(comment.split("/")[:2]), catalogue()
    return requirement in written.requirements and comment not in written.scenarios
