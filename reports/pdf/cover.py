"""The first page: what must be known first, the conclusion, who tested what, and room to sign."""

from collections.abc import Mapping

from gtpspec.config.settings import REPORT_DETAILS
from gtpspec.core.results.model import Result
from gtpspec.reports import unverified, view
from gtpspec.reports.pdf.document import COLOURS, INK, RED, SOFT, Document
from gtpspec.reports.store import EVIDENCE
from gtpspec.text import counted

TITLE = "Protocol conformance test report"
_SELF_TEST = "SELF-TEST: this is a self-test of gtpspec's own reference node, and says nothing about any other."
_LABEL_WIDTH = 32


def running_title(result: Result, details: Mapping[str, str]) -> str:
    """For the foot of every page, since pages get passed on without their cover."""
    marks = {
        "NOT VERIFIED": bool(unverified.alerts(result)),
        "SELF-TEST": result.self_test,
        "PARTIAL RUN": not result.complete or bool(result.selection),
    }
    name = f"gtpspec test report {details.get('number', '')[:200]}".strip()
    return ", ".join(filter(None, [*(mark for mark, holds in marks.items() if holds), result.started, name]))


def _shortened(text: str, limit: int) -> str:
    return text if len(text) <= limit else f"{text[:limit]}..."


def write(document: Document, result: Result, details: Mapping[str, str], hashes: Mapping[str, str]) -> None:
    document.add_page()
    alerts = view.partial_alerts(result)
    if result.self_test:
        alerts = [_SELF_TEST, *(alert for alert in alerts if not alert.startswith("SELF-TEST"))]
    for alert in alerts:
        document.paragraph(_shortened(alert, 400), 10.5, True, RED)
    document.ln(3 if alerts else 12)
    document.paragraph(TITLE, 21, True)
    document.paragraph(f"GPRS Tunnelling Protocol: {result.node.get('name', '')}", 12, colour=SOFT)
    _conclusion(document, result)
    for key, label in REPORT_DETAILS.items():
        if key != "logo":
            _field(document, label, details.get(key, ""))
    _field(document, "Audited" if result.mode == "audit" else "Tested", result.started)
    document.ln(3)
    document.rows([("Evidence", EVIDENCE), ("Its SHA-256", hashes[EVIDENCE])], [_LABEL_WIDTH])
    _signatures(document)


def _conclusion(document: Document, result: Result) -> None:
    counts = result.counts()
    is_clean = result.exit_status == 0 and counts["pass"] and not view.alerts(result)
    document.ln(3)
    document.rule()
    document.ln(4)
    document.paragraph("Conclusion", 9.5, colour=SOFT)
    document.paragraph(result.conclusion, 14, True, RED if counts["fail"] else COLOURS["pass"] if is_clean else INK)
    document.paragraph(f"Requirements: {view.tally(counts)}.", 9.5)
    if result.incidents:
        count = counted(len(result.incidents), "incident")
        document.paragraph(f"{count} in which the node stopped or restarted: see section 1.", 9.5, True, RED)
    if result.gate:
        document.paragraph(f"{counted(len(result.gate), 'problem')} with the baseline: see section 1.", 9.5, True, RED)
    if result.unread:
        document.paragraph(f"{counted(sum(result.unread.values()), 'frame')} not read: see section 3.", 9.5, True)
    document.paragraph(view.DISCLAIMER, colour=SOFT)
    document.ln(2)
    document.rule()
    document.ln(3)


def _field(document: Document, label: str, value: str) -> None:
    """An empty one is a line to fill in by hand."""
    document.ln(3)
    document.pen(colour=SOFT)
    document.cell(_LABEL_WIDTH, 5, label)
    document.pen(10.5)
    document.lines(value, 5)
    if not value:
        document.rule(document.l_margin + _LABEL_WIDTH)


def _signatures(document: Document) -> None:
    document.keep_room(42)
    document.set_y(max(document.y, document.page_break_trigger - 48))
    left = document.l_margin + _LABEL_WIDTH
    for role in ("Tested by", "Approved by"):
        document.ln(15)
        document.pen(colour=SOFT)
        document.text(document.l_margin, document.y, role)
        document.pen(7, colour=SOFT)
        for caption, start, end in (("Name", 0, 50), ("Date", 55, 82), ("Signature", 87, 142)):
            document.rule(left + start, left + end)
            document.text(left + start, document.y + 3.5, caption)
        document.ln(5)
