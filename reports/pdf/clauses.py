"""The map of the clauses. Its cells lead to the verdicts."""

import textwrap

from gtpspec.core.results.model import Result
from gtpspec.core.results.roles import role_of, split
from gtpspec.reports import clause_map, scope, view
from gtpspec.reports.clause_map import Look
from gtpspec.reports.pdf.document import SOFT, Document

_COLUMNS, _TOPIC_LETTERS = 7, 26
_HEIGHT, _SIGN, _GAP = 8, 4, 0.6  # mm


def draw(document: Document, result: Result) -> None:
    document.add_page()
    document.heading("Map of the clauses")
    document.paragraph(
        "Each cell is a clause that applies to the node, with the worst verdict among its requirements. "
        "Click a cell for those, or a standard's name for the edition that was used.",
        colour=SOFT,
    )
    for number, part in enumerate(split(result)):
        if number:
            document.add_page()
        if result.roles:
            document.paragraph(f"{scope.subject(part)}: {view.tally(part.counts())}", 10.5, True)
        _map(document, part)


def _map(document: Document, result: Result) -> None:
    standards = clause_map.standards(result)
    for number, (clause, share) in enumerate(clause_map.weakest(standards)):
        document.rows([("" if number else "Most failures", f"{clause.name}  {topic(clause)}: {share}")], [25], 0)
    document.ln(2)
    _legend(document)
    for standard in standards:
        document.keep_room(7 if standard.is_untested else 16)
        document.ln(2)
        standard_title(document, result, standard, 8.5)
        if not standard.is_untested:
            _cells(document, standard.clauses, role_of(result))


def standard_title(document: Document, result: Result, standard: clause_map.Standard, size: float) -> None:
    document.linked(view.standard_name(result, standard.spec), view.standard_url(result, standard.spec), size)
    document.pen(7.5, colour=SOFT)
    document.lines(f"   {clause_map.tally(standard)}", 5)


def _legend(document: Document) -> None:
    top = document.y
    for look in clause_map.LOOKS.values():
        _box(document, look, _SIGN, _SIGN)
        document.set_x(document.x + 1.5)
        document.pen(7.5)
        document.cell(document.get_string_width(look.legend) + 6, _SIGN, look.legend)
    document.set_y(top + _SIGN + 1)


def _cells(document: Document, clauses: list[view.Clause], role: str) -> None:
    width = (document.epw + _GAP) / _COLUMNS - _GAP
    for first in range(0, len(clauses), _COLUMNS):
        document.keep_room(_HEIGHT)
        top = document.y
        for column, clause in enumerate(clauses[first : first + _COLUMNS]):
            document.set_xy(document.l_margin + column * (width + _GAP), top)
            document.link(document.x, top, width, _HEIGHT, document.link_to(target(role, clause)))
            _cell(document, clause, width)
        document.set_y(top + _HEIGHT + _GAP)


def _cell(document: Document, clause: view.Clause, width: float) -> None:
    left, top, look = document.x, document.y, clause_map.look(clause)
    _box(document, look, width, _HEIGHT)
    document.pen(7, True, look.ink)
    document.cell(width - _SIGN, _SIGN, document.plain(textwrap.shorten(clause.number, 14, placeholder="...")))
    document.pen(5.2, colour=look.ink)
    for number, line in enumerate(textwrap.wrap(topic(clause), _TOPIC_LETTERS, max_lines=2, placeholder="...")):
        document.text(left + 1, top + _SIGN + 1.2 + 2 * number, document.plain(line))


def target(role: str, clause: view.Clause) -> str:
    """The name of the place to which a cell leads."""
    return f"{role} {clause.name}"


def topic(clause: view.Clause) -> str:
    return clause.topic[:1].upper() + clause.topic[1:]


def _box(document: Document, look: Look, width: float, height: float) -> None:
    """With the sign in its top left corner, behind which the cursor is left."""
    with document.local_context(fill_color=look.fill, draw_color=look.edge):
        if look.name == "not-tested":
            document.set_dash_pattern(0.6, 0.6)
        document.rect(document.x, document.y, width, height, "DF")
    if look.name == "pass":  # the font has no tick
        x, y = document.x + _SIGN / 2, document.y + _SIGN / 2
        with document.local_context(draw_color=look.ink, line_width=0.3):
            document.polyline([(x - 0.9, y), (x - 0.3, y + 0.7), (x + 0.9, y - 0.9)])
    document.pen(11 if look.name == "fail" else 7.5, True, look.ink)
    document.cell(_SIGN, _SIGN, "" if look.name == "pass" else look.sign, align="C")
