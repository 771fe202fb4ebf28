"""Message types and the IEs that each carries (TS 29.060 7, TS 29.281 6.1, GSM 09.60 7)."""

from collections import Counter
from functools import reduce
from operator import and_, or_
from typing import NamedTuple

from gtpspec.protocols.gtp.elements import PRIVATE_EXTENSION
from gtpspec.protocols.shared.tables import MessageTable, Presence

ECHO = 1
ECHO_RESPONSE = 2
VERSION_NOT_SUPPORTED = 3
CREATE = 16
CREATE_RESPONSE = 17
UPDATE = 18
UPDATE_RESPONSE = 19
DELETE = 20
DELETE_RESPONSE = 21
INITIATE = 22
CREATE_ANONYMOUS = 22
DELETE_ANONYMOUS = 24
ERROR_INDICATION = 26
PDU_NOTIFICATION = 27
PDU_NOTIFICATION_REJECT = 29
SUPPORTED_EXTENSIONS = 31
SEND_ROUTEING = 32
FAILURE_REPORT = 34
NOTE_MS_PRESENT = 36
IDENTIFICATION = 48
SGSN_CONTEXT = 50
SGSN_CONTEXT_RESPONSE = 51
SGSN_CONTEXT_ACKNOWLEDGE = 52
FORWARD_RELOCATION = 53
FORWARD_RELOCATION_COMPLETE = 55
RELOCATION_CANCEL = 56
FORWARD_SRNS_CONTEXT = 58
RAN_INFORMATION_RELAY = 70
MS_INFO_CHANGE = 128
MS_INFO_CHANGE_RESPONSE = 129
TUNNEL_STATUS = 253
END_MARKER = 254
G_PDU = 255


class Kind(NamedTuple):
    """A row of a version's table of message types."""

    name: str
    response: int | None = None  # set for a request
    mandatory: tuple[int, ...] = ()  # a type stands once for each copy that is needed
    optional: tuple[int, ...] | None = None  # conditional ones too; None where the list is not kept here


def kind_of(*tables: MessageTable, response: int | None = None) -> Kind:
    """Of a type with a table for each direction, only what both demand is mandatory."""
    listed = [Counter(entry.coding.type for entry in table.entries) for table in tables]
    demanded = [Counter(e.coding.type for e in table.entries if e.presence is Presence.MANDATORY) for table in tables]
    mandatory, first = reduce(and_, demanded), tables[0]
    # Any message may have any number of Private Extensions, so the rules leave that type aside.
    optional = (kind for kind in (reduce(or_, listed) - mandatory).elements() if kind != PRIVATE_EXTENSION)
    response = first.type + 1 if first.name.endswith(" Request") else response
    return Kind(first.name, response, tuple(mandatory.elements()), tuple(optional))


def pair(
    number: int,
    name: str,
    mandatory: tuple[int, ...] = (),
    optional: tuple[int, ...] | None = None,
    in_response: tuple[int, ...] | None = None,
) -> dict[int, Kind]:
    return {
        number: Kind(f"{name} Request", number + 1, mandatory, optional),
        number + 1: Kind(f"{name} Response", None, (1,), in_response),
    }


COMMON = {
    1: Kind("Echo Request", 2, (), ()),
    2: Kind("Echo Response", None, (14,), ()),
    3: Kind("Version Not Supported"),
    52: Kind("SGSN Context Acknowledge", None, (1,)),
}

# Drawn by another message, whose sequence number they need not repeat.
NOTICES = (VERSION_NOT_SUPPORTED, SUPPORTED_EXTENSIONS)
