"""How a sender rule is declared."""

from collections.abc import Callable, Collection
from enum import IntEnum
from typing import Any, NamedTuple, TypeVar

from gtpspec.core.frame import Frame
from gtpspec.core.message import IE, NOWHERE, Defect, Span

NOT_PROVOKED = "the node sent nothing that this rule speaks of"


class Breach(NamedTuple):
    """What is wrong with a packet."""

    expected: str
    got: str  # the same for every packet with this fault; what varies goes in `detail`
    at: Span = NOWHERE
    detail: str = ""
    presumed: bool = False  # packets missing from a capture could explain it
    related: tuple[Frame, ...] = ()  # earlier packets that show it, besides the request


# True: the packet keeps the rule. False: the rule does not speak of this packet.
Check = Callable[[Any], Breach | bool]
C = TypeVar("C", bound=Check)
T = TypeVar("T")


class Reads(IntEnum):
    """How much of a message a check needs."""

    NOTHING = 0
    LENGTH = 1
    HEADER = 2
    BODY = 3


class Rule(NamedTuple):
    """A check, and the messages that it speaks of."""

    requirement: str
    types: Collection[int] | None
    reads: Reads
    audit_only: bool  # a live run has scenarios that check it better
    check: Check | None  # None where only the summing up of a capture judges it


class Rules(list[Rule]):
    """One protocol's checks, each under the requirement that it serves there."""

    def add(
        self,
        requirement: str,
        check: Check | None,
        types: Collection[int] | None = None,
        reads: Reads = Reads.BODY,
        audit_only: bool = False,
    ) -> None:
        self.append(Rule(requirement, types, reads, audit_only, check))

    def serves(
        self,
        requirement: str,
        types: Collection[int] | None = None,
        reads: Reads = Reads.BODY,
        audit_only: bool = False,
    ) -> Callable[[C], C]:
        def register(check: C) -> C:
            self.add(requirement, check, types, reads, audit_only)
            return check

        return register


class Summing(NamedTuple):
    """What many packets together say of one node."""

    requirement: str
    node: str
    packets: int
    frame: Frame
    name: str
    breach: Breach | None


class Memory:
    """What protocols keep from one packet to the next: one object of each class that they ask for."""

    def __init__(self, moved_ports: Collection[int] = (), is_summed_up: bool = False) -> None:
        self.is_summed_up = is_summed_up  # only a capture is
        self.moved_ports = frozenset(moved_ports)  # they carry a protocol by the user's word, so no port rule applies
        self._parts: dict[type, Any] = {}

    def of(self, kind: type[T]) -> T:
        part: T = self._parts.get(kind) or self._parts.setdefault(kind, kind())
        return part


def at_ie(element: IE, expected: str, got: str, detail: str = "") -> Breach:
    return Breach(expected, got, element.span, detail)


def at_defect(defect: Defect, expected: str, got: str) -> Breach:
    return Breach(expected, got, Span(defect.offset, defect.size), str(defect))
