"""A bearer that has to end with its default bearer is no bystander."""

from tests.faults import kit
from tests.simulated import run_reference
from tests.support import having
from tests.verdicts.nodes import TROUBLE

ERROR_INDICATIONS, WALK = "29.281/7.3.1-6", "29.281/4.2.1-1"


def add_a_bearer(node, _, got):
    bearer = list(node.contexts.values())[-1]
    node.after_response.append(lambda: node.start_secondary(bearer))


ADDS_BEARERS = kit.after("create_session", add_a_bearer)


def test_a_bearer_of_the_pgws_own_ends_with_the_default_bearer():
    result = run_reference(ADDS_BEARERS, role="pgw", clauses=[ERROR_INDICATIONS, f"{WALK}/walk-2"])
    assert having(result, *TROUBLE) == set()
    assert having(result, "pass") >= {ERROR_INDICATIONS, WALK}


def test_such_a_pgw_still_fails_if_it_ends_other_connections():
    ends_all = kit.patch("tunnels_named_by", lambda node, original, got: original(got) and list(node.tunnels.values()))
    scenario = f"{ERROR_INDICATIONS}/pgw-the-others-outlive-an-error-indication-for-ipv6-after-a-new-teid"
    assert having(run_reference(ADDS_BEARERS, ends_all, role="pgw", clauses=[scenario]), "fail") == {ERROR_INDICATIONS}
