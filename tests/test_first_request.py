"""The first request for a session holds what real gateways demand, and falls back for those that want less."""

import pytest

from gtpspec.protocols.gtpv2c import elements as ie
from gtpspec.protocols.gtpv2c import types
from gtpspec.protocols.shared.identifiers import apn_name
from tests.faults import kit
from tests.faults.gtpv2.kit import rejects, v2
from tests.simulated import SimulatedNode
from tests.support import having

ACCEPTED, FULL_FORM = "29.274/7.2.1-1", "29.274/8.6-2"
PDN_TYPES = ("29.274/7.2.1-8", "29.274/7.2.2-8")  # on S11, and on S5


def has_full_apn(packet):
    return apn_name(packet.message.value(ie.APN)).lower().endswith(".gprs")


def create(where):
    return v2(types.CREATE_SESSION, where=where)


@pytest.mark.parametrize("role", ["pgw", "sgw"])
def test_a_gateway_that_demands_an_mei_gets_one(role):
    node = SimulatedNode(kit.drops(create(lambda got: not got.message.find(ie.MEI))), role=role)
    assert having(node.run(ACCEPTED, "29.274/7.2.9.1-1"), "fail", "warn", "inconclusive") == set()


@pytest.mark.parametrize("role", ["pgw", "sgw"])
def test_the_apn_has_its_operator_identifier_whatever_the_pdn_type(role):
    got = []
    SimulatedNode(kit.also(create(None), lambda _, packet: got.append(packet)), role=role).run(ACCEPTED, *PDN_TYPES)
    assert {packet.message.value(ie.PDN_TYPE) for packet in got} > {b"\1"}
    assert all(map(has_full_apn, got))


@pytest.mark.parametrize("refusal", [rejects(create(has_full_apn), 78), kit.drops(create(has_full_apn))])
def test_a_pgw_that_takes_only_the_short_apn_has_that_one_finding(refusal):
    result = SimulatedNode(refusal, role="pgw").run(ACCEPTED, FULL_FORM, *PDN_TYPES)
    assert having(result, "fail", "warn", "inconclusive") == {FULL_FORM}
    assert {ACCEPTED, PDN_TYPES[1]} <= having(result, "pass")
    assert any("without the operator identifier" in note for note in result.notes)


def test_a_pgw_that_bars_the_made_up_handset_is_not_accused():
    is_made_up = kit.ie_is(ie.MEI, lambda value: value.startswith(bytes.fromhex("000110")))
    result = SimulatedNode(rejects(create(is_made_up), 96), role="pgw").run("29.274/7.2.9.1-1")
    assert "29.274/7.2.9.1-1" in having(result, "pass")


def test_an_sgw_that_refuses_the_full_apn_does_not_pass():
    assert ACCEPTED in having(SimulatedNode(rejects(create(has_full_apn), 69), role="sgw").run(ACCEPTED), "fail")
