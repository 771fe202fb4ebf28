"""Which rows of the sweep a node is spared, once rows of their kind have crashed it."""

from collections import defaultdict
from collections.abc import Hashable, Iterator
from typing import NamedTuple

from gtpspec.core.catalogue.model import Scenario

# So many crashes are enough:
OF_A_LIKE = 2
AT_A_PLACE = 3  # of one message, in whichever form
OF_A_MESSAGE = 3  # that the node has outlived in no row, where the run leaves out the plain one
OF_A_DUTY = 10  # in one message


class _Kind(NamedTuple):
    crashes: list[Scenario]
    enough: int
    too_many_to_share: int


class Sparing:
    """Counts the crashes of each kind of row. Each costs restarts and waits, and few show anything new."""

    def __init__(self) -> None:
        self._crashes: defaultdict[Hashable, list[Scenario]] = defaultdict(list)
        self._outlived: set[Hashable] = set()  # valid messages, with some change
        self._fatal: dict[str, Scenario] = {}  # the plain rows that have crashed the node, by their message

    def note_crash(self, row: Scenario) -> None:
        if not row.swept:
            return
        if row.swept.is_plain:
            self._fatal[row.base] = row
        for key in _keys(row):
            if row not in self._crashes[key]:
                self._crashes[key].append(row)

    def note_survival(self, row: Scenario) -> None:
        self._outlived.add(_message(row))

    def spared_for(self, row: Scenario) -> str:
        """The first row of its kind to have crashed the node, if enough have."""
        return next((kind.crashes[0].id for kind in self._kinds(row) if len(kind.crashes) >= kind.enough), "")

    def is_risky(self, scenario: Scenario) -> bool:
        """Whether it, or a row in this shared message, had better go alone or not at all."""
        return any(len(kind.crashes) >= kind.too_many_to_share for row in scenario.members for kind in self._kinds(row))

    def _kinds(self, row: Scenario) -> Iterator[_Kind]:
        if not (row.swept and self._crashes):
            return
        like, place, message, duty = (self._crashes.get(key, []) for key in _keys(row))
        if row.base in self._fatal:
            yield _Kind([self._fatal[row.base]], 1, 1)
        if self._is_fatal(row):
            yield _Kind(message, OF_A_MESSAGE, OF_A_MESSAGE)
        if row.like:  # the rows of a fatal message say nothing of their like
            yield _Kind([crash for crash in like if not self._is_fatal(crash)], OF_A_LIKE, 1)
        if row.swept.place:
            yield _Kind(place, AT_A_PLACE, 1)
        yield _Kind(duty, OF_A_DUTY, OF_A_DUTY)

    def _is_fatal(self, row: Scenario) -> bool:
        crashes = self._crashes.get(("message", _message(row)), [])
        return bool(row.base) and _message(row) not in self._outlived and len(crashes) >= OF_A_MESSAGE


def _keys(row: Scenario) -> list[Hashable]:
    place = row.swept.place if row.swept else ""
    message = _message(row)
    return [("like", row.like), ("place", message, place), ("message", message), ("duty", row.requirement, message)]


def _message(row: Scenario) -> Hashable:
    return row.base, bool(row.swept and row.swept.changes_own_ie)
