"""Why a scenario or a requirement has its verdict: a code for programs, and a sentence for people.

The codes are part of result.json. A sentence may be reworded at any time, so nothing is decided by one.
"""

from dataclasses import dataclass
from enum import StrEnum


class Code(StrEnum):
    """Each has its line in MEANINGS, from which docs/codes.md is written."""

    # pass
    PASSED = "passed"
    SHARED_MESSAGE = "shared-message"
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
    LIKE_A_CRASH = "like-a-crash"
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
    QUICK = "quick"
    UNSAFE = "unsafe"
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


MEANINGS = {
    Code.PASSED: "The node kept the rule",
    Code.SHARED_MESSAGE: "A row of the sweep passed in one message with other rows",
    Code.LOSS_ON_PATH: "A reply was missing in one attempt and came in another",
    Code.DID_NOT_RECUR: "One attempt failed, and the repeats did not",
    Code.FAILED: "The repeats failed alike",
    Code.FAILED_VARIOUSLY: "The repeats failed, in different ways",
    Code.INTERMITTENT: "Some attempts failed and some passed",
    Code.SENDER_RULE: "A packet of the node's breaks a rule by itself",
    Code.CRASH: "The stimulus brings the node down",
    Code.OPTIONAL_IES_REFUSED: "The node takes the request only without its optional IEs",
    Code.PREREQUISITE_FAILED: "A procedure that the scenario needs fails; `blocked_by` names its requirement",
    Code.PREAMBLE_FAILED: "The node reacted wrongly before the step under test; `expected` and `got` say how",
    Code.DELETION_CRASHES: "Deleting a context brings the node down",
    Code.LIKE_A_CRASH: "A row of the sweep was not sent, as a like one (`blocked_by`) crashes the node",
    Code.PREAMBLE_REFUSED: "The node refused a request that the scenario needs first",
    Code.PREAMBLE_TIMED_OUT: "The node did not answer a request that the scenario needs first",
    Code.NOT_SENT: "A packet did not leave the tester",
    Code.NO_INBOUND_PATH: "The node's own packets do not reach the tester",
    Code.PING_HOST_AWAY: "The host to ping stopped answering",
    Code.NODE_DOWN: "The node could not be reached, or was lost",
    Code.NODE_DOWN_AFTERWARDS: "The scenario passed, but the node died a moment later",
    Code.INTERRUPTED: "The run was stopped first",
    Code.INTERNAL_ERROR: "An error of gtpspec, an adapter or a user's step",
    Code.DESELECTED: "The requirement was not selected",
    Code.QUICK: "Only the sweep tests the requirement, and `--quick` left that out",
    Code.UNSAFE: "It needs a packet that `--safe` does not send",
    Code.NEEDS_SETTING: "A flag or profile key would let the scenario run",
    Code.NOT_POSSIBLE: "The rule's situation cannot be brought about with this node",
    Code.NOT_PROVOKED: "The node sent no packet that the rule is about",
    Code.NOT_OBSERVABLE: "The rule cannot be seen on the wire",
    Code.NEEDS_LIVE_RUN: "An audit cannot judge the rule",
    Code.OTHER_ROLE: "The rule binds another role",
    Code.OTHER_PROTOCOL: "The rule binds another protocol",
    Code.OTHER_RELEASE: "The rule binds another release",
    Code.NOT_OFFERED: "The node lacks the optional feature",
}
_VERDICTS = {
    "pass": (Code.PASSED, Code.SHARED_MESSAGE, Code.LOSS_ON_PATH, Code.DID_NOT_RECUR),
    "fail": (Code.FAILED, Code.FAILED_VARIOUSLY, Code.INTERMITTENT, Code.SENDER_RULE, Code.CRASH),
    "warn": (Code.OPTIONAL_IES_REFUSED,),
    "not-tested": (
        Code.DESELECTED,
        Code.QUICK,
        Code.UNSAFE,
        Code.NEEDS_SETTING,
        Code.NOT_POSSIBLE,
        Code.NOT_PROVOKED,
        Code.NOT_OBSERVABLE,
        Code.NEEDS_LIVE_RUN,
    ),
    "not-applicable": (Code.OTHER_ROLE, Code.OTHER_PROTOCOL, Code.OTHER_RELEASE, Code.NOT_OFFERED),
}


@dataclass(frozen=True)
class Reason:
    """A code, its sentence, and the details that programs may need."""

    code: Code
    text: str = ""
    blocked_by: str = ""  # with PREREQUISITE_FAILED: the requirement that fails; with LIKE_A_CRASH: the row
    expected: str = ""  # with PREAMBLE_FAILED, as in a finding; empty where the preamble made no check of its own
    got: str = ""

    def __str__(self) -> str:
        return self.text

    @property
    def verdict(self) -> str:
        """Where there is a finding, its own verdict counts: only a 'shall' can fail a node."""
        return next((verdict for verdict, codes in _VERDICTS.items() if self.code in codes), "inconclusive")

    @classmethod
    def prerequisite_failed(cls, requirement: str, how: str = "fails too") -> "Reason":
        return cls(Code.PREREQUISITE_FAILED, f"the plain case {how}: see {requirement}", requirement)
