import os
import signal
import socket
import subprocess
from contextlib import contextmanager
from ipaddress import IPv6Address

import pytest
from pypdf import PdfReader

from gtpspec import reference
from gtpspec.cli import main
from gtpspec.config.settings import Settings
from gtpspec.core.addresses import Datagram, pack_address
from gtpspec.errors import UsageError
from gtpspec.reference.endpoint import Session, Tunnel
from gtpspec.serve import output, verdict
from gtpspec.serve.access_points import access_points
from gtpspec.serve.log import Log
from gtpspec.serve.tap import Tap
from tests.support import GTPSPEC, block, having, served, stored

NODE, PEER = ("192.0.2.2", 2123), ("192.0.2.1", 2123)
ECHO = bytes.fromhex("320100040000000000010000")
ECHO_WITH_TEID = bytes.fromhex("320100040000000700020000")


@contextmanager
def serving(*flags, cwd):
    prefix = block()
    argv = [*GTPSPEC, "serve", "--bind", f"{prefix}.2", *flags]
    with subprocess.Popen(argv, cwd=cwd, stdout=subprocess.PIPE, text=True) as process:
        try:
            assert process.stdout.readline() == f"Reference ggsn listening on {prefix}.2:2123, {prefix}.2:2152\n"
            yield process, prefix
        finally:
            process.kill()


@pytest.mark.slow
def test_it_logs_serves_its_apns_and_judges_the_peer_alone(tmp_path):
    with serving("--apn", "ims=10.46.0.0/24", "--out", "out", cwd=tmp_path) as (process, prefix):
        flags = ["--host", f"{prefix}.2", "--local", f"{prefix}.1", "--imsis", "001010000000007-001010000000009"]
        assert main(["send", "Update PDP Context Request", "--apn", "ims", *flags]) == 0
        assert main(["send", "Create PDP Context Request", *flags]) == 0
        process.terminate()
        create, _, delete, refused, *_ = process.communicate(timeout=60)[0].splitlines()
    assert f"from {prefix}.1:" in create
    assert "Delete PDP Context Request -> Delete PDP Context Response, cause 128" in delete
    assert "; IMSI 00101000000000" in delete
    assert delete.endswith("; APN ims; address 10.46.0.1")
    assert "Missing or unknown APN" in refused
    result = stored(tmp_path / "out")
    assert (process.returncode, result["packets"]["judged"], len(result["nodes"])) == (0, 4, 1)
    assert main(["report", str(tmp_path / "out")]) == 0


@pytest.mark.slow
def test_a_closed_pipe_changes_neither_the_node_nor_the_status(tmp_path):
    with serving("--out", "out", cwd=tmp_path) as (process, prefix), socket.socket(type=socket.SOCK_DGRAM) as peer:
        process.stdout.close()
        peer.settimeout(30)
        for _ in range(3):
            peer.sendto(ECHO_WITH_TEID, (f"{prefix}.2", 2123))
            assert peer.recv(100)[1] == 2
        process.send_signal(signal.SIGINT)
        assert process.wait(60) == 1
    assert (tmp_path / "out/report.html").exists()


def test_a_reader_that_stalls_costs_lines_and_nothing_else(monkeypatch):
    monkeypatch.setattr(output, "LAST_WAIT", 0)
    reader, writer = os.pipe()
    log = output.Output(writer)
    for _ in range(3 * output.LINES_HELD):
        log.write("x" * 100)
    with open(reader) as lines:
        log.close(["end"])
        kept = list(iter(lines.readline, "end\n"))
    os.close(writer)
    assert len(kept) < 2 * output.LINES_HELD
    assert any("left out" in line for line in kept)


def test_user_data_is_counted_and_an_unanswered_request_is_logged():
    lines = []
    log = Log(lines.append, [NODE])
    tap = Tap(log, None)
    for _ in range(100):
        tap.see(Datagram((PEER[0], 2152), (NODE[0], 2152), bytes.fromhex("30ff00010000000745")))
        tap.tick()
    tap.see(Datagram(PEER, NODE, ECHO))
    log.finish(0)
    assert [line.split(" ", 1)[1] for line in lines] == [
        "user plane with 192.0.2.1: 1 G-PDU received",
        "from 192.0.2.1:2123 Echo Request -> no response",
        "user plane with 192.0.2.1: 99 G-PDU received",
    ]


def test_the_evidence_is_bounded_but_has_a_late_fault(tmp_path, monkeypatch):
    monkeypatch.setattr(verdict, "FRAMES_KEPT", 2)
    judged = verdict.PeerVerdict(Settings(out=str(tmp_path)), [NODE])
    assert judged.conclude()[0].exit_status == 3
    tap = Tap(Log(print, [NODE]), judged)
    for _ in range(5):
        tap.see(Datagram(NODE, PEER, ECHO_WITH_TEID))
    tap.see(Datagram(PEER, NODE, ECHO_WITH_TEID))
    result, evidence = judged.conclude()
    assert {finding.node for finding in result.findings} == {PEER[0]}
    assert [frame.number for frame in evidence] == [1, 2, 6]


@pytest.mark.slow
def test_its_report_and_ticket_do_not_say_that_gtpspec_sent_nothing(tmp_path):
    out, ticket = tmp_path / "out", tmp_path / "ticket"
    judged = verdict.PeerVerdict(Settings(out=str(out)), [NODE])
    Tap(Log(print, [NODE]), judged).see(Datagram(PEER, NODE, ECHO_WITH_TEID))
    result, evidence = judged.conclude()
    judged.publish(result, evidence)
    assert main(["report", str(out), "--pdf"]) == 0
    assert main(["extract", str(out), result.findings[0].requirement, "--out", str(ticket)]) == 0
    pdf = " ".join(word for page in PdfReader(out / "report.pdf").pages for word in page.extract_text().split())
    assert "gtpspec answered the peers" in pdf
    assert [words for words in ("An audit sends nothing", "Captures audited", "captured traffic") if words in pdf] == []
    finding = (ticket / "finding.md").read_text()
    assert "of its own accord" in finding
    assert f"{PEER[0]}:{PEER[1]}" in finding  # legible in a tracker that shows Markdown as it is


def test_a_tunnel_with_a_qfi_carries_pings():
    with served(role="user-plane") as lab:
        lab.node.configure(Tunnel(Session(ipv4=pack_address("198.18.0.1")), 100, 200, "", qfi=5))
        result = lab.run("29.281/4.2.1-1", role="user-plane", tunnel="node-teid=100,peer-teid=200,ue=198.18.0.1,qfi=5")
    assert "29.281/4.2.1-1" in having(result, "pass")
    assert 0x85 not in reference.build("user-plane", [NODE[0]]).known_extensions


def test_an_apn_hands_out_its_own_prefixes():
    apn = access_points(["IMS=2001:db8:7::/56"], Settings())["ims"]
    assert IPv6Address(apn.allocate(True, lambda _: False, 0)).exploded.startswith("2001:0db8:0007:0001:")


@pytest.mark.parametrize("typed", [["ims=10.0.0.0/31"], ["ims=pool"], ["ims", "IMS"], ["=10.0.0.0/8"]])
def test_a_wrong_apn_is_refused(typed):
    with pytest.raises(UsageError, match="--apn"):
        access_points(typed, Settings())
