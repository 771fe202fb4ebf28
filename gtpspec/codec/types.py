"""Message types and the IEs that each carries (TS 29.060 7, TS 29.281 6.1, GSM 09.60 7)."""

from typing import NamedTuple

from gtpspec.codec.transport import CONTROL, USER, V0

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
RELOCATION_CANCEL = 56
TUNNEL_STATUS = 253
END_MARKER = 254
G_PDU = 255


class Kind(NamedTuple):
    name: str
    response: int | None = None  # set for a request
    mandatory: tuple[int, ...] = ()  # a type stands once for each copy that is needed
    optional: tuple[int, ...] | None = None  # conditional ones too; None where the list is not kept here


def _pair(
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


_BOTH_VERSIONS = {
    1: Kind("Echo Request", 2, (), ()),
    2: Kind("Echo Response", None, (14,), ()),
    3: Kind("Version Not Supported"),
    52: Kind("SGSN Context Acknowledge", None, (1,)),
}

# fmt: off
_CONTROL = {
    **_BOTH_VERSIONS,
    **_pair(16, "Create PDP Context", (16, 20, 133, 133, 135),
            (2, 3, 14, 15, 17, 20, 26, 27, 28, 128, 131, 132, 134, 137, 142, 143, 148, 149, 151, 152, 153, 154, 155,
             162, 183, 191, 193, 194, 198, 203, 216, 223, 224),
            (8, 14, 16, 17, 20, 127, 128, 132, 133, 133, 133, 133, 135, 148, 149, 181, 184, 191, 193, 195, 198, 202,
             218, 251, 251)),
    # The Update tables of both directions, joined; UPDATE_FROM_SGSN has what only an SGSN must send.
    **_pair(18, "Update PDP Context", (20,),
            (2, 3, 14, 16, 17, 27, 28, 128, 132, 133, 133, 133, 133, 135, 137, 142, 143, 148, 149, 151, 152, 153, 154,
             162, 181, 182, 184, 191, 193, 194, 195, 198, 203, 216),
            (14, 16, 17, 127, 132, 133, 133, 133, 133, 135, 148, 149, 152, 153, 181, 182, 184, 191, 195, 198, 251,
             251)),
    **_pair(20, "Delete PDP Context", (20,), (1, 19, 132, 152, 153, 193, 214), (132, 152, 153, 214)),
    **_pair(22, "Initiate PDP Context Activation", (20, 135, 183), (132, 137, 191), (132,)),
    **_pair(27, "PDU Notification", (2, 17, 128, 131, 133), (132,), ()),
    **_pair(29, "PDU Notification Reject", (1, 17, 128, 131), (132,), ()),
    31: Kind("Supported Extension Headers Notification", None, (141,), ()),
    **_pair(32, "Send Routeing Information for GPRS", (2,)),
    33: Kind("Send Routeing Information for GPRS Response", None, (1, 2)),
    **_pair(34, "Failure Report", (2,)),
    **_pair(36, "Note MS GPRS Present", (2, 133)),
    **_pair(48, "Identification", (3, 5)),
    **_pair(50, "SGSN Context", (3, 17, 133)),
    **_pair(53, "Forward Relocation", (17, 21, 129, 133, 138, 139)),
    55: Kind("Forward Relocation Complete", 59),
    **_pair(56, "Relocation Cancel"),
    58: Kind("Forward SRNS Context", 60, (22,)),
    59: Kind("Forward Relocation Complete Acknowledge", None, (1,)),
    60: Kind("Forward SRNS Context Acknowledge", None, (1,)),
    **_pair(61, "UE Registration Query"),
    70: Kind("RAN Information Relay"),
    **_pair(96, "MBMS Notification"),
    **_pair(98, "MBMS Notification Reject"),
    **_pair(100, "Create MBMS Context"),
    **_pair(102, "Update MBMS Context"),
    **_pair(104, "Delete MBMS Context"),
    **_pair(112, "MBMS Registration"),
    **_pair(114, "MBMS De-Registration"),
    **_pair(116, "MBMS Session Start"),
    **_pair(118, "MBMS Session Stop"),
    **_pair(120, "MBMS Session Update"),
    **_pair(128, "MS Info Change Notification"),
}
UPDATE_FROM_SGSN = (16, 20, 133, 133, 135)
PRIMARY_CREATE = (17, 128, 131)  # conditional IEs that a first context cannot do without (7.3.1)

_USER = {
    1: _CONTROL[1],
    2: _CONTROL[2],
    26: Kind("Error Indication", None, (16, 133)),
    31: _CONTROL[31],
    253: Kind("Tunnel Status", None, (230,)),
    254: Kind("End Marker"),
    255: Kind("G-PDU"),
}

_ACCEPTANCE_V0 = (6, 8, 14, 16, 17, 127, 128, 132, 133, 133, 251)
_VERSION_0 = {
    **_BOTH_VERSIONS,
    **_pair(16, "Create PDP Context", (6, 15, 16, 17, 128, 131, 133, 133, 134), (3, 14, 132), _ACCEPTANCE_V0),
    **_pair(18, "Update PDP Context", (6, 16, 17, 133, 133), (3, 14), (6, 14, 16, 17, 127, 133, 133, 251)),
    **_pair(20, "Delete PDP Context", (), (), ()),
    **_pair(22, "Create AA PDP Context", (6, 15, 16, 17, 128, 131, 133, 133), (14, 132), _ACCEPTANCE_V0),
    **_pair(24, "Delete AA PDP Context", (1,), (), ()),
    26: Kind("Error Indication", None, (), ()),
    **_pair(27, "PDU Notification", (128,)),
    **_pair(29, "PDU Notification Reject", (1, 128)),
    **_pair(32, "Send Routeing Information for GPRS"),
    **_pair(34, "Failure Report"),
    **_pair(36, "Note MS GPRS Present"),
    **_pair(48, "Identification"),
    **_pair(50, "SGSN Context"),
    255: Kind("T-PDU"),
}
# fmt: on

ON_PLANE = {CONTROL: _CONTROL, USER: _USER, V0: _VERSION_0}
TABLES = {0: _VERSION_0, 1: _CONTROL | _USER}
BY_NAME = {version: {kind.name: number for number, kind in table.items()} for version, table in TABLES.items()}
REQUEST_OF = {
    version: {kind.response: number for number, kind in table.items() if kind.response}
    for version, table in TABLES.items()
}


def name(number: int, version: int = 1) -> str:
    kind = TABLES[version].get(number)
    return kind.name if kind else f"message type {number}"


# Drawn by another message, whose sequence number they need not repeat.
NOTICES = (VERSION_NOT_SUPPORTED, SUPPORTED_EXTENSIONS)
