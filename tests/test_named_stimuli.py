"""A finding names all that it takes to see the fault, and nothing that came after it."""

from gtpspec.core.message import walk
from gtpspec.protocols.gtp import types as v1
from gtpspec.protocols.gtpv2c import types
from gtpspec.protocols.gtpv2c.elements import BEARER_CONTEXT, EBI
from gtpspec.protocols.ports import USER
from tests.faults import generated, kit
from tests.faults.gtpv2.kit import rejects, strip, v2
from tests.faults.gtpv2.s2b import with_a_new_prefix
from tests.simulated import Path, Simulation, run_reference


def messages_named(finding):
    return [part.split(",")[0] for part in finding.sent.split("; then ")]


def test_a_crash_on_a_repeated_error_indication_says_that_it_was_repeated():
    seen = set()

    def is_repeat(got):
        is_known = got.message.seq in seen
        seen.add(got.message.seq)
        return is_known

    fault = kit.crashes(kit.on(v1.ERROR_INDICATION, plane=USER, where=is_repeat))
    result = run_reference(fault, network=Simulation(Path(delay=0.05)), clauses=["29.281/9.1-9/a-plain-error*"])
    (finding,) = result.findings
    assert finding.is_crash and ", sent twice" in finding.sent


def run_pgw_harmed_by(stimulus, fault, row, **more):
    """`fault` is given a test for the Modify Bearer Requests that come after the stimulus."""
    harmed = []
    later = v2(types.MODIFY_BEARER, where=lambda _: harmed)
    ends = kit.also(v2(types.DELETE_SESSION), lambda *_: harmed.clear())
    starts = kit.also(stimulus, lambda *_: harmed.append(True))
    return run_reference(starts, ends, fault(later), role="pgw", clauses=[f"29.274/{row}"], **more)


def creates_with_ebi(test):
    return v2(
        types.CREATE_SESSION, where=lambda got: any(test(ie.value[0]) for ie in walk(got.message.ies) if ie.type == EBI)
    )


def test_a_refused_modification_is_put_down_to_the_request_that_has_ended_the_session():
    second_connection = creates_with_ebi(lambda ebi: ebi != 5)
    (finding,) = run_pgw_harmed_by(second_connection, lambda later: rejects(later, 64), "7.2.1-7/*ebi-5").findings
    assert messages_named(finding) == ["Create Session Request", "Modify Bearer Request"]


def test_a_ping_on_the_old_tunnel_is_shown_with_the_modification_that_should_have_moved_it():
    def keeps_the_tunnel(later):
        return kit.misreads(later, strip(BEARER_CONTEXT))

    spare_bits = creates_with_ebi(lambda ebi: ebi > 15)
    row = "7.7.8-2/spare-create-session-request-ebi-*"
    (finding,) = run_pgw_harmed_by(spare_bits, keeps_the_tunnel, row, quick=False).findings
    assert messages_named(finding) == ["Create Session Request", "Modify Bearer Request", "G-PDU"]


def test_an_address_that_changes_at_a_handover_is_shown_with_the_request_that_it_answers():
    fault = kit.patch("take_addresses", with_a_new_prefix)
    result = run_reference(fault, role="pgw", interface="s2b", clauses=["29.274/7.2.1-12/*ipv6-from-wlan-to-lte"])
    assert messages_named(result.findings[0]) == ["Create Session Request"]


def test_a_upf_that_is_back_at_once_is_charged_with_the_stimulus_and_not_with_the_heartbeat():
    stimulus = next(
        one for one in generated.stimuli_of("upf") if one.name.endswith("Request has Private Extension short")
    )
    assert not generated.why_missed(generated.of_stimulus("upf", stimulus))
