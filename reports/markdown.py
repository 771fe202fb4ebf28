"""summary.md, for the page of a CI job."""

from gtpspec.core.results.model import VERDICTS, Result
from gtpspec.reports import view
from gtpspec.reports.view import markdown_text

ROW_LIMIT = 200


def _table(*rows: tuple[object, ...]) -> list[str]:
    lines = [f"| {' | '.join(map(markdown_text, row))} |" for row in rows[: ROW_LIMIT + 1]]
    more = [f"And {len(rows) - len(lines)} more in report.html.", ""] if len(rows) > len(lines) else []
    return [lines[0], "|" + " --- |" * len(rows[0]), *lines[1:], "", *more]


def render(result: Result) -> str:
    counts, findings = result.counts(), result.findings_by_requirement()
    lines = [f"## gtpspec: {markdown_text(result.node.get('name', ''))}", ""]
    lines += [line for alert in view.alerts(result) for line in (f"> **{markdown_text(alert).strip()}**", "")]
    lines += [
        f"**{markdown_text(result.conclusion)}**",
        "",
        *_table(VERDICTS, tuple(counts[verdict] for verdict in VERDICTS)),
    ]
    reported = sorted(
        (r for r in result.requirements if r.verdict in VERDICTS[:3]), key=lambda r: VERDICTS.index(r.verdict)
    )
    if open_rows := [
        (r.verdict, r.id, r.title, findings[r.id][0].got if findings[r.id] else r.reason)
        for r in reported
        if not r.waiver
    ]:
        lines += ["### Findings", "", *_table(("Verdict", "Requirement", "Rule", "Got"), *open_rows)]
    if waived := [(r.verdict, r.id, r.title, r.waiver) for r in reported if r.waiver]:
        lines += ["### Waived", "", *_table(("Verdict", "Requirement", "Rule", "Reason"), *waived)]
    return "\n".join([*lines, markdown_text(view.DISCLAIMER), ""])
