"""No command loses a result, or replaces a signed one in silence. See also test_stopped_writes.py."""

import fcntl
import os
import shutil
import socket
import subprocess
import sys

import pytest

from tests.captures import pcap
from tests.support import GTPSPEC, block, gtpspec, need, served, stored
from tests.test_audit import FAULTY

pytestmark = pytest.mark.xdist_group("kept results")
RULE = "29.060/7.2.2-1"
AUDIT = ["audit", "faulty.pcap", RULE, "--out", "out"]


def with_captures_and_keys(home):
    need("ssh-keygen")
    (home / "faulty.pcap").write_bytes(pcap(FAULTY))
    (home / "empty.pcap").write_bytes(pcap([]))
    for key in ("key", "other-key"):
        subprocess.run(["ssh-keygen", "-q", "-t", "ed25519", "-N", "", "-f", home / key], check=True)
    return home


@pytest.fixture(scope="module")
def signed(tmp_path_factory):
    home = with_captures_and_keys(tmp_path_factory.mktemp("kept"))
    gtpspec(*AUDIT, cwd=home)
    assert gtpspec("sign", "out", "--key", "key", cwd=home).returncode == 0
    return home


@pytest.fixture
def home(signed, tmp_path):
    return shutil.copytree(signed, tmp_path / "home")


def files(folder):
    paths = [*folder.glob("*"), *folder.glob("allure-results/*")]
    return {path.relative_to(folder): path.read_bytes() for path in paths if path.is_file()}


@pytest.mark.parametrize("command", [AUDIT, pytest.param(["report", "out", "--pdf"], marks=pytest.mark.slow)])
def test_a_signed_result_is_kept_whole_when_it_is_replaced(home, signed, command):
    assert "out/superseded-1" in gtpspec(*command, cwd=home).stderr
    assert files(home / "out/superseded-1") == files(signed / "out") != files(home / "out")
    assert "out/superseded-1 holds another result" in gtpspec("sign", "out", "--key", "key", cwd=home).stderr


@pytest.mark.slow
def test_pytest_says_where_the_signed_result_went(home, signed):
    argv = [sys.executable, "-m", "pytest", "--pyargs", "gtpspec.features", "--clause", RULE, "--out=out"]
    done = subprocess.run(argv, cwd=home, capture_output=True, text=True)
    assert "out/superseded-1" in done.stderr and files(home / "out/superseded-1") == files(signed / "out")


@pytest.mark.parametrize("is_signed", [True, pytest.param(False, marks=pytest.mark.slow)])
@pytest.mark.parametrize("obstacle", [pytest.param("no node", marks=pytest.mark.slow), "port in use", "no GTP"])
def test_what_tested_nothing_leaves_the_earlier_result(home, obstacle, is_signed):
    if not is_signed:
        (home / "out/manifest.sha256.sig").unlink()
    before, prefix = files(home / "out"), block()
    command = ["run", "--host", f"{prefix}.2", "--local", f"{prefix}.1", RULE]
    with socket.socket(type=socket.SOCK_DGRAM) as taken:
        if obstacle == "port in use":
            taken.bind((f"{prefix}.1", 2123))
        done = gtpspec(*(["audit", "empty.pcap"] if obstacle == "no GTP" else command), "--out", "out", cwd=home)
    assert (done.returncode, files(home / "out")) == (3, before)
    assert "out/nothing-tested/report.html" in done.stdout and not stored(home / "out/nothing-tested")["complete"]


def test_the_next_result_removes_the_report_of_what_tested_nothing(home):
    gtpspec("audit", "empty.pcap", "--out", "out", cwd=home)
    assert (home / "out/nothing-tested").is_dir()
    gtpspec(*AUDIT, cwd=home)
    assert not (home / "out/nothing-tested").exists()


def test_of_two_commands_the_later_keeps_the_others_result_and_says_so(home):
    os.mkfifo(home / "pipe")
    argv = [*GTPSPEC, "audit", "pipe", RULE, "--out", "both"]
    with subprocess.Popen(argv, cwd=home, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True) as later:
        with open(home / "pipe", "wb") as pipe:  # it opens once that audit is under way
            gtpspec("audit", "faulty.pcap", RULE, "--out", "both", cwd=home)
            first = files(home / "both")
            pipe.write(pcap(FAULTY))
        assert "another command has written" in later.communicate(timeout=300)[1]
    assert (stored(home / "both")["node"]["name"], files(home / "both/superseded-1")) == ("pipe", first)


@pytest.mark.slow
def test_runs_that_write_at_once_leave_folders_that_verify(home):
    with served() as one, served() as other:
        runs = [
            subprocess.Popen([*GTPSPEC, "run", *node.flags, RULE, "--out", "out"], cwd=home, stdout=subprocess.DEVNULL)
            for node in (one, other)
        ]
        assert [run.wait(timeout=300) for run in runs] == [0, 0]
    assert [gtpspec("verify", name, cwd=home).returncode for name in ("out", "out/superseded-1")] == [0, 0]


@pytest.mark.parametrize("command", [["verify", "out"], ["diff", "out", "out"]], ids=["verify", "diff"])
def test_a_reader_waits_for_a_writer(home, command):
    writer = os.open(home / "out", os.O_RDONLY)
    fcntl.flock(writer, fcntl.LOCK_EX)
    with subprocess.Popen([*GTPSPEC, *command], cwd=home, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE) as reader:
        said = reader.stderr.readline()
        os.close(writer)
    assert (b"waiting for another command" in said, reader.returncode) == (True, 0)


@pytest.mark.parametrize(
    "command",
    [
        "audit faulty.pcap --out new 29.060/7.2.2-1",
        "baseline out",
        "--help",
        *(
            pytest.param(command, marks=pytest.mark.slow)
            for command in (
                f"run {RULE} --out new",
                f"run {RULE} --out new --workers 2",
                "check",
                "diff out out",
                "init -",
                "list",
                "report out",
                "sign out --key key",
                "verify out",
            )
        ),
    ],
)
def test_standard_output_on_a_full_disk_is_status_2_and_costs_no_result(home, command):
    with open("/dev/full", "w") as full:
        done = subprocess.run([*GTPSPEC, *command.split()], cwd=home, stdout=full, stderr=subprocess.PIPE, text=True)
    assert (done.returncode, "Traceback" in done.stderr) == (2, False), done.stderr
    assert done.stderr.endswith("cannot write to standard output: No space left on device\n")
    assert "--out" not in command or stored(home / "new")["complete"]


def test_standard_error_on_a_full_disk_changes_nothing(home):
    with open("/dev/full", "w") as full:
        done = subprocess.run([*GTPSPEC, *AUDIT], cwd=home, stdout=subprocess.DEVNULL, stderr=full)
    assert (done.returncode, (home / "out/superseded-1").is_dir()) == (1, True)
