"""How a sender rule is declared."""

from collections.abc import Callable, Collection
from typing import NamedTuple

from gtpspec.codec.message import IE, Defect
from gtpspec.codec.transport import CONTROL, USER, V0
from gtpspec.rules.history import Seen


class Breach(NamedTuple):
    expected: str
    got: str  # the same for every packet with this fault; what varies goes in `detail`
    offset: int = 0
    size: int = 0
    detail: str = ""
    presumed: bool = False  # packets missing from a capture could explain it


# True: the packet keeps the rule. False: the rule does not speak of this packet.
Check = Callable[[Seen], Breach | bool]


class Rule(NamedTuple):
    requirement: str
    plane: int
    types: Collection[int] | None
    audit_only: bool  # a live run has scenarios that check it better
    check: Check


RULES: list[Rule] = []


def rule(
    control: str = "", user: str = "", v0: str = "", types: Collection[int] | None = None, audit_only: bool = False
) -> Callable[[Check], Check]:
    """Register a check under the requirement that it serves on each plane."""

    def register(check: Check) -> Check:
        planes = {CONTROL: control, USER: user, V0: v0}
        RULES.extend(
            Rule(requirement, plane, types, audit_only, check) for plane, requirement in planes.items() if requirement
        )
        return check

    return register


def at_ie(element: IE, expected: str, got: str, detail: str = "") -> Breach:
    return Breach(expected, got, element.offset, element.size, detail)


def at_defect(defect: Defect, expected: str, got: str) -> Breach:
    return Breach(expected, got, defect.offset, defect.size, str(defect))
