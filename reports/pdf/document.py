"""Pages, paragraphs and tables. All text goes through `plain`, and none of it is read as markup."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import cast

from fpdf import FPDF
from fpdf.outline import OutlineSection

from gtpspec.reports.clause_map import Colour
from gtpspec.reports.pdf import fonts
from gtpspec.text import printable

INK, SOFT, RULE, RED = (28, 35, 48), (90, 100, 117), (170, 177, 189), (180, 35, 24)
COLOURS = {"crash": RED, "fail": RED, "warn": (154, 91, 0), "pass": (23, 112, 58), "inconclusive": (107, 63, 179)}
LINK = (23, 90, 158)
LINE = 4.2
# fpdf2 puts the number of pages wherever this stands. `plain` lets no no-break space through, so no text can hold it.
_PAGE_COUNT = "0\xa00\xa0"


class Document(FPDF):
    """A PDF that is being written."""

    def __init__(self, running_title: str, scratch: Path) -> None:
        super().__init__(format="A4")
        self.undrawn: set[str] = set()
        self._drawable = fonts.add_body(self, scratch)
        self._running_title = running_title
        self._headings = 0
        self._targets: dict[str, int] = {}
        self.c_margin = 0
        self.alias_nb_pages(_PAGE_COUNT)
        self.set_margins(18, 16)
        self.set_auto_page_break(True, 19)

    def plain(self, text: str) -> str:
        """A character that no font can draw is spelled out, never dropped."""
        text = printable(text).replace("\xa0", " ")
        if missing := {char for char in text if ord(char) not in self._drawable}:
            if fonts.CJK not in self.fonts:
                self._drawable |= fonts.add_cjk(self)
            missing = {char for char in missing if ord(char) not in self._drawable}
            self.undrawn |= missing
        return "".join(ascii(char)[1:-1] if char in missing else char for char in text)

    def pen(self, size: float = 8.5, bold: bool = False, colour: Colour = INK) -> None:
        self.set_font(fonts.BODY, "B" if bold else "", size)
        self.set_text_color(*colour)

    def _shape_for(self, text: str) -> None:
        self.set_text_shaping(fonts.NEEDS_SHAPING.search(text) is not None)

    def lines(self, text: str, height: float = LINE) -> None:
        """From here to the right margin, over as many lines as it takes."""
        text = self.plain(text)
        self._shape_for(text)
        if text.isascii() and self.get_string_width(text) < self.w - self.r_margin - self.x:
            self.cell(0, height, text, new_x="LMARGIN", new_y="NEXT")  # several times faster
        elif fonts.CJK in self.fonts and not text.isascii():
            self._line_by_line(text, height)
        else:
            self.multi_cell(0, height, text, align="L", new_x="LMARGIN", new_y="NEXT")
        self.set_text_shaping(False)

    def _line_by_line(self, text: str, height: float) -> None:
        """Once a line has used the fallback font, fpdf2 can lose track of the page's font, and text goes undrawn."""
        left, size, is_bold = self.x, self.font_size_pt, "B" in self.font_style
        for line in cast("list[str]", self.multi_cell(0, height, text, align="L", dry_run=True, output="LINES")):
            self.keep_room(height)
            self.set_font(fonts.BODY, "B" if is_bold else "", size)
            self.text(left, self.y, "")  # this writes the font to the page
            self.set_x(left)
            self.cell(0, height, line, new_x="LMARGIN", new_y="NEXT")

    def linked(self, text: str, url: str, size: float = 8.5, bold: bool = True) -> None:
        """Leaves the rest of the line free."""
        self.pen(size, bold, LINK if url else INK)
        self.cell(self.get_string_width(self.plain(text)), 5, self.plain(text), link=url or None)

    def link_to(self, name: str) -> int:
        """A link to the place that `mark` gives this name, before or afterwards."""
        if name not in self._targets:
            self._targets[name] = self.add_link()
        return self._targets[name]

    def mark(self, name: str) -> None:
        self.set_link(self.link_to(name), y=self.y, page=self.page)

    def footer(self) -> None:
        self.pen(7, colour=SOFT)
        self.set_y(-13)
        self.rule()
        title = self.plain(self._running_title)
        while self.get_string_width(title) > self.epw - 24:
            title = f"{title[:-4]}..."
        self._shape_for(title)
        self.cell(self.epw - 20, 6, title)
        self.set_text_shaping(False)
        self.cell(20, 6, f"page {self.page_no()} of {_PAGE_COUNT}")

    def rule(self, start: float = 0, end: float = 0) -> None:
        self.set_draw_color(*RULE)
        self.line(start or self.l_margin, self.y, end or self.w - self.r_margin, self.y)

    def paragraph(self, text: str, size: float = 8.5, bold: bool = False, colour: Colour = INK) -> None:
        self.pen(size, bold, colour)
        self.lines(text, size / 2)
        self.ln(1.5)

    def keep_room(self, height: float) -> None:
        if self.will_page_break(height):
            self.add_page()

    def heading(self, text: str) -> None:
        self._headings += 1
        self.keep_room(48)
        self.ln(5)
        self.start_section(f"{self._headings}  {text}")
        self.paragraph(f"{self._headings}  {text}", 13, True)

    def subheading(self, text: str) -> None:
        self.keep_room(22)
        self.ln(2.5)
        self.paragraph(text, 9.5, True)

    def column_heads(self, names: Sequence[str], widths: Sequence[float]) -> None:
        self.keep_room(5 * LINE)
        self.pen(8, True)
        for name, width in zip(names, (*widths, 0), strict=True):
            self.cell(width, 5, name)
        self.ln(5)
        self.rule()
        self.ln(1)

    def rows(
        self, rows: Iterable[Sequence[str]], widths: Sequence[float], gap: float = 0.4, labels_in: Colour = SOFT
    ) -> None:
        """The last column takes what is left of the page and may run over lines."""
        for *labels, text in rows:
            self.keep_room(3 * LINE)
            edge = self.l_margin
            for label, width in zip(labels, widths, strict=True):
                self.pen(bold=label in COLOURS, colour=COLOURS.get(label, labels_in))
                if self.get_string_width(self.plain(label)) < width - 1:
                    self.cell(width, LINE, self.plain(label))
                else:  # it gets a line of its own, so as not to run into the next column
                    self.lines(label)
                edge += width
                self.set_x(edge)
            self.pen()
            self.lines(text)
            self.ln(gap)

    def contents(self) -> None:
        """A page of its own, filled in when the headings have their places."""
        self.add_page()
        self.insert_toc_placeholder(self._write_contents)

    def _write_contents(self, _: FPDF, outline: list[OutlineSection]) -> None:
        self.set_x(self.l_margin)
        self.ln(5)
        self.paragraph("Contents", 13, True)
        self.pen(10)
        for section in outline:
            link = self.add_link(page=section.page_number)
            self.cell(self.epw - 15, 9, section.name, link=link)
            self.cell(15, 9, str(section.page_number), align="R", link=link, new_x="LMARGIN", new_y="NEXT")
            self.rule()
