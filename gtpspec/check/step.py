"""One line of a check."""

from collections.abc import Sequence
from enum import Enum
from typing import NamedTuple


class Status(Enum):
    """How a step has ended."""

    OK = "ok"
    SKIPPED = "skipped"
    WARNING = "warning"  # a run can go ahead
    BLOCKED = "BLOCKED"


class Step(NamedTuple):
    """What was tried, what was seen, and what to change."""

    name: str
    status: Status
    seen: str
    advice: Sequence[str] = ()
