"""A scenario with many contexts lets its older exchanges go. Verdicts and evidence must not show it."""

import pytest

from gtpspec.config.settings import Settings, parse
from gtpspec.reports import folder, manifest
from gtpspec.reports.store import EVIDENCE
from gtpspec.runner.campaign import Campaign
from gtpspec.tester import pruning
from tests.faults.kit import patch
from tests.support import catalogue, served

UNDER_LOAD = "29.281/4.3.0-3/data-teids-under-load"


@pytest.fixture(autouse=True)
def pruned_early(monkeypatch):
    monkeypatch.setattr(pruning, "KEPT", 20)


def played(**profile):
    run = Campaign(Settings().changed(parse({"load": 100, "clauses": [UNDER_LOAD], **profile}, "test")), catalogue())
    return run, run.carry_out()


@pytest.mark.parametrize("role", ["ggsn", "pgw", "sgw"])
def test_few_exchanges_stay_and_every_packet_is_judged(role, monkeypatch):
    lengths, let_go = [], pruning.let_go
    monkeypatch.setattr(pruning, "let_go", lambda log: (lengths.append(len(log.exchanges)), let_go(log)))
    run, result = played(role=role)
    assert [s.verdict for s in result.scenarios if s.id == UNDER_LOAD] == ["pass"]
    assert max(lengths) < 100
    assert result.packets["judged"] == result.packets["received"] >= 300
    assert (result.findings, run.tester.lower.dropped, run.tester.contexts_left) == ([], 0, 0)


def test_a_finding_still_names_the_frames_of_the_creates():
    scenario = "29.060/7.7.26-2/charging-ids-under-load"
    with served(patch("new_charging_id", lambda node, _: 7)) as node:
        run, result = played(**node.profile, clauses=[scenario])
    (finding,) = [finding for finding in result.findings if finding.scenario == scenario]
    assert [run.tester.lower.frames[number - 1].data[1] for number in finding.frames] == [16, 17, 16, 17]


def test_long_evidence_is_written_in_pieces_to_the_same_file(tmp_path, monkeypatch):
    run, result = played()
    folder.publish(tmp_path / "whole", result, run.tester.lower.frames)
    monkeypatch.setattr(folder, "MOST_FRAMES_AT_ONCE", 10)
    folder.publish(tmp_path / "pieces", result, run.tester.lower.frames)
    assert (tmp_path / "whole" / EVIDENCE).read_bytes() == (tmp_path / "pieces" / EVIDENCE).read_bytes()
    assert manifest.problems(tmp_path / "pieces") == []
