"""Writes frames as pcapng. The tester sees UDP payloads, so the IP and UDP headers around them are rebuilt."""

import io
import struct
from collections.abc import Sequence

from gtpspec.core.addresses import pack_address
from gtpspec.core.frame import COMPLETE_MARK, PROMPTED_INTERFACE, Frame
from gtpspec.protocols.shared import ip

RAW_IP = 101
_COMMENT, _INTERFACE_NAME = 1, 2


def pcapng(frames: Sequence[Frame], complete: bool = False) -> bytes:
    note = f"{COMPLETE_MARK}{len(frames)}" if complete else "gtpspec evidence"
    with io.BytesIO() as file:
        file.write(_block(0x0A0D0D0A, struct.pack("<IHHq", 0x1A2B3C4D, 1, 0, -1), _COMMENT, note))
        for name in ("gtpspec", PROMPTED_INTERFACE):
            file.write(_block(1, struct.pack("<HHI", RAW_IP, 0, 0), _INTERFACE_NAME, name))
        for frame in frames:
            packet, cut = _ip_packet(frame), frame.size - len(frame.data)
            micros = min(max(round(frame.time * 1e6), 0), 2**63)
            header = struct.pack(
                "<5I", frame.prompted, micros >> 32, micros & 0xFFFFFFFF, len(packet) - cut, len(packet)
            )
            file.write(_block(6, header + packet[: len(packet) - cut], _COMMENT, frame.comment))
        return file.getvalue()


def _ip_packet(frame: Frame) -> bytes:
    header = struct.pack("!4H", frame.source[1], frame.destination[1], 8 + frame.size, frame.wrong_checksum)
    udp = header + frame.data.ljust(frame.size, b"\0")
    packet = ip.Packet(pack_address(frame.source[0]), pack_address(frame.destination[0]), ip.UDP, udp)
    return (packet if frame.wrong_checksum else packet.with_checksum()).encode()


def _padded(data: bytes) -> bytes:
    return data + bytes(-len(data) % 4)


def _block(kind: int, body: bytes, option: int, text: str) -> bytes:
    value = text.encode()
    body = _padded(body) + (struct.pack("<HH", option, len(value)) + _padded(value) + bytes(4) if value else b"")
    size = struct.pack("<I", len(body) + 12)
    return struct.pack("<I", kind) + size + body + size
