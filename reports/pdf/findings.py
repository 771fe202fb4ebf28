"""The findings by likely cause: as a list at the front, and with their packets at the back."""

from dataclasses import replace

from gtpspec.core.results.model import Finding, RequirementResult, Result
from gtpspec.core.results.roles import role_of, split
from gtpspec.reports import scope, view
from gtpspec.reports.pdf import wording
from gtpspec.reports.pdf.document import COLOURS, INK, LINE, RED, SOFT, Document
from gtpspec.text import counted

_HEX_LINE = 3.2


def _title(cause: view.Cause) -> str:
    whose = scope.role_name(cause.findings[0].role) or cause.node
    return f"{whose}: {cause.title}" if whose else cause.title


def overview(document: Document, result: Result) -> None:
    document.heading("Findings by likely cause")
    causes = view.causes(result)
    document.paragraph(
        "Findings that are likely to have one cause are put together, crashes first. The grouping is a guide, and "
        "changes no verdict. The last section shows each group under the same number."
        if causes
        else "None.",
        colour=SOFT,
    )
    for number, cause in enumerate(causes, 1):
        document.keep_room(18)
        document.link(document.l_margin, document.y, document.epw, LINE, document.link_to(f"F{number}"))
        document.rows([(f"F{number}", cause.kind, _title(cause))], [11, 14], 0)
        document.set_x(document.l_margin + 25)
        document.paragraph(f"{cause.size}: {', '.join(cause.requirements)}", 7.5, colour=SOFT)
    if alerts := view.other_alerts(result):
        document.subheading("Incidents and alerts")
        for alert in alerts:
            document.paragraph(wording.without_advice(alert))


def in_detail(document: Document, result: Result, evidence: view.Evidence) -> None:
    if not (causes := view.causes(result)):
        return
    document.heading("Findings in detail")
    requirements = {
        (role_of(part) if result.roles else "", r.id): r for part in split(result) for r in part.requirements
    }
    brief = view.rows_in_brief(result, causes)
    for number, cause in enumerate(causes, 1):
        document.keep_room(45 if number > 1 else 0)
        document.ln(2)
        document.rule()
        document.ln(2)
        document.mark(f"F{number}")
        document.paragraph(f"F{number}  {cause.kind.upper()}  {_title(cause)}", 9.5, True, COLOURS.get(cause.kind, INK))
        for name in cause.requirements:
            _requirement(document, result, requirements[cause.findings[0].role, name])
            findings = [finding for finding in cause.findings if finding.requirement == name]
            for finding in (finding for finding in findings if finding.scenario not in brief):
                if finding is cause.findings[0] or finding.is_crash:
                    _in_full(document, finding, evidence)
                else:
                    document.rows([(_label(finding), _in_brief(finding))], [20])
            if more := sum(finding.scenario in brief for finding in findings):
                document.rows([("", f"and {counted(more, 'more row')} of the sweep, which report.html lists")], [20])


def _requirement(document: Document, result: Result, requirement: RequirementResult) -> None:
    document.keep_room(24)
    document.ln(1)
    document.paragraph(f"{requirement.id}  {requirement.title}  ({requirement.verdict})", bold=True)
    waived = f" Waived: {requirement.waiver}" if requirement.waiver else ""
    source = f"{view.standard_name(result, requirement.spec)}, clause {requirement.clause}"
    document.set_y(document.y - 1.5)
    document.linked(source, view.standard_url(result, requirement.spec), 7.5, False)
    document.ln()
    description = wording.without_advice(requirement.description)
    document.paragraph(f"Level {view.basis(requirement)}. {description}{waived}", 7.5, colour=SOFT)


def _label(finding: Finding) -> str:
    return "waived" if finding.waived else finding.verdict


def _in_brief(finding: Finding) -> str:
    frames = view.frame_list(finding)
    text = f"{finding.sent or finding.node}: expected {finding.expected}, got {finding.got}"
    return f"{text} ({frames})" if frames else text


def _in_full(document: Document, finding: Finding, evidence: view.Evidence) -> None:
    told = replace(finding, again="", detail=wording.without_advice(finding.detail))
    document.rows(view.account(told), [20])
    document.ln(1)
    for packet in view.packets(finding, evidence, 3):
        rows = packet.hex_rows(192)
        document.keep_room(10 + len(rows) * _HEX_LINE)
        document.paragraph(f"Frame {packet.frame.number}: {packet.title}, {packet.route}", 7.5, colour=SOFT)
        for offset, *parts in rows:
            document.keep_room(_HEX_LINE)
            for index, part in enumerate([f"{offset + 1:6}  ", *parts]):
                is_marked = index == 2
                document.set_font("courier", "B" if is_marked else "", 7.5)
                document.set_text_color(*(RED if is_marked else INK))
                if part:
                    document.cell(document.get_string_width(part), _HEX_LINE, part)
            document.ln(_HEX_LINE)
        document.ln(1.5)
