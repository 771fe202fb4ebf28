"""Takes the records, which name subscribers, out of a message."""

from gtpspec.core.message import IE
from gtpspec.protocols.gtp.elements import PRIVATE_EXTENSION
from gtpspec.protocols.gtpprime import tables
from gtpspec.protocols.gtpprime.message import SHORT_HEADER, read
from gtpspec.protocols.gtpprime.values import RecordPacket

_BEFORE_RECORDS = 4  # octets of a Data Record Packet's value, at the least


def masked(data: bytes) -> bytes:
    """Lengths stay, so that offsets in findings hold. What follows a faulty IE may be a record, and is cut off."""
    message = read(data)
    if message.defect("short"):
        return data[:SHORT_HEADER]
    kept = data[:SHORT_HEADER].ljust(message.header_size, b"\0")  # the rest of a long header may hold a TID
    for element in message.ies if message.kind else []:
        start = element.offset + element.size - len(element.value)
        kept += data[element.offset : start]
        if message.problem(element):
            return kept + (element.value[:_BEFORE_RECORDS] if element.type == tables.RECORD_PACKET else b"")
        is_suspect = message.type == tables.TRANSFER and element.type >= 128 and bool(message.defects)
        kept += _without_records(element) if element.type == tables.RECORD_PACKET else _value(element, is_suspect)
    return kept


def _without_records(element: IE) -> bytes:
    records = RecordPacket.parse(element.value).records if element.value else ()
    blanked = b"".join(len(record).to_bytes(2) + bytes(len(record)) for record in records)
    return element.value[: len(element.value) - len(blanked)] + blanked


def _value(element: IE, is_suspect: bool) -> bytes:
    is_harmless = element.type in tables.ELEMENTS and element.type != PRIVATE_EXTENSION and not is_suspect
    return element.value if is_harmless else bytes(len(element.value))
