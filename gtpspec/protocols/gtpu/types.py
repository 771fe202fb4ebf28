"""Message types and the IEs that each carries (TS 29.281 6.1)."""

from gtpspec.protocols.gtp.types import COMMON, Kind

TYPES = {
    1: COMMON[1],
    2: COMMON[2],
    26: Kind("Error Indication", None, (16, 133)),
    31: Kind("Supported Extension Headers Notification", None, (141,), ()),
    253: Kind("Tunnel Status", None, (230,)),
    254: Kind("End Marker"),
    255: Kind("G-PDU"),
}
