import re
from collections import defaultdict
from itertools import product

import pytest

from gtpspec.protocols.shared import qos
from gtpspec.protocols.shared.sessions import DELETION, ERROR_INDICATION, KINDS, Event
from gtpspec.roles.registry import PROCEDURES
from gtpspec.runner.suite import load_suite
from gtpspec.steps import walks
from tests.faults import FAULTS, VARIANTS
from tests.faults.kit import Change
from tests.faults.matrix import WALKS, catalogue
from tests.simulated import run_change

EVENTS = [event.value for event in Event]


def states(role):
    """By requirement: the kinds and histories that it is tried in."""
    found = defaultdict(set)
    for scenario in catalogue().scenarios.values():
        text = "\n".join(step.text for step in scenario.steps)
        state = re.search(r"a context of kind (\w+)\nthe context has been through (.*)", text)
        if state and role in scenario.scope.roles:
            found[scenario.requirement].add(state.groups())
    return found


@pytest.mark.parametrize(("role", "kinds"), [("ggsn", KINDS), ("upf", KINDS[:3])])
def test_every_kind_meets_every_history_and_every_rule(role, kinds):
    by_rule = states(role)
    met = set().union(*by_rule.values())
    histories = ["nothing", "a new TEID, then a new TEID", *(event.value for event in PROCEDURES[role].changes)]
    histories += ["a sibling made", "a sibling deleted"] if role == "ggsn" else ["a neighbour deleted"]
    assert set(product(kinds, histories)) - met == set()
    lacking = [rule for rule, pairs in by_rule.items() if {kind for kind, _ in pairs} != set(kinds)]
    assert lacking == (["29.061/11.2.1.3.2-1"] if role == "ggsn" else [])  # it is about IPv6


def test_a_walk_is_the_same_for_one_seed_and_differs_for_another():
    first, again, other = (walks.drawn(seed, KINDS, EVENTS, [DELETION]) for seed in ("1", "1", "2"))
    assert first == again != other
    assert [move for move, _ in walks.legal(first)] == first


def test_moves_are_charged_to_requirements_of_their_role():
    for name, role in PROCEDURES.items():
        moves = (*KINDS, *EVENTS, DELETION, ERROR_INDICATION)
        rules = {rule for move in moves for rule in role.rules_for(None, move) if rule}
        assert all(name in catalogue().requirements[rule].scope.roles for rule in rules), name


def test_a_walks_failure_is_cut_down_charged_to_its_rule_and_runs_as_printed(tmp_path):
    fault = next(fault for fault in FAULTS if fault.settings.get("needs_a_walk"))
    result = run_change(fault, clauses=WALKS)
    own = (finding for finding in result.findings if finding.requirement == fault.requirement)
    finding = min(own, key=lambda finding: len(finding.shortest))
    assert next(r.verdict for r in result.requirements if r.id == fault.requirement) == "fail"
    assert finding.scenario.startswith("29.281/4.2.1-1/walk-") and finding.again.endswith(finding.scenario)
    assert sum("a context of kind" in step for step in finding.shortest) == 3 and len(finding.shortest) <= 9

    steps = "\n".join(finding.shortest)
    (tmp_path / "found.feature").write_text(f"Feature: Found\n@lab/1-1 @shall\nRule: R\nScenario: S\n{steps}\n")
    for change, verdict in ((fault, "fail"), (Change("", "plain", ()), "pass")):
        replayed = run_change(change, suite=load_suite([str(tmp_path)]), clauses=["lab"])
        assert next(r.verdict for r in replayed.requirements if r.id == "lab/1-1") == verdict


def test_an_address_left_to_dhcp_is_not_blamed_on_the_ping_host():
    result = run_change(
        next(v for v in VARIANTS if "DHCP" in v.name), clauses=["29.060/7.3.1-2/ping-through-a-new-context"]
    )
    (scenario,) = (s for s in result.scenarios if s.id.endswith("/ping-through-a-new-context"))
    assert scenario.verdict == "not-tested" and "DHCP" in scenario.reason


def test_a_corrected_clause_is_reported_and_selects():
    assert catalogue().requirements["29.281/5.1-15"].clause == "4.3.1"
    assert all("29.281/5.1-15" in catalogue().select([clause]) for clause in ("29.281/4.3.1", "29.281/5.1"))


def test_only_standards_that_are_not_wholly_at_hand_have_second_hand_rules():
    scopes = [(r.spec, one.scope) for r in catalogue().requirements.values() for one in (r, *r.scenarios)]
    second_hand = {spec for spec, scope in scopes if scope.basis in ("quoted", "agreed", "recalled", "code")}
    assert second_hand == {"09.60", "32.295"}


@pytest.mark.parametrize(
    ("codes", "rate"),
    [("3f0000", 63), ("400000", 64), ("7f0000", 568), ("800000", 576), ("fe0000", 8640), ("ff0000", 0),
     ("fe0100", 8700), ("fe4b00", 17_000), ("febb00", 130_000), ("fefa01", 260_000), ("fefa3e", 510_000),
     ("fefaf6", 10_000_000)],
)  # fmt: skip
def test_a_bit_rate_is_read_from_its_last_extension(codes, rate):
    plain, first, second = codes[:2], codes[2:4], codes[4:]
    data = bytes.fromhex(f"23921f 7396 40 {plain} 74fbffff 00 {first} 000000 {second} 000000")
    assert qos.Qos(data).values()["downlink bit rate"] == rate
