"""Rows of the sweep that share a message. It only proposes passes: no row is accused in company."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace

from gtpspec.core.catalogue.model import Scenario
from gtpspec.core.catalogue.outlines import filled
from gtpspec.core.catalogue.rows import AND_MORE, Row
from gtpspec.core.exchange import PacketLog
from gtpspec.core.message import Message

MOST_ROWS = 16
MOST_WAITING = 128
PARTS = 4  # of a message that does not pass. Halves cost as many attempts for one bad row, and more for several
CHANGE = "change"


def messages(rows: Iterable[Scenario]) -> list[Scenario]:
    """Each is a scenario that makes the changes of several rows. Rows that find no company are left out."""
    alike: defaultdict[Hashable, list[dict[str, Scenario]]] = defaultdict(list)
    for row in sorted(rows, key=lambda row: not (row.swept and row.swept.comes_last)):
        if row.swept and row.swept.place and CHANGE in row.swept.cells:
            place, groups = row.swept.place, alike[_all_but_the_change(row, row.swept)]
            most = MOST_WAITING if row.swept.waits_for_a_timer else MOST_ROWS
            group = next((group for group in groups if len(group) < most and place not in group), None)
            if group is None or row.swept.comes_last:  # each of those starts a message, which the others fill
                groups.append({place: row})
            else:
                group[place] = row
    return [together(list(group.values())) for groups in alike.values() for group in groups if len(group) > 1]


def parts(rows: Sequence[Scenario]) -> list[Scenario]:
    """Smaller messages for the rows of one that has not passed; none where the rows had better go alone."""
    size = -(-len(rows) // PARTS)
    groups = (rows[start : start + size] for start in range(0, len(rows), size or 1))
    return [together(group) for group in groups if len(group) > 1]


def together(rows: Sequence[Scenario]) -> Scenario:
    first, cells = rows[0], [row.swept.cells for row in rows if row.swept]
    joined = {**cells[0], CHANGE: "; ".join(one[CHANGE] for one in cells)}
    steps = tuple(step.filled(filled(step.template, joined)) for step in first.steps)
    scope = replace(first.scope, needs=tuple(dict.fromkeys(need for row in rows for need in row.scope.needs)))
    swept = Row(joined, has_own_session=bool(first.swept and first.swept.has_own_session))
    name = f"{first.id}{AND_MORE}{len(rows) - 1}"
    return replace(first, id=name, steps=steps, scope=scope, swept=swept, rows=(*rows,))


def was_carried_out(log: PacketLog) -> bool:
    """A node that refuses or drops a message for one change may never get to read the others."""
    changed = [exchange for exchange in log.exchanges if exchange.changes]
    requests = [exchange for exchange in changed if exchange.message.response_type]
    if len(requests) < len(changed):  # a response draws none, so the node's verdict shows only in what follows
        requests += [exchange for exchange in log.exchanges if exchange.responses and not exchange.is_probe]
    return all(any(_accepts(response.message) for response in exchange.responses) for exchange in requests)


def _accepts(response: Message) -> bool:
    return response.cause is None or response.accepted


def _all_but_the_change(row: Scenario, source: Row) -> Hashable:
    cells = tuple(text for column, text in source.cells.items() if column != CHANGE)
    needs = frozenset(() if source.has_own_session else row.scope.needs)
    # Changes to one valid message may be of several outlines, if those have the same steps.
    outline = tuple(step.template for step in row.steps) if source.base else (row.requirement, row.template)
    marks = row.scope.marks - {"invalid"}  # every row counts as that
    return outline, cells, row.scope.protocol, needs, marks, source.waits_for_a_timer
