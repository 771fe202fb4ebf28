"""Findings of real nodes, replayed as their maintainers would: on a node started from the extracted configuration."""

import sys

import pytest

from gtpspec.cli import main
from tests.faults.matrix import catalogue
from tests.support import gtpspec, in_namespace, need, need_namespaces

# Each list ends with a crash.
OSMO_GGSN = [
    "29.060/6-8/echo-request-with-an-unknown-header-of-class-00",  # silence
    "29.060/7.3.1-14/update-pdp-context-request-whose-second-gsn-address-is-of-the-other-family",  # a wrong cause
    "29.060/7.7.0-3",  # a wrong IE
    "29.281/1-1/t-pdu-on-port-3386",  # a reply where none is due
    "29.281/7.2.2-1",  # a wrong value that differs from start to start
    "29.281/7.3.1-6/error-indication-with-another-address",  # lost user data, one procedure later
    "29.060/7.3.1-14/create-pdp-context-request-whose-gsn-address-is-of-the-other-family",
]
NEXTEPC_SGW = [
    "29.274/4.2.1.2-1",  # a wrong port
    "29.274/7.7.10-1/an-sgw-passes-on-the-first-apn",  # seen by the far peer
    "29.274/5.5.2-2/delete-session-request-for-an-unknown-teid",
]
NODES = {
    "osmo-ggsn": ("osmo-ggsn -c node.cfg", "127.0.0.2", "ggsn", OSMO_GGSN),
    "nextepc-sgw": ("nextepc-sgwd -f nextepc-sgw.conf -p $PWD/node.pid", "127.0.0.1", "sgw", NEXTEPC_SGW),
}


def statuses(folder, start, host, count, flags=""):
    script = f"""{start} > log 2>&1 &
    until ss -lun | grep -q :2152; do kill -0 $! || exit 9; sleep 0.1; done
    for n in $(seq 0 {count - 1}); do {sys.executable} -I -S ../$n/replay.py {host} {flags} >&2; echo $?; done"""
    done = in_namespace(script, folder)
    return done.stdout.split(), done.stderr


@pytest.mark.parametrize("adapter", NODES)
def test_replays_exit_with_1_on_the_real_node_and_with_0_on_the_reference(tmp_path, monkeypatch, adapter):
    monkeypatch.setattr("gtpspec.cli.extract.load_suite", catalogue)  # loaded once
    start, host, role, findings = NODES[adapter]
    need(start.split()[0], "ss")
    need_namespaces()
    assert gtpspec("run", "--sut", adapter, "--out", "results", *findings, cwd=tmp_path).returncode == 1
    for place, name in enumerate(findings):
        assert main(["extract", str(tmp_path / "results"), name, "--out", str(tmp_path / str(place))]) == 0
    assert "(The process " in (tmp_path / str(len(findings) - 1) / "node.log").read_text()

    found, output = statuses(tmp_path / "0", start, host, len(findings))
    assert found == ["1"] * len(findings), output
    reference = f"gtpspec serve --role {role} --bind 127.0.0.8 --user-host 127.0.0.7"
    found, output = statuses(
        tmp_path / "0", reference, "127.0.0.8", len(findings), "--ping 198.51.100.1 --user 127.0.0.7"
    )
    assert found == ["0"] * len(findings), output
