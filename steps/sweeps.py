"""Which cells of a protocol's tables a role is sent, under which duty, and in whose company. See docs/sweep.md.

A parser may give up at an empty IE. So a shared message has at most one such IE, at its very end, and none that is cut
short or invalid. In version 1 the order of IEs is fixed, so such a row goes alone. `protocols/shared/cells.py` and
`forms.py` make the cells; `sweep_gateways/`, `sweep_gsns.py` and `sweep_user_plane.py` give each protocol's duties.
"""

from collections.abc import Callable, Collection, Hashable, Iterator, Mapping
from functools import cached_property
from typing import NamedTuple

from gtpspec.core.catalogue.rows import Row
from gtpspec.core.exchange import Packet
from gtpspec.protocols.gtp.protocol import GtpProtocol
from gtpspec.protocols.shared.cells import Cell, Form, cells_of, sample_of
from gtpspec.protocols.shared.forms import Forms
from gtpspec.protocols.shared.tables import Entry, MessageTable, ValueClass
from gtpspec.roles.world import World


class Way(NamedTuple):
    """A message on the interface by which it reaches the node."""

    table: MessageTable
    interface: str


class Sweep:
    """One protocol's sweep. A subclass says what the tables do not, and an instance of it joins `SWEEPS`."""

    plane: GtpProtocol
    tables: Mapping[int, MessageTable]
    interface_tags: Mapping[tuple[str, str], str] = {}  # by role and interface, where --interface chooses
    allows_any_order = False  # of the IEs in a message

    def __init__(self) -> None:
        self._cells: dict[int, dict[str, Cell]] = {}
        self._rows: dict[str, dict[Hashable, list[tuple[MessageTable, Row]]]] = {}

    # What a protocol fills in.

    def of_role(self, role: str) -> "Sweep":
        """Another one, where a type of message has a table for each receiver."""
        return self

    def holds(self, way: Way, path: tuple[Entry, ...]) -> bool:
        """Whether the valid message has this IE."""
        raise NotImplementedError

    def duty(self, way: Way, cell: Cell) -> Hashable:
        """Names the outline that takes the cell. None for one that is not to be sent."""
        raise NotImplementedError

    def is_harmless(self, way: Way, cell: Cell) -> bool:
        """Whether the session has to work afterwards as if the message had been the plain one."""
        return False

    def goes_alone(self, way: Way, cell: Cell) -> bool:
        """For what may well keep the node from carrying the message out."""
        raise NotImplementedError

    def is_swept_in_full(self, way: Way, cell: Cell) -> bool:
        """Otherwise a type has all its values in its first request and response, and later one of each class."""
        return False

    def is_dispensable(self, way: Way, cell: Cell) -> bool:
        """Whether the smallest legal message goes without this IE."""
        return self.is_harmless(way, cell)

    def tags(self, role: str, way: Way, cell: Cell) -> tuple[str, ...]:
        """What the message's procedure needs, or the cell."""
        return ()

    def compose(self, world: World, table: MessageTable) -> None:
        """Bring about the situation in which the message is due, and make it the draft."""
        world.draft = world.role.compose(table.type, self.plane, None)

    def forms(self, world: World, way: Way) -> Forms:
        """For the draft."""
        raise NotImplementedError

    def let_it_respond(self, world: World) -> None:
        """Do whatever else the node waits for before it responds to the last request."""

    def complaints(self, world: World) -> Collection[int]:
        """The causes that call the last stimulus faulty."""
        return world.sessions.gtp.causes.PROTOCOL_ERRORS

    def excuses(self, world: World, cause: int) -> bool:
        """Whether this refusal passes even where the node is to go along with the message."""
        return False

    def check_offender(self, world: World, answer: Packet, cell: Cell) -> None:
        """Raise Violation unless the refusal names the IE, where the protocol has a way to."""

    # The same for all.

    @cached_property
    def by_name(self) -> dict[str, MessageTable]:
        return {table.name: table for table in self.tables.values()}

    def cells(self, table: MessageTable) -> dict[str, Cell]:
        if table.type not in self._cells:
            self._cells[table.type] = cells_of(table)
        return self._cells[table.type]

    def ways(self, role: str, table: MessageTable) -> list[Way]:
        """One for each choice of --interface on which the role receives the message."""
        routes = reversed([route for route in table.routes if route.receiver == role])
        chosen = {self.interface_tags.get((role, route.interface)): route.interface for route in routes}
        return [Way(table, interface) for interface in reversed(chosen.values())]

    def way(self, world: World, table: MessageTable) -> Way:
        role = world.settings.role
        ways = self.ways(role, table) or [Way(table, table.routes[0].interface)]
        tagged = (way for way in ways if self.interface_tags.get((role, way.interface)) == world.settings.interface)
        return next(tagged, ways[0])

    def parts(self, way: Way, cell: Cell) -> list[Cell]:
        """The changes that make the smallest or the fullest legal message."""
        is_smallest = cell.form is Form.SMALLEST
        form, test = (Form.ABSENT, self.is_dispensable) if is_smallest else (Form.WELL_FORMED, self.is_harmless)
        return [
            part
            for part in self.cells(way.table).values()
            if part.form is form and part.is_listed_on(way.interface) and self.holds(way, part.path) == is_smallest
            if (len(part.path) == 1 or self.holds(way, part.path[:-1])) and test(way, part)
        ]

    def rows(self, role: str, duty: Hashable, wanted: Callable[[MessageTable], bool] = bool) -> Iterator[Row]:
        """With the columns `message` and `change`."""
        if role not in self._rows:
            self._rows[role] = self._rows_by_duty(role)
        return (row for table, row in self._rows[role].get(duty, ()) if wanted(table))

    def _rows_by_duty(self, role: str) -> dict[Hashable, list[tuple[MessageTable, Row]]]:
        found: dict[Hashable, list[tuple[MessageTable, Row]]] = {}
        homes: dict[Hashable, Entry] = {}
        for table in self.tables.values():
            ways = self.ways(role, table)
            for cell in self.cells(table).values() if ways else ():
                by_duty: dict[Hashable, list[Way]] = {}
                for way in ways:
                    if self._is_sent(role, way, cell, homes):
                        by_duty.setdefault(self.duty(way, cell), []).append(way)
                for duty, some in by_duty.items():
                    found.setdefault(duty, []).append((table, self._row(role, some, cell)))
        return found

    def _is_sent(self, role: str, way: Way, cell: Cell, homes: dict[Hashable, Entry]) -> bool:
        if not cell.path:
            if cell.form is Form.BARE:
                return sum(self.holds(way, (entry,)) for entry in way.table.entries) > 1
            return cell.form is Form.PLAIN or len(self.parts(way, cell)) > 1
        if not cell.is_listed_on(way.interface):
            return cell.form in (Form.WELL_FORMED, Form.EMPTY)
        is_held, is_in_added_group = self.holds(way, cell.path), not self.holds(way, cell.path[:-1] or cell.path)
        if cell.form is Form.WELL_FORMED:  # a group comes with its members
            return not is_held and (len(cell.path) == 1 or not is_in_added_group)
        if cell.form is Form.ABSENT and not is_held and (len(cell.path) == 1 or not is_in_added_group):
            return False
        is_request = bool(self.plane.types[way.table.type].response)
        choice = self.interface_tags.get((role, way.interface))
        home = homes.setdefault((cell.coding.type, is_request, choice), cell.entry)
        if home is cell.entry or self.is_swept_in_full(way, cell):
            return True
        if cell.value:
            alike = [value for value in cell.coding.values if value.kind is cell.value.kind]
            alike = [value for value in alike if value.octets != sample_of(cell.entry)]
            return cell.value is alike[way.table.type % len(alike)]
        return not (cell.form is Form.SHORT and cell.entry.members and not is_held)

    def _is_garbled(self, way: Way, cell: Cell) -> bool:
        is_too_long = cell.form is Form.OVERLONG and not self.is_harmless(way, cell)
        return is_too_long or cell.form is Form.SHORT or cell.has_value(ValueClass.INVALID)

    def _row(self, role: str, ways: list[Way], cell: Cell) -> Row:
        way = ways[0]
        tags = [*self.tags(role, way, cell), *([f"since={cell.since}"] if cell.since else [])]
        chosen = sorted(filter(None, (self.interface_tags.get((role, one.interface)) for one in ways)))
        if chosen and len(chosen) < sum(key[0] == role for key in self.interface_tags):
            tags.append(f"interface={','.join(chosen)}")
        cells = {"message": way.table.name, "change": cell.name}
        base = f"{way.table.name} on {self.plane.name}"
        if not cell.path:
            return Row(cells, tuple(tags), base=base, is_plain=cell.form is Form.PLAIN)
        # Rows share a message only if all their other cells are equal.
        if cell.entry.members and cell.form in (Form.EMPTY, Form.SHORT, Form.REPEATED):
            cells["company"] = "groups"  # it would hide a change to one of its members, or be hidden by that
        elif cell.form is Form.WELL_FORMED:
            cells["company"] = "well formed"  # a faulty IE may keep a node from reading it
        elif self._is_garbled(way, cell):
            cells["company"] = "faulty"  # a parser that gives up here would not get to an empty IE
        is_alone = any(self.goes_alone(one, cell) for one in ways)
        is_alone |= cell.may_end_the_reading and not self.allows_any_order
        like = f"{cell.coding.name}: {cell.form_name}"
        place = "" if is_alone else cell.ie_name
        is_held, is_last = self.holds(way, cell.path), cell.may_end_the_reading
        return Row(cells, tuple(tags), like, place, base=base, changes_own_ie=is_held, comes_last=is_last)


SWEEPS: dict[GtpProtocol, Sweep] = {}
