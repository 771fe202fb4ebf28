"""Writes frames as pcapng. The tester sees UDP payloads, so the IP and UDP headers around them are rebuilt."""

import io
import struct
from collections.abc import Iterator, Sequence

from gtpspec.core.addresses import pack_address
from gtpspec.core.frame import COMPLETE_MARK, PROMPTED_INTERFACE, UNTIMED_INTERFACE, Frame
from gtpspec.protocols.shared import ip

RAW_IP = 101
_COMMENT, _INTERFACE_NAME = 1, 2
_UNTIMED = 2  # the place of that interface
_LATEST = 2**63
_PACKET_HEADER = struct.Struct("<7I")


def pcapng(frames: Sequence[Frame], complete: bool = False, warning: str = "") -> bytes:
    whole = io.BytesIO()  # a join would hold each block twice
    whole.writelines(blocks(frames, complete, warning))
    return whole.getvalue()


def blocks(frames: Sequence[Frame], complete: bool = False, warning: str = "") -> Iterator[bytes]:
    note = f"{COMPLETE_MARK}{len(frames)}" if complete else "gtpspec evidence"
    yield _block(0x0A0D0D0A, struct.pack("<IHHq", 0x1A2B3C4D, 1, 0, -1), _options(_COMMENT, note, warning))
    untimed = [] if all(frame.is_timed for frame in frames) else [UNTIMED_INTERFACE]
    for name in ("gtpspec", PROMPTED_INTERFACE, *untimed):
        yield _block(1, struct.pack("<HHI", RAW_IP, 0, 0), _options(_INTERFACE_NAME, name))
    yield from map(_packet_block, frames)


def _packet_block(frame: Frame) -> bytes:
    packet, options = _ip_packet(frame), _options(_COMMENT, frame.comment)
    interface, micros = (frame.prompted, round(frame.time * 1e6)) if frame.is_timed else (_UNTIMED, 0)
    if not 0 <= micros <= _LATEST:
        micros = 0 if micros < 0 else _LATEST
    whole = len(packet)
    kept = whole - frame.size + len(frame.data)
    padding = bytes(-kept % 4)
    size = _PACKET_HEADER.size + kept + len(padding) + len(options) + 4
    header = _PACKET_HEADER.pack(6, size, interface, micros >> 32, micros & 0xFFFFFFFF, kept, whole)
    return b"".join((header, packet[:kept], padding, options, header[4:8]))


def _ip_packet(frame: Frame) -> bytes:
    udp = struct.pack("!3H", frame.source[1], frame.destination[1], 8 + frame.size)
    data = frame.data.ljust(frame.size, b"\0")
    packet = ip.Packet(pack_address(frame.source[0]), pack_address(frame.destination[0]), ip.UDP, udp + bytes(2) + data)
    checksum = frame.wrong_checksum.to_bytes(2)
    if not frame.wrong_checksum:
        checksum = ip.checksum(packet.pseudo_header + udp + data)
    return packet.encode(frame.dscp)[: -frame.size - 2] + checksum + data


def _padded(data: bytes) -> bytes:
    return data + bytes(-len(data) % 4)


def _options(option: int, *texts: str) -> bytes:
    values = [text.encode() for text in texts if text]
    options = b"".join(struct.pack("<HH", option, len(value)) + _padded(value) for value in values)
    return options + bytes(4) if options else b""


def _block(kind: int, body: bytes, options: bytes) -> bytes:
    body = _padded(body) + options
    size = struct.pack("<I", len(body) + 12)
    return struct.pack("<I", kind) + size + body + size
