"""The first page: what must be known first, the conclusion, who tested what, and room to sign."""

import re
from collections.abc import Mapping
from dataclasses import replace
from io import BytesIO

from PIL import Image

from gtpspec.config import logo
from gtpspec.config.settings import REPORT_DETAILS
from gtpspec.core.results.model import Result
from gtpspec.reports import retest_view, scope, unverified, view
from gtpspec.reports.pdf import wording
from gtpspec.reports.pdf.document import COLOURS, INK, RED, SOFT, Document
from gtpspec.reports.store import EVIDENCE
from gtpspec.text import counted

TITLE = "Protocol conformance test report"
_SELF_TEST = "SELF-TEST: this is a self-test of gtpspec's own reference node, and says nothing about any other."
_LABEL_WIDTH = 32
_LOGO_WIDTH, _LOGO_HEIGHT = 55, 15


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
    for alert in _alerts(result):
        document.paragraph(_shortened(alert, 400), 10.5, True, RED)
    if "logo" in details:
        _logo(document, details["logo"])
    document.ln(3)
    document.paragraph(TITLE, 21, True)
    document.paragraph(f"GPRS Tunnelling Protocol: {result.node.get('name', '')}", 12, colour=SOFT)
    _conclusion(document, result)
    document.rows(_scope(result), [_LABEL_WIDTH])
    document.rows([("Evidence", EVIDENCE), ("Its SHA-256", hashes[EVIDENCE])], [_LABEL_WIDTH])
    document.ln(2)
    document.rule()
    document.ln(1)
    for key, label in REPORT_DETAILS.items():
        if key not in view.NOT_A_FIELD:
            _field(document, label, details.get(key, ""))
    document.ln(2)
    document.rows(view.remarks(details), [_LABEL_WIDTH], 0)
    _signatures(document)


def _alerts(result: Result) -> list[str]:
    told = replace(result, self_test=False, partial=wording.without_advice(result.partial) or "it ended early")
    return [_SELF_TEST] * result.self_test + view.partial_alerts(told)


def _logo(document: Document, url: str) -> None:
    png = logo.decode(url)
    width, height = Image.open(BytesIO(png)).size
    scale = min(_LOGO_WIDTH / width, _LOGO_HEIGHT / height)
    document.image(png, document.l_margin, w=width * scale, h=height * scale)


def _scope(result: Result) -> list[tuple[str, str]]:
    names = [view.standard_name(result, spec) for spec in view.standards_run(result)]
    rows = [
        ("Roles" if result.roles else "Role", scope.roles(result)),
        ("Interfaces", scope.interfaces(result)),
        ("Release", scope.release(result)),
        *(("" if first else "Standards", "; ".join(names[first : first + 3])) for first in range(0, len(names), 3)),
        ("Extent", scope.kind(result)),
        ("Audited" if result.mode == "audit" else "Tested", result.started.replace("T", " ").replace("Z", " UTC")),
    ]
    return [(label, text) for label, text in rows if text]


def _conclusion(document: Document, result: Result) -> None:
    counts = result.counts()
    is_clean = result.exit_status == 0 and counts["pass"] and not view.alerts(result)
    document.ln(3)
    document.rule()
    document.ln(4)
    document.paragraph("Conclusion", 9.5, colour=SOFT)
    colour = RED if counts["fail"] else COLOURS["pass"] if is_clean else INK
    sentences = re.split(r"(?<=\.)(?<!Partial run\.) ", wording.conclusion(result.conclusion), maxsplit=1)
    for text, size in zip(sentences, (14, 10.5), strict=False):
        document.paragraph(text, size, True, colour)
    if result.retest:
        document.paragraph(retest_view.summary(result.retest), 10.5, True)
    document.paragraph(f"Requirements: {view.tally(counts)}.", 9.5)
    if result.incidents:
        count = counted(len(result.incidents), "incident")
        document.paragraph(f"{count} in which the node stopped or restarted: see Findings.", 9.5, True, RED)
    if result.gate:
        document.paragraph(f"{counted(len(result.gate), 'problem')} with the baseline: see Findings.", 9.5, True, RED)
    if result.unread:
        document.paragraph(f"{counted(sum(result.unread.values()), 'frame')} not read: see Evidence.", 9.5, True)
    document.paragraph(view.DISCLAIMER, colour=SOFT)
    document.ln(2)
    document.rule()
    document.ln(3)


def _field(document: Document, label: str, value: str) -> None:
    """An empty one is a line to fill in by hand."""
    document.ln(1.4)
    document.pen(colour=SOFT)
    document.cell(_LABEL_WIDTH, 5, label)
    document.pen(10)
    document.lines(value, 5)
    if not value:
        document.rule(document.l_margin + _LABEL_WIDTH)
        document.ln(1)


def _signatures(document: Document) -> None:
    document.keep_room(33)
    document.set_y(max(document.y, document.page_break_trigger - 36))
    left = document.l_margin + _LABEL_WIDTH
    for role in ("Tested by", "Approved by"):
        document.ln(12)
        document.pen(colour=SOFT)
        document.text(document.l_margin, document.y, role)
        document.pen(7, colour=SOFT)
        for caption, start, end in (("Name", 0, 50), ("Date", 55, 82), ("Signature", 87, 142)):
            document.rule(left + start, left + end)
            document.text(left + start, document.y + 3.5, caption)
        document.ln(4)
