"""The sweep of GTPv2-C: what the valid messages hold, how each comes to be due, and which clause binds which cell."""

from collections.abc import Collection, Iterable, Iterator
from enum import Enum

from gtpspec.core.addresses import pack_address
from gtpspec.core.catalogue.rows import Row
from gtpspec.core.exchange import Packet
from gtpspec.core.message import IE, MessageClass, walk
from gtpspec.protocols.gtpv2c import causes, types, values
from gtpspec.protocols.gtpv2c import elements as ie
from gtpspec.protocols.gtpv2c.message import as_v2, new_message
from gtpspec.protocols.gtpv2c.protocol import GTP_V2_C
from gtpspec.protocols.gtpv2c.tables import MESSAGES
from gtpspec.protocols.gtpv2c.template import V2Template
from gtpspec.protocols.gtpv2c.values import FTeid
from gtpspec.protocols.shared import identifiers
from gtpspec.protocols.shared.cells import Cell, Form, has_fixed_octets, sample_of
from gtpspec.protocols.shared.forms import Forms
from gtpspec.protocols.shared.tables import Entry, MessageTable, Presence, Route, ValueClass
from gtpspec.roles.world import World
from gtpspec.steps.phrasebook import do
from gtpspec.steps.rows import rows
from gtpspec.steps.sweeps import SWEEPS, Sweep, Way
from gtpspec.text import nearest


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
_REFUSALS = (Duty.MANDATORY_SHORT, Duty.MANDATORY_RESERVED, Duty.INVALID)

_USER_ENDS = ("S1-U eNodeB F-TEID", "S5/S8-U SGW F-TEID", "S2b-U ePDG F-TEID")
_WHEREABOUTS = ("ULI", "UE Local IP Address", "ULI Timestamp")
_SERVICE_REQUEST = ("Delay Downlink Packet Notification Request", "Bearer Context to be modified", *_USER_ENDS)
# What the valid messages hold besides their mandatory IEs, where the interface has it.
_HELD: dict[int, Collection[str]] = {
    types.CREATE_SESSION: ("IMSI", "MSISDN", "MEI", "ULI", "Serving Network", "PGW S5/S8 F-TEID", "Selection Mode",
                           "PDN Type", "PAA", "Maximum APN Restriction", "APN-AMBR", "Recovery", "UE Time Zone",
                           *_USER_ENDS[1:]),
    types.CREATE_SESSION_RESPONSE: ("PGW F-TEID", "PAA", "APN Restriction", "S5/S8-U PGW F-TEID", "Charging ID",
                                    "Recovery"),
    types.MODIFY_BEARER: (*_WHEREABOUTS, *_SERVICE_REQUEST),
    types.DELETE_SESSION: ("LBI", "Indication", *_WHEREABOUTS),
    types.MODIFY_COMMAND: ("Bearer QoS",),
    types.DELETE_COMMAND: _WHEREABOUTS,
    types.RESOURCE_COMMAND: ("Flow QoS",),
    types.CREATE_BEARER: ("S5/S8-U PGW F-TEID", "Charging ID"),
    types.CREATE_BEARER_RESPONSE: (*_WHEREABOUTS, "S1-U SGW F-TEID", "S5/S8-U PGW F-TEID", "S2b-U PGW F-TEID",
                                   *_USER_ENDS),
    types.UPDATE_BEARER: ("Bearer QoS",),
    types.UPDATE_BEARER_RESPONSE: _WHEREABOUTS,
    types.DELETE_BEARER: ("EPS Bearer ID",),
    types.DELETE_BEARER_RESPONSE: _WHEREABOUTS,
    types.CHANGE_NOTIFICATION: ("IMSI", "ULI", "LBI", "PGW S5/S8 GTP-C IP Address"),
    types.CHANGE_NOTIFICATION_RESPONSE: ("IMSI",),
    types.SUSPEND: ("IMSI", "Sender F-TEID"),
    types.RESUME: ("Sender F-TEID",),
    types.CREATE_FORWARDING: ("eNodeB F-TEID for DL data forwarding",),
    types.MODIFY_ACCESS_BEARERS: _SERVICE_REQUEST,
}  # fmt: skip
_HELD_ON: dict[tuple[str, int], Collection[str]] = {
    ("S11", types.MODIFY_BEARER): ("RAT Type",),
    ("S5/S8", types.MODIFY_BEARER): ("RAT Type", "Sender F-TEID", "Serving Network", "Recovery"),
    ("S11", types.DELETE_BEARER_RESPONSE): ("Bearer Context",),
    ("S5/S8", types.DELETE_BEARER_RESPONSE): ("Bearer Context",),
    ("S2b", types.DELETE_BEARER_RESPONSE): ("LBI",),
    **{("S5/S8", kind): ("Sender F-TEID",) for kind in types.COMMANDS},
    **{("S11", kind): ("LBI",) for kind in (types.SUSPEND, types.RESUME)},
}

# IEs that say which session, bearer or tunnel is meant, or what is to become of it.
_PGW_CHANGE_INFO, _METRIC, _APCO = 214, 182, 163
_STEERING = frozenset({ie.IMSI, ie.CAUSE, ie.EBI, ie.F_TEID, ie.BEARER_CONTEXT, ie.PAA, ie.PDN_TYPE, ie.PTI, ie.TFT,
                       ie.TAD, ie.BEARER_QOS, _PGW_CHANGE_INFO})  # fmt: skip
_NAMING = frozenset({ie.IMSI, ie.EBI, ie.APN, ie.PAA, ie.PDN_TYPE})  # another value, another outcome
_NEXT_HOP = "PGW S5/S8 F-TEID"
_STEERING_FLAGS = frozenset({"DTF", "HI", "OI", "ISRAI", "UIMSI", "PT", "SI", "CPOPCI", "S11TF", "PGWCHI"})
_OF_OTHER_STANDARDS = frozenset({ie.PCO, ie.EXTENDED_PCO, _APCO, ie.TFT, ie.TAD})  # which say what a fault leads to
_SENDERS = {"S11": values.S11_MME, "S5/S8": values.S5_SGW, "S2b": values.S2B_EPDG}
_FAULTY = (ValueClass.RESERVED, ValueClass.INVALID)

_DEDICATED = ("an active context", "a secondary context")
_PASSED_ON = ("the tester withholds its answer to the next {request}", "it is sent", "it is passed on")
_DRAWN = ("the tester withholds its answer to the next {request}", "it is sent", "the command draws a request")
_FOR_THE_PGW = ('its UE Time Zone has value "8000"', 'its Indication has value "200000"')  # each is a ground by itself
_IDLE = ("a Release Access Bearers Request", "it is sent", "the node accepts it", "a G-PDU", "it goes down")
_PAGED = ("it is sent", "the node sends a Downlink Data Notification of its own for the first context")
# The steps that make a node send the request which a response answers, by role or interface. An SGW
# passes on any other of these.
_BEFORE: dict[tuple[str, int], tuple[str, ...]] = {
    ("pgw", types.CREATE_BEARER_RESPONSE): ("a Bearer Resource Command", *_DRAWN),
    ("pgw", types.UPDATE_BEARER_RESPONSE): ("a Modify Bearer Command", *_DRAWN),
    ("pgw", types.DELETE_BEARER_RESPONSE): (*_DEDICATED, "a Delete Bearer Command for the second context", *_DRAWN),
    ("sgw", types.MODIFY_BEARER_RESPONSE): ("a {request}", *_FOR_THE_PGW, *_PASSED_ON),
    ("sgw", types.DELETE_BEARER_RESPONSE): (*_DEDICATED, "a {request} for the second context", *_PASSED_ON),
    ("sgw", types.DELETE_FAILURE): (*_DEDICATED, "a {request} for the second context", *_PASSED_ON),
    ("sgw", types.DOWNLINK_DATA_ACKNOWLEDGE): (*_IDLE, _PASSED_ON[0], *_PAGED),
    ("S2b", types.CREATE_BEARER_RESPONSE): ("the node is told to ask for a secondary context",),
    ("S2b", types.DELETE_BEARER_RESPONSE): ("the node is told to delete the context",),
}
_RELAYED = (types.CREATE_SESSION, types.MODIFY_BEARER, types.DELETE_SESSION, *types.COMMANDS, *types.FROM_THE_PGW,
            types.CHANGE_NOTIFICATION, types.SUSPEND, types.RESUME)  # fmt: skip
# The tester cannot make a node ask for these, so they come unasked and are dropped.
_NEVER_DUE = (types.DELETE_SET_RESPONSE, types.UPDATE_SET_RESPONSE, types.DOWNLINK_TRIGGERING_ACKNOWLEDGE,
              types.PGW_RESTART_ACKNOWLEDGE, types.REMOTE_UE_REPORT_ACKNOWLEDGE)  # fmt: skip
# Nothing need show what a node makes of these, or they are of a feature that the tester does not set up.
_NOT_JUDGED = (types.ECHO_RESPONSE, types.CHANGE_NOTIFICATION_RESPONSE, types.SUSPEND_ACKNOWLEDGE,
               types.RESUME_ACKNOWLEDGE, types.REMOTE_UE_REPORT, types.DOWNLINK_TRIGGERING, types.DELETE_SET,
               types.UPDATE_SET, types.TRACE_ACTIVATION, types.TRACE_DEACTIVATION)  # fmt: skip
# An SGW may answer other requests without waiting for these.
_AWAITED = (types.CREATE_SESSION_RESPONSE, types.CREATE_BEARER_RESPONSE, types.UPDATE_BEARER_RESPONSE)
_ABOUT_A_DEDICATED_BEARER = (types.DELETE_COMMAND, types.DELETE_BEARER)


class GatewayForms(Forms):
    """With the scenario's own identifiers in the place of the samples'."""

    def __init__(self, world: World, way: Way) -> None:
        draft = world.draft
        super().__init__(draft.message.ies, way.table.entries, way.interface, pack_address(draft.local))
        self.world, self.type = world, way.table.type
        self.context = world.sessions.subject or next(reversed(world.sessions.contexts), None)

    def well_formed(self, entry: Entry) -> bytes:
        kind, context, template = entry.coding.type, self.context, self.world.sessions.template
        assert isinstance(template, V2Template)
        imsi = context.connection.imsi if context else as_v2(self.world.draft.message).imsi or self.world.settings.imsi
        if kind == ie.RECOVERY:  # any other would tell of a restart
            return self.world.role.composer.recovery().value
        if kind == ie.IMSI:
            return identifiers.tbcd(imsi)
        if kind == ie.EBI and context:
            return bytes([context.connection.default_bearer if entry.name == "LBI" else context.nsapi])
        if kind == ie.F_TEID and (end := FTeid.parse(sample_of(entry))):
            is_own = entry.name == "Sender F-TEID" and not entry.sample  # a PGW's has a sample
            teid = context.connection.teid if context and is_own else self.world.role.composer.teid()
            interface = _SENDERS[self.interface] if is_own else end.interface
            return FTeid.at(interface, teid, self.world.draft.local).ie().value
        if kind == ie.ULI and not entry.sample:
            return template.location(imsi).value
        usual = {ie.SERVING_NETWORK: template.network(imsi), ie.RAT_TYPE: template.rat_type().value}
        return usual.get(kind) or super().well_formed(entry)

    def fitted(self, cell: Cell, usual: bytes) -> bytes:
        """A value keeps of the usual one whatever it shares with the sample."""
        value, sample = bytearray(super().fitted(cell, usual)), cell.coding.sample
        if cell.coding.type == ie.F_TEID:
            value[0] = value[0] & 0xC0 | (usual if value[0] & 0x3F == sample[0] & 0x3F else value)[0] & 0x3F
            value[1:5] = usual[1:5] if value[1:5] == sample[1:5] else value[1:5]
        elif _sets_spare_bits(cell):
            spare = [one & ~plain for one, plain in zip(value, sample, strict=True)]
            return (
                bytes(a | b for a, b in zip(usual.ljust(len(spare), b"\0"), spare, strict=False)) + usual[len(spare) :]
            )
        return bytes(value)

    def encode(self, ies: list[IE]) -> bytes:
        message = new_message(types.ECHO, ies=ies)
        return message.encode()[message.header_size :]


def _sets_spare_bits(cell: Cell) -> bool:
    return cell.value is not None and cell.value.name == "spare bits set"


def _is_a_bearer(entry: Entry) -> bool:
    return (entry.coding.type, entry.instance) == (ie.BEARER_CONTEXT, 0)


class GatewaySweep(Sweep):
    """For a PGW and an SGW."""

    plane, tables = GTP_V2_C, MESSAGES
    allows_any_order = True
    interface_tags = {("pgw", "S5/S8"): "s5", ("pgw", "S2b"): "s2b"}  # noqa: RUF012

    def ways(self, role: str, table: MessageTable) -> list[Way]:
        """On S2b a Bearer Resource Command serves only IP flow mobility."""
        return [
            way for way in super().ways(role, table) if (way.interface, table.type) != ("S2b", types.RESOURCE_COMMAND)
        ]

    def holds(self, way: Way, path: tuple[Entry, ...]) -> bool:
        kind, entry = way.table.type, path[-1]
        if len(path) > 1 and not self.holds(way, path[:-1]):
            return False
        names = (*_HELD.get(kind, ()), *_HELD_ON.get((way.interface, kind), ()))
        return entry.presence is Presence.MANDATORY or (entry.name in names and way.interface in entry.interfaces)

    def duty(self, way: Way, cell: Cell) -> Duty | None:
        is_request = types.PARTS[way.table.type] is MessageClass.REQUEST
        other = Duty.OTHER_IN_REQUEST if is_request else Duty.OTHER_IN_REPLY
        if cell.path and self._outlasts_the_scenario(cell):
            return None
        if way.table.type in (*_NOT_JUDGED, *_NEVER_DUE):
            return other
        if not cell.path:
            return {Form.SMALLEST: Duty.OPTIONAL_ABSENT, Form.FULLEST: Duty.WELL_FORMED}.get(cell.form, other)
        if not cell.is_listed_on(way.interface):
            return other
        return self._if_to_be_ignored(way, cell) or self._if_to_be_refused(way, cell) or other

    def _outlasts_the_scenario(self, cell: Cell) -> bool:
        """Another restart counter ends all of the tester's sessions, and an overload has them refused."""
        is_overload = cell.path[0].coding.type == ie.OVERLOAD_CONTROL and cell.coding.type == _METRIC
        return cell.value is not None and (cell.coding.type == ie.RECOVERY or is_overload)

    def _presence(self, way: Way, cell: Cell) -> Presence:
        """A table's first condition is the MME's. An SGW has to send the ULI only if it has got one."""
        is_passed_on = way.interface == "S5/S8" and cell.coding.type == ie.ULI
        return Presence.OPTIONAL if is_passed_on else cell.presence

    def _if_to_be_ignored(self, way: Way, cell: Cell) -> Duty | None:
        coding, form, is_held = cell.coding, cell.form, self.holds(way, cell.path)
        is_optional = self._presence(way, cell) is Presence.OPTIONAL
        added = [entry for depth, entry in enumerate(cell.path, 1) if not self.holds(way, cell.path[:depth])]
        is_steering = any(entry.coding.type in _STEERING for entry in added) or (
            way.table.type == types.MODIFY_BEARER and coding.type == ie.AMBR  # the session comes from Gn
        )
        is_own = coding.type not in _OF_OTHER_STANDARDS and not cell.entry.members
        if is_optional and is_own and not (is_steering and len(added) > 1):
            if has_fixed_octets(coding) and (form is Form.EMPTY or (form is Form.SHORT and coding.least > 1)):
                return Duty.OPTIONAL_SHORT
            if cell.has_value(*_FAULTY) and not is_steering and coding.type not in _STEERING:
                return Duty.OPTIONAL_INVALID
        if is_steering:
            return None
        if form is Form.WELL_FORMED:
            return Duty.WELL_FORMED
        if form is Form.ABSENT and is_optional:
            return Duty.OPTIONAL_ABSENT
        if form is Form.REPEATED and not cell.entry.is_list:
            return Duty.REPEATED
        if _sets_spare_bits(cell) and coding.type != ie.INDICATION:  # a later release has more flags
            return Duty.SPARE_BITS
        if form is Form.OVERLONG and cell.entry.members:
            return Duty.OVERLONG
        is_whole = is_held or len(sample_of(cell.entry)) == coding.least or coding.type in (ie.INDICATION, ie.ULI)
        return Duty.OVERLONG if form is Form.OVERLONG and has_fixed_octets(coding) and is_own and is_whole else None

    def _if_to_be_refused(self, way: Way, cell: Cell) -> Duty | None:
        kind, coding, form, presence = way.table.type, cell.coding, cell.form, self._presence(way, cell)
        is_absent = form is Form.ABSENT and presence is Presence.MANDATORY
        if types.PARTS[kind] is not MessageClass.REQUEST:
            is_to_sgw = Route(way.interface, "mme" if way.interface == "S11" else "pgw", "sgw") in way.table.routes
            return Duty.ABSENT_IN_RESPONSE if is_absent and kind in _AWAITED and is_to_sgw else None
        if presence is Presence.MANDATORY and kind != types.ECHO:
            if is_absent and coding.type != ie.TAD:  # which was conditional at first
                in_request = Duty.MEMBER_ABSENT if len(cell.path) > 1 else Duty.MANDATORY_ABSENT
                return Duty.ABSENT_IN_COMMAND if kind in types.COMMANDS else in_request
            if has_fixed_octets(coding) and (form is Form.EMPTY or (form is Form.SHORT and coding.least > 1)):
                return Duty.MANDATORY_SHORT
            if coding.type == ie.RAT_TYPE and cell.has_value(ValueClass.RESERVED):  # other standards reserve the rest
                return Duty.MANDATORY_RESERVED
        is_malformed = cell.spoils_the_ie and form is not Form.ABSENT
        names_next_hop = cell.entry.name == _NEXT_HOP  # no answer comes from where a misread one leads
        return Duty.INVALID if is_malformed and presence is not Presence.OPTIONAL and not names_next_hop else None

    def is_harmless(self, way: Way, cell: Cell) -> bool:
        return self.duty(way, cell) in _HARMLESS

    def is_swept_in_full(self, way: Way, cell: Cell) -> bool:
        """Each tunnel end is read by code of its own."""
        has_no_flag = cell.coding.type == ie.F_TEID and cell.value is not None and not cell.value.octets[0] & 0xC0
        return has_no_flag and self.holds(way, cell.path)

    def is_dispensable(self, way: Way, cell: Cell) -> bool:
        return self.is_harmless(way, cell) or cell.coding.type == ie.MSISDN

    def goes_alone(self, way: Way, cell: Cell) -> bool:
        kind, coding, is_held = way.table.type, cell.coding, self.holds(way, cell.path)
        if kind in (*_NEVER_DUE, *_NOT_JUDGED, types.ECHO) or not cell.is_listed_on(way.interface):
            return False
        if cell.flag:
            return cell.flag.name in _STEERING_FLAGS
        if cell.entry.members:  # a change to it hides any to its members, or ends in half an IE
            return is_held or cell.form is Form.SHORT or _is_a_bearer(cell.entry)
        if self.is_harmless(way, cell) or cell.form in (Form.WELL_FORMED, Form.REPEATED):
            return False
        is_needed = cell.entry.presence is Presence.MANDATORY and (is_held or _is_a_bearer(cell.path[0]))
        if cell.form is Form.OVERLONG:
            return is_held and coding.type in (ie.IMSI, ie.APN)
        if cell.value and cell.has_value(ValueClass.DEFINED, ValueClass.SPARE):
            if coding.type == ie.CAUSE:
                return is_needed and not causes.accepts(cell.value.octets[0])
            if coding.type == ie.F_TEID:
                return cell.entry.name in ("Sender F-TEID", _NEXT_HOP) and cell.has_value(ValueClass.DEFINED)
            return coding.type in _NAMING and (is_needed or is_held)
        return is_needed or (is_held and coding.type in {*_STEERING, ie.INDICATION})

    def tags(self, role: str, way: Way, cell: Cell) -> tuple[str, ...]:
        kinds = (types.CREATE_BEARER_RESPONSE, types.DELETE_BEARER_RESPONSE, types.DELETE_COMMAND)
        kind, tags = way.table.type, []
        if role == "pgw" and kind in kinds:
            tags.append("needs=secondary")
        # The clauses on refusals exempt an Echo Request, and speak of no Commands.
        if (kind == types.ECHO or kind in types.COMMANDS) and self.duty(way, cell) in _REFUSALS:
            tags.append("basis=reading")
        return tuple(tags)

    def compose(self, world: World, table: MessageTable) -> None:
        kind, role = table.type, world.settings.role
        request = self.tables[kind - 1].name if kind - 1 in self.tables else ""
        way = self.way(world, table)
        steps = _BEFORE.get((way.interface, kind)) or _BEFORE.get((role, kind), ())
        if not steps and role == "sgw" and kind - 1 in _RELAYED:
            steps = ("a {request}", *_PASSED_ON)
        elif kind == types.ECHO_RESPONSE and "echo" in world.tester.adapter.triggers:
            steps = ("the node is told to send an Echo Request",)
        elif kind in _ABOUT_A_DEDICATED_BEARER:
            steps = _DEDICATED
        for step in steps:
            do(world, step.format(request=request))
        for stimulus in world.stimuli:
            stimulus.may_be_held |= stimulus.is_traffic
        world.harmless_changes.update(change for stimulus in world.stimuli for change in stimulus.changes)
        is_on_path = kind in types.WITHOUT_TEID or kind == types.CREATE_SESSION
        is_asked = world.asked is not None and world.asked.message.response_type == kind
        whom = "the second" if kind in _ABOUT_A_DEDICATED_BEARER else "an active"
        do(world, f"a {table.name}" if is_on_path or is_asked else f"a {table.name} for {whom} context")
        self._add_mandatory_ies(world, way)

    def _add_mandatory_ies(self, world: World, way: Way) -> None:
        """To a message for which the tester has no procedure."""
        forms = self.forms(world, way)
        for entry in way.table.entries:
            if entry.presence is Presence.MANDATORY:
                forms.apply(Cell((entry,), Form.WELL_FORMED))

    def forms(self, world: World, way: Way) -> Forms:
        return GatewayForms(world, way)

    def complaints(self, world: World) -> Collection[int]:
        """An IE that is added may be the condition for another."""
        is_added = world.may_be_refused and not any(cell.spoils_the_ie for cell in world.cells)
        excused = {causes.CONDITIONAL_MISSING} if is_added else set()
        return (causes.PROTOCOL_ERRORS | {causes.INVALID_REPLY}) - excused

    def check_offender(self, world: World, answer: Packet, cell: Cell) -> None:
        named = {(one.value[2], one.value[5] & 0x0F) for one in _long_causes(answer.message.ies)}
        expected = f"a Cause that names {cell.ie_name}"
        if not named:
            raise world.blame(answer, expected, "a Cause that names no IE")
        if named.isdisjoint((entry.coding.type, entry.instance) for entry in cell.path):
            raise world.blame(answer, expected, "a Cause that names another IE", f"type and instance {min(named)}")


def _long_causes(ies: Iterable[IE]) -> Iterator[IE]:
    return (element for element in walk(ies) if element.type == ie.CAUSE and len(element.value) >= 6)


SWEEP = SWEEPS[GTP_V2_C] = GatewaySweep()


def _place_in_clause_7(number: str) -> list[int]:
    return [int(part) for part in number.replace("-", ".").split(".")]


@rows("tables {first} to {last} of TS 29.274, with {what}")
def gateway_rows(role: str, first: str, last: str, what: str) -> Iterator[Row]:
    if what not in (names := [duty.value for duty in Duty]):
        raise ValueError(f"the sweep has no '{what}'; {nearest(what, names)}")
    low, high = _place_in_clause_7(first), _place_in_clause_7(last)
    return SWEEP.rows(role, Duty(what), lambda table: low <= _place_in_clause_7(table.number) <= high)
