"""Downlink frames with their optional fields (TS 38.415 5.5.2.1)."""

import time
from collections.abc import Collection

from gtpspec.protocols.gtpv1.extensions import QMP
from gtpspec.protocols.pfcp.message import NTP_EPOCH

DOWNLINK_FIELDS = (
    RQI := "the RQI",
    PAGING_POLICY := "a paging policy",
    TIME_STAMP := "a time stamp",
    SEQUENCE_NUMBER := "a sequence number",
    MBS_SEQUENCE_NUMBER := "an MBS sequence number",
    SPARE_BITS := "spare bits set",
    FUTURE_EXTENSION := "a future extension",
)


def time_stamp() -> bytes:
    """The present, in the 64 bits of RFC 5905."""
    return (int((time.time() + NTP_EPOCH) * 2**32) % 2**64).to_bytes(8)


def padded(frame: bytes) -> bytes:
    """With the length and the next type, an extension header fills whole words."""
    return frame + bytes((2 - len(frame)) % 4)


def downlink_frame(qfi: int, fields: Collection[str], number: int) -> bytes:
    """Each `number` has to be new, or a gNB may drop the packet as a duplicate."""
    parts = {  # in the frame's order: the flags in its first two octets, and the field
        RQI: (0x0040, b""),
        PAGING_POLICY: (0x0080, b"\xa0"),
        TIME_STAMP: (QMP << 8, time_stamp()),
        SEQUENCE_NUMBER: (0x0400, number.to_bytes(3)),
        MBS_SEQUENCE_NUMBER: (0x0200, number.to_bytes(4)),
        SPARE_BITS: (0x0100, b""),
        FUTURE_EXTENSION: (0, bytes.fromhex("5a17c3e94b")),
    }
    chosen = [part for name, part in parts.items() if name in fields]
    return padded((qfi | sum(flag for flag, _ in chosen)).to_bytes(2) + b"".join(field for _, field in chosen))
