"""`nothing has changed` can fail even where the stimulus names no context."""

import pytest

from tests.faults import kit
from tests.faults.kit import control
from tests.simulated import run_reference
from tests.support import having
from tests.verdicts.nodes import REPLY_WAIT, TROUBLE

OF_VERSION_5 = control(where=lambda got: got.data[:1] and got.data[0] >> 5 == 5)
SCENARIOS = [
    pytest.param("ggsn", "29.060/11.1.1-2/echo-request-of-version-5-is-not-processed", OF_VERSION_5, id="GGSN"),
    pytest.param(
        "sgsn",
        "29.060/11.1.1-2/identification-request-of-version-5-is-not-processed",
        OF_VERSION_5,
        id="SGSN, another version",
    ),
    pytest.param(
        "sgsn",
        "29.060/11.1.9-2/sgsn-context-request-with-tv-type-10-before-its-mandatory-ies",
        control(50, where=lambda got: got.message.defects),
        id="SGSN, unknown TV",
    ),
]


@pytest.mark.parametrize(("role", "scenario", "stimulus"), SCENARIOS)
def test_a_node_that_drops_its_contexts_on_a_faulty_message_gets_a_finding(role, scenario, stimulus):
    requirement = scenario.rpartition("/")[0]
    profile = {"role": role, "clauses": [scenario], "reply-wait": REPLY_WAIT}
    sound = run_reference(**profile)
    assert (requirement in having(sound, "pass"), having(sound, *TROUBLE)) == (True, set())

    result = run_reference(kit.also(stimulus, lambda node, _: node.forget()), **profile)
    assert having(result, *TROUBLE) == having(result, "fail") == {requirement}
