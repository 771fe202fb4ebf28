"""A message as a list of named fields with their octets, for reports."""

from collections.abc import Iterator
from typing import NamedTuple

from gtpspec.codec import causes, elements, extensions, values
from gtpspec.codec.decode import read
from gtpspec.codec.message import IE, Message
from gtpspec.codec.transport import unpack_address


class Field(NamedTuple):
    offset: int
    size: int
    name: str
    value: str


def fields(data: bytes, full_size: int | None = None) -> list[Field]:
    message = read(data, full_size)
    found = [] if message.defect("short") else [*_header(message, data), *_body(message, len(data))]
    return found + [Field(defect.offset, defect.size, "Defect", defect.text) for defect in message.defects]


def _header(message: Message, data: bytes) -> Iterator[Field]:
    flags = f"SNN={message.pn:d}" if message.version == 0 else f"E={message.e:d} S={message.s:d} PN={message.pn:d}"
    yield Field(0, 1, "Flags", f"version {message.version}, PT={message.pt} spare={message.spare} {flags}")
    yield Field(1, 1, "Message type", f"{message.type} ({message.name})")
    yield Field(2, 2, "Length", str(int.from_bytes(data[2:4])))
    if message.version == 0:
        yield Field(4, 2, "Sequence number", str(message.seq))
        yield Field(6, 2, "Flow Label", f"0x{message.teid:04X}")
        yield Field(8, 1, "N-PDU number", str(message.npdu))
        yield Field(12, 8, "TID", message.tid.hex())
        return
    yield Field(4, 4, "TEID", f"0x{message.teid:08X}")
    if message.e or message.s or message.pn:
        yield Field(8, 2, "Sequence number", str(message.seq))
        yield Field(10, 1, "N-PDU number", str(message.npdu))
        yield Field(11, 1, "Next extension type", f"0x{data[11]:02X}")


def _body(message: Message, size: int) -> Iterator[Field]:
    for header in message.extensions:
        name = f"Extension 0x{header.type:02X} ({extensions.NAMES.get(header.type, 'unassigned')})"
        yield Field(header.offset, len(header.content) + 2, name, header.content.hex())
    for element in message.ies:
        yield Field(element.offset, element.size, elements.name(element.type, message.layout), _value(element))
    if message.payload:
        yield Field(size - len(message.payload), len(message.payload), "T-PDU", f"{len(message.payload)} octets")


def _value(element: IE) -> str:
    value = element.value
    if element.type == elements.CAUSE:
        return causes.describe(value[0])
    if element.type in (elements.IMSI, elements.IMEI):
        return values.tbcd_digits(value)
    if element.type == elements.APN:
        return values.apn_name(value) or value.hex()
    if element.type in (elements.GSN_ADDRESS, elements.CHARGING_GATEWAY):
        return unpack_address(value) or value.hex()
    return value.hex()
