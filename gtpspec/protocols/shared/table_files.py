"""Reads the standards' tables from `.table` files.

A line is a row, with `|` between its cells; empty cells at its end may be left off. A row that is indented belongs to
the one above it. A line that begins with `#` is a comment.

A file of codings:

    type | name | clause | length | sample | first release
        defined, spare, reserved or invalid | name | value | first release
        flag | name | octet of the value, from 1 | bit, from 1 to 8 | first release

A length is `4`, `3..8`, `1..` (no limit), or `4+` (extendable). A sample or a value is a run of words: hex, `ff*20` for
a repeat, `'text'`, `<dotted.name>` for labels with their lengths, and `IPV4` or `IPV6` for the sample addresses.

A file of messages:

    group | name
        rows of IEs, for grouped IEs that several messages have
    type | name | table | S11 mme>sgw, S5/S8 sgw>pgw
        name | presence | name of the coding | instance | interfaces | first release | remarks
            rows of IEs, if that one is grouped

An IE with no interfaces has those of its group or message. Remarks are `list`, `sample` with a value, `flags` with
their names, and `members` with the name of a `group`; `;` parts them.
"""

from collections.abc import Iterable, Iterator, Mapping
from functools import cache
from pathlib import Path
from typing import NamedTuple

from gtpspec.protocols.shared.tables import (
    SAMPLE_IPV4,
    SAMPLE_IPV6,
    Coding,
    Entry,
    Flag,
    MessageTable,
    Presence,
    Route,
    Value,
    ValueClass,
)

_INDENT = 4
_MOST_CELLS = 7
_ADDRESSES = {"IPV4": SAMPLE_IPV4, "IPV6": SAMPLE_IPV6}


class _Row(NamedTuple):
    cells: list[str]
    below: list["_Row"]


def _rows(path: Path) -> list[_Row]:
    levels: list[list[_Row]] = [[]]
    for line in path.read_text(encoding="utf-8").splitlines():
        text = line.lstrip()
        if text and not text.startswith("#"):
            cells = [cell.strip() for cell in text.split("|")]
            row = _Row(cells + [""] * (_MOST_CELLS - len(cells)), [])
            depth = (len(line) - len(text)) // _INDENT
            levels[depth].append(row)
            levels[depth + 1 :] = [row.below]
    return levels[0]


@cache
def _word(word: str) -> bytes:
    once, _, times = word.partition("*")
    if once.startswith("'"):
        value = once[1:-1].encode()
    elif once.startswith("<"):
        value = b"".join(bytes([len(label)]) + label.encode() for label in once[1:-1].split("."))
    else:
        value = _ADDRESSES.get(once) or bytes.fromhex(once)
    return value * int(times or 1)


def _octets(text: str) -> bytes:
    return b"".join(map(_word, text.split()))


def _lengths(text: str) -> tuple[int, int | None]:
    if text.endswith("+"):
        return int(text[:-1]), None
    least, is_range, most = text.partition("..")
    if not is_range:
        return int(least), int(least)
    return int(least), int(most) if most else None


def _coding(row: _Row) -> Coding:
    number, name, clause, length, sample, release, _ = row.cells
    values, flags = [], []
    for kind, title, first, second, third, *_ in (below.cells for below in row.below):
        if kind == "flag":
            flags.append(Flag(title, int(first) - 1, 1 << int(second) - 1, int(third or 0)))
        else:
            values.append(Value(title, _octets(first), ValueClass(kind), int(second or 0)))
    return Coding(
        int(number),
        name,
        clause,
        *_lengths(length),
        is_extendable=length.endswith("+"),
        sample=_octets(sample),
        values=tuple(values),
        flags=tuple(flags),
        since=int(release or 0),
    )


def read_codings(path: Path) -> dict[int, Coding]:
    """By type of IE."""
    return {coding.type: coding for coding in map(_coding, _rows(path))}


def _routes(text: str) -> Iterator[Route]:
    for route in filter(None, text.split(",")):
        interface, ends = route.split()
        yield Route(interface, *ends.split(">"))


class _Entries:
    """Makes entries of rows, looking up the codings and groups that they name."""

    def __init__(self, codings: Iterable[Coding], groups: Mapping[str, list[_Row]]) -> None:
        self._codings = {coding.name: coding for coding in codings}
        self._groups = groups

    def of(self, rows: list[_Row], interfaces: frozenset[str], since: int = 0) -> tuple[Entry, ...]:
        return tuple(self._entry(row, interfaces, since) for row in rows)

    def _entry(self, row: _Row, around: frozenset[str], earliest: int) -> Entry:
        name, presence, kind, instance, named, release, text = row.cells
        coding = self._codings[kind]
        remarks = {word: rest for word, _, rest in (part.strip().partition(" ") for part in text.split(";"))}
        interfaces, since = frozenset(named.split()) or around, max(earliest, int(release or 0))
        flags = coding.flags
        if "flags" in remarks:
            by_name = {flag.name: flag for flag in flags}
            flags = tuple(by_name[flag] for flag in remarks["flags"].split())
        members = self._groups[remarks["members"]] if "members" in remarks else row.below
        return Entry(
            name,
            coding,
            int(instance or 0),
            Presence(presence),
            interfaces,
            since,
            is_list="list" in remarks,
            sample=_octets(remarks["sample"]) if "sample" in remarks else b"",
            flags=flags,
            members=self.of(members, interfaces, since) if members else (),
        )


def read_messages(path: Path, codings: Mapping[int, Coding]) -> dict[int, MessageTable]:
    """By type of message."""
    rows = _rows(path)
    entries = _Entries(codings.values(), {row.cells[1]: row.below for row in rows if row.cells[0] == "group"})
    tables = {}
    for (number, name, table, ways, *_), below in rows:
        if number != "group":
            routes = tuple(_routes(ways))
            interfaces = frozenset(route.interface for route in routes)
            tables[int(number)] = MessageTable(int(number), name, table, routes, entries.of(below, interfaces))
    return tables
