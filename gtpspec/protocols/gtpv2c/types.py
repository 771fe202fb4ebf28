"""Message types (TS 29.274 6.1), with what their tables say of them."""

from gtpspec.core.message import MessageClass
from gtpspec.protocols.gtp.types import Kind
from gtpspec.protocols.gtpv2c import elements as ie
from gtpspec.protocols.gtpv2c.tables import MESSAGES
from gtpspec.protocols.shared.tables import Entry, MessageTable, Presence

ECHO, ECHO_RESPONSE, VERSION_NOT_SUPPORTED = 1, 2, 3
CREATE_SESSION, CREATE_SESSION_RESPONSE = 32, 33
MODIFY_BEARER, MODIFY_BEARER_RESPONSE = 34, 35
DELETE_SESSION, DELETE_SESSION_RESPONSE = 36, 37
CHANGE_NOTIFICATION, CHANGE_NOTIFICATION_RESPONSE = 38, 39
REMOTE_UE_REPORT, REMOTE_UE_REPORT_ACKNOWLEDGE = 40, 41
MODIFY_COMMAND, MODIFY_FAILURE = 64, 65
DELETE_COMMAND, DELETE_FAILURE = 66, 67
RESOURCE_COMMAND, RESOURCE_FAILURE = 68, 69
DOWNLINK_DATA_FAILURE = 70
TRACE_ACTIVATION, TRACE_DEACTIVATION = 71, 72
STOP_PAGING = 73
CREATE_BEARER, CREATE_BEARER_RESPONSE = 95, 96
UPDATE_BEARER, UPDATE_BEARER_RESPONSE = 97, 98
DELETE_BEARER, DELETE_BEARER_RESPONSE = 99, 100
DELETE_SET, DELETE_SET_RESPONSE = 101, 102
DOWNLINK_TRIGGERING, DOWNLINK_TRIGGERING_ACKNOWLEDGE = 103, 104
SUSPEND, SUSPEND_ACKNOWLEDGE = 162, 163
RESUME, RESUME_ACKNOWLEDGE = 164, 165
CREATE_FORWARDING, CREATE_FORWARDING_RESPONSE = 166, 167
DELETE_FORWARDING, DELETE_FORWARDING_RESPONSE = 168, 169
RELEASE_BEARERS, RELEASE_BEARERS_RESPONSE = 170, 171
DOWNLINK_DATA, DOWNLINK_DATA_ACKNOWLEDGE = 176, 177
PGW_RESTART, PGW_RESTART_ACKNOWLEDGE = 179, 180
UPDATE_SET, UPDATE_SET_RESPONSE = 200, 201
MODIFY_ACCESS_BEARERS, MODIFY_ACCESS_BEARERS_RESPONSE = 211, 212

COMMANDS = (MODIFY_COMMAND, DELETE_COMMAND, RESOURCE_COMMAND)
FAILURES = (MODIFY_FAILURE, DELETE_FAILURE, RESOURCE_FAILURE)
FROM_THE_PGW = (CREATE_BEARER, UPDATE_BEARER, DELETE_BEARER)  # a Command may have triggered them
WITHOUT_TEID = (ECHO, ECHO_RESPONSE, VERSION_NOT_SUPPORTED)
ABOUT_NO_MOBILE = (DOWNLINK_TRIGGERING, PGW_RESTART, DELETE_SET)  # an MME gets them on TEID 0 (5.5.2)
# Replies that may have header TEID 0 though the asker's is known (5.5.2).
MAY_HAVE_TEID_ZERO = (CHANGE_NOTIFICATION_RESPONSE, DELETE_SET_RESPONSE, DOWNLINK_TRIGGERING_ACKNOWLEDGE,
                      PGW_RESTART_ACKNOWLEDGE)  # fmt: skip
PIGGYBACKS = {CREATE_SESSION_RESPONSE: CREATE_BEARER, CREATE_BEARER_RESPONSE: MODIFY_BEARER}
COMMAND_BIT = 0x800000  # of the sequence number (7.6)

_UNANSWERED = (DOWNLINK_DATA_FAILURE, TRACE_ACTIVATION, TRACE_DEACTIVATION, STOP_PAGING)
_REPLIES = ("Response", "Acknowledge", "Indication")


def _mandatory(entries: tuple[Entry, ...]) -> list[tuple[int, int]]:
    """The type and instance of each, groups last."""
    needed = [entry for entry in entries if entry.presence is Presence.MANDATORY]
    return [(entry.coding.type, entry.instance) for entry in sorted(needed, key=lambda entry: bool(entry.members))]


def _kind(table: MessageTable) -> Kind:
    is_request = table.type not in _UNANSWERED and not table.name.endswith(_REPLIES)
    needed = tuple(kind for kind, instance in _mandatory(table.entries) if not instance)
    return Kind(table.name, table.type + 1 if is_request else None, needed)


def _part(number: int, kind: Kind) -> MessageClass:
    if kind.response:
        return MessageClass.REQUEST
    if number == VERSION_NOT_SUPPORTED:
        return MessageClass.NOTICE
    return MessageClass.ANNOUNCEMENT if number in _UNANSWERED else MessageClass.RESPONSE


# Those of a PGW and an SGW. Other types are judged by their header and coding alone.
TYPES = {number: _kind(table) for number, table in MESSAGES.items()}
MANDATORY = {number: _mandatory(table.entries) for number, table in MESSAGES.items()}
PARTS = {number: _part(number, kind) for number, kind in TYPES.items()}

# What each Bearer Context must hold besides its EBI. In an optional group all is optional (6.1.1).
IN_A_BEARER = {
    number: tuple(kind for kind, _ in _mandatory(entry.members) if kind != ie.EBI)
    for number, table in MESSAGES.items()
    for entry in table.entries
    if (entry.coding.type, entry.instance) == (ie.BEARER_CONTEXT, 0) and entry.presence is not Presence.OPTIONAL
}

# Table 6.1-1, with the ranges that it keeps for other interfaces.
_RANGES = ((1, 41), (64, 73), (95, 104), (128, 141), (149, 171), (176, 177), (179, 180), (200, 201), (211, 212),
           (231, 236), (240, 247))  # fmt: skip
DEFINED = frozenset(kind for first, last in _RANGES for kind in range(first, last + 1))
