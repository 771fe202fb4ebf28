"""A group's title says what the node does wrong."""

import re

import pytest

from gtpspec.reports import titles
from gtpspec.reports.case_names import in_words
from tests.faults import kit
from tests.faults.kit import Change
from tests.faults.matrix import catalogue
from tests.simulated import run_change
from tests.support import seeded

# These only bring a scenario further, or find out whether it applies.
NO_CHECKS = ("a Modify", "a Delete", "a Suspend", "it is sent", "the node is one whose", "the node has had")
NO_CHECKS += ("the context has been", "the node's messages keep this rule")  # the last has its sender rule's title


def titles_of(*tampers, clauses, **settings):
    return [group.title for group in run_change(Change("", "", tampers, settings), clauses=clauses).groups]


def test_each_sender_rule_has_a_title():
    assert set(titles.rule_titles()) == {rule.id for rule in catalogue().requirements.values() if rule.is_sender_rule}


def test_each_check_of_a_scenario_has_a_title():
    outlines = [outline.template for rule in catalogue().requirements.values() for outline in rule.outlines]
    steps = [step for scenario in (*catalogue().scenarios.values(), *outlines) for step in scenario.steps]
    checks = {step.text for step in steps if step.kind == "then" and not step.text.startswith(NO_CHECKS)}
    assert sorted(check for check in checks if not titles.step_title(check)) == []


def test_no_title_repeats_the_hex_of_a_step():
    for scenario in catalogue().scenarios.values():
        case = in_words(re.sub(titles._HOPED_FOR, "", scenario.name))
        values = [value for step in scenario.steps for value in re.findall(r'"([0-9a-f ]+)"', step.text)]
        assert not [value for value in values if re.search(rf"\b{value}\b", case)], scenario.id


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("IPv4v6 with Indication 800000", "IPv4v6 with DAF set in Indication"),
        ("IPv4v6 with Common Flags 00", "IPv4v6 with no flag set in Common Flags"),
        ("Attach with EBI 0f", "Attach with EBI 15"),
        ("A bearer beside EBI 11", "A bearer beside EBI 11"),
    ],
)
def test_hex_in_a_scenarios_name_is_put_into_words(name, words):
    assert in_words(name) == words


@pytest.mark.parametrize(
    ("tamper", "title"),
    [
        (kit.drops, "Does not answer a Create PDP Context Request (APN in the other letter case)"),
        (kit.crashes, "Goes down on a Create PDP Context Request (APN in the other letter case)"),
        (
            lambda when: kit.refuses(when, 219),
            "Refuses a Create PDP Context Request (APN in the other letter case), "
            "giving cause 219 (Missing or unknown APN)",
        ),
    ],
)
def test_a_title_names_the_reaction_and_the_case(tamper, title):
    in_capitals = kit.control(16, where=lambda got: any(b"INTERNET" in ie.value for ie in got.message.ies))
    assert titles_of(tamper(in_capitals), clauses=["29.060/7.7.30-2"]) == [title]


def test_a_refusal_of_valid_traffic_comes_before_a_larger_group():
    short_imsi = kit.control(16, where=lambda got: any(ie.type == 2 and ie.value[7] == 0xFF for ie in got.message.ies))
    first, *others = titles_of(
        kit.refuses(short_imsi, 201), *seeded("29.060/11.1.5-1"), clauses=["29.060/7.3.1-1", "29.060/11.1"]
    )
    assert others and first.startswith(
        "Refuses a Create PDP Context Request for a subscriber with an IMSI of 14 digits"
    )


def test_a_finding_on_the_pco_says_what_that_holds():
    result = run_change(Change("", "", (), {"dns": ["192.0.2.99"]}), clauses=["24.008/10.5.6.3-2"])
    assert {(finding.got, finding.detail[:7]) for finding in result.findings} == {("another PCO", "it has ")}
