"""The shape of the standards' tables: how each type of IE is coded, and which IEs each message carries."""

from dataclasses import dataclass
from enum import Enum
from typing import NamedTuple

# Samples and values hold these wherever a node may send to an address. Whoever sends them puts the tester's instead.
SAMPLE_IPV4 = bytes([127, 201, 2, 77])
SAMPLE_IPV6 = bytes.fromhex("20010db8 1a2b3c4d 5e6f7081 92a3b4c5")


class Presence(Enum):
    """The column "P" of a message's table."""

    MANDATORY = "M"
    CONDITIONAL = "C"
    CONDITIONAL_OPTIONAL = "CO"
    OPTIONAL = "O"


class ValueClass(Enum):
    """What the standard says of a value."""

    DEFINED = "defined"
    SPARE = "spare"  # a later release may give it a meaning
    RESERVED = "reserved"
    INVALID = "invalid"  # out of range, or at odds with the IE's own length


class Value(NamedTuple):
    """A whole value that stands for a class of values, or for one end of a range."""

    name: str
    octets: bytes
    kind: ValueClass
    since: int = 0  # before this release it was spare or reserved


class Flag(NamedTuple):
    """One bit of a value."""

    name: str
    octet: int  # from 0
    mask: int
    since: int = 0


@dataclass(frozen=True)
class Coding:
    """A type of IE. Lengths are of the value alone."""

    type: int
    name: str
    clause: str
    least: int
    most: int | None  # None where the standard sets no limit
    is_extendable: bool  # a later release may add octets, which a receiver ignores
    sample: bytes = b""  # a well-formed value
    values: tuple[Value, ...] = ()
    flags: tuple[Flag, ...] = ()
    since: int = 0  # the first release, where that is not the protocol's first


@dataclass(frozen=True)
class Entry:
    """A row of a message's table, or of a grouped IE's."""

    name: str  # no other row of its table has it
    coding: Coding
    instance: int  # in version 1, which copy of its type it is
    presence: Presence
    interfaces: frozenset[str]
    since: int  # the first release
    is_list: bool = False  # it may be repeated
    sample: bytes = b""  # where this row needs another than its coding's, such as an F-TEID of another interface type
    flags: tuple[Flag, ...] = ()  # those of its coding that apply in this message
    members: tuple["Entry", ...] = ()  # of a grouped IE


class Route(NamedTuple):
    """A way that a message takes."""

    interface: str
    sender: str  # a kind of node, named as roles are
    receiver: str


@dataclass(frozen=True)
class MessageTable:
    """A type of message with its IEs."""

    type: int
    name: str
    number: str  # of the table, such as 7.2.1-1
    routes: tuple[Route, ...]
    entries: tuple[Entry, ...]
