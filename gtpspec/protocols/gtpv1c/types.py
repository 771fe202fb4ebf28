"""Message types and the IEs that each carries (TS 29.060 7)."""

from gtpspec.protocols.gtp.types import COMMON, Kind, pair

# fmt: off
TYPES = {
    **COMMON,
    **pair(16, "Create PDP Context", (16, 20, 133, 133, 135),
            (2, 3, 14, 15, 17, 20, 26, 27, 28, 128, 131, 132, 134, 137, 142, 143, 148, 149, 151, 152, 153, 154, 155,
             162, 183, 191, 193, 194, 198, 203, 216, 223, 224),
            (8, 14, 16, 17, 20, 127, 128, 132, 133, 133, 133, 133, 135, 148, 149, 181, 184, 191, 193, 195, 198, 202,
             218, 251, 251)),
    # The Update tables of both directions, joined; UPDATE_FROM_SGSN has what only an SGSN must send.
    **pair(18, "Update PDP Context", (20,),
            (2, 3, 14, 16, 17, 27, 28, 128, 132, 133, 133, 133, 133, 135, 137, 142, 143, 148, 149, 151, 152, 153, 154,
             162, 181, 182, 184, 191, 193, 194, 195, 198, 203, 216),
            (14, 16, 17, 127, 132, 133, 133, 133, 133, 135, 148, 149, 152, 153, 181, 182, 184, 191, 195, 198, 251,
             251)),
    **pair(20, "Delete PDP Context", (20,), (1, 19, 132, 152, 153, 193, 214), (132, 152, 153, 214)),
    **pair(22, "Initiate PDP Context Activation", (20, 135, 183), (132, 137, 191), (132,)),
    **pair(27, "PDU Notification", (2, 17, 128, 131, 133), (132,), ()),
    **pair(29, "PDU Notification Reject", (1, 17, 128, 131), (132,), ()),
    31: Kind("Supported Extension Headers Notification", None, (141,), ()),
    **pair(32, "Send Routeing Information for GPRS", (2,)),
    33: Kind("Send Routeing Information for GPRS Response", None, (1, 2)),
    **pair(34, "Failure Report", (2,)),
    **pair(36, "Note MS GPRS Present", (2, 133)),
    **pair(48, "Identification", (3, 5)),
    **pair(50, "SGSN Context", (3, 17, 133)),
    **pair(53, "Forward Relocation", (17, 21, 129, 133, 138, 139)),
    55: Kind("Forward Relocation Complete", 59),
    **pair(56, "Relocation Cancel"),
    58: Kind("Forward SRNS Context", 60, (22,)),
    59: Kind("Forward Relocation Complete Acknowledge", None, (1,)),
    60: Kind("Forward SRNS Context Acknowledge", None, (1,)),
    **pair(61, "UE Registration Query"),
    70: Kind("RAN Information Relay"),
    **pair(96, "MBMS Notification"),
    **pair(98, "MBMS Notification Reject"),
    **pair(100, "Create MBMS Context"),
    **pair(102, "Update MBMS Context"),
    **pair(104, "Delete MBMS Context"),
    **pair(112, "MBMS Registration"),
    **pair(114, "MBMS De-Registration"),
    **pair(116, "MBMS Session Start"),
    **pair(118, "MBMS Session Stop"),
    **pair(120, "MBMS Session Update"),
    **pair(128, "MS Info Change Notification"),
}
# fmt: on
UPDATE_FROM_SGSN = (16, 20, 133, 133, 135)
PRIMARY_CREATE = (17, 128, 131)  # conditional IEs that a first context cannot do without (7.3.1)
