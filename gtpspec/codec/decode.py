"""The strict decoder: it reads as much as it can and names the octet of each defect."""

import struct
from collections.abc import Iterator

from gtpspec.codec import elements, types
from gtpspec.codec.message import IE, V0_HEADER, Defect, Extension, Message

_FIXED = struct.Struct("!BBHI")
_OPTIONAL = struct.Struct("!HBB")
_HEADER_V0 = struct.Struct("!BBHHHB3s8s")


class DecodeError(ValueError):
    def __init__(self, defect: Defect) -> None:
        super().__init__(str(defect))
        self.defect = defect


def take_v0_messages(stream: bytearray) -> Iterator[bytes]:
    """Removes each whole message from what has been read off a TCP path."""
    while len(stream) >= (size := V0_HEADER + int.from_bytes(stream[2:4])):
        message, stream[:size] = bytes(stream[:size]), b""
        yield message


def decode(data: bytes) -> Message:
    """A well-formed message, or DecodeError for its first defect."""
    message = read(data)
    if message.defects:
        raise DecodeError(message.defects[0])
    return message


def read(data: bytes, full_size: int | None = None) -> Message:
    """Any octets as a message with its defects listed. `full_size` is the datagram's where a capture cut it."""
    size = len(data) if full_size is None else full_size
    message = _read_v0(data, size) if data and data[0] < 0x20 else _read_v1(data, size)
    if size > len(data):
        message.defects = [d for d in message.defects if d.kind != "overrun"]
    return message


def _too_short(data: bytes, needed: int) -> Message:
    message = Message(data[1] if len(data) > 1 else 0, version=data[0] >> 5 if data else 1, s=False)
    message.pt = data[0] >> 4 & 1 if data else 1
    message.defects.append(Defect("short", len(data), 0, f"the datagram ends inside the {needed}-octet header"))
    return message


def _read_v1(data: bytes, size: int) -> Message:
    header = 12 if data and data[0] & 7 else 8
    if len(data) < header:
        return _too_short(data, header)
    flags, kind, length, teid = _FIXED.unpack_from(data)
    message = Message(
        kind,
        teid,
        0,
        [],
        b"",
        [],
        flags >> 5,
        flags >> 4 & 1,
        flags >> 3 & 1,
        flags & 4 > 0,
        flags & 2 > 0,
        flags & 1 > 0,
    )
    if message.version != 1:
        message.defects.append(Defect("version", 0, 1, f"version {message.version}"))
    _check_framing(message, length, size - 8)
    offset: int | None = header
    if header == 12:
        message.seq, message.npdu, first = _OPTIONAL.unpack_from(data, 8)
        if message.e and first:
            offset = _read_extensions(message, data, first)
        else:
            message.next_type = first
    if offset is not None:
        _read_body(message, data, offset)
    return message


def _read_v0(data: bytes, size: int) -> Message:
    if len(data) < V0_HEADER:
        return _too_short(data, V0_HEADER)
    flags, kind, length, seq, label, npdu, filler, tid = _HEADER_V0.unpack_from(data)
    message = Message(kind, label, seq, version=0, pt=flags >> 4 & 1, spare=flags >> 1 & 7, pn=flags & 1 > 0)
    message.npdu, message.filler, message.tid = npdu, filler, tid
    _check_framing(message, length, size - V0_HEADER)
    _read_body(message, data, V0_HEADER)
    return message


def _check_framing(message: Message, length: int, following: int) -> None:
    if not message.pt:
        message.defects.append(Defect("protocol", 0, 1, "PT 0, which marks GTP'"))
    if length != following:
        message.defects.append(Defect("length", 2, 2, f"Length {length}, but {following} octets follow"))


def _read_extensions(message: Message, data: bytes, kind: int) -> int | None:
    offset = 12
    while kind:
        end = offset + 4 * data[offset] if offset < len(data) else offset + 1
        if end == offset or end > len(data):
            problem = "has length 0" if end == offset else "runs past the end"
            message.defects.append(Defect("extension", offset, 1, f"extension header 0x{kind:02X} {problem}"))
            return None
        message.extensions.append(Extension(kind, data[offset + 1 : end - 1], offset))
        kind, offset = data[end - 1], end
    return offset


def _read_body(message: Message, data: bytes, offset: int) -> None:
    if message.type == types.G_PDU:
        message.payload = data[offset:]
        return
    version = message.layout
    table = elements.TABLES[version]
    previous = 0
    while offset < len(data):
        kind = data[offset]
        start = offset + 1 + elements.length_octets(kind, version)
        if kind >= 128:
            end = start + int.from_bytes(data[offset + 1 : start])
        elif kind in table:
            end = start + (table[kind].size or 0)
        else:
            message.defects.append(Defect("unknown-tv", offset, 1, f"TV type {kind} is not defined"))
            return
        if end > len(data):
            text = f"{elements.name(kind, version)} runs past the end"
            message.defects.append(Defect("overrun", offset, len(data) - offset, text))
            return
        if kind < previous and not message.defect("order"):
            text = f"{elements.name(kind, version)} follows {elements.name(previous, version)}"
            message.defects.append(Defect("order", offset, end - offset, text))
        message.ies.append(IE(kind, data[start:end], offset, end - offset))
        previous, offset = kind, end
