"""What changed between two results."""

from typing import NamedTuple

from gtpspec.results.model import FINDINGS, VERDICTS, Result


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


def _failures(result: Result) -> dict[str, set[str]]:
    grouped = result.findings_by_requirement()
    return {
        name: {f"{f.node} {s}".strip() for f in findings for s in f.signatures} for name, findings in grouped.items()
    }


def compare(old: Result, new: Result) -> Diff:
    """A finding that goes away is a fix only if the requirement now passes: untested is not fixed."""
    diff = Diff([], [], [])
    before, after = ({r.id: r for r in result.requirements} for result in (old, new))
    old_failures, new_failures = _failures(old), _failures(new)
    for name, requirement in (after | before).items():
        was, now = (side[name].verdict if name in side else "not-tested" for side in (before, after))
        added = sorted(new_failures.get(name, set()) - old_failures.get(name, set()))
        removed = old_failures.get(name, set()) - new_failures.get(name, set())
        change = Change(name, requirement.title, was, now)
        if now in FINDINGS and (VERDICTS.index(now) < VERDICTS.index(was) or added):
            diff.regressions.append(change._replace(detail=added[0] if added else ""))
        elif was in FINDINGS and now in ("pass", *FINDINGS) and (was != now or removed):
            diff.fixes.append(change._replace(detail="in part" if now in FINDINGS else ""))
        elif was != now:
            diff.others.append(change)
    return diff
