"""The part of PFCP (TS 29.244) that sets up one tunnel on a UPF."""

import struct
from dataclasses import dataclass
from typing import ClassVar

from gtpspec.core.addresses import pack_address, unpack_address
from gtpspec.core.message import IE, Defect, Message, MessageClass, walk

HEARTBEAT, ASSOCIATION_SETUP, ASSOCIATION_RELEASE = 1, 5, 9
ESTABLISHMENT, MODIFICATION, DELETION, REPORT = 50, 52, 54, 56
NODE_REPORT = 12
_REQUESTS = {
    HEARTBEAT: "Heartbeat",
    ASSOCIATION_SETUP: "Association Setup",
    ASSOCIATION_RELEASE: "Association Release",
    NODE_REPORT: "Node Report",
    ESTABLISHMENT: "Session Establishment",
    MODIFICATION: "Session Modification",
    DELETION: "Session Deletion",
    REPORT: "Session Report",
}

CREATE_PDR, PDI, CREATE_FAR, FORWARDING, CREATE_QER, CREATED_PDR = 1, 2, 3, 4, 7, 8
UPDATE_FAR, UPDATE_FORWARDING = 10, 11
CAUSE, SOURCE_INTERFACE, F_TEID, NETWORK_INSTANCE, GATE_STATUS, PRECEDENCE = 19, 20, 21, 22, 25, 29
REPORT_TYPE, DESTINATION_INTERFACE, UP_FEATURES, APPLY_ACTION, MODIFICATION_FLAGS = 39, 42, 43, 44, 49
PDR_ID, F_SEID, NODE_ID, OUTER_HEADER_CREATION, UE_ADDRESS, OUTER_HEADER_REMOVAL = 56, 57, 60, 84, 93, 95
RECOVERY_TIME, ERROR_REPORT, FAR_ID, QER_ID, PDN_TYPE, QFI = 96, 99, 108, 109, 113, 124
SDF_FILTER, TRANSPORT_LEVEL_MARKING, INTERFACE_TYPE = 23, 30, 160
_GROUPED = {
    CREATE_PDR,
    PDI,
    CREATE_FAR,
    FORWARDING,
    CREATE_QER,
    CREATED_PDR,
    UPDATE_FAR,
    UPDATE_FORWARDING,
    ERROR_REPORT,
}

ACCEPTED, UNKNOWN_SESSION, MANDATORY_MISSING, INVALID_ALLOCATION, NO_ASSOCIATION = 1, 65, 66, 71, 72
_CAUSES = {
    1: "accepted",
    64: "rejected",
    65: "session context not found",
    66: "mandatory IE missing",
    67: "conditional IE missing",
    69: "mandatory IE incorrect",
    71: "invalid F-TEID allocation option",
    72: "no established association",
    73: "rule creation or modification failure",
}
ACCESS, CORE = b"\0", b"\1"  # the source and destination interfaces
HAS_IPV4, HAS_IPV6, CHOOSE, CHOOSE_ID = 0x01, 0x02, 0x04, 0x08  # the flags of an F-TEID
SEND_END_MARKER = 0x02
ERROR_INDICATION_REPORT = 0x04
NTP_EPOCH = 2208988800


@dataclass(slots=True)
class PfcpMessage(Message):
    """`payload` holds the IEs as octets, and `ies` those of a message that was read."""

    has_seid: bool = False

    FAMILY: ClassVar[str] = "PFCP"

    @property
    def name(self) -> str:
        if self.type in _REQUESTS:
            return f"PFCP {_REQUESTS[self.type]} Request"
        return f"PFCP {_REQUESTS[self.type - 1]} Response" if self.type - 1 in _REQUESTS else f"PFCP type {self.type}"

    @property
    def message_class(self) -> MessageClass:
        if self.defects:
            return MessageClass.ANNOUNCEMENT
        if self.type in _REQUESTS:
            return MessageClass.REQUEST
        return MessageClass.RESPONSE if self.type - 1 in _REQUESTS else MessageClass.ANNOUNCEMENT

    @property
    def response_type(self) -> int | None:
        return self.type + 1 if self.message_class is MessageClass.REQUEST else None

    @property
    def cause(self) -> int:
        return int.from_bytes(first(self, CAUSE)[:1])

    @property
    def accepted(self) -> bool:
        return self.cause == ACCEPTED

    def encode(self) -> bytes:
        rest = (self.teid.to_bytes(8) if self.has_seid else b"") + self.seq.to_bytes(3) + b"\0" + self.payload
        return struct.pack("!BBH", 0x20 | self.has_seid, self.type, len(rest)) + rest


def message(kind: int, seq: int, body: bytes = b"", seid: int | None = None) -> PfcpMessage:
    return PfcpMessage(kind, seid or 0, seq, payload=body, has_seid=seid is not None)


def first(holder: Message | IE, kind: int) -> bytes:
    """The value of the first IE of a type, at any depth; empty when there is none."""
    ies = holder.ies if isinstance(holder, Message) else holder.children or ()
    return next((element.value for element in walk(ies) if element.type == kind), b"")


def rules(holder: Message, kind: int, identifier: int) -> dict[int, IE]:
    """The grouped IEs of a type, by the number in their IE `identifier`."""
    return {int.from_bytes(first(group, identifier)): group for group in holder.ies if group.type == kind}


def read(data: bytes) -> PfcpMessage:
    has_seid = bool(data and data[0] & 1)
    start = 12 if has_seid else 4
    if len(data) < start + 4 or data[0] >> 5 != 1:
        return PfcpMessage(0, defects=[Defect("short", 0, len(data), "no PFCP header")])
    seid, seq = int.from_bytes(data[4:start]), int.from_bytes(data[start : start + 3])
    return PfcpMessage(data[1], seid, seq, _read_ies(data, start + 4, len(data)), data[start + 4 :], has_seid=has_seid)


def _read_ies(data: bytes, offset: int, end: int, depth: int = 4) -> list[IE]:
    ies = []
    while offset + 4 <= end:
        kind, size = struct.unpack_from("!HH", data, offset)
        stop = min(offset + 4 + size, end)
        children = _read_ies(data, offset + 4, stop, depth - 1) if kind in _GROUPED and depth else None
        ies.append(IE(kind, data[offset + 4 : stop], offset, stop - offset, children=children))
        offset = stop
    return ies


def ie(kind: int, *parts: bytes) -> bytes:
    value = b"".join(parts)
    return struct.pack("!HH", kind, len(value)) + value


def describe_cause(cause: int) -> str:
    return f"PFCP cause {cause} ({_CAUSES.get(cause, 'see TS 29.244 8.2.1')})"


def node_id(address: str) -> bytes:
    return ie(NODE_ID, b"\1" if ":" in address else b"\0", pack_address(address))


def f_seid(seid: int, address: str) -> bytes:
    return ie(F_SEID, b"\1" if ":" in address else b"\2", seid.to_bytes(8), pack_address(address))


def f_teid(teid: int, address: str) -> bytes:
    return ie(F_TEID, b"\2" if ":" in address else b"\1", teid.to_bytes(4), pack_address(address))


def outer_header(teid: int, address: str) -> bytes:
    return ie(OUTER_HEADER_CREATION, b"\2\0" if ":" in address else b"\1\0", teid.to_bytes(4), pack_address(address))


def tunnel_end(value: bytes, flag_octets: int = 1) -> tuple[int, str] | None:
    """TEID and address from an F-TEID, or from an Outer Header Creation with its two octets of flags."""
    start = flag_octets + 4
    address = unpack_address(value[start : start + (4 if value and value[0] & 1 else 16)])
    return (int.from_bytes(value[flag_octets:start]), address) if address else None
