"""A run that tested nothing, or that met an error of ours, exits 3."""

import os

import pytest

from tests.captures import pcap, udp
from tests.support import gtpspec, stored, verdicts

ECHO = [
    udp(bytes.fromhex("3201 0004 00000000 0005 0000")),
    udp(bytes.fromhex("3202 0006 00000000 0005 0000 0e01"), False),
]
BREAKS_ON_GTP_PRIME = """
from gtpspec.steps import values

octets = values.octets


def broken(*arguments):
    if any(isinstance(argument, str) and argument.startswith("4e 01") for argument in arguments):
        raise ZeroDivisionError("seeded error")
    return octets(*arguments)


values.octets = broken
"""


@pytest.mark.parametrize(
    "selection",
    ["09.60", "29.060/7.5.2-1", "29.060/7.2.4-4"],
    ids=["another version", "another role", "a rule that cannot be seen"],
)
def test_a_run_that_tests_nothing_exits_3(tmp_path, selection):
    done = gtpspec("run", selection, cwd=tmp_path)
    assert set(verdicts(tmp_path / "gtpspec-out").values()) <= {"not-tested", "not-applicable"}
    assert (done.returncode, stored(tmp_path / "gtpspec-out")["exit_status"]) == (3, 3)


@pytest.mark.parametrize("selection", ["29.281", "29.060/7.3.2"], ids=["another plane", "another message"])
def test_an_audit_whose_selection_meets_no_packet_exits_3(tmp_path, selection):
    (tmp_path / "echo.pcap").write_bytes(pcap(ECHO))
    done = gtpspec("audit", "echo.pcap", selection, cwd=tmp_path)
    assert set(verdicts(tmp_path / "gtpspec-out").values()) <= {"not-tested", "not-applicable"}
    assert (done.returncode, stored(tmp_path / "gtpspec-out")["exit_status"]) == (3, 3)


@pytest.mark.parametrize("workers", [0, 2])
def test_an_error_of_ours_in_a_scenario_that_could_only_warn_exits_3(tmp_path, workers):
    (tmp_path / "sitecustomize.py").write_text(BREAKS_ON_GTP_PRIME)
    env = os.environ | {"PYTHONPATH": str(tmp_path)}
    done = gtpspec("run", "--workers", workers, "29.060/7.2.1-1", "29.060/11.1.1-4", cwd=tmp_path, env=env)
    result, found = stored(tmp_path / "gtpspec-out"), verdicts(tmp_path / "gtpspec-out")
    assert "seeded error" in done.stdout + done.stderr
    assert (found["29.060/7.2.1-1"], found["29.060/11.1.1-4"], result["findings"]) == ("pass", "inconclusive", [])
    assert (done.returncode, result["exit_status"]) == (3, 3)
