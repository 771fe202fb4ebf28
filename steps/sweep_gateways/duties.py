"""What TS 29.274 has a receiver do with each cell of the sweep."""

from enum import Enum

from gtpspec.core.message import MessageClass
from gtpspec.protocols.gtpv2c import elements as ie
from gtpspec.protocols.gtpv2c import types
from gtpspec.protocols.shared.cells import Cell, Form, has_fixed_octets, sample_of
from gtpspec.protocols.shared.tables import Presence, Route, ValueClass
from gtpspec.steps.sweep_gateways.contents import DECISIVE, NEXT_HOP, holds
from gtpspec.steps.sweep_gateways.forms import sets_spare_bits
from gtpspec.steps.sweeps import Way


class Duty(Enum):
    """What an outline asks for, under `Examples`."""

    MANDATORY_ABSENT = "each mandatory IE of a request absent"
    MEMBER_ABSENT = "each mandatory IE of a request's group absent"
    ABSENT_IN_COMMAND = "each mandatory IE of a Command absent"
    ABSENT_IN_RESPONSE = "each mandatory IE of an acceptance absent"
    MANDATORY_SHORT = "each mandatory IE of a request short of its fixed octets"
    MANDATORY_RESERVED = "each mandatory IE of a request with a reserved value"
    INVALID = "each mandatory or conditional IE of a request malformed"
    OPTIONAL_ABSENT = "each optional IE absent"
    OPTIONAL_SHORT = "each optional IE short of its fixed octets"
    OPTIONAL_INVALID = "each optional IE with a reserved or invalid value"
    WELL_FORMED = "each further IE well formed"
    OVERLONG = "each IE longer than its fixed octets"
    SPARE_BITS = "each IE with its spare bits set"
    REPEATED = "each IE repeated that is no list"
    OTHER_IN_REQUEST = "every other form of each IE of a request"
    OTHER_IN_REPLY = "every other form of each IE of a message that is not answered"


_HARMLESS = (Duty.OPTIONAL_ABSENT, Duty.OPTIONAL_SHORT, Duty.OPTIONAL_INVALID, Duty.WELL_FORMED, Duty.OVERLONG,
             Duty.SPARE_BITS, Duty.REPEATED)  # fmt: skip
REFUSALS = (Duty.MANDATORY_SHORT, Duty.MANDATORY_RESERVED, Duty.INVALID)

# The tester cannot make a node ask for these, so they come unasked and are dropped.
_NEVER_DUE = (types.DELETE_SET_RESPONSE, types.UPDATE_SET_RESPONSE, types.DOWNLINK_TRIGGERING_ACKNOWLEDGE,
              types.PGW_RESTART_ACKNOWLEDGE, types.REMOTE_UE_REPORT_ACKNOWLEDGE)  # fmt: skip
# Nothing need show what a node makes of these, or they are of a feature that the tester does not set up.
_UNOBSERVED = (types.ECHO_RESPONSE, types.CHANGE_NOTIFICATION_RESPONSE, types.SUSPEND_ACKNOWLEDGE,
               types.RESUME_ACKNOWLEDGE, types.REMOTE_UE_REPORT, types.DOWNLINK_TRIGGERING, types.DELETE_SET,
               types.UPDATE_SET, types.TRACE_ACTIVATION, types.TRACE_DEACTIVATION)  # fmt: skip
# The same on S11, where only an MME is sent them. Whatever a Delete Session Response holds, its session is over.
_UNOBSERVED_AT_AN_MME = (*types.FAILURES, types.CREATE_FORWARDING_RESPONSE, types.DELETE_FORWARDING_RESPONSE,
                         types.MODIFY_ACCESS_BEARERS_RESPONSE, types.DELETE_SESSION_RESPONSE, types.STOP_PAGING,
                         types.PGW_RESTART)  # fmt: skip
# An SGW may answer other requests without waiting for these.
_AWAITED = (types.CREATE_SESSION_RESPONSE, types.CREATE_BEARER_RESPONSE, types.UPDATE_BEARER_RESPONSE)

_OF_OTHER_STANDARDS = (ie.PCO, ie.EXTENDED_PCO, ie.APCO, ie.TFT, ie.TAD)  # which say what a fault in them leads to
_OF_VARIABLE_LENGTH = (ie.MEI, ie.RECOVERY)  # by table 8.1-1, though each has one size; 7.7.7 leaves them out
_CONDITIONAL_ON_S5 = ((types.CREATE_SESSION, ie.TIME_ZONE), (types.MODIFY_BEARER, ie.TIME_ZONE),
                      (types.DELETE_SESSION, ie.ULI))  # fmt: skip
_METRIC = 182


def duty_of(way: Way, cell: Cell) -> Duty | None:
    """None for a cell that is not to be sent."""
    is_request = types.PARTS[way.table.type] is MessageClass.REQUEST
    other = Duty.OTHER_IN_REQUEST if is_request else Duty.OTHER_IN_REPLY
    if _outlasts_the_scenario(cell):
        return None
    if not is_judged(way) or not cell.is_listed_on(way.interface):
        return other
    if not cell.path:
        return {Form.SMALLEST: Duty.OPTIONAL_ABSENT, Form.FULLEST: Duty.WELL_FORMED}.get(cell.form, other)
    to_refuse = _to_refuse_a_request if is_request else _to_refuse_a_response
    return _to_discard_the_ie(way, cell) or _to_accept(way, cell) or to_refuse(way, cell) or other


def is_judged(way: Way) -> bool:
    kind = way.table.type
    return kind not in (*_NEVER_DUE, *_UNOBSERVED) and not (way.interface == "S11" and kind in _UNOBSERVED_AT_AN_MME)


def is_harmless(way: Way, cell: Cell) -> bool:
    return duty_of(way, cell) in _HARMLESS


def _outlasts_the_scenario(cell: Cell) -> bool:
    """A restart, of the tester or of its PGW, ends all of its sessions, and an overload has them refused."""
    if cell.value is None:
        return False
    is_overload = cell.path[0].coding.type == ie.OVERLOAD_CONTROL and cell.coding.type == _METRIC
    return cell.coding.type == ie.RECOVERY or is_overload or cell.entry.name == "PGW S5/S8 IP Address"


def _to_discard_the_ie(way: Way, cell: Cell) -> Duty | None:
    """A faulty optional IE counts as absent."""
    if _presence(way, cell) is not Presence.OPTIONAL or cell.entry.members or cell.coding.type in _OF_OTHER_STANDARDS:
        return None
    is_in_added_group = not holds(way, cell.path[:-1])
    if is_in_added_group and _changes_the_procedure(way, cell):  # the group stays, whatever becomes of this member
        return None
    if _lacks_fixed_octets(cell):
        return Duty.OPTIONAL_SHORT
    if cell.coding.type in DECISIVE or _changes_the_procedure(way, cell):
        return None
    return Duty.OPTIONAL_INVALID if cell.has_value(ValueClass.RESERVED, ValueClass.INVALID) else None


def _to_accept(way: Way, cell: Cell) -> Duty | None:
    """Forms that are no fault."""
    if _changes_the_procedure(way, cell):
        return None
    if cell.form is Form.WELL_FORMED:
        return Duty.WELL_FORMED
    if cell.form is Form.ABSENT and _presence(way, cell) is Presence.OPTIONAL:
        return Duty.OPTIONAL_ABSENT
    if cell.form is Form.REPEATED and not cell.entry.is_list:
        return Duty.REPEATED
    if sets_spare_bits(cell) and cell.coding.type != ie.INDICATION:  # a later release has more flags
        return Duty.SPARE_BITS
    if cell.form is Form.OVERLONG and _has_a_known_end(way, cell):
        return Duty.OVERLONG
    return None


def _to_refuse_a_request(way: Way, cell: Cell) -> Duty | None:
    kind, presence = way.table.type, _presence(way, cell)
    if presence is Presence.MANDATORY and kind != types.ECHO:
        if cell.form is Form.ABSENT and cell.coding.type != ie.TAD:  # which was conditional at first
            if kind in types.COMMANDS:
                return Duty.ABSENT_IN_COMMAND
            return Duty.MEMBER_ABSENT if len(cell.path) > 1 else Duty.MANDATORY_ABSENT
        if (way.interface, kind) == ("S5/S8", types.CHANGE_NOTIFICATION):  # a PGW may ignore its RAT Type (note 2)
            return Duty.INVALID if cell.spoils_the_ie else None
        if _lacks_fixed_octets(cell):
            return Duty.MANDATORY_SHORT
        if cell.coding.type == ie.RAT_TYPE and cell.has_value(ValueClass.RESERVED):  # other standards reserve the rest
            return Duty.MANDATORY_RESERVED
    if cell.entry.name == NEXT_HOP:  # no answer comes from where a misread one leads
        return None
    is_malformed = cell.spoils_the_ie and cell.form is not Form.ABSENT
    return Duty.INVALID if is_malformed and presence is not Presence.OPTIONAL else None


def _to_refuse_a_response(way: Way, cell: Cell) -> Duty | None:
    """Only an SGW shows that, in what it tells the other side."""
    sender = "mme" if way.interface == "S11" else "pgw"
    is_awaited = way.table.type in _AWAITED and Route(way.interface, sender, "sgw") in way.table.routes
    is_missing = cell.form is Form.ABSENT and _presence(way, cell) is Presence.MANDATORY
    return Duty.ABSENT_IN_RESPONSE if is_awaited and is_missing else None


def _presence(way: Way, cell: Cell) -> Presence:
    """A table's first condition is the MME's. An SGW sends the ULI and the time zone only if it has got them."""
    if way.interface != "S5/S8":
        return cell.presence
    if (way.table.type, cell.coding.type) in _CONDITIONAL_ON_S5 and cell.form is not Form.ABSENT:
        return Presence.CONDITIONAL  # so a PGW cannot miss it, but may refuse a faulty one
    return Presence.OPTIONAL if cell.coding.type == ie.ULI else cell.presence


def _changes_the_procedure(way: Way, cell: Cell) -> bool:
    """Whether the cell adds an IE, or a group around it, with which the message asks for something else."""
    if way.table.type == types.MODIFY_BEARER and cell.coding.type == ie.AMBR:  # the session comes from Gn
        return True
    added = (entry for depth, entry in enumerate(cell.path, 1) if not holds(way, cell.path[:depth]))
    return any(entry.coding.type in DECISIVE for entry in added)


def _lacks_fixed_octets(cell: Cell) -> bool:
    is_too_short = cell.form is Form.EMPTY or (cell.form is Form.SHORT and cell.coding.least > 1)
    return is_too_short and has_fixed_octets(cell.coding)


def _has_a_known_end(way: Way, cell: Cell) -> bool:
    """Whether octets that follow the usual value cannot be taken for one of its fields."""
    coding = cell.coding
    if cell.entry.members:
        return True
    if not has_fixed_octets(coding) or coding.type in (*_OF_OTHER_STANDARDS, *_OF_VARIABLE_LENGTH):
        return False
    return holds(way, cell.path) or len(sample_of(cell.entry)) == coding.least or coding.type in (ie.INDICATION, ie.ULI)
