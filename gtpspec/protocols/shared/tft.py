"""Traffic Flow Templates (TS 24.008 10.5.6.12) and the errors of 6.1.3.2.3."""

from enum import Enum
from typing import NamedTuple

from gtpspec.protocols.shared.ip import Packet

CREATE, DELETE, ADD, REPLACE, DELETE_FILTERS, NO_OPERATION = 1, 2, 3, 4, 5, 6
DOWNLINK_ONLY, UPLINK_ONLY, BOTH_WAYS = 1, 2, 3

REMOTE_IPV4 = 0x10
REMOTE_IPV6 = 0x20
PROTOCOL = 0x30
_COMPONENT_SIZES = {
    0x10: 8, 0x11: 8, 0x20: 32, 0x21: 17, 0x23: 17, 0x30: 1,
    0x40: 2, 0x41: 4, 0x50: 2, 0x51: 4, 0x60: 4, 0x70: 2, 0x80: 3,
    0x81: 6, 0x82: 6, 0x83: 2, 0x84: 2, 0x85: 1, 0x86: 1, 0x87: 2,
}  # fmt: skip


class Problem(Enum):
    """The classes of error that a TFT can have."""

    TFT_SYNTACTIC = "a syntactic error in the TFT operation"
    FILTER_SEMANTIC = "a semantic error in a packet filter"
    FILTER_SYNTACTIC = "a syntactic error in a packet filter"


class TftError(ValueError):
    """A TFT that a node has to refuse."""

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem.value)
        self.problem = problem


class UnknownComponent(TftError):
    """A packet filter with a type of component that is reserved, and that a later release may define."""


class Filter(NamedTuple):
    """One packet filter of a TFT."""

    identifier: int
    direction: int = 0
    precedence: int = 0
    components: tuple[tuple[int, bytes], ...] = ()

    def matches_downlink(self, packet: Packet) -> bool:
        return self.direction != UPLINK_ONLY and all(_matches(kind, value, packet) for kind, value in self.components)


class Tft(NamedTuple):
    """An operation and the packet filters that it applies to."""

    operation: int
    filters: list[Filter]

    def applied_to(self, old: list[Filter]) -> list[Filter]:
        """A context's filters afterwards. One that is not there to be replaced or deleted is no error (6.1.3.3.4)."""
        if self.operation in (CREATE, DELETE):
            return self.filters
        kept = [f for f in old if f.identifier not in {new.identifier for new in self.filters}]
        return kept if self.operation == DELETE_FILTERS else kept + self.filters


def _matches(kind: int, value: bytes, packet: Packet) -> bool:
    if kind == PROTOCOL:
        return packet.protocol == value[0]
    if kind in (REMOTE_IPV4, REMOTE_IPV6) and len(value) == 2 * len(packet.source):
        address, mask = (int.from_bytes(half) for half in (value[: len(value) // 2], value[len(value) // 2 :]))
        return int.from_bytes(packet.source) & mask == address & mask
    return False  # ports and the like, which no scenario filters on


def for_protocol(protocol: int, precedence: int) -> bytes:
    """A new TFT with one filter, on the IP protocol."""
    return bytes([CREATE << 5 | 1, 0, precedence, 2, PROTOCOL, protocol])


def both_ways(value: bytes) -> bytes:
    """The same TFT, with a direction for each filter that has none. EPS knows no filter without one."""
    octets, start = bytearray(value), 1
    while start + 2 < len(octets) and octets[0] >> 5 != DELETE_FILTERS:
        if not octets[start] & 0x30:
            octets[start] |= BOTH_WAYS << 4
        start += 3 + octets[start + 2]
    return bytes(octets)


def parse(value: bytes) -> Tft:
    if not value:
        raise TftError(Problem.TFT_SYNTACTIC)
    operation, has_parameters, count = value[0] >> 5, value[0] & 0x10, value[0] & 0x0F
    if not CREATE <= operation <= NO_OPERATION or (count == 0) != (operation in (DELETE, NO_OPERATION)):
        raise TftError(Problem.TFT_SYNTACTIC)
    filters, rest = [], value[1:]
    for _ in range(count):
        size = 1 if operation == DELETE_FILTERS else 3 + (rest[2] if len(rest) > 2 else 0)
        if len(rest) < size:
            raise TftError(Problem.TFT_SYNTACTIC)
        filters.append(Filter(rest[0] & 0x0F) if size == 1 else _parse_filter(rest[:size]))
        rest = rest[size:]
    if rest and not has_parameters:
        raise TftError(Problem.TFT_SYNTACTIC)
    if operation != DELETE_FILTERS and len({f.identifier for f in filters}) < count:
        raise TftError(Problem.FILTER_SYNTACTIC)
    return Tft(operation, filters)


def fault(value: bytes) -> str | None:
    try:
        parse(value)
    except UnknownComponent:
        return None
    except TftError as error:
        return None if value == b"\0" else str(error)  # that is the operation "Ignore this IE"
    return None


def _parse_filter(octets: bytes) -> Filter:
    components, rest = {}, octets[3:]
    while rest:
        size = _COMPONENT_SIZES.get(rest[0])
        if size is None:
            raise UnknownComponent(Problem.FILTER_SYNTACTIC)
        if len(rest) <= size:
            raise TftError(Problem.FILTER_SYNTACTIC)
        components[rest[0]], rest = rest[1 : 1 + size], rest[1 + size :]
    if REMOTE_IPV4 in components and REMOTE_IPV6 in components:
        raise TftError(Problem.FILTER_SEMANTIC)
    return Filter(octets[0] & 0x0F, octets[0] >> 4 & 3, octets[1], tuple(components.items()))
