"""No pass rests on silence without its plain case, or on an acceptance that nobody could use."""

import random

import pytest

from gtpspec.protocols.gtp import elements as ie
from tests.faults import controls, kit
from tests.faults.kit import control, drops, user
from tests.simulated import run_reference
from tests.support import having
from tests.verdicts.nodes import TROUBLE

DROPPED = "29.281/5.2.1-3"
ECHO_IS_DROPPED = f"{DROPPED}/echo-request-with-0xff-is-dropped"
SECONDARY_GOES = "29.060/7.3.1-6/the-old-session-s-secondary-context-goes-too"
NO_ERROR_INDICATIONS = kit.skips("indicate_error")


def verdict(clause, *tampers, **profile):
    """Of a requirement, or of one of its scenarios."""
    result = run_reference(*tampers, clauses=[clause], **profile)
    return next(one.verdict for one in (*result.requirements, *result.scenarios) if one.id == clause)


@pytest.mark.parametrize("octets", [controls.cut_short, controls.of_no_type])
def test_a_malformed_reply_is_a_reply(octets):
    is_odd = user(1, where=lambda got: got.message.extensions)
    answers = kit.intercepts(is_odd, lambda n, got, _: n.transmit(kit.Datagram(got.local, got.source, octets(got))))
    assert verdict(ECHO_IS_DROPPED, answers) == "fail"


def test_a_short_reply_counts_where_only_a_ping_can_probe_the_node():
    answers = controls.answers_every_echo_with(controls.cut_short)
    assert verdict(ECHO_IS_DROPPED, answers, NO_ERROR_INDICATIONS, role="upf") == "fail"


def test_a_header_that_comes_first_on_n3_must_stop_the_packet_too():
    assert verdict(DROPPED, controls.heeds_no_first_header, role="upf") == "fail"


def test_a_upf_that_needs_the_container_does_not_pass_for_dropping_a_packet_without():
    needs_it = drops(user(255, where=lambda got: not got.message.extension(0x85) and len(got.message.payload) > 20))
    assert verdict(f"{DROPPED}/g-pdu-on-n3-that-begins-with-0xff-is-dropped", needs_it, role="upf") == "not-tested"


@pytest.mark.parametrize(
    ("clause", "deafness"),
    [
        (ECHO_IS_DROPPED, drops(user(1))),
        ("29.060/11.1.1-2/update-pdp-context-request-of-version-5-is-not-processed", drops(control(18))),
        ("29.281/7.3.1-4", NO_ERROR_INDICATIONS),
    ],
    ids=["Echo", "Update", "Error Indication"],
)
def test_silence_is_no_pass_where_the_plain_message_is_ignored_too(clause, deafness):
    assert (verdict(clause), verdict(clause, deafness)) == ("pass", "inconclusive")


def test_silence_is_a_pass_where_the_plain_message_is_answered_wrongly():
    clause = "29.060/11.1.1-2/update-pdp-context-request-of-version-5-is-not-processed"
    assert verdict(clause, kit.refuses(control(18, where=lambda got: got.message.version == 1), 201)) == "pass"


@pytest.mark.parametrize(
    ("clause", "requests", "cause"),
    [
        ("29.060/7.3.3-4/update-for-an-unknown-teid", control(18), 192),
        ("29.060/7.3.3-5/update-with-another-subscriber-s-imsi", control(18), 201),
        (
            "29.060/7.3.1-7/secondary-request-with-the-nsapi-of-the-first-context",
            control(16, where=lambda got: got.message.is_secondary),
            201,
        ),
    ],
    ids=["unknown TEID", "another IMSI", "secondary"],
)
def test_a_refusal_is_no_pass_where_the_plain_request_gets_it_too(clause, requests, cause):
    assert (verdict(clause), verdict(clause, kit.refuses(requests, cause))) == ("pass", "inconclusive")


def test_a_node_that_never_retransmits_does_not_pass_for_stopping():
    assert verdict("29.060/7.6-5", kit.sets(n3=1)) == "inconclusive"


def test_a_upf_that_reports_nothing_does_not_pass_for_leaving_a_report_out():
    clause = "29.281/7.3.1-6/a-upf-does-not-report-a-tunnel-for-another-teid"
    assert verdict(clause, kit.skips("on_error_indication"), role="upf") == "not-tested"


def test_a_context_that_ignores_a_delete_as_the_last_one_is_not_gone():
    assert verdict(SECONDARY_GOES, controls.keeps_a_mute_secondary) == "fail"


def test_silence_does_not_show_that_a_context_is_gone():
    ignores_strange_deletes = kit.withholds(control(21, cause=192))
    assert verdict(SECONDARY_GOES, ignores_strange_deletes) == "pass"  # by its Error Indication
    assert verdict(SECONDARY_GOES, ignores_strange_deletes, NO_ERROR_INDICATIONS) == "inconclusive"


def test_one_inner_fragment_is_not_the_packet():
    first_only = controls.sends_only_first_fragments
    no_plain_ping = drops(user(255, where=lambda got: 20 < len(got.message.payload) < 100))
    assert verdict("29.281/4.2.4-3", first_only, no_plain_ping) == "inconclusive"
    assert verdict("29.281/4.2.4-3", first_only) == "warn"


@pytest.mark.parametrize("missing", [ie.TEID_CONTROL, ie.GSN_ADDRESS, ie.END_USER_ADDRESS])
def test_an_acceptance_that_cannot_be_used_is_none(missing):
    clause = "29.060/11.1.9-1/create-pdp-context-request-with-an-unassigned-tlv"
    assert verdict(clause, controls.accepts_without(missing, lambda out: out.asked.find(226))) == "fail"


def test_what_every_acceptance_lacks_is_one_finding():
    result = run_reference(
        controls.accepts_without(ie.GSN_ADDRESS, None), clauses=["29.060/7.3.1-1", "29.060/11.1.9-1"]
    )
    assert (having(result, *TROUBLE), having(result, "pass")) == ({"29.060/7.3.1-1"}, {"29.060/11.1.9-1"})


def test_a_scenario_on_ipv6_does_not_go_on_with_an_ipv4_context():
    ipv4_only = kit.misreads(controls.asks_for("f18d"), kit.setting(ie.END_USER_ADDRESS, "f121"))
    on_ipv6 = ["29.061/11.2.1.3-1", "29.061/11.2.1.3-4", "29.061/11.2.1.3.2-1"]
    result = run_reference(controls.gives_ipv4_for_ipv6, ipv4_only, clauses=["29.060/7.3.1-1", *on_ipv6])
    assert (having(result, "fail", "warn"), having(result, "pass")) == ({"29.060/7.3.1-1"}, set())


@pytest.mark.parametrize(
    "tamper",
    [controls.heap_pointers("new_control_teid"), controls.last_freed_first("new_control_teid", "connections")],
    ids=["pointers", "reuse"],
)
def test_teids_that_can_be_guessed(tamper):
    assert verdict("29.274/4.1-4", tamper, role="pgw") == "fail"


def test_random_teids_behind_a_fixed_prefix_cannot_be_guessed():
    by_card = kit.patch("new_teid", lambda *_: 0x7A000000 | random.getrandbits(20))
    assert verdict("29.274/4.1-4", by_card, role="pgw") == "pass"
