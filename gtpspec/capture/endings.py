"""Tells a last record that is cut off from one whose damaged length runs past the end of the file."""

import struct

_LONGEST_FRAME = 262_144  # the largest snap length of tcpdump and Wireshark
_SHORTEST_PACKET = 20
_SHORTEST_PACKET_BLOCK = 32


def is_cut_record(rest: bytes, claimed: int, order: str, header_size: int, snap: int) -> bool:
    """`rest` follows a pcap record's header. It is no cut if a whole record ends with it."""
    if claimed > _LONGEST_FRAME:
        return False
    unpack = struct.Struct(order + "8xII").unpack_from
    for offset in range(len(rest) - header_size - _SHORTEST_PACKET + 1):
        captured, wire = unpack(rest, offset)
        is_last = offset + header_size + captured == len(rest)
        if is_last and captured in (wire, snap) and captured <= wire:
            return False
    return True


def is_cut_block(rest: bytes, claimed: int, order: str) -> bool:
    """`rest` starts with a pcapng block. A block ends with its length, so it is no cut if any is seen to end."""
    if claimed > 2 * _LONGEST_FRAME:
        return False
    ends = range(_SHORTEST_PACKET_BLOCK, len(rest) + 1, 4)
    if any(rest[end - 4 : end] == struct.pack(order + "I", end) for end in ends):
        return False
    last = struct.unpack(order + "I", rest[-4:])[0]
    return not (12 <= last < len(rest) and rest[4 - last : 8 - last] == rest[-4:])
