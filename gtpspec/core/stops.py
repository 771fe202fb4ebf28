"""The ways in which a scenario ends early."""

from collections.abc import Sequence
from dataclasses import dataclass

from gtpspec.core.frame import Frame


@dataclass
class Violation(Exception):
    """The node broke the rule. `got` is the same in every run, since baselines match on it; `detail` need not be."""

    expected: str
    got: str
    sent: str = ""
    frames: Sequence[Frame] = ()
    detail: str = ""
    mark: tuple[int, int, int] | None = None  # frame number, offset and size of the offending octets
    absent: bool = False  # something failed to arrive, which loss on the path would also explain
    may_lag: bool = False  # an effect is missing, which the node may yet bring about
    by_sender_rule: bool = False  # the packet is its own proof, so the scenario is not repeated
    charged_to: str = ""  # the requirement that it breaks, where that is not the scenario's own
    shortest: Sequence[str] = ()  # the fewest steps that show it
    message: str = ""  # the rest are as in a Finding
    changes: Sequence[str] = ()
    is_later_effect: bool = False

    def __str__(self) -> str:
        return f"expected {self.expected}, got {self.got}"


@dataclass
class Inconclusive(Exception):
    reason: str
    absent: bool = False

    def __str__(self) -> str:
        return self.reason


class NotSent(Inconclusive):
    """A packet did not leave the tester, so the node's silence says nothing."""


class OwnError(Inconclusive):
    """A bug of ours, of an adapter or of a user's step."""


class NotTested(Exception):
    """The situation cannot be brought about here."""


class NeedsTheNode(NotTested):
    """The attempt overlaps with others, and cannot."""


@dataclass
class NodeLost(Exception):
    restarted: bool = False

    def __str__(self) -> str:
        return "the node restarted" if self.restarted else "the node stopped answering"


class Interrupted(BaseException):
    """The user has asked the run to stop."""


class StepError(Exception):
    """The scenario itself is wrong."""
