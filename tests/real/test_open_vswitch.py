import os
import re

import pytest

from tests.real import pins
from tests.support import gtpspec, in_namespace, need, need_namespaces, stored, tshark, unavailable, verdicts

CHECKSUM, DELIVERY, ECHO, UNKNOWN_TEID = "29.281/4.4.1-1", "29.281/4.2.1-1", "29.281/7.2.1-1", "29.281/7.3.1-1"
BY_ADDRESS = (
    "gtpspec run --quick --role user-plane --host 192.0.2.2 --ping 198.51.100.1 "
    "--tunnel node-teid=100,peer-teid=200,ue=198.18.0.1"
)
# Runs a command beside a switch that has crashed, been restarted and been given one tunnel.
BESIDE_A_SWITCH = """
import os, signal, subprocess, sys, tempfile
from pathlib import Path
from gtpspec.adapter import Tunnel
from gtpspec.config.settings import Settings
from gtpspec.sut_adapters.open_vswitch import OpenVswitch
tempfile.tempdir = os.getcwd()
adapter = OpenVswitch(Settings())
try:
    adapter.start()
    pid = int(next(Path().glob("gtpspec-*/ovs-vswitchd.pid")).read_text())
    os.kill(pid, signal.SIGKILL)
    os.waitid(os.P_PID, pid, os.WEXITED | os.WNOWAIT)
    print(adapter.trouble(), flush=True)
    adapter.restart()
    adapter.open_tunnel(Tunnel(1, 100, 200, "192.0.2.1", "198.18.0.1", ""))
    sys.exit(subprocess.run(sys.argv[1:]).returncode)
finally:
    adapter.stop()
"""


@pytest.fixture
def switch():
    need("ovs-vsctl")
    need_namespaces()
    if not os.access("/dev/net/tun", os.R_OK | os.W_OK):
        unavailable("needs /dev/net/tun")


def beside_a_switch(command, folder):
    (folder / "beside.py").write_text(BESIDE_A_SWITCH)
    return in_namespace(f"python beside.py {command}", folder)


def test_open_vswitch(switch, tmp_path):
    done = gtpspec("run", "--sut", "open-vswitch", "--shuffle", 1, cwd=tmp_path)
    assert done.returncode == 1, done.stdout + done.stderr
    pins.check("open-vswitch", stored(tmp_path / "gtpspec-out"))
    checksums = tshark(
        tmp_path / "gtpspec-out/evidence.pcapng",
        "udp.checksum.status",
        display_filter="ip.src == 192.0.2.2",
        options=["-o", "udp.check_checksum:TRUE", "-E", "occurrence=f"],
    )
    assert {status for [status] in checksums} == {"0"}  # tshark's "bad"


def test_by_its_address_alone_after_a_restart(switch, tmp_path):
    done = beside_a_switch(f"{BY_ADDRESS} {CHECKSUM} {DELIVERY} {ECHO} {UNKNOWN_TEID}", tmp_path)
    assert done.returncode == 1, done.stdout + done.stderr
    assert done.stdout.startswith("ovs-vswitchd was ended by signal 9\n")
    found = verdicts(tmp_path / "gtpspec-out")
    assert [found[name] for name in (DELIVERY, CHECKSUM, ECHO, UNKNOWN_TEID)] == ["pass", "fail", "fail", "fail"]
    assert [path.name for path in tmp_path.glob("gtpspec-*")] == ["gtpspec-out"]


def test_a_tester_without_raw_sockets_names_the_checksum_as_the_cause(switch, tmp_path):
    need("setpriv")
    done = beside_a_switch(f"setpriv --bounding-set -net_raw {BY_ADDRESS}", tmp_path)
    assert done.returncode == 3, done.stdout + done.stderr
    assert re.search(r"wrong\s+UDP\s+checksum", done.stdout + done.stderr)


@pytest.mark.parametrize(
    ("flag", "value", "cause"), [("--host", "192.0.2.9", "leave out --host"), ("--gtp-versions", "0,1", "no GTPv0")]
)
def test_settings_that_cannot_hold_are_refused(tmp_path, flag, value, cause):
    done = gtpspec("run", "--sut", "open-vswitch", flag, value, cwd=tmp_path)
    assert (done.returncode, cause in done.stderr) == (2, True), done.stderr
