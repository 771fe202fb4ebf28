import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

from gtpspec.config.settings import Settings
from gtpspec.protocols.pfcp import message as pfcp
from gtpspec.sut_adapters.command import Command
from tests.support import GTPSPEC, HOSTILE, PING, ROOT, block, gtpspec, having, need_namespaces, run, verdicts


def serve_command(prefix, *more):
    return [*GTPSPEC, "serve", "--bind", f"{prefix}.2", *map(str, more)]


def is_running(pid):
    return Path(f"/proc/{pid}").exists() and "Z" not in Path(f"/proc/{pid}/stat").read_text().split()[2]


def test_the_command_adapter_starts_restarts_and_stops_a_node(tmp_path):
    prefix = block()
    start = f"echo $$ >> {tmp_path}/pids; exec {shlex.join(serve_command(prefix, '--state', tmp_path / 'counter'))}"
    result = run(host=f"{prefix}.2", local=f"{prefix}.1", commands={"start": start}, clauses=["29.060/11.4-1"])
    assert having(result, "pass") == {"29.060/11.4-1"}
    assert [is_running(pid) for pid in (tmp_path / "pids").read_text().split()] == [False, False]
    assert result.settings["commands"] == ["start"]


def test_a_node_that_dies_is_restarted_and_the_run_goes_on(tmp_path):
    prefix = block()
    crashing = "import os, sys; from gtpspec.reference.node import Node; from gtpspec.cli import main\n"
    crashing += "receive = Node.receive\n"
    crashing += "Node.receive = lambda n, d: os._exit(9) if d.data[1:2] == b'\\x08' else receive(n, d)\nmain()"
    start = [sys.executable, "-c", crashing, *serve_command(prefix)[3:]]
    result = run(
        host=f"{prefix}.2", local=f"{prefix}.1", commands={"start": start}, clauses=["29.060/11.1.3", "29.060/11.1.9"]
    )
    [finding] = result.findings
    assert (finding.requirement, finding.got) == ("29.060/11.1.3-1", "the node stopped answering")
    assert finding.sent.startswith("message type 8")
    assert (result.complete, having(result, "pass")) == (True, {"29.060/11.1.9-1", "29.060/11.1.9-2"})


def test_a_start_command_that_fails_is_named():
    prefix = block()
    result = run(host=f"{prefix}.2", local=f"{prefix}.1", commands={"start": "echo no such image; exit 7"})
    assert result.exit_status == 3
    assert "the start command exited with status 7: no such image" in result.partial


@pytest.mark.parametrize(
    "command",
    ["printf %s {apn} > seen", 'printf %s "$GTPSPEC_APN" > seen', ["sh", "-c", 'printf %s "$0" > seen', "{apn}"]],
)
def test_facts_reach_a_command_as_text(tmp_path, monkeypatch, command):
    monkeypatch.chdir(tmp_path)
    Command(Settings(commands={"activate": command})).run("activate", {"apn": HOSTILE})
    assert (tmp_path / "seen").read_text() == HOSTILE
    assert not (tmp_path / "pwned").exists()


CONTROLLED_NODE = """
import json, socket, sys
from gtpspec import adapter
from gtpspec.config.settings import Settings
from gtpspec.sut_adapters.reference import Reference
role, host, path = sys.argv[1:]
listener = socket.socket(socket.AF_UNIX)
listener.bind(path)
listener.listen()
node = Reference(Settings(role=role, host=host, t3=3))
node.start()
while True:
    with listener.accept()[0] as client:
        name, *pairs = client.recv(4096).decode().split()
        facts = dict(pair.split("=") for pair in pairs)
        if name in ("setup", "teardown"):
            tunnel = adapter.Tunnel(1, int(facts["node"]), int(facts["ours"]), facts["peer"], facts["ue"], "")
            (node.open_tunnel if name == "setup" else node.close_tunnel)(tunnel)
        else:
            node.trigger(name, facts)
"""
CLIENT = (
    "import socket, sys; s = socket.socket(socket.AF_UNIX); s.connect(sys.argv[1]); "
    "s.send(sys.argv[2].encode()); s.recv(1)"
)


def controlled(tmp_path, role, names, facts, clauses):
    """A node in another process that only commands can reach."""
    prefix, path = block(), str(tmp_path / "s")
    commands = {name: [sys.executable, "-S", "-c", CLIENT, path, f"{name} {facts}"] for name in names}
    commands["start"] = [sys.executable, "-c", CONTROLLED_NODE, role, f"{prefix}.2", path]
    return run(role=role, host=f"{prefix}.2", local=f"{prefix}.1", ping=PING, commands=commands, clauses=clauses)


def test_commands_trigger_an_sgsn(tmp_path):
    facts = "imsi={imsi} nsapi={nsapi} apn={apn} peer={peer} version={version} ping={ping}"
    wanted = ["29.060/7.3.1-20", "29.060/7.3.2-30", "29.060/7.3.5-4"]
    result = controlled(tmp_path, "sgsn", ["activate", "delete", "uplink"], facts, wanted)
    assert having(result, "pass") == set(wanted)


@pytest.mark.slow
def test_commands_set_up_tunnels_on_a_user_plane(tmp_path):
    facts = "node={node-teid} ours={peer-teid} peer={peer} ue={ue}"
    result = controlled(tmp_path, "user-plane", ["setup", "teardown"], facts, ["29.281/4.2.1", "29.281/5.1-9"])
    assert having(result, "pass") == {"29.281/4.2.1-1", "29.281/4.2.1-2", "29.281/5.1-9"}


def test_a_user_plane_with_and_without_a_given_tunnel():
    prefix, tunnel = block(), "node-teid=100,peer-teid=200,ue=198.18.0.9"
    profile = {"role": "user-plane", "host": f"{prefix}.2", "local": f"{prefix}.1", "ping": PING}
    with subprocess.Popen(
        serve_command(prefix, "--role", "user-plane", "--tunnel", tunnel), stdout=subprocess.PIPE
    ) as node:
        try:
            assert b"listening" in node.stdout.readline()
            alone, with_tunnel = run(**profile), run(**profile, tunnel=tunnel)
        finally:
            node.terminate()
    assert node.returncode == alone.exit_status == with_tunnel.exit_status == 0
    assert "29.281/7.2.1-1" in having(alone, "pass")
    assert "--tunnel" in next(r.reason for r in alone.requirements if r.id == "29.281/4.2.1-1")
    assert "29.281/4.2.1-1" in having(with_tunnel, "pass")


def test_a_pfcp_refusal_is_inconclusive_with_its_cause():
    from tests.faults import kit
    from tests.support import served

    with served(kit.skips("establish", pfcp.ie(pfcp.CAUSE, bytes([73]))), role="upf") as node:
        result = node.run(role="upf")
    assert (result.exit_status, result.findings) == (3, [])
    assert "PFCP cause 73" in next(r.reason for r in result.requirements if r.id == "29.281/4.2.1-1")


@pytest.mark.slow
def test_the_adapter_in_the_docs_installs_and_runs(tmp_path):
    page = (ROOT / "docs/adapters.md").read_text()
    files = dict(re.findall(r"```\w+\n# (lab-adapter/\S+)\n(.*?)```", page, re.S))
    assert len(files["lab-adapter/lab_adapter.py"].splitlines()) < 30
    (tmp_path / "lab-adapter").mkdir()
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    subprocess.run(
        [sys.executable, "-m", "pip", "install", "-q", "--no-deps", "--target", "site", "./lab-adapter"],
        cwd=tmp_path,
        check=True,
        capture_output=True,
    )
    prefix = block()
    env = os.environ | {"PYTHONPATH": str(tmp_path / "site")}
    done = gtpspec(
        "run", "--sut", "Lab", "--host", f"{prefix}.2", "--local", f"{prefix}.1", "29.060/11.4-1", cwd=tmp_path, env=env
    )
    assert (done.returncode, verdicts(tmp_path / "gtpspec-out")["29.060/11.4-1"]) == (0, "pass"), (
        done.stdout + done.stderr
    )


def test_linux_gtp_says_so_where_the_kernel_lacks_the_driver(tmp_path):
    need_namespaces()
    done = gtpspec("run", "--sut", "linux-gtp", "29.281/7.2.1-1", cwd=tmp_path)
    if Path("/sys/module/gtp").exists():
        assert verdicts(tmp_path / "gtpspec-out")["29.281/7.2.1-1"] == "pass"
    else:
        assert (done.returncode, "lacks the gtp driver" in done.stdout) == (3, True)
