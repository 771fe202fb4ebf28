"""Why a scenario or a requirement has its verdict: a code for programs, and a sentence for people.

The codes are part of result.json. A sentence may be reworded at any time, so nothing is decided by one.
"""

from dataclasses import dataclass
from enum import StrEnum


class Code(StrEnum):
    """docs/verdicts.md says what each means."""

    # pass
    PASSED = "passed"
    LOSS_ON_PATH = "loss-on-path"
    DID_NOT_RECUR = "did-not-recur"
    # fail or warn
    FAILED = "failed"
    FAILED_VARIOUSLY = "failed-variously"
    INTERMITTENT = "intermittent"
    SENDER_RULE = "sender-rule"
    CRASH = "crash"
    OPTIONAL_IES_REFUSED = "optional-ies-refused"
    # inconclusive, and a finding may be the cause
    PREREQUISITE_FAILED = "prerequisite-failed"
    PREAMBLE_FAILED = "preamble-failed"
    DELETION_CRASHES = "deletion-crashes"
    # inconclusive for the set-up
    PREAMBLE_REFUSED = "preamble-refused"
    PREAMBLE_TIMED_OUT = "preamble-timed-out"
    NOT_SENT = "not-sent"
    NO_INBOUND_PATH = "no-inbound-path"
    PING_HOST_AWAY = "ping-host-away"
    NODE_DOWN = "node-down"
    NODE_DOWN_AFTERWARDS = "node-down-afterwards"
    INTERRUPTED = "interrupted"
    INTERNAL_ERROR = "internal-error"
    # not-tested
    DESELECTED = "deselected"
    NEEDS_SETTING = "needs-setting"
    NOT_POSSIBLE = "not-possible"
    NOT_PROVOKED = "not-provoked"
    NOT_OBSERVABLE = "not-observable"
    NEEDS_LIVE_RUN = "needs-live-run"
    # not-applicable
    OTHER_ROLE = "other-role"
    OTHER_PROTOCOL = "other-protocol"
    OTHER_RELEASE = "other-release"
    NOT_OFFERED = "not-offered"


@dataclass(frozen=True)
class Reason:
    """A code, its sentence, and the details that programs may need."""

    code: Code
    text: str = ""
    blocked_by: str = ""  # with PREREQUISITE_FAILED: the requirement whose basic case fails
    expected: str = ""  # with PREAMBLE_FAILED, as in a finding; empty where the preamble made no check of its own
    got: str = ""

    def __str__(self) -> str:
        return self.text
