"""Which rows of the sweep a node is spared, once rows of their kind have crashed it."""

from collections import defaultdict
from collections.abc import Hashable, Iterator
from typing import NamedTuple

from gtpspec.core.catalogue.model import Scenario

# So many crashes are enough:
OF_A_LIKE = 2
AT_A_PLACE = 3  # of one message, in whichever form
OF_A_MESSAGE = 3  # that the node has outlived in no row, so that the message itself is to blame
OF_A_DUTY = 10  # in one message


class _Kind(NamedTuple):
    crashes: list[Scenario]
    enough: int
    too_many_to_share: int


class Sparing:
    """Counts the crashes of each kind of row. Each costs restarts and waits, and few show anything new."""

    def __init__(self) -> None:
        self._crashes: defaultdict[Hashable, list[Scenario]] = defaultdict(list)
        self._outlived: set[str] = set()  # valid messages, with some change

    def note_crash(self, row: Scenario) -> None:
        for crashes in (self._crashes[key] for key in _keys(row)) if row.swept else ():
            crashes += [] if row in crashes else [row]

    def note_survival(self, row: Scenario) -> None:
        self._outlived.add(row.base)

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
        if self._is_fatal(row):
            yield _Kind(message, OF_A_MESSAGE, OF_A_MESSAGE)
        if row.like:  # the rows of a fatal message say nothing of their like
            yield _Kind([crash for crash in like if not self._is_fatal(crash)], OF_A_LIKE, 1)
        if row.swept.place:
            yield _Kind(place, AT_A_PLACE, 1)
        yield _Kind(duty, OF_A_DUTY, OF_A_DUTY)

    def _is_fatal(self, row: Scenario) -> bool:
        crashes = self._crashes.get(("message", row.base), [])
        return bool(row.base) and row.base not in self._outlived and len(crashes) >= OF_A_MESSAGE


def _keys(row: Scenario) -> list[Hashable]:
    place = row.swept.place if row.swept else ""
    return [("like", row.like), ("place", row.base, place), ("message", row.base), ("duty", row.requirement, row.base)]
