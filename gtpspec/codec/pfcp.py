"""The part of PFCP (TS 29.244) that sets up one tunnel on a UPF."""

import struct
from collections.abc import Iterator
from typing import NamedTuple

from gtpspec.codec.transport import pack_address, unpack_address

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
INTERFACE_TYPE = 160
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

ACCEPTED, UNKNOWN_SESSION, MANDATORY_MISSING, NO_ASSOCIATION = 1, 65, 66, 72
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
SEND_END_MARKER = 0x02
ERROR_INDICATION_REPORT = 0x04
NTP_EPOCH = 2208988800


class Message(NamedTuple):
    type: int
    seq: int
    body: bytes = b""
    seid: int | None = None

    @property
    def name(self) -> str:
        if self.type in _REQUESTS:
            return f"PFCP {_REQUESTS[self.type]} Request"
        return f"PFCP {_REQUESTS[self.type - 1]} Response" if self.type - 1 in _REQUESTS else f"PFCP type {self.type}"

    @property
    def is_request(self) -> bool:
        return self.type in _REQUESTS

    @property
    def cause(self) -> int:
        return int.from_bytes(self.find(CAUSE)[:1])

    def find(self, kind: int) -> bytes:
        """The value of the first IE of a type, at any depth; empty when there is none."""
        return next((value for found, value in _walk(self.body) if found == kind), b"")

    def encode(self) -> bytes:
        rest = (b"" if self.seid is None else self.seid.to_bytes(8)) + self.seq.to_bytes(3) + b"\0" + self.body
        return struct.pack("!BBH", 0x20 if self.seid is None else 0x21, self.type, len(rest)) + rest


def parse(data: bytes) -> Message | None:
    start = 12 if data and data[0] & 1 else 4
    if len(data) < start + 4 or data[0] >> 5 != 1:
        return None
    seid = int.from_bytes(data[4:12]) if start == 12 else None
    return Message(data[1], int.from_bytes(data[start : start + 3]), data[start + 4 :], seid)


def _walk(body: bytes, depth: int = 4) -> Iterator[tuple[int, bytes]]:
    while len(body) >= 4:
        kind, size = struct.unpack_from("!HH", body)
        value, body = body[4 : 4 + size], body[4 + size :]
        yield kind, value
        if kind in _GROUPED and depth:
            yield from _walk(value, depth - 1)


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
