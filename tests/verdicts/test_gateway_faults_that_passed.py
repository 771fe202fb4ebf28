"""Faults of a gateway that a weaker check would let pass."""

import pytest

from tests.faults import FAULTS, kit
from tests.faults.gtpv2.kit import put, rejects, v2
from tests.faults.gtpv2.mistakes import without_addresses
from tests.simulated import run_change, run_reference
from tests.support import having, seeded
from tests.verdicts.nodes import TROUBLE


@pytest.mark.parametrize(
    "name",
    [
        "takes a Delete Bearer Command from any SGW",
        "gives a Delete Bearer Command no Sender F-TEID",
        "gives a Command another TEID than the session has",
        "takes a Failure Indication for the PGW's silence",
        "gives up on the PGW with a Cause alone",
        "gives up on the PGW without naming the bearer",
        "gives all bearers one Charging ID",
        "gives a dedicated bearer the default one's TEID",
        "passes every default bearer on as EBI 5",
        "accepts a session without MSISDN, and gives it no addresses",
        "refuses a time zone that is no number",
        "retransmits from another port",
        "tells the PGW of LTE-M without the flag",
        "compares the whole APN",
    ],
)
def test_the_fault_fails_its_rule(name):
    (fault,) = (fault for fault in FAULTS if fault.name == name and fault.settings.get("role") in ("pgw", "sgw"))
    assert fault.requirement in having(run_change(fault, clauses=[fault.requirement]), "fail")


def test_the_wrong_one_of_two_ebis_shows_in_the_response_alone():
    tampers = *seeded("29.274/7.7.10-1", "last EBI"), kit.drops(v2(34))
    assert "29.274/7.7.10-1" in having(run_reference(*tampers, role="pgw", clauses=["29.274/7.7.10-1"]), "fail")


def test_acceptances_that_never_have_addresses_fail_once_and_pass_nothing():
    clauses = ["29.274/7.2.1-1", "29.274/6.1.1-3"]
    result = run_reference(kit.sends(v2(33, accepted=True), without_addresses), role="pgw", clauses=clauses)
    assert "29.274/7.2.1-1" in having(result, "fail")
    assert "29.274/6.1.1-3" in having(result, "inconclusive")


def test_an_acceptance_that_refuses_the_only_bearer_is_none():
    result = run_reference(kit.sends(v2(35), put(2, "4000", inside=True)), role="pgw", clauses=["29.274/7.2.7-1"])
    assert "29.274/7.2.7-1" in having(result, "fail")


def test_a_pgw_that_takes_only_the_full_apn_has_no_fault():
    is_short = kit.ie_is(71, lambda value: not value.lower().endswith(b"gprs"))
    clauses = ["29.274/7.2.1", "29.274/8.6"]
    result = run_reference(rejects(v2(32, where=is_short), 69, (71, 0)), role="pgw", clauses=clauses)
    assert {"29.274/7.2.1-1", "29.274/8.6-2"} <= having(result, "pass") and not having(result, *TROUBLE)


def test_a_node_that_never_retransmits_shows_nothing_by_stopping():
    assert "29.274/7.6-7" in having(run_reference(kit.sets(n3=1), role="pgw", clauses=["29.274/7.6-7"]), "inconclusive")


def test_an_sgw_that_passes_no_delete_on_shows_nothing_by_keeping_one():
    keeps_deletes = kit.misreads(v2(36, has=77), put(77, "000000"))
    result = run_reference(keeps_deletes, role="sgw", clauses=["29.274/7.2.9.1-6"])
    assert "29.274/7.2.9.1-6" in having(result, "inconclusive")


def test_the_reference_sgw_names_the_command_when_the_pgw_is_silent():
    rules = {"29.274/7.2.6-1", "29.274/7.2.17.2-1"}
    result = run_reference(role="sgw", clauses=sorted(rules))
    assert rules <= having(result, "pass") and not having(result, *TROUBLE)
    assert [s.verdict for s in result.scenarios if "pgw-does-not-answer" in s.id] == ["pass", "pass"]


@pytest.mark.parametrize(("has_it", "verdict"), [(True, "pass"), (False, "not-applicable")])
def test_an_sgw_that_keeps_lte_m_from_the_pgw_unless_told_has_no_fault(has_it, verdict):
    result = run_reference(role="sgw", clauses=["29.274/7.2.7-6"], capabilities={"lte-m": has_it})
    assert "29.274/7.2.7-6" in having(result, verdict)
