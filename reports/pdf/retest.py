"""What has become of the findings of an earlier test."""

from dataclasses import replace

from gtpspec.core.results.model import Result
from gtpspec.core.results.retest import NOT_RETESTED, Retested
from gtpspec.core.results.roles import role_of, split
from gtpspec.reports import retest_view, scope
from gtpspec.reports.pdf import wording
from gtpspec.reports.pdf.document import SOFT, Document

_WIDTHS = (38, 21, 21)


def write(document: Document, result: Result) -> None:
    if not result.retest:
        return
    document.heading("Re-test")
    earlier = replace(result.retest, conclusion=wording.conclusion(result.retest.conclusion))
    document.rows(retest_view.earlier_result(earlier), [32])
    reasons = {(role_of(part), r.id): wording.reason(r) for part in split(result) for r in part.requirements}
    for heading, meaning, entries in retest_view.sections(result.retest):
        document.keep_room(40 if entries else 0)
        document.subheading(heading)
        document.paragraph(meaning if entries else "None.", colour=SOFT)
        if entries:
            document.column_heads(("Requirement", "Before", "Now", "Rule"), _WIDTHS)
        for entry in entries:
            reason = reasons.get((entry.role or role_of(result), entry.requirement), "")
            name = f"{scope.role_name(entry.role)}  {entry.requirement}".strip()
            document.rows([(name, entry.before, entry.after, _rule(entry, reason))], _WIDTHS, 1)


def _rule(entry: Retested, reason: str) -> str:
    """The reason for having no verdict is the one that the verdicts by clause give."""
    detail = reason if entry.state == NOT_RETESTED and reason else wording.without_advice(entry.detail)
    return f"{entry.title} ({detail})" if detail else entry.title
