"""Tells a last record that is cut off from one whose damaged length runs past the end of the file."""

import struct

LONGEST_FRAME = 262_144  # the largest snap length of tcpdump and Wireshark
_SHORTEST_PACKET = 20
_DAY = 86_400


def is_sound(captured: int, wire: int) -> bool:
    return captured <= min(wire, LONGEST_FRAME)


def ends_with_a_record(rest: bytes, order: str, header_size: int, seconds: int, snap: int) -> bool:
    """Whether a whole pcap record, of about the same time, ends where `rest` does."""
    unpack = struct.Struct(order + "4I").unpack_from
    for offset in range(len(rest) - header_size - _SHORTEST_PACKET + 1):
        time, _, captured, wire = unpack(rest, offset)
        is_last = offset + header_size + captured == len(rest)
        if is_last and captured in (wire, snap) and captured <= wire and abs(time - seconds) < _DAY:
            return True
    return False


def ends_with_a_block(rest: bytes, order: str) -> bool:
    """`rest` starts with a pcapng block. Each has its length near its start, and again at its end."""
    size = struct.unpack(order + "I", rest[-4:])[0]
    return size == len(rest) or (12 <= size < len(rest) and rest[4 - size : 8 - size] == rest[-4:])
