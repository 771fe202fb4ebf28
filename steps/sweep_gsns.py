"""The sweep of GTPv1-C: what the valid messages hold, how each comes to be due, and which clause binds which cell."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from enum import Enum
from functools import cache

from gtpspec.core.catalogue.rows import Row
from gtpspec.core.exceptions import NotTested
from gtpspec.protocols.gtp import causes, elements, types
from gtpspec.protocols.gtpv1c.protocol import GTP_V1_C
from gtpspec.protocols.gtpv1c.tables import GGSN_UPDATE, MESSAGES
from gtpspec.protocols.shared.cells import Cell, Form
from gtpspec.protocols.shared.tables import Entry, MessageTable, Presence, ValueClass
from gtpspec.roles.world import World
from gtpspec.steps.phrasebook import do
from gtpspec.steps.rows import rows
from gtpspec.steps.sweep_version_1 import Version1Sweep, duty_named, sets_spare_bits
from gtpspec.steps.sweeps import SWEEPS, Way


class Duty(Enum):
    """What an outline asks for, under `Examples`."""

    WELL_FORMED = "each further IE well formed"
    DEFINED = "each IE of a request with each defined value"
    OPTIONAL_ABSENT = "each optional IE absent"
    SPARE_BITS = "each IE with its spare bits inverted"
    MANDATORY_ABSENT = "each mandatory IE of a request absent"
    EXTENDED = "each extendable IE longer than its fixed octets"
    MANDATORY_RESERVED = "each reserved PDP type in a request that needs one"
    MALFORMED = "each mandatory or conditional IE of a request malformed"
    OPTIONAL_RESERVED = "each optional IE with a reserved value"
    REPEATED = "each IE repeated that is no list"
    OPTIONAL_INVALID = "each optional IE of a request with an invalid value"
    OPTIONAL_SIZE = "each optional IE of a request in a wrong size"
    OTHER_IN_REQUEST = "every other form of each IE of a request"
    OTHER_IN_REPLY = "every other form of each IE of a message that is not answered"


_INCORRECT = (Duty.OPTIONAL_INVALID, Duty.OPTIONAL_SIZE)
_HARMLESS = (Duty.WELL_FORMED, Duty.OPTIONAL_ABSENT, Duty.SPARE_BITS, Duty.EXTENDED, Duty.OPTIONAL_RESERVED,
             Duty.REPEATED, *_INCORRECT)  # fmt: skip

_ENDS = ("TEID Data I", "Charging ID", "Control Address", "User Address", "QoS Profile")
# What the valid messages hold besides their mandatory IEs, by the number of their table.
_HELD: dict[str, Collection[str]] = {
    "5": ("IMSI", "RAI", "Recovery", "Selection Mode", "TEID Control Plane", "End User Address", "APN", "MSISDN",
          "RAT Type", "User Location Information", "MS Time Zone"),
    "6": ("Reordering Required", "Recovery", "TEID Control Plane", "End User Address", *_ENDS),
    "7": ("IMSI", "Recovery", "User Location Information"),
    "8": ("IMSI", "QoS Profile"),
    "9": ("Recovery", *_ENDS),
    "11": ("Teardown Ind",),
    "7.3.12.1": ("TFT",),
    "26": ("P-TMSI",),
    "29": ("IMSI",),
    "32": ("IMSI",),
    "7.5B.1.1.1": ("IMSI", "Linked NSAPI", "User Location Information"),
}  # fmt: skip

# IEs that say which mobile, context or tunnel is meant, or what is to become of it.
_STEERING = frozenset({elements.CAUSE, elements.IMSI, elements.TLLI, elements.PTMSI, elements.TEID_DATA,
                       elements.TEID_CONTROL, elements.TEARDOWN, elements.NSAPI, elements.END_USER_ADDRESS,
                       elements.APN, elements.GSN_ADDRESS, elements.QOS, elements.TFT,
                       elements.CORRELATION_ID})  # fmt: skip
_WITH_ANY_DEFINED_VALUE = (elements.QOS, elements.END_USER_ADDRESS, elements.TEID_CONTROL)  # though they steer
_ABOUT_A_CONTEXT = (types.UPDATE, types.DELETE, types.INITIATE, types.MS_INFO_CHANGE)
_ALWAYS_SERVED = (types.ECHO, types.CREATE, types.UPDATE, types.DELETE)
_RELAYED = (types.CREATE, types.UPDATE, types.DELETE)
# What makes a node send the request that a response answers.
_TRIGGERS = {
    types.ECHO: ("echo", "send an Echo Request"),
    types.CREATE: ("activate", "activate a context"),
    types.UPDATE: ("update", "update the context"),
    types.DELETE: ("delete", "delete the context"),
    types.INITIATE: ("initiate", "ask for a secondary context"),
    types.PDU_NOTIFICATION: ("notify", "announce downlink data"),
}


def _is_request(table: MessageTable) -> bool:
    return GTP_V1_C.types[table.type].response is not None


def _crashes_osmo_ggsn(cell: Cell) -> bool:
    if cell.path and cell.entry.name == "Control Address":
        return cell.form not in (Form.ABSENT, Form.REPEATED)
    return cell.name == "PCO: 83 requests for DNS servers"


def _is_out_of_place(way: Way, cell: Cell) -> bool:
    """Whether a value that its type defines makes this message a faulty one."""
    if cell.coding.type == elements.END_USER_ADDRESS:  # a notification has to hold the address (7.3.8, 7.3.10)
        return way.table.type != types.CREATE and "no address" in cell.form_name
    # Only an MME sends the one (7.7.50, note 3), and the other calls for an IMSI (7.5.3).
    return cell.name in ("RAT Type: E-UTRAN", "MS Validated: yes")


def _has_copies(way: Way, cell: Cell) -> bool:
    return sum(entry.coding is cell.coding for entry in way.table.entries) > 1


def _tables_for(role: str) -> dict[int, MessageTable]:
    """Those of the messages that the role receives."""
    if role == "relay":
        passing = [number for request in _RELAYED for number in (request, request + 1)]
        numbers = (types.ECHO, types.ECHO_RESPONSE, *passing, types.SUPPORTED_EXTENSIONS)
        return {number: _of_both_directions(MESSAGES[number]) for number in numbers}
    both = (*MESSAGES.values(), *GGSN_UPDATE.values())
    return {table.type: table for table in both if any(route.receiver == role for route in table.routes)}


def _of_both_directions(table: MessageTable) -> MessageTable:
    """A relay is sent the SGSN's Update. The IEs that only a GGSN's has join it, as rows of no interface."""
    other, kinds = GGSN_UPDATE.get(table.type, table), {entry.coding.type for entry in table.entries}
    more = (replace(entry, interfaces=frozenset()) for entry in other.entries if entry.coding.type not in kinds)
    return replace(table, entries=(*table.entries, *more))


class GsnSweep(Version1Sweep):
    """For a GGSN, an SGSN or a relay. The tables of an Update differ by its receiver, so each role has its own."""

    plane = GTP_V1_C

    def __init__(self, role: str) -> None:
        super().__init__()
        self.role, self.tables = role, _tables_for(role)

    def of_role(self, role: str) -> "GsnSweep":
        return _sweep_of(role)

    def holds(self, way: Way, path: tuple[Entry, ...]) -> bool:
        return path[0].presence is Presence.MANDATORY or path[0].name in _HELD.get(way.table.number, ())

    def duty(self, way: Way, cell: Cell) -> Duty:
        other = Duty.OTHER_IN_REQUEST if _is_request(way.table) else Duty.OTHER_IN_REPLY
        if not cell.path:
            whole = {Form.FULLEST: Duty.WELL_FORMED, Form.SMALLEST: Duty.OPTIONAL_ABSENT}.get(cell.form)
        elif cell.is_listed_on(way.interface):
            whole = self._in_any_message(way, cell) or (
                self._in_a_request(way, cell) if _is_request(way.table) else None
            )
        else:
            return other
        # A relay may leave it to the far side to find fault.
        return whole if whole and (self.role != "relay" or whole is Duty.WELL_FORMED) else other

    def _in_any_message(self, way: Way, cell: Cell) -> Duty | None:
        coding, form, is_held = cell.coding, cell.form, self.holds(way, cell.path)
        is_optional = cell.presence is Presence.OPTIONAL
        if coding.type in _STEERING and not is_held:
            return None
        if form is Form.WELL_FORMED or (form is Form.REPEATED and cell.entry.is_list):
            return Duty.WELL_FORMED
        if form is Form.REPEATED:  # where the table has several copies, a repeat takes the next one's place
            return None if _has_copies(way, cell) else Duty.REPEATED
        if form is Form.ABSENT and is_optional:
            return Duty.OPTIONAL_ABSENT
        if sets_spare_bits(cell):
            return Duty.SPARE_BITS
        if form is Form.OVERLONG and coding.is_extendable and coding.type != elements.QOS:  # whose octets are known
            return Duty.EXTENDED
        return Duty.OPTIONAL_RESERVED if is_optional and cell.has_value(ValueClass.RESERVED) else None

    def _in_a_request(self, way: Way, cell: Cell) -> Duty | None:
        kind, is_held = cell.coding.type, self.holds(way, cell.path)
        if cell.form is Form.ABSENT:
            return Duty.MANDATORY_ABSENT if cell.presence is Presence.MANDATORY else None
        if cell.has_value(ValueClass.DEFINED):
            is_free = kind not in _STEERING or (kind in _WITH_ANY_DEFINED_VALUE and is_held)
            return Duty.DEFINED if is_free and not _is_out_of_place(way, cell) else None
        is_of_wrong_size = cell.form in (Form.EMPTY, Form.SHORT, Form.OVERLONG)
        if not is_of_wrong_size and not cell.has_value(ValueClass.INVALID, ValueClass.RESERVED):
            return None
        if cell.presence is not Presence.OPTIONAL:
            is_reserved = kind == elements.END_USER_ADDRESS and cell.has_value(ValueClass.RESERVED)
            return Duty.MANDATORY_RESERVED if is_reserved else Duty.MALFORMED
        if kind in _STEERING:
            return None
        return Duty.OPTIONAL_SIZE if is_of_wrong_size else Duty.OPTIONAL_INVALID

    def is_harmless(self, way: Way, cell: Cell) -> bool:
        return self.duty(way, cell) in _HARMLESS

    def is_dispensable(self, way: Way, cell: Cell) -> bool:
        return cell.presence is Presence.OPTIONAL

    def goes_alone(self, way: Way, cell: Cell) -> bool:
        if _is_request(way.table) and not self._is_accepted(way.table):
            return True
        if cell.form is Form.WELL_FORMED and not cell.coding.sample:  # it looks like an empty one
            return True
        if self.is_harmless(way, cell):
            return False
        if cell.form is Form.WELL_FORMED:  # so that it is sent once with nothing faulty beside it
            return True
        is_needed = self.holds(way, cell.path) and cell.presence is not Presence.OPTIONAL
        return is_needed or cell.coding.type in _STEERING or _has_copies(way, cell)

    def _is_accepted(self, table: MessageTable) -> bool:
        """The other requests are about a mobile that the node does not know, or are for a mobile to refuse."""
        return table.type in (*_ALWAYS_SERVED, types.MS_INFO_CHANGE)

    def is_swept_in_full(self, way: Way, cell: Cell) -> bool:
        return way.table.type in (types.CREATE, types.CREATE_RESPONSE, types.UPDATE)

    def excuses(self, world: World, cause: int) -> bool:
        table = self.tables[world.draft.message.type]
        duties = {self.duty(self.way(world, table), cell) for cell in world.cells}
        if cause in causes.PROTOCOL_ERRORS:  # 11.1.13
            is_unreadable = cause == causes.INVALID_FORMAT and Duty.OPTIONAL_SIZE in duties
            return is_unreadable or (cause == causes.OPTIONAL_INCORRECT and not duties.isdisjoint(_INCORRECT))
        # A node need not serve each defined value, and options that it cannot read may fail the authentication.
        has_odd_options = any(cell.path and cell.coding.type == elements.PCO for cell in world.cells)
        if Duty.DEFINED in duties or (has_odd_options and not duties.isdisjoint(_INCORRECT)):
            return True
        return table.type not in _ALWAYS_SERVED or (table.type != types.CREATE and not self._has_contexts(world))

    def tags(self, role: str, way: Way, cell: Cell) -> tuple[str, ...]:
        if role == "ggsn" and way.table.type == types.CREATE and _crashes_osmo_ggsn(cell):
            return ("needs=hazards",)
        # Of a request for an unknown context, a node may well say that first.
        is_refusal_due = self.duty(way, cell) is Duty.MANDATORY_ABSENT and way.table.type in _ABOUT_A_CONTEXT
        return ("needs=activate",) if role == "sgsn" and is_refusal_due else ()

    def _has_contexts(self, world: World) -> bool:
        return self.role != "sgsn" or "activate" in world.tester.adapter.triggers

    def compose(self, world: World, table: MessageTable) -> None:
        kind = table.type
        if _is_request(table):
            whom = "an active" if self._has_contexts(world) else "an unknown"
            do(world, f"a {table.name} for {whom} context" if kind in _ABOUT_A_CONTEXT else f"a {table.name}")
            return
        if self.role == "relay" and kind - 1 in _RELAYED:
            self._have_it_passed_on(world, kind - 1)
        elif kind - 1 in _TRIGGERS and self._can_be_told(world, kind - 1):
            do(world, f"the node is told to {_TRIGGERS[kind - 1][1]}")
        do(world, f"a {table.name}")
        if world.asked is None:  # it answers nothing, and so has only its Cause
            self.complete(world, table)

    def _can_be_told(self, world: World, request: int) -> bool:
        has_trigger = _TRIGGERS[request][0] in world.tester.adapter.triggers
        return has_trigger and (request == types.ECHO or self._has_contexts(world))

    def _have_it_passed_on(self, world: World, request: int) -> None:
        responder = world.role.responder
        if not world.settings.second_local:
            raise NotTested("needs the relay's far side: set --second-local")
        self.compose(world, self.tables[request])
        responder.awaited, seen = request, len(responder.unasked(request))
        do(world, "it is sent")
        if not world.port.lower.wait(world.port.rtt.full_wait, lambda: responder.unasked(request)[seen:]):
            raise NotTested(f"the relay does not pass a {self.tables[request].name} on")
        world.asked = responder.unasked(request)[seen]


_sweep_of = cache(GsnSweep)
SWEEPS[GTP_V1_C] = _sweep_of("ggsn")


@rows("the tables of TS 29.060, with {what}")
def gsn_rows(role: str, what: str) -> Iterator[Row]:
    return _sweep_of(role).rows(role, duty_named(Duty, what))


_OF_A_SECONDARY = (elements.TEID_DATA, elements.NSAPI, elements.GSN_ADDRESS, elements.QOS, elements.TFT,
                   elements.CORRELATION_ID)  # fmt: skip


@rows("table 5 of TS 29.060, with each form of the IEs that make a secondary context")
def secondary_rows(role: str) -> Iterator[Row]:
    """A GGSN reads these with other code than for a first context."""
    for cell in _sweep_of(role).cells(MESSAGES[types.CREATE]).values():
        if cell.path and cell.coding.type in _OF_A_SECONDARY:
            is_held = cell.coding.type != elements.CORRELATION_ID
            if cell.form is not (Form.WELL_FORMED if is_held else Form.ABSENT):
                since = (f"since={cell.since}",) if cell.since else ()
                yield Row({"change": cell.name}, since, f"{cell.coding.name}: {cell.form_name}")
