"""Released subcommands, their flags and exit statuses. test_results.py has those that read a result folder."""

import os
import subprocess
import tomllib
from contextlib import contextmanager

import pytest

from tests.released import FEATURES
from tests.released.outside import under_pytest
from tests.support import GTPSPEC, PING, block, gtpspec, seeded, served, stored, verdicts

pytestmark = pytest.mark.slow

RULE = "29.060/11.1.9-1"
ROLES = ("ggsn", "sgsn", "relay", "user-plane", "upf")
ADAPTERS = ("reference", "command", "osmo-ggsn", "osmo-sgsn", "osmo-gtphub", "sgsnemu", "linux-gtp")


def by_command(*flags, clause, cwd):
    return gtpspec("run", *flags, clause, cwd=cwd)


def by_pytest(*flags, clause, cwd):
    return under_pytest(*flags, "--clause", clause, cwd=cwd)


either_way = pytest.mark.parametrize("run", [by_command, by_pytest])


@contextmanager
def serving(*flags, cwd):
    with subprocess.Popen([*GTPSPEC, "serve", *flags], cwd=cwd, stdout=subprocess.PIPE, text=True) as process:
        try:
            yield process.stdout.readline()
        finally:
            process.terminate()


@either_way
def test_status_0_for_no_failure(tmp_path, run):
    with served() as node:
        assert run(*node.flags, clause=RULE, cwd=tmp_path).returncode == 0
    assert verdicts(tmp_path / "gtpspec-out")[RULE] == "pass"
    written = {path.name for path in (tmp_path / "gtpspec-out").iterdir()}
    assert written >= {"result.json", "report.html", "junit.xml", "summary.md", "evidence.pcapng", "allure-results"}


@either_way
def test_status_1_for_a_failure(tmp_path, run):
    with served(*seeded(RULE, "refuses")) as node:
        assert run(*node.flags, clause=RULE, cwd=tmp_path).returncode == 1
    assert verdicts(tmp_path / "gtpspec-out")[RULE] == "fail"


@either_way
def test_status_2_for_a_wrong_call(tmp_path, run):
    done = run("--release", "2", clause=RULE, cwd=tmp_path)
    assert done.returncode == 2
    assert "--release" in done.stdout + done.stderr


@either_way
def test_status_3_for_a_node_that_is_gone(tmp_path, run):
    with served() as node:
        flags = node.flags
    assert run(*flags, "--reply-wait", "0.2", clause=RULE, cwd=tmp_path).returncode == 3


def test_version(tmp_path):
    assert gtpspec("--version", cwd=tmp_path).stdout.startswith("gtpspec ")


@pytest.mark.parametrize("command", ["serve", "audit", "list", "explain", "init"])
def test_a_command_reads_a_profile(tmp_path, command):
    required = {"serve": ["--bind", f"{block()}.2"], "audit": ["capture.pcap"], "explain": [RULE]}.get(command, [])
    (tmp_path / "lab.toml").write_text("release = 2\n")
    done = gtpspec(command, *required, "--profile", "lab.toml", cwd=tmp_path)
    assert done.returncode == 2
    assert "lab.toml: 'release'" in done.stderr


def test_roles_and_adapters_keep_their_names(tmp_path):
    """Running most of these needs a real node, so this settles for the names that the help offers."""
    words = (
        gtpspec("run", "--help", cwd=tmp_path, env=os.environ | {"COLUMNS": "1000"}).stdout.replace(",", " ").split()
    )
    assert {*ROLES, *ADAPTERS} - set(words) == set()


def test_list(tmp_path):
    def listed(role):
        flags = ["--role", role, "--release", "15", "--features", FEATURES / "example"]
        lines = gtpspec("list", *flags, "lab", "29.060/11.1.9", cwd=tmp_path).stdout.splitlines()
        return {line.split()[0] for line in lines}

    assert {"lab/1-1", RULE} <= listed("ggsn")
    assert "lab/1-1" not in listed("sgsn")


def test_explain(tmp_path):
    done = gtpspec("explain", "lab/1-1", "--features", FEATURES / "example", cwd=tmp_path)
    assert done.returncode == 0
    assert "Then the request is carried out" in done.stdout


def test_init(tmp_path):
    given = {"role": "ggsn", "release": 15, "apn": "internet", "imsi": "001010000500001", "name": "Lab"}
    flags = [f"--{key}={value}" for key, value in given.items()]
    with served() as node:
        assert gtpspec("init", *node.flags, *flags, "--gtp-versions", "1", cwd=tmp_path).returncode == 0
    written = tomllib.loads((tmp_path / "gtpspec.toml").read_text())
    assert written.items() >= (given | node.profile | {"gtp-versions": [1]}).items()
    assert tomllib.loads(gtpspec("init", "-", "--name", "Lab", cwd=tmp_path).stdout) == {"name": "Lab"}


def test_serve_a_user_plane(tmp_path):
    prefix, tunnel = block(), ["--tunnel", "node-teid=100,peer-teid=200,ue=198.18.0.1"]
    host, local = f"{prefix}.2", f"{prefix}.1"
    flags = ["--role", "user-plane", "--peer", local, "--gtp-versions", "1", "--state", "counter", *tunnel]
    with serving("--bind", host, *flags, "--t3", "1", "--n3", "2", cwd=tmp_path):
        done = gtpspec("run", "--host", host, "--local", local, "--ping", PING, *tunnel, "29.281/5.1-10", cwd=tmp_path)
    assert done.returncode == 0, done.stdout + done.stderr
    assert verdicts(tmp_path / "gtpspec-out")["29.281/5.1-10"] == "pass"
    assert (tmp_path / "counter").exists()


def test_serve_a_relay(tmp_path):
    prefix = block()
    with serving("--bind", f"{prefix}.2", "--role", "relay", "--next-hop", f"{prefix}.3", cwd=tmp_path) as line:
        assert f"{prefix}.2:2123" in line


def test_serve_takes_an_ipv6_address(tmp_path):
    """Loopback has one IPv6 address, which tests cannot share, so the flag is shown by its refusing another kind."""
    prefix = block()
    done = gtpspec("serve", "--bind", f"{prefix}.2", "--host6", f"{prefix}.4", cwd=tmp_path)
    assert done.returncode == 2
    assert "not an IPv6 address" in done.stderr


def test_audit(results):
    warning = "29.060/7.3.2-3"
    flags = ["--ports", "2124,2153", "--mask", "--release", "15", "--out", "new"]
    assert gtpspec("audit", "run/evidence.pcapng", warning, *flags, cwd=results).returncode == 0
    assert [(f["requirement"], f["verdict"]) for f in stored(results / "new")["findings"]] == [(warning, "warn")]
    with (results / "run/evidence.pcapng").open("rb") as capture:
        assert gtpspec("audit", "-", warning, "--strict", cwd=results, stdin=capture).returncode == 1
