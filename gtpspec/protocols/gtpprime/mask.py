"""Takes the records, which name subscribers, out of a message."""

from gtpspec.core.message import IE
from gtpspec.protocols.gtp.elements import PRIVATE_EXTENSION
from gtpspec.protocols.gtpprime import tables
from gtpspec.protocols.gtpprime.message import SHORT_HEADER, read
from gtpspec.protocols.gtpprime.values import PACKET_HEAD, RecordPacket


def masked(data: bytes) -> bytes:
    """Lengths stay, so that offsets in findings hold. What follows a faulty IE may be a record, and is cut off."""
    message = read(data)
    if message.defect("short"):
        return data[:SHORT_HEADER]
    kept = data[:SHORT_HEADER].ljust(message.header_size, b"\0")  # the rest of a long header may hold a TID
    if not message.kind:
        return kept
    is_faulty_transfer = message.type == tables.TRANSFER and bool(message.defects)
    for element in message.ies:
        value_offset = element.offset + element.size - len(element.value)
        kept += data[element.offset : value_offset]
        if message.problem(element):
            return kept + (element.value[:PACKET_HEAD] if element.type == tables.RECORD_PACKET else b"")
        if element.type == tables.RECORD_PACKET:
            kept += _without_records(element)
        elif _may_hold_records(element, is_faulty_transfer):
            kept += bytes(len(element.value))
        else:
            kept += element.value
    return kept


def _without_records(element: IE) -> bytes:
    records = RecordPacket.parse(element.value).records if element.value else ()
    blanked = b"".join(len(record).to_bytes(2) + bytes(len(record)) for record in records)
    return element.value[: len(element.value) - len(blanked)] + blanked


def _may_hold_records(element: IE, is_faulty_transfer: bool) -> bool:
    """An IE that we cannot read may. So may any TLV of a faulty transfer, which can be a misread piece of a record."""
    is_opaque = element.type not in tables.ELEMENTS or element.type == PRIVATE_EXTENSION
    return is_opaque or (is_faulty_transfer and element.type >= 128)
