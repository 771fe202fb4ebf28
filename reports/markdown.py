"""summary.md, for the page of a CI job."""

from gtpspec.core.results.model import VERDICTS, Result
from gtpspec.reports import retest_view, view
from gtpspec.reports.view import markdown_text
from gtpspec.text import counted

ROW_LIMIT = 200


def _table(*rows: tuple[object, ...], limit: int = ROW_LIMIT) -> list[str]:
    lines = [f"| {' | '.join(map(markdown_text, row))} |" for row in rows[: limit + 1]]
    more = [f"And {len(rows) - len(lines)} more in report.html.", ""] if len(rows) > len(lines) else []
    return [lines[0], "|" + " --- |" * len(rows[0]), *lines[1:], "", *more]


def _alerts(alerts: list[str]) -> list[str]:
    return [line for alert in alerts for line in (f"> **{markdown_text(alert).strip()}**", "")]


def _causes(heading: str, causes: list[view.Cause]) -> list[str]:
    rows = [(c.kind, f"{c.node}: {c.title}" if c.node else c.title, c.size, ", ".join(c.requirements)) for c in causes]
    limit = max(ROW_LIMIT, sum(bool(cause.crashes) for cause in causes))  # a crash is never cut off
    table = _table(("Kind", "Likely cause", "Findings", "Requirements"), *rows, limit=limit)
    return [f"### {heading}", "", *table] if rows else []


def render(result: Result) -> str:
    counts, findings = result.counts(), result.findings_by_requirement()
    causes = view.causes(result)
    lines = _alerts(view.partial_alerts(result))
    lines += [f"## gtpspec: {markdown_text(result.node.get('name', ''))}", ""]
    lines += [
        f"**{markdown_text(result.conclusion)}**",
        "",
        *_table(VERDICTS, tuple(counts[verdict] for verdict in VERDICTS)),
    ]
    lines += [markdown_text(retest_view.summary(result.retest)), ""] if result.retest else []
    if uncharged := view.uncharged_incidents(result):
        lines += _alerts([f"{counted(len(uncharged), 'incident')} that no finding explains: see Incidents."])
    lines += _alerts([view.unread(result)] if result.unread else [])
    lines += _causes("Findings by likely cause", [cause for cause in causes if not cause.is_waived])
    if result.incidents:
        lines += ["### Incidents", "", *(f"- {markdown_text(incident)}" for incident in result.incidents), ""]
    lines += _alerts([f"Baseline: {problem}." for problem in result.gate])
    reported = sorted(
        (r for r in result.requirements if r.verdict in VERDICTS[:3]), key=lambda r: VERDICTS.index(r.verdict)
    )
    if open_rows := [
        (r.verdict, r.id, r.title, findings[r.id][0].got if findings[r.id] else r.reason)
        for r in reported
        if not r.waiver
    ]:
        lines += ["### Verdicts by requirement", "", *_table(("Verdict", "Requirement", "Rule", "Got"), *open_rows)]
    lines += _causes("Waived groups", [cause for cause in causes if cause.is_waived])
    if waived := [(r.verdict, r.id, r.title, r.waiver) for r in reported if r.waiver]:
        lines += ["### Waived", "", *_table(("Verdict", "Requirement", "Rule", "Reason"), *waived)]
    return "\n".join([*lines, markdown_text(view.DISCLAIMER), ""])
