"""What changed between two results."""

from typing import NamedTuple

from gtpspec.core.results.former_names import unmatched
from gtpspec.core.results.model import FINDINGS, VERDICTS, Finding, Result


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


def _only_in(findings: list[Finding], others: list[Finding]) -> list[str]:
    """The failures among one requirement's findings that the others do not have for the same node."""
    failures: set[str] = set()
    for finding in findings:
        known = [signature for other in others if other.node == finding.node for signature in other.signatures]
        for signature in unmatched(finding.requirement, finding.signatures, known):
            failures.add(f"{finding.node} {signature}".strip())
    return sorted(failures)


def compare(old: Result, new: Result) -> Diff:
    """A finding that goes away is a fix only if the requirement now passes: untested is not fixed."""
    diff = Diff([], [], [])
    before, after = ({r.id: r for r in result.requirements} for result in (old, new))
    old_findings, new_findings = old.findings_by_requirement(), new.findings_by_requirement()
    for name, requirement in (after | before).items():
        was, now = (side[name].verdict if name in side else "not-tested" for side in (before, after))
        added = _only_in(new_findings.get(name, []), old_findings.get(name, []))
        removed = _only_in(old_findings.get(name, []), new_findings.get(name, []))
        change = Change(name, requirement.title, was, now)
        if now in FINDINGS and (VERDICTS.index(now) < VERDICTS.index(was) or added):
            diff.regressions.append(change._replace(detail=added[0] if added else ""))
        elif was in FINDINGS and now in ("pass", *FINDINGS) and (was != now or removed):
            diff.fixes.append(change._replace(detail="in part" if now in FINDINGS else ""))
        elif was != now:
            diff.others.append(change)
    return diff
