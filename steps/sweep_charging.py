"""The sweep of GTP'."""

from collections.abc import Iterator
from enum import Enum

from gtpspec.core.addresses import pack_address
from gtpspec.core.catalogue.rows import Row
from gtpspec.protocols.gtp import types
from gtpspec.protocols.gtpprime import tables
from gtpspec.protocols.gtpprime.protocol import GTP_PRIME
from gtpspec.protocols.shared.cells import Cell, Form
from gtpspec.protocols.shared.forms import Forms
from gtpspec.protocols.shared.tables import Entry, MessageTable, Presence
from gtpspec.roles.world import World
from gtpspec.steps.rows import rows
from gtpspec.steps.sweep_version_1 import Version1Sweep, duty_named
from gtpspec.steps.sweeps import SWEEPS, Way


class Duty(Enum):
    """What an outline asks for, under `Examples`."""

    ANSWERED = "each optional IE of a request without records well formed"
    ACCEPTED = "each optional IE of a request with records well formed"
    OTHER = "every other form of each IE"


class _SortedForms(Forms):
    """The IEs of GTP' are sent in the order of their types."""

    is_sorted = True


class ChargingSweep(Version1Sweep):
    """No source tells how a gateway treats most faulty IEs, so for those it has only to go on working."""

    plane, tables = GTP_PRIME, tables.MESSAGES

    def ways(self, role: str, table: MessageTable) -> list[Way]:
        return [Way(table, route.interface) for route in table.routes if route.receiver == role]

    def holds(self, way: Way, path: tuple[Entry, ...]) -> bool:
        return path[0].presence is Presence.MANDATORY or path[0].coding.type == tables.RECORD_PACKET

    def duty(self, way: Way, cell: Cell) -> Duty:
        if not self.is_harmless(way, cell):
            return Duty.OTHER
        return Duty.ACCEPTED if way.table.type == tables.TRANSFER else Duty.ANSWERED

    def is_harmless(self, way: Way, cell: Cell) -> bool:
        if way.table.type not in (types.ECHO, tables.NODE_ALIVE, tables.TRANSFER) or not cell.path:
            return False
        return cell.form is Form.WELL_FORMED and cell.presence is Presence.OPTIONAL

    def is_swept_in_full(self, way: Way, cell: Cell) -> bool:
        return True

    def is_dispensable(self, way: Way, cell: Cell) -> bool:
        return False

    def goes_alone(self, way: Way, cell: Cell) -> bool:
        """Nothing shows whether a node has read a message to its end."""
        return True

    def forms(self, world: World, way: Way) -> Forms:
        draft = world.draft
        return _SortedForms(draft.message.ies, way.table.entries, way.interface, pack_address(draft.local))


SWEEP = SWEEPS[GTP_PRIME] = ChargingSweep()


@rows("the tables of TS 32.295, with {what}")
def charging_rows(role: str, what: str) -> Iterator[Row]:
    return SWEEP.rows(role, duty_named(Duty, what))
