"""The verdict policy: from the attempts at a scenario so far to a verdict, or to the next attempt.

It is one table, read from the top. It sends nothing and knows no clock.
"""

from collections.abc import Callable, Hashable, Sequence
from enum import Enum, auto
from typing import NamedTuple

from gtpspec.core.reasons import Code

ALIKE = 3  # equal failures that make a finding
MOST_ATTEMPTS = 8


class Ending(Enum):
    """How an attempt ended."""

    PASSED = auto()
    WRONG_REPLY = auto()  # a packet broke the rule
    NO_REPLY = auto()  # a reply that is owed did not come
    PREAMBLE_REFUSED = auto()  # the set-up was refused, or a stimulus could not be sent
    PREAMBLE_TIMED_OUT = auto()  # the set-up went unanswered
    UNTESTABLE = auto()


class AttemptSummary(NamedTuple):
    """All that the policy needs to know of one attempt."""

    ending: Ending
    signature: Hashable = None  # equal for equal failures
    is_proof: bool = False  # it broke a sender rule, in a way that no other packet could explain
    may_lag: bool = False  # an effect is missing, which the node may yet bring about
    is_ambiguous: bool = False  # it went by a packet that could be the reply to another attempt
    lost_a_context: bool = False  # the node ended one by a request of its own, as it may at any moment


class Conditions(NamedTuple):
    """What the attempts were made under."""

    is_clean_path: bool = True  # near, and no packet lost so far
    waited_for_effects: bool = False
    ran_alone: bool = False  # after a quiet spell, and with full waits


class Move(Enum):
    """A verdict, or the kind of attempt to make next."""

    PASS = auto()
    ACCUSE = auto()
    ACCUSE_INTERMITTENT = auto()
    INCONCLUSIVE = auto()
    NOT_TESTED = auto()
    AGAIN = auto()
    ANEW_WAITING = auto()  # forget the attempts so far, and give effects time to show
    ANEW_ALONE = auto()  # forget the attempts so far, and try after a quiet spell with full waits


class Decision(NamedTuple):
    """The row that applies, and the attempts that it speaks of."""

    move: Move
    reason: str
    code: Code | None
    decisive: int  # the attempt to report
    typical_failure: int | None


class Series:
    """The attempts, counted."""

    def __init__(self, tried: Sequence[AttemptSummary], conditions: Conditions) -> None:
        self.conditions, self.count, self.last = conditions, len(tried), tried[-1]
        self.passes = [n for n, one in enumerate(tried) if one.ending is Ending.PASSED]
        self.failures = [n for n, one in enumerate(tried) if one.ending in (Ending.WRONG_REPLY, Ending.NO_REPLY)]
        if self.passes:  # then it is not the scenario that makes the node end a context
            self.failures = [n for n in self.failures if not tried[n].lost_a_context]
        signatures = [tried[n].signature for n in self.failures]
        commonest = max(signatures, key=signatures.count, default=None)
        self.alike = signatures.count(commonest)
        self.typical = next((n for n in reversed(self.failures) if tried[n].signature == commonest), None)
        self.is_silence = self.typical is not None and tried[self.typical].ending is Ending.NO_REPLY
        self.is_exhausted = self.count >= MOST_ATTEMPTS


class Row(NamedTuple):
    """One rule of the policy."""

    applies: Callable[[Series], object]
    move: Move
    reason: str
    code: Code | None = None  # where the row gives the verdict its reason, and not the last attempt


# fmt: off
TABLE = (
    Row(lambda s: s.last.lost_a_context and not s.last.is_proof and not s.passes and s.count < ALIKE,
        Move.AGAIN, "the node may have ended a context for reasons of its own"),
    Row(lambda s: s.last.ending is Ending.UNTESTABLE,
        Move.NOT_TESTED, "the situation cannot be brought about"),
    Row(lambda s: s.last.is_proof,
        Move.ACCUSE, "the packet is its own proof", Code.SENDER_RULE),
    Row(lambda s: s.last.is_ambiguous and len(s.passes) < s.count and not s.conditions.ran_alone,
        Move.ANEW_ALONE, "a reply that could belong to another stimulus counts neither for the node nor against it"),
    Row(lambda s: s.last.may_lag and s.count == 1 and not s.conditions.waited_for_effects,
        Move.ANEW_WAITING, "no clause says how soon an effect must show"),
    Row(lambda s: s.last.ending is Ending.PREAMBLE_REFUSED and s.count == 1,
        Move.INCONCLUSIVE, "a set-up that is refused says nothing of the rule"),

    # It has never passed.
    Row(lambda s: not s.passes and s.alike >= ALIKE,
        Move.ACCUSE, "it fails the same way every time", Code.FAILED),
    Row(lambda s: not s.passes and s.is_exhausted and len(s.failures) >= ALIKE,
        Move.ACCUSE, "it keeps failing, though in different ways", Code.FAILED_VARIOUSLY),
    Row(lambda s: not s.passes and (s.is_exhausted or (not s.failures and s.count >= ALIKE)),
        Move.INCONCLUSIVE, "the set-up keeps going unanswered"),
    Row(lambda s: not s.passes,
        Move.AGAIN, "a finding must repeat"),

    # It has passed at least once.
    Row(lambda s: not s.failures,
        Move.PASS, "nothing speaks against the node", Code.PASSED),
    Row(lambda s: s.is_silence and not s.conditions.is_clean_path,
        Move.PASS, "on a path that loses packets, silence in some attempts is not the node's", Code.LOSS_ON_PATH),
    Row(lambda s: s.alike >= (ALIKE if s.is_silence else 2),
        Move.ACCUSE_INTERMITTENT, "the failure recurs", Code.INTERMITTENT),
    Row(lambda s: not s.is_exhausted,
        Move.AGAIN, "the failure may recur"),
    Row(lambda s: True,
        Move.PASS, "the failure did not recur", Code.DID_NOT_RECUR),
)
# fmt: on


def decide(tried: Sequence[AttemptSummary], conditions: Conditions) -> Decision:
    series = Series(tried, conditions)
    row = next(row for row in TABLE if row.applies(series))
    decisive = series.count - 1
    if row.move is Move.PASS:
        decisive = series.passes[-1]
    elif row.move in (Move.ACCUSE, Move.ACCUSE_INTERMITTENT) and series.typical is not None:
        decisive = decisive if series.last.is_proof else series.typical
    return Decision(row.move, row.reason, row.code, decisive, series.typical)
