"""Puts findings together by likely cause."""

from collections.abc import Iterable

from gtpspec.core.frame import Frame
from gtpspec.core.results.model import VERDICTS, Group, Result, strongest


def by_cause(result: Result, frames: Iterable[Frame]) -> list[Group]:
    places: dict[tuple[str, str], list[int]] = {}
    for place, finding in enumerate(result.findings):
        places.setdefault((finding.node, finding.requirement), []).append(place)
    groups = []
    for (node, requirement), found in places.items():
        findings = [result.findings[place] for place in found]
        is_crash = any(finding.expected == "the node to keep working" for finding in findings)
        verdict = strongest([finding.verdict for finding in findings])
        groups.append(Group(f"{findings[0].sent}: {findings[0].got}", [requirement], verdict, found, is_crash, node))
    return sorted(groups, key=lambda group: (not group.is_crash, VERDICTS.index(group.verdict)))
