"""Findings by likely cause, and the packet that caused each."""

import pytest

from gtpspec.core.reasons import Code
from gtpspec.core.results.model import Finding, RequirementResult, Result
from gtpspec.reports import groups
from tests.faults import kit
from tests.faults.gtpv2.kit import has, v2
from tests.faults.kit import Change
from tests.simulated import Simulation, run_change, run_reference
from tests.support import seeded

CLAUSES = ["29.060/6", "29.060/7.2", "29.060/7.3.5", "29.060/7.3.6", "29.060/8.2", "29.060/11.1.9", "29.281/5.2.1"]
DROPS_E_AND_PN = kit.drops(lambda got: getattr(got.message, "e", 0) or getattr(got.message, "pn", 0))


def run_with(*tampers, clauses=CLAUSES):
    return run_change(Change("", "", tampers), clauses=clauses)


def test_one_cause_is_one_group_and_leaves_each_requirement_its_verdict():
    result = run_with(DROPS_E_AND_PN)
    (group,) = result.groups
    assert group.title == "Drops messages with E or PN set"
    assert {"29.060/6-8", "29.060/8.2-7", "29.281/5.2.1-2"} <= set(group.requirements)
    assert set(group.requirements) == {r.id for r in result.requirements if r.verdict in ("fail", "warn")}
    assert sorted(group.findings) == list(range(len(result.findings)))


def test_a_node_that_minds_only_some_headers_is_not_said_to_drop_all():
    drops_chains = kit.drops(lambda got: len(getattr(got.message, "extensions", ())) > 1)
    titles = [group.title for group in run_with(drops_chains, clauses=["29.281/5.2.1-2"]).groups]
    assert len(titles) == 1 and titles[0].startswith("Does not deliver a G-PDU with extension header")


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("29.060/11.1.9-1", "29.060/7.3.6-2"),
        ("29.060/6-2", "29.060/7.2.2-3"),
        ("29.060/8.2-7", "29.060/7.3.5-3"),
    ],
)
def test_two_unrelated_faults_give_two_groups(one, other):
    result = run_with(*seeded(one), *seeded(other), clauses=[one, other, "29.060/7.7.0", "29.060/11.1.4"])
    assert sorted((one in group.requirements, other in group.requirements) for group in result.groups) == [
        (False, True),
        (True, False),
    ]


def test_a_crash_comes_first_and_apart_from_the_other_failures_of_its_rule():
    def has_unknown_ie(got):
        return any(element.type in range(225, 238) for element in got.message.ies)

    result = run_with(
        kit.refuses(kit.control(16, where=has_unknown_ie), 193),
        kit.crashes(kit.control(20, where=has_unknown_ie)),
        DROPS_E_AND_PN,
        clauses=["29.060/6-8", "29.060/11.1.9-1"],
    )
    assert [group.is_crash for group in result.groups] == [True, False, False]
    assert result.groups[0].title.startswith("Goes down on a Delete PDP Context Request")


def test_a_finding_shows_the_packet_that_caused_it_and_not_only_the_later_ping():
    result = run_with(*seeded("29.060/7.2.2-3"), clauses=["29.060/7.2.2-3"])
    finding = result.findings[0]
    assert finding.sent.startswith("Echo Response") and "; then G-PDU" in finding.sent
    assert len(finding.frames) >= 3


def test_a_crash_before_a_race_has_begun_goes_with_the_crash_on_the_plain_message():
    def crash(rule, *changes):
        return Finding(
            rule, "fail", "", "", [], f"{rule}/a", code=Code.CRASH, message="Create Bearer Request", changes=[*changes]
        )

    findings = [crash("race", "in a race: the Command is accepted"), crash("plain"), crash("odd", "without EBI")]
    rules = [RequirementResult(finding.requirement, "", "", "shall", "fail") for finding in findings]
    findings[0].like, findings[2].message = "race: Command", "Delete Bearer Request"
    others = [Finding("odd", "fail", str(n), str(n), [], f"odd/{n}", like=str(n)) for n in range(groups.FEW_CAUSES)]
    found = groups.by_cause(Result(requirements=rules, findings=findings + others), [])
    assert [group.requirements for group in found if group.is_crash] == [["plain", "race"], ["odd"]]


def test_crashes_on_different_members_of_a_group_stay_apart():
    changes = ["Bearer TFT in Bearer Context: empty", "Bearer QoS in Bearer Context: empty"]
    dies = [kit.crashes(v2(97, where=has(kind, inside=True))) for kind in (80, 84)]
    rows = [f"29.274/7.7.8-4/*-update-bearer-request-bearer-{name}-in-bearer-context-empty" for name in ("tft", "qos")]
    network = Simulation()
    result = run_reference(*dies, network=network, role="mme", quick=False, clauses=rows)
    assert [finding.changes for finding in result.findings] == [[change] for change in changes]
    result.findings += [
        Finding("29.274/7.7.8-4", "fail", str(n), str(n), [], f"a/{n}", like=str(n)) for n in range(groups.FEW_CAUSES)
    ]
    assert sum(group.is_crash for group in groups.by_cause(result, network.frames)) == 2


def test_a_pdp_type_that_is_ignored_is_one_group():
    reads_ipv4 = kit.misreads(kit.control(16), kit.setting(128, lambda got: b"\xf1\x21"))
    (group,) = run_with(reads_ipv4, clauses=["29.060/7.3.2", "29.060/11.1.7-1"]).groups
    assert {"29.060/7.3.2-4", "29.060/7.3.2-10", "29.060/7.3.2-11", "29.060/11.1.7-1"} <= set(group.requirements)


def test_the_container_that_every_g_pdu_has_on_n3_is_no_common_cause():
    drops_long_frames = kit.drops(lambda got: any(len(header.content) > 2 for header in got.message.extensions))
    change = Change("", "", (kit.skips("indicate_error"), drops_long_frames), {"role": "gnb"})
    result = run_change(change, clauses=["29.281/7.3.1-1", "38.415/5.5.2-5"])
    assert sorted(group.requirements for group in result.groups) == [["29.281/7.3.1-1"], ["38.415/5.5.2-5"]]


def test_a_crash_is_shown_under_the_rule_that_its_stimulus_tests():
    dies = kit.crashes(kit.user(255, where=kit.extension(lambda kind: kind == 0xFF)))
    (group,) = run_with(dies, clauses=["29.281/5.1-7", "29.281/5.2.1-3/g-pdu-with-0xff-is-dropped"]).groups
    assert group.requirements == ["29.281/5.2.1-3", "29.281/5.1-7"]
    assert group.title == "Goes down on a G-PDU with extension header 0xFF"
