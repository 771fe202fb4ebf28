"""Reactions to rows of the sweep that the standards allow, each beside a like one that they do not."""

import pytest

from gtpspec.protocols.gtp import causes as v1_causes
from gtpspec.protocols.gtp import elements as v1_ie
from gtpspec.protocols.gtp import types as v1_types
from gtpspec.protocols.gtpv2c import causes, types
from gtpspec.protocols.gtpv2c import elements as ie
from tests.faults import kit
from tests.faults.gtpv2.kit import put, rejects, v2
from tests.simulated import run_reference

MS_VALIDATED, ULI_TIMESTAMP = 13, 214


def verdicts(role, rows, tamper):
    result = run_reference(tamper, role=role, clauses=[rows], quick=False)
    return {scenario.verdict for scenario in result.scenarios if scenario.is_swept} - {"not-applicable"}


def lacks(kind):
    return lambda got: not got.message.find(kind)


@pytest.mark.parametrize("cause", [v1_causes.NOT_SUPPORTED, v1_causes.NON_EXISTENT])
@pytest.mark.parametrize(("where", "verdict"), [(None, "not-tested"), (lacks(v1_ie.APN), "fail")])
def test_a_gsn_may_say_first_that_it_lacks_the_procedure_or_the_context(cause, where, verdict):
    refuses = kit.refuses(kit.control(v1_types.PDU_NOTIFICATION_REJECT, where=where), cause)
    assert verdicts("ggsn", "29.060/11.1.5-1/pdu-notification-reject-request-apn-absent", refuses) == {verdict}


@pytest.mark.parametrize("rule", ["7.7.6-3", "7.7.8-2"])
def test_a_pgw_that_serves_no_command_neither_passes_nor_fails_their_rows(rule):
    refuses = rejects(v2(types.MODIFY_COMMAND), causes.NOT_SUPPORTED)
    assert verdicts("pgw", f"29.274/{rule}/*modify-bearer-command-ebi-*", refuses) == {"not-tested"}


@pytest.mark.parametrize(("cause", "verdict"), [(causes.SERVICE_DENIED, "pass"), (causes.CONTEXT_NOT_FOUND, "fail")])
def test_a_command_may_be_declined_but_its_bearer_has_to_be_found(cause, verdict):
    refuses = rejects(v2(types.RESOURCE_COMMAND, where=kit.ie_is(ie.EBI, lambda value: value > b"\x0f")), cause)
    assert verdicts("pgw", "29.274/7.7.8-2/*bearer-resource-command-lbi-*", refuses) == {verdict}


@pytest.mark.parametrize(("refused", "verdict"), [((b"\0", None), "not-tested"), ((b"\0",), "fail")])
def test_a_node_that_counts_on_an_optional_ie_may_miss_a_faulty_one(refused, verdict):
    misses = kit.control(v1_types.CREATE, where=lambda got: got.message.value(v1_ie.RAT_TYPE) in refused)
    row = "29.060/11.1.8-1/create-pdp-context-request-rat-type-0-reserved"
    assert verdicts("ggsn", row, kit.refuses(misses, v1_causes.MANDATORY_MISSING)) == {verdict}


@pytest.mark.parametrize(
    ("rows", "kind", "is_faulty"),
    [
        ("sgsn-context-request-with-ms-validated-yes", MS_VALIDATED, lambda value: value == b"\xff"),
        ("pdu-notification-request-with-*-with-no-address", v1_ie.END_USER_ADDRESS, lambda value: len(value) == 2),
    ],
)
def test_a_defined_value_may_make_its_message_faulty(rows, kind, is_faulty):
    requests = kit.control(v1_types.SGSN_CONTEXT, v1_types.PDU_NOTIFICATION, where=kit.ie_is(kind, is_faulty))
    assert verdicts("sgsn", f"29.060/11.1*/*{rows}", kit.refuses(requests, v1_causes.MANDATORY_INCORRECT)) == {"pass"}


def test_refusing_further_octets_of_an_optional_ie_only_warns():
    is_long = kit.control(v1_types.DELETE, where=kit.ie_is(ULI_TIMESTAMP, lambda value: len(value) > 4))
    row = "29.060/11.1.6-1/delete-pdp-context-request-uli-timestamp-overlong"
    assert verdicts("ggsn", row, kit.refuses(is_long, v1_causes.OPTIONAL_INCORRECT)) == {"warn"}


@pytest.mark.parametrize(
    ("row", "message", "kind", "is_faulty", "verdict"),
    [
        ("create-session-request-mei-overlong", types.CREATE_SESSION, ie.MEI, lambda v: len(v) > 8, "pass"),
        ("create-session-request-recovery-overlong", types.CREATE_SESSION, ie.RECOVERY, lambda v: len(v) > 1, "pass"),
        ("create-session-request-apn-ambr-overlong", types.CREATE_SESSION, ie.AMBR, lambda v: len(v) > 8, "fail"),
        ("modify-bearer-request-ue-time-zone-empty", types.MODIFY_BEARER, ie.TIME_ZONE, lambda v: not v, "pass"),
        ("delete-session-request-ue-time-zone-empty", types.DELETE_SESSION, ie.TIME_ZONE, lambda v: not v, "fail"),
        ("delete-session-request-uli-empty", types.DELETE_SESSION, ie.ULI, lambda v: not v, "pass"),
    ],
)
def test_a_pgw_may_refuse_only_what_it_need_not_discard(row, message, kind, is_faulty, verdict):
    refuses = rejects(v2(message, where=kit.ie_is(kind, is_faulty)), causes.MANDATORY_INCORRECT, (kind, 0))
    assert verdicts("pgw", f"29.274/7.7*/*-{row}", refuses) == {verdict}


def test_a_pgw_may_ignore_the_rat_type_of_a_change_notification():
    ignores = kit.misreads(v2(types.CHANGE_NOTIFICATION, has=ie.RAT_TYPE), put(ie.RAT_TYPE, "06"))
    assert verdicts("pgw", "29.274/7.7*/*-change-notification-request-rat-type-*", ignores) == {"pass"}
