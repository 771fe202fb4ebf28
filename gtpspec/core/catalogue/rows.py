"""Rows of an outline that are not written out, because they come from one of the standards' tables."""

from collections.abc import Callable, Iterable, Mapping
from typing import NamedTuple

AND_MORE = "+"  # in the ID of a shared message, between its first row's ID and the number of the others


class Row(NamedTuple):
    """What a row under `Examples` would hold, and what a run may know of it besides."""

    cells: Mapping[str, str]  # by the names in the table's header
    tags: tuple[str, ...] = ()  # without the @
    like: str = ""  # rows that have the same one would most likely fail for the same cause
    place: str = ""  # rows that differ only in their `change`, each at a place of its own, may share a message
    has_own_session: bool = False  # it shares an attempt but no message, so a refusal hides no other row
    waits_for_a_timer: bool = False  # so it takes all the company that it can get
    base: str = ""  # names the valid message that it changes, which may crash a node whatever the change
    is_plain: bool = False  # it sends that message as it is, ahead of the other rows
    changes_own_ie: bool = False  # a node may outlive it only because it spoils that message
    comes_last: bool = False  # a node may read no further than this change, so a shared message has only one such


RowSource = Callable[[str], Iterable[Row]]  # given a role
