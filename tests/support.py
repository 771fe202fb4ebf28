"""What the tests share: the command, reference nodes to point it at, and what to do without a tool."""

import json
import os
import random
import shutil
import subprocess
import sys
from contextlib import contextmanager
from functools import cache
from pathlib import Path

import pytest

from gtpspec import reference
from gtpspec.config.settings import Settings, parse
from gtpspec.reference.server import Server
from gtpspec.runner.campaign import Campaign
from tests.faults import FAULTS
from tests.faults.kit import Change
from tests.faults.matrix import catalogue

ROOT = Path(__file__).parents[1]
IS_THOROUGH = bool(os.environ.get("GTPSPEC_THOROUGH"))  # otherwise the longest tests take a sample, to fit into CI
SEEDS = range(1, int(os.environ.get("GTPSPEC_SEEDS", "1")) + 1)  # of the whole runs in simulated time
GTPSPEC = [sys.executable, "-m", "gtpspec"]
PING = "198.51.100.1"
HOSTILE = "<script>alert(1)</script>\"'&]]>|`$(touch pwned)`\x1b[31m\x07\u202eЖ日本"


def unavailable(reason):
    """A user's machine may lack a real node or an outside tool; CI may not."""
    if os.environ.get("CI"):
        pytest.fail(reason)
    pytest.skip(reason)


def need(*programs):
    for program in programs:
        if not shutil.which(program):
            unavailable(f"{program} is not installed")


@cache
def _has_namespaces():
    return shutil.which("unshare") and subprocess.run(["unshare", "-rn", "true"], capture_output=True).returncode == 0


def need_namespaces():
    if not _has_namespaces():
        unavailable("network namespaces need root or user namespaces")


def sample(cases, every):
    return list(cases)[:: 1 if IS_THOROUGH else every]


def in_namespace(script, cwd, timeout=600):
    """Runs a shell script in a network namespace of its own, and ends whatever it has left running."""
    need("ip")
    need_namespaces()
    env = os.environ | {"PATH": f"{Path(sys.executable).parent}:{os.environ['PATH']}"}
    argv = ["unshare", "-rnpf", "--kill-child", "bash", "-c", f"ip link set lo up\n{script}"]
    return subprocess.run(argv, cwd=cwd, env=env, capture_output=True, text=True, timeout=timeout)


def gtpspec(*arguments, cwd, timeout=600, sweep=False, **options):
    if arguments[:1] == ("run",) and not sweep:
        arguments = ("run", "--quick", *arguments[1:])
    done = subprocess.run(
        [*GTPSPEC, *map(str, arguments)], cwd=cwd, capture_output=True, text=True, timeout=timeout, **options
    )
    assert "Traceback" not in done.stderr + done.stdout, done.stderr
    return done


def plain_pytest(*arguments):
    """In the source tree, as a user would call it, and without the sweep."""
    argv = [sys.executable, "-m", "pytest", "-q", "-pno:cacheprovider", "--quick", *arguments]
    return subprocess.run(argv, cwd=ROOT, capture_output=True, text=True)


def shared_folder(tmp_path_factory, name):
    """The same temporary folder in every worker of this pytest run."""
    base = tmp_path_factory.getbasetemp()
    folder = (base.parent if base.name.startswith("popen-gw") else base) / name
    folder.mkdir(exist_ok=True)
    return folder


def stored(folder):
    return json.loads((Path(folder) / "result.json").read_text())


def verdicts(folder):
    return {requirement["id"]: requirement["verdict"] for requirement in stored(folder)["requirements"]}


def having(result, *wanted):
    return {requirement.id for requirement in result.requirements if requirement.verdict in wanted}


def block():
    """Loopback addresses that no other test uses: .1 and .3 for the tester, .2 and .4 for the node."""
    return f"127.{random.randrange(64, 255)}.{random.randrange(256)}"


def seeded(requirement, name=""):
    return next(fault for fault in FAULTS if fault.requirement == requirement and name in fault.name).tampers


class Served:
    def __init__(self, server, prefix):
        self.server, self.node, self.prefix = server, server.node, prefix
        self.profile = {"host": f"{prefix}.2", "local": f"{prefix}.1", "ping": PING}
        self.flags = [word for key, value in self.profile.items() for word in (f"--{key}", value)]

    def run(self, *clauses, **more):
        return run(**self.profile, clauses=list(clauses), **more)


@contextmanager
def served(*tampers, role="ggsn", versions=(1,), is_split=False):
    """A reference node that the suite knows only by its address."""
    prefix = block()
    node = reference.build(role, [f"{prefix}.2"], versions)
    node.user_address = f"{prefix}.4" if is_split else ""
    server = Server(node)
    Change("", "", tampers).apply(server.node)
    try:
        yield Served(server.start(), prefix)
    finally:
        server.stop()


def run(**profile):
    """Without the sweep, unless `quick` is False."""
    return Campaign(Settings().changed(parse({"quick": True} | profile, "test")), catalogue()).carry_out()


def tshark(capture, *fields, display_filter="", options=()):
    need("tshark")
    argv = [
        "tshark",
        "-n",
        "-r",
        capture,
        *options,
        "-Y",
        display_filter,
        "-T",
        "fields",
        *(f"-e{field}" for field in fields),
    ]
    output = subprocess.run(argv, capture_output=True, text=True, check=True).stdout
    return [line.split("\t") for line in output.splitlines()]
