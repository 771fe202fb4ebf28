"""Gives an IE of a valid message the form that a cell of the sweep names."""

from collections.abc import Iterable
from copy import deepcopy

from gtpspec.core.message import IE
from gtpspec.protocols.shared.cells import Cell, Form, sample_of, short_length
from gtpspec.protocols.shared.tables import SAMPLE_IPV4, SAMPLE_IPV6, Coding, Entry, Presence, ValueClass

NOBODYS_IPV4 = bytes([192, 0, 2, 77])  # RFC 5737
_FILLER = b"\xa5"
_UNKNOWN_OCTETS = bytes(4) + _FILLER * 28  # zeros first, where the next release may put its flags
_UNKNOWN_TYPE = 240  # which is how a later release makes a group longer
_BEYOND_AN_OCTET = 300


class Forms:
    """Changes the IEs of one message. A protocol overrides what it knows better than the samples."""

    def __init__(self, ies: list[IE], entries: tuple[Entry, ...], interface: str, address: bytes) -> None:
        """`address` is the tester's, packed."""
        self.ies, self.entries, self.interface, self.address = ies, entries, interface, address

    # What a protocol may fill in.

    is_sorted = False  # IEs stand in the order of their types, and an entry's instance says which copy it is

    def well_formed(self, entry: Entry) -> bytes:
        """For an IE that the valid message does not hold."""
        return self.addressed(sample_of(entry))

    def fitted(self, cell: Cell, usual: bytes) -> bytes:
        """The cell's value, with what it has to keep of the usual one."""
        assert cell.value
        return self.addressed(cell.value.octets)

    def encode(self, ies: list[IE]) -> bytes:
        """The value of a grouped IE."""
        raise NotImplementedError

    def members(self, group: Entry) -> Iterable[Entry]:
        """Those of a well-formed group."""
        needed = (one for one in group.members if one.presence is Presence.MANDATORY)
        return [one for one in group.members if self.interface in one.interfaces] or needed

    # The same for all.

    def addressed(self, octets: bytes) -> bytes:
        """With the tester's address, or in the other family a documentation one."""
        if len(self.address) == len(SAMPLE_IPV4):
            return octets.replace(SAMPLE_IPV4, self.address)
        return octets.replace(SAMPLE_IPV6, self.address).replace(SAMPLE_IPV4, NOBODYS_IPV4)

    def find(self, path: tuple[Entry, ...]) -> IE | None:
        found, neighbours = None, self.ies
        for entry in path:
            if (found := self._among(neighbours, entry)) is None:
                break
            neighbours = found.children or []
        return found

    def apply(self, cell: Cell) -> IE:
        """Returns the IE that it has changed."""
        neighbours, element = self._reach(cell.path)
        place = next(index for index, other in enumerate(neighbours) if other is element)
        if cell.form is Form.ABSENT:
            del neighbours[place]
        elif cell.form is Form.REPEATED:
            neighbours.insert(place + 1, deepcopy(element))
        elif cell.form is Form.OVERLONG and element.children is not None:
            element.children.append(IE(_UNKNOWN_TYPE, _UNKNOWN_OCTETS))
        elif cell.form is not Form.WELL_FORMED:
            usual = element.value if element.children is None else self.encode(element.children)
            element.value, element.children = self._changed(cell, usual), None
        return element

    def put_last(self, path: tuple[Entry, ...]) -> None:
        """The IE in its group, and that in the message. Copies keep their order, since only the first counts."""
        for depth, entry in enumerate(path):
            group = self.find(path[:depth])
            neighbours = (group.children or []) if group else self.ies
            neighbours.sort(key=lambda one: (one.type, one.instance) == (entry.coding.type, entry.instance))

    def _changed(self, cell: Cell, usual: bytes) -> bytes:
        if cell.form is Form.SHORT:
            return self._leading_nowhere(usual)[: short_length(cell.coding, usual)]
        if cell.form is Form.OVERLONG:
            return _overlong(cell.coding, usual)
        if cell.flag:
            octets = bytearray(usual.ljust(cell.flag.octet + 1, b"\0"))
            octets[cell.flag.octet] ^= cell.flag.mask
            return bytes(octets)
        if cell.value:
            fitted = self.fitted(cell, usual)
            return self._leading_nowhere(fitted) if cell.has_value(ValueClass.INVALID) else fitted
        return b""

    def _leading_nowhere(self, octets: bytes) -> bytes:
        """A node that misreads the tester's address would send to a neighbour of the tester's."""
        return octets.replace(self.address, NOBODYS_IPV4 if len(self.address) == len(NOBODYS_IPV4) else SAMPLE_IPV6)

    def _reach(self, path: tuple[Entry, ...]) -> tuple[list[IE], IE]:
        """The IE and the list that holds it. It is added well formed if it is not there, and so are its groups."""
        neighbours = self.ies
        if len(path) > 1:
            group = self._reach(path[:-1])[1]
            neighbours = group.children = group.children or []
        return neighbours, self._among(neighbours, path[-1]) or self._add(neighbours, path[-1])

    def _among(self, ies: list[IE], entry: Entry) -> IE | None:
        copies = [element for element in ies if element.type == entry.coding.type]
        if self.is_sorted:
            return copies[entry.instance] if entry.instance < len(copies) else None
        return next((element for element in copies if element.instance == entry.instance), None)

    def _add(self, ies: list[IE], entry: Entry) -> IE:
        kind = entry.coding.type
        if not self.is_sorted:
            ies.append(self._new(entry))
            return ies[-1]
        for earlier in (one for one in self.entries if one.coding.type == kind and one.instance < entry.instance):
            self._reach((earlier,))
        element = IE(kind, self.well_formed(entry))
        ies.insert(next((index for index, other in enumerate(ies) if other.type > kind), len(ies)), element)
        return element

    def _new(self, entry: Entry) -> IE:
        if entry.members:
            return IE(entry.coding.type, b"", instance=entry.instance, children=[*map(self._new, self.members(entry))])
        return IE(entry.coding.type, self.well_formed(entry), instance=entry.instance)


def _overlong(coding: Coding, usual: bytes) -> bytes:
    if coding.is_extendable or coding.least == coding.most:
        return usual.ljust(len(coding.sample) * coding.is_extendable, b"\0") + _UNKNOWN_OCTETS
    return usual.ljust((coding.most or _BEYOND_AN_OCTET) + 1, _FILLER)
