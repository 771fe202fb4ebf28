"""The cells of the sweep: each IE of a message's table, in each form that it can take."""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum
from functools import cached_property

from gtpspec.protocols.shared.tables import Coding, Entry, Flag, MessageTable, Presence, Value, ValueClass


class Form(Enum):
    """What is done to an IE, or in the last four to the whole message."""

    WELL_FORMED = "well formed"
    ABSENT = "absent"
    EMPTY = "empty"
    SHORT = "cut short"
    OVERLONG = "overlong"
    REPEATED = "repeated"
    FLAG = "flag"
    VALUE = "value"
    SMALLEST = "the smallest legal message"
    FULLEST = "the fullest legal message"
    BARE = "no IE at all"
    PLAIN = "no change"


WHOLE_MESSAGE = (Form.SMALLEST, Form.FULLEST, Form.BARE, Form.PLAIN)
OPTIONAL = (Presence.OPTIONAL, Presence.CONDITIONAL_OPTIONAL)


@dataclass(frozen=True, eq=False)
class Cell:
    """One change to a valid message."""

    path: tuple[Entry, ...]  # the IE, behind the groups that hold it; empty for the whole message
    form: Form
    value: Value | None = None
    flag: Flag | None = None

    @property
    def entry(self) -> Entry:
        return self.path[-1]

    @property
    def coding(self) -> Coding:
        return self.entry.coding

    @property
    def ie_name(self) -> str:
        return " in ".join(entry.name for entry in reversed(self.path))

    @property
    def form_name(self) -> str:
        if self.flag:
            return f"flag {self.flag.name}"
        if self.value:
            kind = self.value.kind
            return self.value.name if kind is ValueClass.DEFINED else f"{self.value.name} ({kind.value})"
        return self.form.value

    @cached_property
    def name(self) -> str:
        return f"{self.ie_name}: {self.form_name}" if self.path else self.form_name

    @property
    def since(self) -> int:
        """The first release that has all of it."""
        return max((part.since for part in (*self.path, self.value, self.flag) if part), default=0)

    @cached_property
    def presence(self) -> Presence:
        """As the receiver sees it: an IE binds no more than its group does (TS 29.274 6.1.1)."""
        presences = {entry.presence for entry in self.path}
        if not presences.isdisjoint(OPTIONAL):
            return Presence.OPTIONAL
        return Presence.CONDITIONAL if Presence.CONDITIONAL in presences else Presence.MANDATORY

    @property
    def spoils_the_ie(self) -> bool:
        """Whether the receiver is left without a value that it can use."""
        is_faulty = self.has_value(ValueClass.RESERVED, ValueClass.INVALID)
        return is_faulty or self.form in (Form.ABSENT, Form.EMPTY, Form.SHORT, Form.SMALLEST, Form.BARE)

    @property
    def may_end_the_reading(self) -> bool:
        """Whether a parser may give up at this empty IE. One that only wants an octet finds it, unless a group ends."""
        if self.form is not Form.EMPTY or self.entry.members:
            return False
        return len(self.coding.sample) > 1 or bool(self.coding.flags) or len(self.path) > 1

    def is_listed_on(self, interface: str) -> bool:
        return all(interface in entry.interfaces for entry in self.path)

    def has_value(self, *kinds: ValueClass) -> bool:
        return self.value is not None and self.value.kind in kinds


def sample_of(entry: Entry) -> bytes:
    return entry.sample or entry.coding.sample


def has_fixed_octets(coding: Coding) -> bool:
    """Whether its length is known without reading it, but for what a later release may add."""
    return coding.least == coding.most or (coding.is_extendable and coding.least > 0)


def cells_of(table: MessageTable) -> dict[str, Cell]:
    """By name, in the table's order."""
    cells = [*_cells(table.entries, ()), *(Cell((), form) for form in WHOLE_MESSAGE if table.entries)]
    return {cell.name: cell for cell in cells}


def _cells(entries: tuple[Entry, ...], groups: tuple[Entry, ...]) -> Iterator[Cell]:
    for entry in entries:
        path, sample = (*groups, entry), sample_of(entry)
        yield from (Cell(path, form) for form in (Form.WELL_FORMED, Form.ABSENT, Form.EMPTY, Form.REPEATED))
        if len(sample) > 1 or entry.members:
            yield Cell(path, Form.SHORT)
        yield Cell(path, Form.OVERLONG)
        yield from (Cell(path, Form.FLAG, flag=flag) for flag in entry.flags)
        seen = {b"", sample, sample[: short_length(entry.coding, sample)]}
        for value in entry.coding.values:
            if value.octets not in seen:
                seen.add(value.octets)
                yield Cell(path, Form.VALUE, value)
        yield from _cells(entry.members, path)


def short_length(coding: Coding, value: bytes) -> int:
    """One octet less than its type needs; where one would do, one less than it has."""
    return coding.least - 1 if coding.least > 1 else len(value) - 1
