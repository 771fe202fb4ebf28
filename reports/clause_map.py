"""The map of the clauses with which report.html and report.pdf open: a cell for each clause that applies."""

from collections import Counter, defaultdict
from typing import NamedTuple

from gtpspec.core.results.model import JUDGED, VERDICTS, RequirementResult, Result
from gtpspec.reports import view
from gtpspec.text import counted

Colour = tuple[int, int, int]


class Look(NamedTuple):
    """How a cell is drawn. Its sign tells it from the others where colours do not."""

    name: str
    sign: str
    legend: str
    fill: Colour
    ink: Colour
    edge: Colour


LOOKS = {
    look.name: look
    for look in (
        Look("fail", "\u00d7", "failed", (160, 28, 18), (255, 255, 255), (160, 28, 18)),
        Look("warn", "!", "warning", (240, 169, 46), (28, 35, 48), (240, 169, 46)),
        Look("inconclusive", "?", "inconclusive", (222, 212, 245), (47, 26, 92), (47, 26, 92)),
        Look("pass", "\u2713", "passed", (191, 229, 216), (11, 61, 46), (191, 229, 216)),
        Look("partial", "\u00bd", "passed, but part not tested", (238, 248, 244), (11, 61, 46), (127, 191, 169)),
        Look("not-tested", "\u2013", "not tested", (255, 255, 255), (90, 100, 117), (138, 147, 163)),
    )
}
WEAKEST = 5


class Standard(NamedTuple):
    """One standard's part of the map."""

    spec: str
    clauses: list[view.Clause]

    @property
    def is_untested(self) -> bool:
        return all(clause.verdict == "not-tested" for clause in self.clauses)


def standards(result: Result) -> list[Standard]:
    """Only the requirements that apply to the node."""
    found: defaultdict[str, defaultdict[str, list[RequirementResult]]] = defaultdict(lambda: defaultdict(list))
    for requirement in result.requirements:
        if requirement.verdict != "not-applicable":
            found[requirement.spec][requirement.clause].append(requirement)
    return [
        Standard(spec, [view.Clause(spec, number, rules[0].topic, rules) for number, rules in clauses.items()])
        for spec, clauses in found.items()
    ]


def look(clause: view.Clause) -> Look:
    """That of its worst verdict. One pass must not hide that the rest of a clause went untested."""
    return LOOKS["partial" if clause.verdict == "pass" and clause.counts["not-tested"] else clause.verdict]


def worst(clause: view.Clause) -> RequirementResult:
    return min(clause.requirements, key=lambda requirement: VERDICTS.index(requirement.verdict))


def tally(standard: Standard) -> str:
    counts = sum((clause.counts for clause in standard.clauses), Counter[str]())
    return f"{counted(counts.total(), 'requirement')}, none tested" if standard.is_untested else view.tally(counts)


def weakest(parts: list[Standard]) -> list[tuple[view.Clause, str]]:
    """The clauses with the most failed requirements, each with how many."""
    failed = [clause for standard in parts for clause in standard.clauses if clause.verdict == "fail"]
    failed.sort(key=lambda clause: (-clause.counts["fail"], _tested(clause)))
    return [(clause, f"{clause.counts['fail']} failed of {_tested(clause)} tested") for clause in failed[:WEAKEST]]


def _tested(clause: view.Clause) -> int:
    return sum(clause.counts[verdict] for verdict in JUDGED)
