"""Programs go by reason codes. Sentences are for people, and may be reworded."""

import copy
import hashlib
import json
from xml.etree import ElementTree

import pytest

from gtpspec.core.reasons import MEANINGS, Code, Reason
from gtpspec.core.results import baseline, gate
from gtpspec.core.results.model import Finding, Result, ScenarioResult
from gtpspec.reports import baseline_file, groups, junit, released_formats, store
from gtpspec.reports.diff import compare
from tests.faults import kit
from tests.simulated import SimulatedNode
from tests.support import seeded

CLAUSES = ["29.060/6-8", "29.060/7.2", "29.060/7.3.1-1", "29.060/7.3.5", "29.060/7.3.6", "29.060/11.1.9-1"]
# The faults of each node, a code that they must bring about, and the exit status with the run's own baseline.
NODES = {
    "fails": ([*seeded("29.060/11.1.9-1", "refuses"), *seeded("29.060/7.2.2-3")], Code.FAILED, 0),
    "sends wrongly": (seeded("29.060/7.2.2-1"), Code.SENDER_RULE, 0),
    "deletes nothing": ([kit.drops(kit.control(20))], Code.PREREQUISITE_FAILED, 3),
    "crashes on a Delete": ([kit.crashes(kit.control(20))], Code.DELETION_CRASHES, 3),
    "crashes": ([kit.crashes(kit.control(16, has=226))], Code.CRASH, 0),
    "serves no APN": ([kit.refuses(kit.control(16), 219)], Code.PREAMBLE_REFUSED, 3),
}
SENTENCES = {
    "requirements": ["reason"],
    "scenarios": ["reason", "expected"],
    "findings": ["expected", "sent", "detail", "intermittent"],
    "incidents": ["what", "last_stimulus"],
}


def other_words(text):
    return text and hashlib.sha256(text.encode()).hexdigest()


def reworded(result):
    result = copy.deepcopy(result)
    for entries, names in SENTENCES.items():
        for entry in getattr(result, entries):
            vars(entry).update({name: other_words(getattr(entry, name)) for name in names})
    result.partial = other_words(result.partial)
    return result


def frames_and_result(*tampers):
    run = SimulatedNode(*tampers, can_restart=True)
    with pytest.MonkeyPatch.context() as patch:
        frames, by_cause = [], groups.by_cause
        patch.setattr(groups, "by_cause", lambda result, evidence: frames.extend(evidence) or by_cause(result, frames))
        return frames, run.run(*CLAUSES)


@pytest.fixture(scope="module")
def conformant():
    return frames_and_result()[1]


@pytest.fixture(scope="module", params=NODES)
def faulty(request):
    tampers, code, status = NODES[request.param]
    frames, result = frames_and_result(*tampers)
    assert code in {entry.code for entry in (*result.scenarios, *result.findings)}
    return frames, result, status


def own_waivers(result, folder):
    (folder / "baseline.toml").write_text(baseline_file.render(result))
    return baseline.read(folder / "baseline.toml", [requirement.id for requirement in result.requirements])


def decisions(result, waivers, strict=False):
    result = copy.deepcopy(result)
    gate.conclude(result, waivers, strict)
    cases = [[child.tag for child in case] for case in ElementTree.fromstring(junit.render(result)).iter("testcase")]
    return result.exit_status, [entry.waived for entry in (*result.scenarios, *result.findings)], cases


def changes(old, new):
    diff = compare(old, new)
    kinds = (diff.regressions, diff.fixes, diff.others, diff.unjudged)
    return diff.exit_status, [[change.requirement for change in kind] for kind in kinds]


def test_rewording_every_reason_changes_no_exit_status(faulty, conformant, tmp_path):
    _, result, status = faulty
    waivers = own_waivers(result, tmp_path)
    assert own_waivers(reworded(result), tmp_path) == waivers
    assert decisions(reworded(result), waivers)[0] == status
    for judged in (result, conformant):
        for gated in ([[]], [waivers], [waivers, True], [waivers[1:]]):
            assert decisions(reworded(judged), *gated) == decisions(judged, *gated)


def test_rewording_every_reason_changes_no_group(faulty):
    frames, result, _ = faulty
    assert sorted(place for group in result.groups for place in group.findings) == list(range(len(result.findings)))
    assert groups.by_cause(reworded(result), frames) == result.groups


@pytest.mark.parametrize("name", ["crashes on a Delete", "serves no APN"])
def test_a_run_decides_nothing_by_the_words_of_its_own_reasons(name, monkeypatch):
    def summary(result):
        return result.exit_status, result.groups, [(s.verdict, s.code, s.blocked_by) for s in result.scenarios]

    def in_other_words(self, code, text="", *details, **named):
        plain(self, code, other_words(text), *details, **named)

    before, plain = frames_and_result(*NODES[name][0])[1], Reason.__init__
    monkeypatch.setattr(Reason, "__init__", in_other_words)
    after = frames_and_result(*NODES[name][0])[1]
    assert [s.reason for s in after.scenarios] != [s.reason for s in before.scenarios]
    assert summary(after) == summary(before)


def test_rewording_every_reason_changes_no_diff(faulty, conformant):
    result = faulty[1]
    assert changes(reworded(conformant), reworded(result)) == changes(conformant, result)
    assert changes(reworded(result), reworded(conformant)) == changes(result, conformant)
    assert changes(conformant, result)[0] != 0


def test_codes_are_stored_and_not_read_from_the_sentences_again(faulty, tmp_path):
    result = reworded(faulty[1])
    assert all(Code(entry.code) for entry in (*result.requirements, *result.scenarios, *result.findings))
    (tmp_path / store.RESULT).write_text(store.dumps(result))
    assert store.load(tmp_path) == result


def test_the_schema_describes_every_field(faulty):
    schema, document = json.loads(store.SCHEMA.read_text())["properties"], json.loads(store.dumps(faulty[1]))
    assert document.keys() <= schema.keys()
    for entries in SENTENCES:
        assert {name for entry in document[entries] for name in entry} <= schema[entries]["items"]["properties"].keys()


def test_every_code_is_explained():
    assert MEANINGS.keys() == set(Code)


@pytest.mark.parametrize(
    ("sentence", "details"),
    [
        ("the plain case fails too: see x/1-1", (Code.PREREQUISITE_FAILED, "x/1-1", "", "")),
        ("the plain case brings the node down: see x/1-1", (Code.PREREQUISITE_FAILED, "x/1-1", "", "")),
        ("the scenario could not be set up: expected a, got b", (Code.PREAMBLE_FAILED, "", "a", "b")),
        ("the eNB's end could not be given: no answer", (Code.PREAMBLE_FAILED, "", "", "nothing")),
        ("deleting a context brings the node down", (Code.DELETION_CRASHES, "", "", "")),
        ("no context could be set up: no answer", (Code.PREAMBLE_TIMED_OUT, "", "", "")),
        ("words that no release has used", (Code.PREAMBLE_REFUSED, "", "", "")),
    ],
)
def test_a_released_sentence_gets_its_code(sentence, details):
    scenario = ScenarioResult("x/1-2/case", "x/1-2", "inconclusive", sentence)
    released_formats.add_codes(Result(scenarios=[scenario]))
    assert (scenario.code, scenario.blocked_by, scenario.expected, scenario.got) == details


def test_a_released_finding_gets_its_stimulus():
    sent = "Echo Request, seq 7, with IE 226, cut to 9 octets; then G-PDU, with a ping to test the tunnel"
    finding = Finding("x/1-1", "fail", "a reply", "nothing", [], "x/1-1/case", sent=sent)
    released_formats.add_codes(Result(findings=[finding]))
    assert (finding.message, finding.changes) == ("Echo Request", ["with IE 226", "cut to 9 octets"])
    assert finding.is_later_effect and finding.is_absence
