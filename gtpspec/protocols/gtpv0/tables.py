"""Message types (GSM 09.60 7) and IEs (7.9)."""

from gtpspec.protocols.gtp import elements, types
from gtpspec.protocols.gtp.elements import Element
from gtpspec.protocols.gtp.types import Kind, pair

ELEMENTS = elements.COMMON | {
    6: Element("QoS Profile", 3),
    16: Element("Flow Label Data I", 2),
    17: Element("Flow Label Signalling", 2),
    18: Element("Flow Label Data II", 3),
    19: Element("MS Not Reachable Reason", 1),
}

_ACCEPTANCE = (6, 8, 14, 16, 17, 127, 128, 132, 133, 133, 251)
TYPES = {
    **types.COMMON,
    **pair(16, "Create PDP Context", (6, 15, 16, 17, 128, 131, 133, 133, 134), (3, 14, 132), _ACCEPTANCE),
    **pair(18, "Update PDP Context", (6, 16, 17, 133, 133), (3, 14), (6, 14, 16, 17, 127, 133, 133, 251)),
    **pair(20, "Delete PDP Context", (), (), ()),
    **pair(22, "Create AA PDP Context", (6, 15, 16, 17, 128, 131, 133, 133), (14, 132), _ACCEPTANCE),
    **pair(24, "Delete AA PDP Context", (1,), (), ()),
    26: Kind("Error Indication", None, (), ()),
    **pair(27, "PDU Notification", (128,)),
    **pair(29, "PDU Notification Reject", (1, 128)),
    **pair(32, "Send Routeing Information for GPRS"),
    **pair(34, "Failure Report"),
    **pair(36, "Note MS GPRS Present"),
    **pair(48, "Identification"),
    **pair(50, "SGSN Context"),
    255: Kind("T-PDU"),
}
