"""Message types and their mandatory IEs (TS 29.274 6.1, 7.1, 7.2). Every mandatory IE has instance 0."""

from gtpspec.protocols.gtp.types import Kind
from gtpspec.protocols.gtpv2c import elements as ie

ECHO, ECHO_RESPONSE, VERSION_NOT_SUPPORTED = 1, 2, 3
CREATE_SESSION, CREATE_SESSION_RESPONSE = 32, 33
MODIFY_BEARER, MODIFY_BEARER_RESPONSE = 34, 35
DELETE_SESSION, DELETE_SESSION_RESPONSE = 36, 37
MODIFY_COMMAND, MODIFY_FAILURE = 64, 65
DELETE_COMMAND, DELETE_FAILURE = 66, 67
RESOURCE_COMMAND, RESOURCE_FAILURE = 68, 69
CREATE_BEARER, CREATE_BEARER_RESPONSE = 95, 96
UPDATE_BEARER, UPDATE_BEARER_RESPONSE = 97, 98
DELETE_BEARER, DELETE_BEARER_RESPONSE = 99, 100
RELEASE_BEARERS, RELEASE_BEARERS_RESPONSE = 170, 171
DOWNLINK_DATA, DOWNLINK_DATA_ACKNOWLEDGE = 176, 177

COMMANDS = (MODIFY_COMMAND, DELETE_COMMAND, RESOURCE_COMMAND)
FAILURES = (MODIFY_FAILURE, DELETE_FAILURE, RESOURCE_FAILURE)
FROM_THE_PGW = (CREATE_BEARER, UPDATE_BEARER, DELETE_BEARER)  # a Command may have triggered them
WITHOUT_TEID = (ECHO, ECHO_RESPONSE, VERSION_NOT_SUPPORTED)
PIGGYBACKS = {CREATE_SESSION_RESPONSE: CREATE_BEARER, CREATE_BEARER_RESPONSE: MODIFY_BEARER}
COMMAND_BIT = 0x800000  # of the sequence number (7.6)


def _pair(number: int, name: str, needed: tuple[int, ...] = (), in_reply: tuple[int, ...] = ()) -> dict[int, Kind]:
    return {
        number: Kind(f"{name} Request", number + 1, needed),
        number + 1: Kind(f"{name} Response", None, (ie.CAUSE, *in_reply)),
    }


def _command(number: int, name: str, needed: tuple[int, ...], in_reply: tuple[int, ...] = ()) -> dict[int, Kind]:
    return {
        number: Kind(f"{name} Command", number + 1, needed),
        number + 1: Kind(f"{name} Failure Indication", None, (ie.CAUSE, *in_reply)),
    }


_BEARERS = (ie.BEARER_CONTEXT,)

# Those of the interfaces between MME, SGW and PGW. Other types are judged by their header and coding alone.
TYPES = {
    ECHO: Kind("Echo Request", ECHO_RESPONSE, (ie.RECOVERY,)),
    ECHO_RESPONSE: Kind("Echo Response", None, (ie.RECOVERY,)),
    VERSION_NOT_SUPPORTED: Kind("Version Not Supported Indication"),
    **_pair(CREATE_SESSION, "Create Session", (ie.RAT_TYPE, ie.F_TEID, ie.APN, *_BEARERS), _BEARERS),
    **_pair(MODIFY_BEARER, "Modify Bearer"),
    **_pair(DELETE_SESSION, "Delete Session"),
    **_command(MODIFY_COMMAND, "Modify Bearer", (ie.AMBR, *_BEARERS)),
    **_command(DELETE_COMMAND, "Delete Bearer", _BEARERS, _BEARERS),
    **_command(RESOURCE_COMMAND, "Bearer Resource", (ie.EBI, ie.PTI, ie.TAD), (ie.EBI, ie.PTI)),
    **_pair(CREATE_BEARER, "Create Bearer", (ie.EBI, *_BEARERS), _BEARERS),
    **_pair(UPDATE_BEARER, "Update Bearer", (ie.AMBR, *_BEARERS), _BEARERS),
    **_pair(DELETE_BEARER, "Delete Bearer"),
    **_pair(RELEASE_BEARERS, "Release Access Bearers"),
    DOWNLINK_DATA: Kind("Downlink Data Notification", DOWNLINK_DATA_ACKNOWLEDGE),
    DOWNLINK_DATA_ACKNOWLEDGE: Kind("Downlink Data Notification Acknowledge", None, (ie.CAUSE,)),
}

# What each Bearer Context must hold besides its EBI.
IN_A_BEARER = {
    CREATE_SESSION: (ie.BEARER_QOS,),
    CREATE_BEARER: (ie.TFT, ie.BEARER_QOS),
    **dict.fromkeys((CREATE_SESSION_RESPONSE, MODIFY_BEARER_RESPONSE, DELETE_FAILURE), (ie.CAUSE,)),
    **dict.fromkeys((CREATE_BEARER_RESPONSE, UPDATE_BEARER_RESPONSE, DELETE_BEARER_RESPONSE), (ie.CAUSE,)),
}

# Table 6.1-1, with the ranges that it keeps for other interfaces.
_RANGES = ((1, 41), (64, 73), (95, 104), (128, 141), (149, 171), (176, 177), (179, 180), (200, 201), (211, 212),
           (231, 236), (240, 247))  # fmt: skip
DEFINED = frozenset(kind for first, last in _RANGES for kind in range(first, last + 1))
