"""Extension header types (TS 29.060 6, TS 29.281 5.2) and the PDU Session Container (TS 38.415 5.5.2)."""

from gtpspec.core.message import Message

UDP_PORT = 0x40
PDU_SESSION_CONTAINER = 0x85
PDU_SET_CONTAINER = 0x86
SUSPEND_REQUEST = 0xC1
SUSPEND_RESPONSE = 0xC2

NAMES = {
    0x01: "MBMS support indication",
    0x02: "MS Info Change Reporting support indication",
    0x03: "Long PDCP PDU Number",
    0x04: "PDU Set Information Container (type 0x04)",
    0x20: "Service Class Indicator",
    0x40: "UDP Port",
    0x81: "RAN Container",
    0x82: "Long PDCP PDU Number (old type)",
    0x83: "Xw RAN Container",
    0x84: "NR RAN Container",
    0x85: "PDU Session Container",
    0x86: "PDU Set Information Container",
    0xC0: "PDCP PDU Number",
    0xC1: "Suspend Request",
    0xC2: "Suspend Response",
}
# Octets between the length octet and the next type, where the standard fixes them.
CONTENT_SIZES = {0x01: 2, 0x02: 2, 0x03: 6, 0x20: 2, 0x40: 2, 0x82: 6, 0xC0: 2, 0xC1: 2, 0xC2: 2}
CONTROL_ONLY = frozenset({0x01, 0x02, 0xC1, 0xC2})

DOWNLINK = 0
UPLINK = 1
QMP = 0x08  # in the first octet of either frame
N3_DELAY = 0x80  # in the second octet of an uplink frame


def binds_endpoint(kind: int) -> bool:
    return kind >= 0x80


def binding(message: Message) -> set[int]:
    return {header.type for header in message.extensions if binds_endpoint(header.type)}


def binds_relay(kind: int) -> bool:
    return kind >= 0xC0


def ends_at_relay(kind: int) -> bool:
    return kind >> 6 == 0b01


def session_container(direction: int, qfi: int) -> bytes:
    return bytes([direction << 4, qfi])


def container_direction(content: bytes) -> int:
    return content[0] >> 4


def container_qfi(content: bytes) -> int:
    return content[1] & 0x3F


def downlink_frame_size(content: bytes) -> int:
    """What the flags of a downlink frame call for: PPI, time stamp and sequence numbers (TS 38.415 5.5.2.1)."""
    optional = ((content[1] & 0x80, 1), (content[0] & 0x08, 8), (content[0] & 0x04, 3), (content[0] & 0x02, 4))
    return 2 + sum(size for is_present, size in optional if is_present)


def uplink_frame_size(content: bytes) -> int:
    """The same for an uplink frame: time stamps, delays, a sequence number and the New IEs (TS 38.415 5.5.2.2)."""
    first, second = content[:2]
    optional = ((first & QMP, 24), (first & 0x04, 4), (first & 0x02, 4), (first & 0x01, 3), (second & N3_DELAY, 4))
    size = 2 + sum(size for is_present, size in optional if is_present)
    if not second & 0x40:
        return size
    new = int.from_bytes(content[size : size + 1])
    return size + 1 + sum(size for bit, size in ((0x01, 1), (0x02, 2), (0x04, 2), (0x80, 1)) if new & bit)


def downlink_time_stamp(content: bytes) -> bytes:
    """The DL Sending Time Stamp that a frame of either type holds or repeats. Empty if it has none."""
    has_ppi = container_direction(content) == DOWNLINK and content[1] & 0x80
    return content[3 if has_ppi else 2 :][:8] if content[0] & QMP else b""
