"""The tables of TS 29.060 and TS 29.281 agree with themselves, with the decoder and with the valid messages."""

import re

import pytest

from gtpspec.core.message import IE
from gtpspec.protocols.gtpu import tables as user
from gtpspec.protocols.gtpv1.message import V1Message
from gtpspec.protocols.gtpv1c import tables as control
from gtpspec.protocols.shared.tables import ValueClass
from tests.faults import kit
from tests.faults.kit import control as on_gtp_c
from tests.simulated import run_reference

TABLES = [*control.TABLES, *user.MESSAGES.values()]
CODINGS = [*control.CODINGS.values(), *user.CODINGS.values()]


def test_names_can_stand_in_a_step_and_tell_their_rows_apart():
    for named in [*(table.entries for table in TABLES), *((*coding.values, *coding.flags) for coding in CODINGS)]:
        names = [one.name for one in named]
        assert len(set(names)) == len(names), names
        assert all(re.fullmatch(r"[\w /()-]+", name) for name in names), names


def test_what_is_given_as_well_formed_has_a_legal_length_and_is_valid_to_the_decoder():
    given = [(entry.coding, entry.sample or entry.coding.sample) for table in TABLES for entry in table.entries]
    for coding in CODINGS:
        given += [(coding, value.octets) for value in coding.values if value.kind is ValueClass.DEFINED]
    for coding, octets in given:
        assert coding.least <= len(octets) <= (coding.most or 1000), (coding.name, octets.hex())
        assert V1Message.problem(IE(coding.type, octets)) is None, (coding.name, octets.hex())


def test_each_value_of_a_tv_has_its_one_length():
    for coding in (coding for coding in CODINGS if coding.type < 128):
        assert {coding.most, *(len(value.octets) for value in coding.values)} == {coding.least}, coding.name


def swept(*clauses, tampers=(), **settings):
    result = run_reference(*tampers, clauses=list(clauses), quick=False, **settings)
    return result, {scenario.id: scenario.verdict for scenario in result.scenarios if scenario.is_swept}


@pytest.mark.parametrize("role", ["ggsn", "sgsn"])
def test_the_valid_messages_hold_each_ie_that_the_sweep_leaves_out(role):
    _, verdicts = swept("29.060/*/*-absent", role=role)
    assert len(verdicts) > 40 and set(verdicts.values()) == {"pass"}


def test_a_relay_is_charged_only_with_a_fault_that_it_has_not_been_given():
    rows = ("29.060/11.1-4/*create*apn-*", "29.060/7.7.30-1", "29.060/7.7.33-1")
    result, verdicts = swept(*rows, tampers=[kit.sends(on_gtp_c(16), kit.setting(134, ""))], role="relay")
    assert verdicts and [finding.requirement for finding in result.findings] == ["29.060/7.7.33-1"]


@pytest.mark.parametrize(("role", "message"), [("ggsn", 16), ("sgsn", 17)])
def test_an_ie_that_a_node_cannot_take_is_charged_in_its_well_formed_form_alone(role, message):
    rows = [f"29.060/{rule}/create*-apn-ambr-*" for rule in ("7.1.1-1", "11.1.12-1")]
    result, verdicts = swept(*rows, tampers=[kit.drops(on_gtp_c(message, has=198))], role=role)
    assert [finding.requirement for finding in result.findings] == ["29.060/7.1.1-1"]
    assert sorted(verdicts.values()) == ["fail", "not-tested"]


def test_a_defined_value_may_be_refused_as_one_that_the_node_does_not_serve():
    _, verdicts = swept("29.060/11.1.7-2/*create*end-user-address*")
    assert len(verdicts) > 5 and set(verdicts.values()) == {"pass"}
