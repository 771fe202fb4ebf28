"""A run on a sound node neither waits for what cannot come nor asks twice. The time is simulated."""

from itertools import groupby, pairwise

import pytest

from gtpspec.core.rtt import SHORTEST_WAIT
from tests.simulated import Simulation, run_reference


def attempts(role, clause):
    """The frames of each."""
    network = Simulation()
    assert not run_reference(network=network, role=role, clauses=[clause], quick=False).findings
    return [(label, list(frames)) for label, frames in groupby(network.frames, lambda frame: frame.comment)]


def test_the_response_to_a_piggybacked_request_puts_no_earlier_silence_in_doubt():
    tried = [label for label, _ in attempts("sgw", "29.274/7.7.3") if label.startswith("29.274/7.7.3-1/")]
    assert tried and len(tried) == len(set(tried))


@pytest.mark.parametrize(
    ("role", "row"),
    [
        ("sgw", "29.274/7.7.1-5/any-form-modify-bearer-request-indication-flag-dtf"),
        ("sgw", "23.007/18-5/restart-update-bearer-request-is-accepted-after-the-mme-restarts"),
        ("sgsn", "29.060/11.1-4/odd-sgsn-context-request-with-control-address-repeated"),
    ],
)
def test_life_goes_on_without_a_pause(role, row):
    (frames,) = (frames for label, frames in attempts(role, row) if label == row)
    assert max(after.time - before.time for before, after in pairwise(frames)) < SHORTEST_WAIT
