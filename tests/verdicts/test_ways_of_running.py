"""The command, pytest and workers give the same verdicts."""

import subprocess
import sys

import pytest

from tests.faults.kit import control, header, sends
from tests.support import gtpspec, seeded, served, verdicts

pytestmark = pytest.mark.slow

PYTEST = [
    sys.executable,
    "-m",
    "pytest",
    "-pno:cacheprovider",
    "-pgtpspec.plugin.hooks",
    "--pyargs",
    "gtpspec.features",
    "--quick",
]


def outcomes_of_each_way(folder, tampers, clauses):
    """The exit status and the verdicts, by way of running. Each way meets a new node."""
    outcomes = {}
    for way in ("command", "workers", "pytest"):
        with served(*tampers) as node:
            flags = [*node.flags, f"--second-local={node.prefix}.3", "--reply-wait=0.5", f"--out={folder / way}"]
            if way == "pytest":
                selection = [f"--clause={clause}" for clause in clauses]
                done = subprocess.run([*PYTEST, *flags, *selection], cwd=folder, capture_output=True, timeout=600)
            else:
                done = gtpspec("run", *flags, "--workers", 2 if way == "workers" else 0, *clauses, cwd=folder)
        tested = {name: verdict for name, verdict in verdicts(folder / way).items() if not verdict.startswith("not-")}
        outcomes[way] = (done.returncode, tested)
    return outcomes


@pytest.mark.parametrize("response", [21, 19], ids=["Delete", "Update"])
def test_rejections_that_go_to_teid_0_fail_in_every_way(tmp_path, response):
    to_teid_0 = sends(control(response, cause=202), header(teid=0))
    outcomes = outcomes_of_each_way(tmp_path, [to_teid_0], ["29.060/8.2-4", "29.060/11.1.5-1"])
    expected = (1, {"29.060/8.2-4": "fail", "29.060/11.1.5-1": "pass"})
    assert outcomes == dict.fromkeys(outcomes, expected)


def test_a_sample_of_the_seeded_faults_is_found_in_every_way(tmp_path):
    faults = {
        # A wrong cause, a missing notice, a forbidden reply and a state that should have changed.
        "29.060/11.1.9-1": "refuses",
        "29.060/11.1.1-3": "",
        "29.060/11.1.4-2": "",
        "29.281/7.3.1-5": "ignores",
        # Sender rules that one packet breaks.
        "29.060/7.3.4-6": "",
        "29.281/7.2.2-1": "real",
        # Sender rules that need the packets before, and whose breach a capture with gaps could explain.
        "29.060/8.2-4": "own TEID",
        "29.060/10.1.2.3-1": "known peer",
        "29.281/4.4.3.4-1": "known peer",
    }
    tampers = [tamper for requirement, name in faults.items() for tamper in seeded(requirement, name)]
    outcomes = outcomes_of_each_way(tmp_path, tampers, [*faults, "29.060/7.3.3"])
    status, found = outcomes["command"]
    assert (status, {name for name, verdict in found.items() if verdict in ("fail", "warn")}) == (1, set(faults))
    assert outcomes == dict.fromkeys(outcomes, outcomes["command"])
