"""The role mme on nodes that are half broken, and with a mobile that fails or is missing."""

from gtpspec.cli import main
from gtpspec.errors import NodeError
from gtpspec.protocols.gtpv2c import elements as ie
from gtpspec.protocols.gtpv2c import types
from gtpspec.sut_adapters.reference import Reference
from tests.faults import kit
from tests.faults.gtpv2.kit import put, v2
from tests.faults.gtpv2.mme_shared import ASKS_FROM_A_DEAF_PORT, NO_ECHO, SILENT_ON_UNKNOWN
from tests.simulated import SimulatedNode, run_reference
from tests.support import having

ECHO, UNKNOWN_TEID, REPLY_PORT = "29.274/7.1.1-1", "29.274/5.5.2-2", "29.274/4.2.1.2-2"
UNKNOWN_TYPE, UNKNOWN_IE, UPDATE = "29.274/7.7.4-1", "29.274/7.7.9-1", "29.274/7.2.15-5"
REQUEST_REJECTED = 94


def test_without_a_mobile_all_that_needs_none_runs():
    result = SimulatedNode(role="mme").run(ECHO, UNKNOWN_TEID, UNKNOWN_TYPE, UPDATE)
    assert having(result, "pass") == {ECHO, UNKNOWN_TEID, UNKNOWN_TYPE} and UPDATE in having(result, "not-tested")


def test_without_a_mobile_or_echo_an_unknown_teid_is_the_probe():
    result = SimulatedNode(NO_ECHO, role="mme").run(ECHO, UNKNOWN_TEID, UNKNOWN_TYPE)
    assert having(result, "fail") == {ECHO} and having(result, "pass") == {UNKNOWN_TEID, UNKNOWN_TYPE}


def test_responses_to_port_2123_break_only_the_rule_on_ports():
    tamper = kit.sends(v2(), kit.to(port=2123))
    result = SimulatedNode(tamper, role="mme").run("29.274/4.2", ECHO, UNKNOWN_TEID)
    assert having(result, "fail") == {"29.274/4.2.1.2-1"} and {ECHO, UNKNOWN_TEID} <= having(result, "pass")


def test_an_mme_that_answers_only_for_a_mobile_and_reads_one_port_is_tested():
    faults = NO_ECHO, SILENT_ON_UNKNOWN, ASKS_FROM_A_DEAF_PORT
    result = run_reference(*faults, role="mme", clauses=[ECHO, UNKNOWN_TEID, REPLY_PORT, UPDATE, "29.274/8.1-1"])
    assert having(result, "fail") == {ECHO, UNKNOWN_TEID, REPLY_PORT}
    assert having(result, "pass") == {UPDATE, "29.274/8.1-1"}


def test_an_mme_that_reads_one_port_gets_one_finding():
    result = run_reference(ASKS_FROM_A_DEAF_PORT, role="mme", clauses=[REPLY_PORT, UPDATE])
    assert (having(result, "fail"), having(result, "pass")) == ({REPLY_PORT}, {UPDATE})


def test_a_mobile_that_stops_answering_draws_no_finding():
    def only_at_first(node, original, *arguments):
        node.has_met_unknown_ie = getattr(node, "has_met_unknown_ie", False) or node.handling.message.find(240)
        if not node.has_met_unknown_ie:
            original(*arguments)

    clauses = [f"{UNKNOWN_IE}/*create-session-response*"]
    result = run_reference(kit.patch("on_created", only_at_first), role="mme", clauses=clauses)
    assert not result.findings and having(result, "inconclusive") == {UNKNOWN_IE}


def test_a_trigger_that_fails_draws_no_finding(monkeypatch):
    def fail(*_):
        raise NodeError("the handset is off")

    monkeypatch.setattr(Reference, "trigger", fail)
    result = run_reference(role="mme", clauses=[UPDATE])
    reasons = [one.reason for one in result.scenarios if one.requirement == UPDATE]
    assert not result.findings and reasons and all("the handset is off" in reason for reason in reasons)


def test_an_mme_may_decline_one_bearer_of_an_update():
    def declines_the_last(node, summed_up, mobile, outcomes, *further):
        if node.handling.message.type == types.UPDATE_BEARER and len(outcomes) > 1:
            outcomes[-1] = ie.bearer_ie(ie.ebi_in(outcomes[-1].children), ie.cause_ie(REQUEST_REJECTED))
        return summed_up(mobile, outcomes, *further)

    result = run_reference(kit.patch("summed_up", declines_the_last), role="mme", clauses=["29.274/7.2.15-6"])
    assert not result.findings and "29.274/7.2.15-6" in having(result, "not-tested")


def test_a_mobile_that_fails_on_its_way_to_idle_draws_no_finding(monkeypatch):
    failures = []

    def is_never_released(node, needs_mobile, mobile, request):
        if mobile.is_idle:
            failures.append("the eNB has lost its link")
        return mobile.is_idle or needs_mobile(mobile, request)

    monkeypatch.setattr(Reference, "trigger_failure", lambda _: next(iter(failures), None))
    trigger = Reference.trigger
    monkeypatch.setattr(Reference, "trigger", lambda *arguments: failures.clear() or trigger(*arguments))
    result = run_reference(kit.patch("needs_mobile", is_never_released), role="mme", clauses=["23.401/5.4.2.1-2"])
    assert not result.findings and having(result, "inconclusive") == {"23.401/5.4.2.1-2"}


def test_a_protocol_error_shows_nothing_about_an_unknown_mobile():
    tamper = kit.sends(v2(129, 131), put(ie.CAUSE, "4600"))
    result = SimulatedNode(tamper, role="mme").run("29.274/7.3.6-1", "29.274/7.3.9-1")
    assert {"29.274/7.3.6-1", "29.274/7.3.9-1"} <= having(result, "not-tested")


def test_a_bearer_request_can_be_sent_without_a_run(capsys):
    assert main(["send", "Create Bearer Request", "--role", "mme"]) == 0
    assert "Create Bearer Response" in capsys.readouterr().out
