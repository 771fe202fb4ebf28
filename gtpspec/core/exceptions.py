"""The ways in which a scenario ends early."""

from collections.abc import Sequence
from dataclasses import dataclass

from gtpspec.core.frame import Frame
from gtpspec.core.reasons import Code, Reason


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


class Inconclusive(Exception):
    """The situation could not be set up. `absent` says that something failed to arrive."""

    code: Code | None = None

    def __init__(self, reason: str | Reason, absent: bool = False) -> None:
        code = self.code or (Code.PREAMBLE_TIMED_OUT if absent else Code.PREAMBLE_REFUSED)
        self.reason, self.absent = reason if isinstance(reason, Reason) else Reason(code, reason), absent
        super().__init__(self.reason.text)


class NotSent(Inconclusive):
    """A packet did not leave the tester, so the node's silence says nothing."""

    code = Code.NOT_SENT


class OwnError(Inconclusive):
    """A bug of ours, of an adapter or of a user's step."""

    code = Code.INTERNAL_ERROR


class NotTested(Exception):
    """The situation cannot be brought about here."""

    def __init__(self, text: str = "", code: Code = Code.NOT_POSSIBLE) -> None:
        self.reason = Reason(code, text)
        super().__init__(text)


class Unsafe(NotTested):
    """A safe run does not do this."""

    def __init__(self, text: str) -> None:
        super().__init__(text, Code.UNSAFE)


class NotOwnSession(Unsafe):
    """The packet is about a session that the node has not given the tester, or has withdrawn."""


class NeedsExclusive(NotTested):
    """The attempt overlaps with others, and cannot."""


@dataclass
class NodeDown(Exception):
    """The node has crashed, hung or restarted."""

    restarted: bool = False
    answers_probes: bool = False

    def __str__(self) -> str:
        if self.answers_probes:
            return "the node stopped answering requests for a session"
        return "the node restarted" if self.restarted else "the node stopped answering"


class Interrupted(BaseException):
    """The user has asked the run to stop."""


class StepError(Exception):
    """The scenario itself is wrong."""
