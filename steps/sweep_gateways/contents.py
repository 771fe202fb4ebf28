"""Which IEs the tester's valid GTPv2-C messages hold, and which IEs decide what a node does with a message."""

from collections.abc import Collection

from gtpspec.protocols.gtpv2c import elements as ie
from gtpspec.protocols.gtpv2c import types
from gtpspec.protocols.shared.tables import Entry, Presence
from gtpspec.steps.sweeps import Way

_USER_ENDS = ("S1-U eNodeB F-TEID", "S5/S8-U SGW F-TEID", "S2b-U ePDG F-TEID")
_LOCATION = ("ULI", "UE Local IP Address", "ULI Timestamp")
_SERVICE_REQUEST = ("Delay Downlink Packet Notification Request", "Bearer Context to be modified", *_USER_ENDS)
# What the valid messages hold besides their mandatory IEs, where the interface has it.
_HELD: dict[int, Collection[str]] = {
    types.CREATE_SESSION: ("IMSI", "MSISDN", "MEI", "ULI", "Serving Network", "PGW S5/S8 F-TEID", "Selection Mode",
                           "PDN Type", "PAA", "Maximum APN Restriction", "APN-AMBR", "Recovery", "UE Time Zone",
                           *_USER_ENDS[1:]),
    types.CREATE_SESSION_RESPONSE: ("PGW F-TEID", "PAA", "APN Restriction", "S5/S8-U PGW F-TEID", "Charging ID",
                                    "Recovery"),
    types.MODIFY_BEARER: (*_LOCATION, *_SERVICE_REQUEST),
    types.DELETE_SESSION: ("LBI", "Indication", *_LOCATION),
    types.MODIFY_COMMAND: ("Bearer QoS",),
    types.DELETE_COMMAND: _LOCATION,
    types.RESOURCE_COMMAND: ("Flow QoS",),
    types.CREATE_BEARER: ("S5/S8-U PGW F-TEID", "Charging ID"),
    types.CREATE_BEARER_RESPONSE: (*_LOCATION, "S1-U SGW F-TEID", "S5/S8-U PGW F-TEID", "S2b-U PGW F-TEID",
                                   *_USER_ENDS),
    types.DOWNLINK_DATA: ("EBI", "Allocation/Retention Priority"),
    types.UPDATE_BEARER_RESPONSE: _LOCATION,
    types.DELETE_BEARER: ("EPS Bearer ID",),
    types.DELETE_BEARER_RESPONSE: _LOCATION,
    types.CHANGE_NOTIFICATION: ("IMSI", "ULI", "LBI", "PGW S5/S8 GTP-C IP Address"),
    types.CHANGE_NOTIFICATION_RESPONSE: ("IMSI",),
    types.SUSPEND: ("IMSI", "Sender F-TEID"),
    types.RESUME: ("Sender F-TEID",),
    types.CREATE_FORWARDING: ("eNodeB F-TEID for DL data forwarding",),
    types.MODIFY_ACCESS_BEARERS: _SERVICE_REQUEST,
}  # fmt: skip
# And on one interface only.
_HELD_ON: dict[tuple[str, int], Collection[str]] = {
    ("S11", types.MODIFY_BEARER): ("RAT Type",),
    ("S5/S8", types.MODIFY_BEARER): ("RAT Type", "Sender F-TEID", "Serving Network", "Recovery"),
    ("S5/S8", types.UPDATE_BEARER): ("Bearer QoS",),
    ("S11", types.CREATE_SESSION_RESPONSE): ("Sender F-TEID", "S1-U SGW F-TEID"),
    ("S11", types.MODIFY_BEARER_RESPONSE): ("Bearer Context modified", "S1-U SGW F-TEID"),
    ("S11", types.CREATE_BEARER): ("S1-U SGW F-TEID",),
    ("S11", types.DELETE_BEARER_RESPONSE): ("Bearer Context",),
    ("S5/S8", types.DELETE_BEARER_RESPONSE): ("Bearer Context",),
    ("S2b", types.DELETE_BEARER_RESPONSE): ("LBI",),
    **{("S5/S8", kind): ("Sender F-TEID",) for kind in types.COMMANDS},
    **{("S11", kind): ("LBI",) for kind in (types.SUSPEND, types.RESUME)},
}

_PGW_CHANGE_INFO = 214
# IEs that say which session, bearer or tunnel is meant, or what is to become of it.
DECISIVE = frozenset({ie.IMSI, ie.CAUSE, ie.EBI, ie.F_TEID, ie.BEARER_CONTEXT, ie.PAA, ie.PDN_TYPE, ie.PTI, ie.TFT,
                      ie.TAD, ie.BEARER_QOS, _PGW_CHANGE_INFO})  # fmt: skip
NEXT_HOP = "PGW S5/S8 F-TEID"  # tells an SGW where to pass the request on to


def holds(way: Way, path: tuple[Entry, ...]) -> bool:
    """Whether the valid message has this IE, and so each group around it."""
    kind = way.table.type
    names = (*_HELD.get(kind, ()), *_HELD_ON.get((way.interface, kind), ()))
    return all(
        entry.presence is Presence.MANDATORY or (entry.name in names and way.interface in entry.interfaces)
        for entry in path
    )
