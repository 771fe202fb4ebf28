"""report.pdf, in the order of an ISO/IEC 9646 test report."""

import datetime
import logging
from collections.abc import Iterable, Sequence
from contextlib import suppress
from pathlib import Path

from gtpspec.core.results.model import Finding, RequirementResult, Result
from gtpspec.errors import UsageError
from gtpspec.reports import view
from gtpspec.text import printable

try:
    from fpdf import FPDF
except ImportError:
    raise UsageError(
        "a PDF needs the pdf extra: install gtpspec with [pdf] after its path, or run pip install fpdf2"
    ) from None

_FONT_FOLDERS = ("/usr/share/fonts", "/usr/local/share/fonts", "/Library/Fonts")
_FALLBACK_FONTS = ("DroidSansFallbackFull.ttf", "NotoSansCJK-Regular.ttc", "wqy-microhei.ttc", "Arial Unicode.ttf")
_COLOURS = {"fail": (180, 35, 24), "warn": (154, 91, 0), "pass": (23, 112, 58), "inconclusive": (107, 63, 179)}
_INK, _SOFT = (28, 35, 48), (90, 100, 117)
LINE = 4.2


def _font_file(name: str) -> Path | None:
    return next((path for folder in _FONT_FOLDERS for path in Path(folder).rglob(name)), None)


class _Document(FPDF):
    def __init__(self, result: Result) -> None:
        super().__init__(format="A4")
        self.result = result
        self.set_margins(16, 16)
        self.set_auto_page_break(True, 18)
        self.body_font, self.drawable = "helvetica", set(range(32, 127)) | set(range(160, 256))
        regular, bold = _font_file("DejaVuSans.ttf"), _font_file("DejaVuSans-Bold.ttf")
        if regular and bold:
            self.body_font = "body"
            self.add_font("body", "", regular)
            self.add_font("body", "B", bold)
            if fallback := next(filter(None, map(_font_file, _FALLBACK_FONTS)), None):
                self.add_font("fallback", "", fallback)
                self.set_fallback_fonts(["fallback"], exact_match=False)
            self.drawable = {code for key in ("body", "fallback") for code in getattr(self.fonts.get(key), "cmap", ())}

    def plain(self, text: str) -> str:
        """A character that no font here can draw is spelled out, never dropped."""
        return "".join(char if ord(char) in self.drawable else ascii(char)[1:-1] for char in printable(text))

    def pen(self, size: float = 8.5, bold: bool = False, colour: tuple[int, int, int] = _INK) -> None:
        self.set_font(self.body_font, "B" if bold else "", size)
        self.set_text_color(*colour)

    def footer(self) -> None:
        self.set_y(-13)
        self.pen(7, colour=_SOFT)
        partial = "PARTIAL RUN, " if not self.result.complete or self.result.selection else ""
        self.cell(
            0, 5, self.plain(f"gtpspec test report, {partial}{self.result.started}, page {self.page_no()}"), align="C"
        )

    def paragraph(self, text: str, size: float = 8.5, bold: bool = False, colour: tuple[int, int, int] = _INK) -> None:
        self.pen(size, bold, colour)
        self.multi_cell(0, size / 2, self.plain(text), align="L", new_x="LMARGIN", new_y="NEXT")
        self.ln(1)

    def keep_room(self, height: float) -> None:
        if self.will_page_break(height):
            self.add_page()

    def heading(self, text: str) -> None:
        self.keep_room(30)
        self.ln(4)
        self.start_section(self.plain(text))
        self.paragraph(text, 13, True)

    def rows(self, rows: Iterable[Sequence[str]], widths: Sequence[float]) -> None:
        """The last column takes what is left of the page and may run over lines."""
        for *labels, text in rows:
            self.keep_room(3 * LINE)
            for label, width in zip(labels, widths, strict=True):
                self.pen(bold=label in _COLOURS, colour=_COLOURS.get(label, _SOFT))
                self.cell(width, LINE, self.plain(label))
            self.pen()
            self.multi_cell(0, LINE, self.plain(text), align="L", new_x="LMARGIN", new_y="NEXT")

    def packet(self, packet: view.Packet) -> None:
        self.keep_room(16)
        self.paragraph(f"Frame {packet.frame.number}: {packet.title}, {packet.route}", 7.5, colour=_SOFT)
        for offset, *parts in packet.hex_rows(192):
            self.keep_room(3.2)
            for index, part in enumerate([f"{offset + 1:6}  ", *parts]):
                self.set_font("courier", "B" if index == 2 else "", 7.5)
                self.set_text_color(*(_COLOURS["fail"] if index == 2 else _INK))
                if part:
                    self.cell(self.get_string_width(part), 3.2, part)
            self.ln(3.2)
        self.ln(1)

    def finding(self, requirement: RequirementResult, findings: list[Finding], evidence: view.Evidence) -> None:
        self.keep_room(45)
        self.ln(3)
        self.paragraph(
            f"{requirement.verdict.upper()}  {requirement.id}  {requirement.title}",
            9.5,
            True,
            _COLOURS.get(requirement.verdict, _INK),
        )
        waived = f" Waived: {requirement.waiver}" * bool(requirement.waiver)
        self.paragraph(f"Level {view.basis(requirement)}. {requirement.description}{waived}", 8, colour=_SOFT)
        self.rows(view.account(findings[0]), [20])
        for packet in view.packets(findings[0], evidence, 3):
            self.packet(packet)
        further = (f"{f.node or f.sent}: {f.got} ({view.frame_list(f)})" for f in findings[1:])
        self.rows((("also", text) for text in further), [20])


def render(result: Result, evidence: view.Evidence) -> bytes:
    logging.getLogger("fontTools").setLevel(logging.ERROR)
    document = _Document(result)
    document.set_title("gtpspec test report")
    with suppress(ValueError):  # the run's own time, so that a rebuilt file is the same file
        document.set_creation_date(datetime.datetime.fromisoformat(result.started))
    document.add_page()
    document.paragraph("Protocol conformance test report", 19, True)
    document.paragraph(f"GPRS Tunnelling Protocol: {result.node.get('name', '')}", 12)
    for alert in view.alerts(result):
        document.paragraph(alert, 10, True, _COLOURS["fail"])
    document.paragraph(result.conclusion, 11, True)
    document.paragraph(view.DISCLAIMER, colour=_SOFT)
    document.heading("1  Identification")
    document.rows(
        [*view.identification(result), *((node.address, view.node_tally(node)) for node in result.nodes)], [44]
    )
    document.heading("2  Declared capabilities (PICS)")
    document.rows(view.capabilities(result) or [("none", "")], [44])
    document.heading("3  Test settings (PIXIT)")
    document.rows(view.settings(result), [44])
    document.heading("4  Verdicts")
    for line in (view.tally(result.counts()), *result.notes):
        document.paragraph(line)
    notes = {
        r.id: f" Waived: {r.waiver}" if r.waiver else f" ({r.reason})" * bool(r.reason) for r in result.requirements
    }
    document.rows(((r.id, r.verdict, r.title + notes[r.id]) for r in result.requirements), [33, 25])
    document.heading("5  Findings")
    findings = result.findings_by_requirement()
    for requirement in sorted((r for r in result.requirements if findings[r.id]), key=lambda r: r.verdict):
        document.finding(requirement, findings[requirement.id], evidence)
    if not result.findings:
        document.paragraph("None.")
    return bytes(document.output())
