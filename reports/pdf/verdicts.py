"""The verdict on each requirement, clause by clause."""

from collections import defaultdict

from gtpspec.core.reasons import Code
from gtpspec.core.results.model import RequirementResult, Result
from gtpspec.core.results.roles import role_of, split
from gtpspec.reports import clause_map, scope, view
from gtpspec.reports.pdf import wording
from gtpspec.reports.pdf.clauses import standard_title, target, topic
from gtpspec.reports.pdf.document import SOFT, Document
from gtpspec.text import counted

_IN_BRIEF = (Code.DESELECTED, Code.NEEDS_LIVE_RUN)  # hundreds may have these reasons, so they are only named


def write(document: Document, result: Result) -> None:
    causes = view.causes(result)
    for part in split(result):
        document.heading(f"Verdicts by clause: {scope.roles(part)}" if result.roles else "Verdicts by clause")
        found_in: defaultdict[str, list[str]] = defaultdict(list)
        for number, cause in enumerate(causes, 1):
            for name in cause.requirements if cause.findings[0].role in ("", role_of(part)) else ():
                found_in[name].append(f"F{number}")
        _verdicts_of_role(document, part, found_in)


def _verdicts_of_role(document: Document, result: Result, found_in: defaultdict[str, list[str]]) -> None:
    document.paragraph(f"{view.tally(result.counts())}.")
    for standard in clause_map.standards(result):
        document.keep_room(30)
        document.ln(4)
        standard_title(document, result, standard, 10.5)
        for clause in standard.clauses:
            _clause(document, clause, role_of(result), found_in)
    _not_applicable(document, result)


def _clause(document: Document, clause: view.Clause, role: str, found_in: defaultdict[str, list[str]]) -> None:
    document.keep_room(19)
    document.ln(1)
    document.rule()
    document.mark(target(role, clause))
    document.pen(8, True)
    document.lines(f"{clause.number}  {topic(clause)}", 5)
    rows = [(r.id, r.verdict, _remarks(r, found_in[r.id])) for r in clause.requirements if r.code not in _IN_BRIEF]
    for code in _IN_BRIEF:
        if alike := [r for r in clause.requirements if r.code == code]:
            rows.append(("", "not-tested", f"{', '.join(r.id for r in alike)} ({wording.reason(alike[0])})"))
    document.rows(rows, [33, 23], 0.2)


def _remarks(requirement: RequirementResult, groups: list[str]) -> str:
    text = requirement.title
    if reason := wording.reason(requirement):
        text += f" ({reason})"
    if groups:
        text += f". See {', '.join(groups)}"
    if requirement.waiver:
        text += f". Waived: {requirement.waiver}"
    return text


def _not_applicable(document: Document, result: Result) -> None:
    by_reason: defaultdict[str, list[str]] = defaultdict(list)
    for requirement in result.requirements:
        if requirement.verdict == "not-applicable":
            by_reason[wording.reason(requirement)].append(requirement.id)
    for reason, names in by_reason.items():
        document.subheading(f"Not applicable: {reason} ({counted(len(names), 'requirement')})")
        document.paragraph(", ".join(names), 7, colour=SOFT)
