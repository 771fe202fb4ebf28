import os
import platform
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.real import guest, pins
from tests.support import ROOT, gtpspec, in_namespace, need, need_namespaces, stored, unavailable, verdicts

# pytest-xdist starts with the largest group. The short tests are in it so that no long one queues behind NextEPC.
FIRST = pytest.mark.xdist_group("first")


def pinned_run(tmp_path, name, program, *flags):
    need(program)
    need_namespaces()
    done = gtpspec("run", "--sut", program, *flags, cwd=tmp_path)
    pins.check(name, stored(tmp_path / "gtpspec-out"))
    return done.returncode


@FIRST
def test_nextepc_in_shuffled_order(tmp_path):
    """Side by side, since each run spends minutes on waiting for a node that has room for few requests."""
    need("nextepc-pgwd", "nextepc-sgwd")
    need_namespaces()
    nodes = ("nextepc-pgw", "nextepc-sgw")

    def status_of(node):
        return gtpspec("run", "--sut", node, "--shuffle", 1, "--out", node, cwd=tmp_path, timeout=1200).returncode

    with ThreadPoolExecutor(len(nodes)) as pool:
        assert set(pool.map(status_of, nodes)) == {1}
    for node in nodes:
        result = stored(tmp_path / node)
        pins.check(node, result)
        assert sum(r["spec"] == "29.274" and r["verdict"] == "pass" for r in result["requirements"]) >= 30


def test_nextepc_mme_in_two_shuffled_orders(tmp_path):
    """S1AP goes over TCP, since CI's kernel has no SCTP."""
    need("nextepc-mmed", "gcc")
    need_namespaces()
    library = tmp_path / "sctp_over_tcp.so"
    subprocess.run(["gcc", "-shared", "-fPIC", "-o", library, ROOT / "tests/real/sctp_over_tcp.c"], check=True)
    seeds, env = (1, 2), os.environ | {"LD_PRELOAD": str(library)}

    def status_of(seed):
        flags = ("--radio", "transport=tcp", "--shuffle", seed, "--out", seed)
        return gtpspec("run", "--sut", "nextepc-mme", *flags, cwd=tmp_path, env=env).returncode

    with ThreadPoolExecutor(len(seeds)) as pool:
        assert set(pool.map(status_of, seeds)) == {1}
    for seed in seeds:
        pins.check("nextepc-mme", stored(tmp_path / str(seed)))


def test_sgsnemu(tmp_path):
    assert pinned_run(tmp_path, "sgsnemu", "sgsnemu", "--gtp-versions", "0,1") == 1


def test_the_linux_driver_under_qemu(tmp_path):
    need("qemu-system-x86_64", "busybox", "cpio", "dpkg-deb")
    if guest.kernel_package() is None or platform.machine() != "x86_64":
        unavailable("needs an x86-64 machine and Debian's kernel package: run `make kernel`")
    status, output = guest.run(
        [sys.executable, "-m", "gtpspec", "run", "--quick", "--sut", "linux-gtp", "--gtp-versions", "0,1"], tmp_path
    )
    assert status == 1, output
    pins.check("linux-gtp", stored(tmp_path / "gtpspec-out"))


@pytest.mark.parametrize(("seed", "in_flight"), [(1, 1), (4, 8), (5, 64)])
def test_osmo_ggsn_in_shuffled_order(tmp_path, seed, in_flight):
    assert pinned_run(tmp_path, "osmo-ggsn", "osmo-ggsn", "--shuffle", seed, "--in-flight", in_flight) == 1
    crash, largest, *_ = stored(tmp_path / "gtpspec-out")["groups"]
    assert crash["is_crash"] and largest["title"] == "Drops messages with E or PN set"
    assert len(largest["requirements"]) >= 11


def test_osmo_ggsn_with_the_sweep(tmp_path):
    need("osmo-ggsn")
    need_namespaces()
    assert gtpspec("run", "--sut", "osmo-ggsn", cwd=tmp_path, sweep=True).returncode == 1
    pins.check("osmo-ggsn-sweep", stored(tmp_path / "gtpspec-out"), beyond="osmo-ggsn")


@FIRST
def test_osmo_ggsn_in_version_0(tmp_path):
    assert pinned_run(tmp_path, "osmo-ggsn-v0", "osmo-ggsn", "--gtp-versions", "0") == 0


def test_osmo_sgsn(tmp_path):
    assert pinned_run(tmp_path, "osmo-sgsn", "osmo-sgsn", "--shuffle", 1) == 1


def test_osmo_gtphub(tmp_path):
    assert pinned_run(tmp_path, "osmo-gtphub", "osmo-gtphub") == 1


def start_osmo_ggsn(folder):
    """Shell lines that leave the node answering on 127.0.0.2, with 172.16.222.0 behind it."""
    need("osmo-ggsn")
    config = (ROOT / "sut_adapters/configs/osmo-ggsn.cfg").read_text()
    (folder / "ggsn.cfg").write_text(config.replace("$host", "127.0.0.2").replace("198.18.0.0/20", "172.16.222.0/24"))
    return """osmo-ggsn -c ggsn.cfg > ggsn.log 2>&1 &
    until ss -lun | grep -q 127.0.0.2:2152; do kill -0 $! || exit 9; done
    """


def test_osmo_ggsn_by_its_address_alone_with_its_baseline_and_with_workers(tmp_path):
    run, start = "gtpspec run --quick --host 127.0.0.2 --ping 172.16.222.0", start_osmo_ggsn(tmp_path)
    first = in_namespace(f"{start}{run} --out first", tmp_path)
    assert first.returncode == 1, first.stdout + first.stderr
    found = verdicts(tmp_path / "first")
    pn, optional, required, on_gtp_u, unassigned = (
        "29.060/8.2-7",
        "29.060/6-8",
        "29.060/6-10",
        "29.281/5.2.1-2",
        "29.060/11.1.9-1",
    )
    assert {found[name] for name in (pn, optional, required, on_gtp_u, "29.281/5.2.1-4", unassigned)} == {"fail"}
    assert {found[name] for name in ("29.060/7.2.1-1", "29.281/7.2.1-1", "29.060/11.1.1-1")} == {"pass"}
    assert [name for name, verdict in found.items() if verdict == "inconclusive"] == ["29.281/5.1-12"]  # E and PN again

    (tmp_path / "baseline.toml").write_text(gtpspec("baseline", "first", cwd=tmp_path).stdout)
    second = in_namespace(f"{start}{run} --out second --baseline baseline.toml --strict --workers 2", tmp_path)
    assert second.returncode == 0, second.stdout + second.stderr
    assert verdicts(tmp_path / "second") == found

    gtpspec("audit", "first/evidence.pcapng", "--out", "heard", cwd=tmp_path)
    live, heard = (
        [
            (f["requirement"], f["signatures"])
            for f in stored(tmp_path / name)["findings"]
            if not f["scenario"] and f["node"] in ("", "127.0.0.2")
        ]
        for name in ("first", "heard")
    )
    assert live and [finding for finding in heard if finding[0] in dict(live)] == live


@pytest.mark.parametrize("version", [0, 1])
def test_sgsnemu_uses_the_reference_ggsn(tmp_path, version):
    need("sgsnemu")
    script = f"""mkfifo ready; gtpspec serve --bind 127.0.0.2 --gtp-versions 0,1 > ready &
    read line < ready
    timeout 60 sgsnemu -l 127.0.0.5 -r 127.0.0.2 --gtpversion {version} --nsapi 5 \
        --pinghost 198.51.100.1 --pingcount 2 --pingrate 20"""
    output = in_namespace(script, tmp_path).stdout
    assert "received EUA with IP address: 198.18.0.1" in output
    assert "2 packets received, 0% packet loss" in output
    assert "Received delete PDP context response. Cause value: 128" in output


REFERENCE_SGSN = """
import queue, sys
from gtpspec.reference.server import Server
from gtpspec.reference.sgsn import Sgsn
node, heard = Sgsn("127.0.0.5", versions=(0, 1), t3=0.5, n3=20), queue.Queue()
server, receive = Server(node), node.receive
node.receive = lambda datagram: (receive(datagram), heard.put(datagram.data[1]))
server.start()
def step(action, *arguments):
    with server.lock:
        result = action(*arguments)
    print(heard.get(timeout=20), end=" ")
    return result
context = step(node.activate, "001010000000001", 5, "internet", "127.0.0.2", int(sys.argv[1]))
step(node.send_uplink, context, "172.16.222.0")
step(node.modify, context)
print(context.active, context.packets_received, end=" ")
step(node.deactivate, context)
print(node.contexts)
"""


@FIRST
@pytest.mark.parametrize("version", [0, 1])
def test_the_reference_sgsn_uses_osmo_ggsn(tmp_path, version):
    (tmp_path / "sgsn.py").write_text(REFERENCE_SGSN)
    done = in_namespace(f"{start_osmo_ggsn(tmp_path)}python sgsn.py {version}", tmp_path)
    assert done.stdout == "17 255 19 True 1 21 []\n", done.stderr


def test_the_whole_suite_runs_over_ipv6(tmp_path):
    script = """for n in 1 2 3; do ip address add 2001:db8:f::$n/128 dev lo nodad; done
    gtpspec run --quick --sut reference --host 2001:db8:f::2 --local 2001:db8:f::1 --second-local 2001:db8:f::3"""
    done = in_namespace(script, tmp_path)
    found = list(verdicts(tmp_path / "gtpspec-out").values())
    assert (done.returncode, {"fail", "warn", "inconclusive"} & set(found)) == (0, set()), done.stdout
    assert found.count("pass") > 220
