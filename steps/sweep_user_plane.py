"""The sweep of GTP-U, which is the same for every role."""

from collections.abc import Iterator
from contextlib import suppress
from enum import Enum

from gtpspec.core.catalogue.rows import Row
from gtpspec.core.exceptions import NotTested
from gtpspec.protocols.gtp import types
from gtpspec.protocols.gtpu.protocol import GTP_U
from gtpspec.protocols.gtpu.tables import MESSAGES
from gtpspec.protocols.shared.cells import Cell, Form
from gtpspec.protocols.shared.tables import Entry, MessageTable, Presence, ValueClass
from gtpspec.roles.world import World
from gtpspec.steps.rows import rows
from gtpspec.steps.sweep_version_1 import Version1Sweep, duty_named
from gtpspec.steps.sweeps import SWEEPS, Way

_ABOUT_A_TUNNEL = (types.ERROR_INDICATION, types.END_MARKER, types.TUNNEL_STATUS)


class Duty(Enum):
    """What an outline asks for, under `Examples`."""

    WELL_FORMED = "each IE of an Echo Request well formed"
    INCORRECT = "each IE of an Echo Request incorrect"
    OTHER = "every form of each IE of a message that is not answered"


class UserPlaneSweep(Version1Sweep):
    """A message about a tunnel names one that is alive, where the tester can make one."""

    plane, tables = GTP_U, MESSAGES

    def holds(self, way: Way, path: tuple[Entry, ...]) -> bool:
        return path[0].presence is Presence.MANDATORY

    def duty(self, way: Way, cell: Cell) -> Duty | None:
        if way.table.type != types.ECHO:
            return Duty.OTHER
        if cell.form is Form.BARE:  # that is the plain one
            return None
        is_incorrect = cell.form in (Form.EMPTY, Form.SHORT) or cell.has_value(ValueClass.INVALID)
        return Duty.INCORRECT if is_incorrect else Duty.WELL_FORMED

    def is_harmless(self, way: Way, cell: Cell) -> bool:
        return way.table.type not in _ABOUT_A_TUNNEL

    def is_swept_in_full(self, way: Way, cell: Cell) -> bool:
        return True

    def is_dispensable(self, way: Way, cell: Cell) -> bool:
        return False

    def goes_alone(self, way: Way, cell: Cell) -> bool:
        """Nothing shows whether a node has read such a message to its end."""
        return True

    def compose(self, world: World, table: MessageTable) -> None:
        role = world.role
        if table.type in _ABOUT_A_TUNNEL and role.holds_two_sessions():  # or it might end the user's one tunnel
            with suppress(NotTested):
                world.draft = role.compose(table.type, GTP_U, "active")
                return
        world.draft = role.compose(table.type, GTP_U, "unknown")


SWEEP = SWEEPS[GTP_U] = UserPlaneSweep()


@rows("the tables of TS 29.281, with {what}")
def user_plane_rows(role: str, what: str) -> Iterator[Row]:
    return SWEEP.rows(role, duty_named(Duty, what))
