"""What changed between two results."""

from typing import NamedTuple

from gtpspec.core.results import causes
from gtpspec.core.results.model import FINDINGS, JUDGED, VERDICTS, Finding, Result, ScenarioResult
from gtpspec.core.results.signatures import unmatched
from gtpspec.core.results.verdicts import DESELECTED


class Change(NamedTuple):
    requirement: str
    title: str
    before: str
    after: str
    detail: str = ""


class Diff(NamedTuple):
    regressions: list[Change]
    fixes: list[Change]
    others: list[Change]
    unjudged: list[Change]  # judged before and not now, though nobody has deselected it
    no_verdict: str = ""  # why the new run cannot be green, whatever it is compared with

    @property
    def exit_status(self) -> int:
        if self.regressions:
            return 1
        return 3 if self.unjudged or self.no_verdict else 0


def _only_in(findings: list[Finding], others: list[Finding]) -> list[tuple[Finding, str]]:
    """The failures among one requirement's findings that the others do not have for the same node."""
    failures: list[tuple[Finding, str]] = []
    for finding in findings:
        known = [signature for other in others if other.node == finding.node for signature in other.signatures]
        failures += [(finding, signature) for signature in unmatched(finding.signatures, known)]
    return failures


class _Coverage:
    """What the old run judged and the new one did not."""

    def __init__(self, old: Result, new: Result) -> None:
        judged = {scenario.id for scenario in old.scenarios if scenario.verdict in JUDGED}
        self.dropped = {s.id: s for s in new.scenarios if s.id in judged and s.verdict not in JUDGED}
        self.lost: dict[str, ScenarioResult] = {
            scenario.requirement: scenario for scenario in self.dropped.values() if scenario.reason != DESELECTED[1]
        }
        # With a bad set-up or with no ping, a scenario can pass because the run is blind to what it failed on.
        self.doubt = ""
        if not new.complete:
            self.doubt = "the new run is not complete"
        elif any(scenario.id in self.dropped for scenario in causes.unexplained(new)):
            self.doubt = "the new run is blocked by its set-up"
        elif old.settings.get("ping") and not new.settings.get("ping"):
            self.doubt = "the new run has no --ping"
        self.gone_nodes = {node.address for node in old.nodes} - {node.address for node in new.nodes}

    def is_out_of_sight(self, finding: Finding) -> bool:
        """Whether the finding may be missing from the new run only because that run did not look."""
        if self.doubt or finding.node in self.gone_nodes:
            return True
        if finding.scenario:
            return finding.scenario in self.dropped
        # A sender rule's breach may come from any scenario, and `sent` ends with the first that drew it.
        return bool(self.lost) or finding.sent.rpartition(" in ")[2] in self.dropped


def _why_no_verdict(result: Result) -> str:
    if not result.complete:
        return result.partial or "it is not complete"
    if blocked := [scenario for scenario in causes.unexplained(result) if scenario.required]:
        return causes.summary(blocked)
    return "" if any(r.verdict in JUDGED for r in result.requirements) else "no requirement was tested"


def compare(old: Result, new: Result) -> Diff:
    """A finding that goes away is a fix only if what showed it was judged again: untested is not fixed."""
    diff, coverage = Diff([], [], [], [], _why_no_verdict(new)), _Coverage(old, new)
    before, after = ({r.id: r for r in result.requirements} for result in (old, new))
    old_findings, new_findings = old.findings_by_requirement(), new.findings_by_requirement()
    for name, requirement in (after | before).items():
        was, now = (side[name].verdict if name in side else "not-tested" for side in (before, after))
        earlier, later = old_findings.get(name, []), new_findings.get(name, [])
        added, removed = _only_in(later, earlier), _only_in(earlier, later)
        if coverage.doubt:  # a scenario that failed before may only have been looked at by other means
            added = [(f, signature) for f, signature in added if f.scenario not in {e.scenario for e in earlier} - {""}]
        hidden = [finding for finding, _ in removed if coverage.is_out_of_sight(finding)]
        change = Change(name, requirement.title, was, now)
        # How far a run gets before it is cut short is chance.
        if was == "inconclusive" and not old.complete and not new.complete:
            diff.others.extend([change] if was != now else [])
        elif now in FINDINGS and (VERDICTS.index(now) < VERDICTS.index(was) or added):
            details = sorted(f"{finding.node} {signature}".strip() for finding, signature in added)
            diff.regressions.append(change._replace(detail=details[0] if details else ""))
        elif name in coverage.lost:
            diff.unjudged.append(change._replace(detail=coverage.lost[name].reason))
        elif was in JUDGED and now not in JUDGED:
            reason = after[name].reason if name in after else DESELECTED[1]
            # A selection provokes less, and two captures never hold the same situations.
            is_chosen = reason == DESELECTED[1] or (now == "not-tested" and new.selection not in ([], old.selection))
            is_harmless = is_chosen or (new.mode == "audit" and was == "pass")
            (diff.others if is_harmless else diff.unjudged).append(change._replace(detail=reason))
        elif hidden:
            group = diff.unjudged if coverage.doubt or coverage.lost else diff.others
            group.append(change._replace(detail=coverage.doubt or "what showed the finding was not judged again"))
        elif was in FINDINGS and (was != now or removed):
            diff.fixes.append(change._replace(detail="in part" if now in FINDINGS else ""))
        elif was != now:
            diff.others.append(change)
    return diff
