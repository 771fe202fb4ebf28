"""What the sweeps of GTPv1-C and GTP-U share: IEs that are sorted by type, some of them with no length field."""

from enum import Enum
from typing import TypeVar

from gtpspec.core.addresses import pack_address
from gtpspec.protocols.gtp import elements
from gtpspec.protocols.gtp.message import as_gtp
from gtpspec.protocols.gtpv1.message import V1Message
from gtpspec.protocols.shared import identifiers
from gtpspec.protocols.shared.cells import Cell, Form
from gtpspec.protocols.shared.forms import Forms
from gtpspec.protocols.shared.tables import Entry, MessageTable
from gtpspec.roles.world import World
from gtpspec.steps.sweeps import Sweep, Way
from gtpspec.text import nearest

_Duty = TypeVar("_Duty", bound=Enum)


def duty_named(duties: type[_Duty], what: str) -> _Duty:
    if what not in (names := [duty.value for duty in duties]):
        raise ValueError(f"the sweep has no '{what}'; {nearest(what, names)}")
    return duties(what)


def sets_spare_bits(cell: Cell) -> bool:
    return cell.value is not None and cell.value.name.startswith("spare bits")


class Version1Forms(Forms):
    """With the scenario's own identifiers and location in the place of the samples'."""

    is_sorted = True

    def __init__(self, world: World, way: Way) -> None:
        draft = world.draft
        super().__init__(draft.message.ies, way.table.entries, way.interface, pack_address(draft.local))
        self.world = world
        self.context = world.sessions.subject or next(reversed(world.sessions.contexts), None)

    def well_formed(self, entry: Entry) -> bytes:
        world, kind, context, template = self.world, entry.coding.type, self.context, self.world.sessions.template
        if kind == elements.RECOVERY:  # any other would tell of a restart
            return world.role.composer.recovery(world.draft.plane).value
        if kind in (elements.TEID_DATA, elements.TEID_CONTROL):
            own = context and (context.teid if kind == elements.TEID_DATA else context.connection.teid)
            return (own or world.role.composer.teid()).to_bytes(4)
        if kind == elements.NSAPI and context:
            return bytes([context.nsapi])
        if kind == elements.QOS:
            return template.qos()
        if kind == elements.RAT_TYPE:
            return template.rat_type().value
        if kind in (elements.IMSI, elements.IMEI, elements.RAI, elements.LOCATION):
            return self._of_the_mobile(kind) or super().well_formed(entry)
        return super().well_formed(entry)

    def _of_the_mobile(self, kind: int) -> bytes:
        ids, template = self.world.tester.ids, self.world.sessions.template
        named = as_gtp(self.world.draft.message).imsi
        imsi = self.context.connection.imsi if self.context else named if named.isdigit() else ids.other_imsi()
        if kind == elements.IMEI:
            imei = template.imei(ids.subscriber(imsi))
            return identifiers.tbcd(imei, 8) if imei else b""
        if kind == elements.IMSI:
            return identifiers.tbcd(imsi, 8)
        return (template.routeing_area if kind == elements.RAI else template.location)(imsi).value

    def fitted(self, cell: Cell, usual: bytes) -> bytes:
        value = super().fitted(cell, usual)
        if not sets_spare_bits(cell):
            return value
        spare = bytes(one ^ plain for one, plain in zip(value, cell.coding.sample, strict=False))
        return bytes(one ^ bits for one, bits in zip(usual, spare.ljust(len(usual), b"\0"), strict=False))


class Version1Sweep(Sweep):
    """Leaves out the cells that no message can have."""

    def ways(self, role: str, table: MessageTable) -> list[Way]:
        return [Way(table, table.routes[0].interface)]

    def can_be_coded(self, cell: Cell) -> bool:
        """A TV has no length to get wrong, and the list of extension headers has only one octet for it."""
        length_octets = V1Message.length_octets(cell.coding.type)
        if cell.form is Form.OVERLONG:
            return length_octets > 1
        return length_octets > 0 or cell.form not in (Form.EMPTY, Form.SHORT)

    def cells(self, table: MessageTable) -> dict[str, Cell]:
        if table.type not in self._cells:
            every = super().cells(table).items()
            self._cells[table.type] = {name: cell for name, cell in every if not cell.path or self.can_be_coded(cell)}
        return self._cells[table.type]

    def complete(self, world: World, table: MessageTable) -> None:
        """Add to the draft what a valid message of its type holds."""
        way = self.way(world, table)
        forms = self.forms(world, way)
        for entry in table.entries:
            if self.holds(way, (entry,)):
                forms.apply(Cell((entry,), Form.WELL_FORMED))

    def forms(self, world: World, way: Way) -> Forms:
        return Version1Forms(world, way)
