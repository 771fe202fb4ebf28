"""The values inside IEs: how they are coded, and what makes one invalid."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from gtpspec.core.addresses import unpack_address
from gtpspec.core.message import IE
from gtpspec.protocols.gtp import elements
from gtpspec.protocols.gtpprime import causes, tables
from gtpspec.text import counted

BER = 1
FORMATS = {BER: "BER", 2: "unaligned PER", 3: "aligned PER", 4: "XER"}  # TS 32.298 6.1
CHARGING = 1
LAST_SHORT_RELEASE = 15  # a later one does not fit in four bits, and has an octet of its own
MOST_RECORDS = 255
PACKET_HEAD = 4  # octets before the records: count, format and format version, without that further octet

NUMBER_LISTS = (tables.RELEASED_PACKETS, tables.CANCELLED_PACKETS, tables.REQUESTS_RESPONDED)
ADDRESSES = (tables.NODE_ADDRESS, tables.RECOMMENDED_NODE)


class RecordPacket(NamedTuple):
    """The value of a Data Record Packet IE (6.2.4.5.3)."""

    records: Sequence[bytes]
    format: int = BER
    application: int = CHARGING
    release: int = LAST_SHORT_RELEASE  # of TS 32.298
    version: int = 1  # the middle number of that edition, plus one

    @staticmethod
    def parse(value: bytes) -> "RecordPacket":
        """Raises ValueError, whose text says what is wrong with the IE."""
        is_extended = len(value) > 2 and not value[2] & 0x0F
        try:
            return _parse_record_packet(value, is_extended)
        except ValueError:
            if not is_extended:
                raise
        return _parse_record_packet(value, is_extended=False)  # before Release 16, release 0 announced no further octet

    def encode(self) -> bytes:
        is_extended = self.release > LAST_SHORT_RELEASE
        version = [self.application << 4 | (0 if is_extended else self.release), self.version]
        head = bytes([len(self.records), self.format, *version, *([self.release] if is_extended else [])])
        return head + b"".join(len(record).to_bytes(2) + record for record in self.records)

    def __str__(self) -> str:
        coding = FORMATS.get(self.format, f"format {self.format}")
        return f"{counted(len(self.records), 'record')} in {coding}, Release {self.release} version {self.version}"


def _parse_record_packet(value: bytes, is_extended: bool) -> RecordPacket:
    offset = PACKET_HEAD + 1 if is_extended else PACKET_HEAD
    if len(value) < offset:
        raise ValueError("ends before its first record could begin")
    count, coding, application_and_release, version = value[:PACKET_HEAD]
    records = []
    while offset < len(value):
        start = offset + 2
        offset = start + int.from_bytes(value[offset:start])
        if offset > len(value):
            raise ValueError("has a record that runs past its end")
        records.append(value[start:offset])
    if len(records) != count:
        raise ValueError(f"has {'more' if len(records) > count else 'fewer'} records than it counts")
    release = value[PACKET_HEAD] if is_extended else application_and_release & 0x0F
    return RecordPacket(records, coding, application_and_release >> 4, release, version)


def pack_numbers(numbers: Iterable[int]) -> bytes:
    return b"".join(number.to_bytes(2) for number in numbers)


def unpack_numbers(value: bytes | None) -> list[int]:
    """An odd octet at the end is left out."""
    return [int.from_bytes(value[at : at + 2]) for at in range(0, len(value) - 1, 2)] if value else []


def problem(element: IE) -> str | None:
    """Why an IE's value is invalid, in words that follow its name; or None."""
    kind, value = element.type, element.value
    if kind in (elements.CAUSE, elements.RECOVERY, tables.COMMAND) and len(value) != 1:
        return f"has {len(value)} octets, not 1"
    if kind == tables.COMMAND and value[0] not in tables.COMMANDS:
        return f"has the undefined value {value[0]}"
    if kind in NUMBER_LISTS and (not value or len(value) % 2):
        return "has an odd number of octets" if value else "is empty"
    if kind in ADDRESSES and len(value) not in (4, 16):
        return f"has {len(value)} octets, not 4 or 16"
    if kind == elements.PRIVATE_EXTENSION and len(value) < 2:
        return "has no 2-octet enterprise number"
    if kind == tables.RECORD_PACKET and value:  # that of a test packet is empty
        try:
            RecordPacket.parse(value)
        except ValueError as error:
            return str(error)
    return None


def shown(element: IE) -> str:
    kind, value = element.type, element.value
    if problem(element):
        return value.hex()
    if kind == elements.CAUSE:
        return causes.describe(value[0])
    if kind == tables.COMMAND:
        return f"{value[0]} ({tables.COMMANDS[value[0]]})"
    if kind in NUMBER_LISTS:
        return ", ".join(map(str, unpack_numbers(value)))
    if kind == tables.RECORD_PACKET:
        return str(RecordPacket.parse(value)) if value else "empty"
    return (unpack_address(value) if kind in ADDRESSES else None) or value.hex()
