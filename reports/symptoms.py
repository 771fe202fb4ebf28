"""A finding, reduced to what it can have in common with another: what was odd about the stimulus, and the reaction."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field

from gtpspec.core.frame import Frame
from gtpspec.core.message import Message, Part
from gtpspec.core.results.model import FINDINGS, Finding, Result
from gtpspec.protocols.gtpv1.message import V1Message
from gtpspec.protocols.registry import PROTOCOLS

CRASH, SILENCE, CARRIED_OUT = "a crash", "silence", "carrying it out"
E_OR_PN, UNKNOWN_TEID = "with E or PN set", "for an unknown TEID"
TELLING_SHARE = 0.34  # of the scenarios with a step that must fail, for that step to be under suspicion
_VALUE = re.compile(r"-?\b(0x[0-9A-Fa-f]+|([0-9a-f]{2})+(\.\.\.)?|\d+)(?!\w)")
_CAUSE = re.compile(r"cause \d+( \(.*\))?")


@dataclass
class Symptom:
    place: int  # in the result's findings
    finding: Finding
    message: str  # the name of the stimulus, or of the message that broke a sender rule
    reaction: str
    seen_in: set[str]  # the scenarios that its packets belong to
    changes: list[str] = field(default_factory=list)  # how the stimulus differs from a plain one
    oddities: list[str] = field(default_factory=list)  # the same, without the values
    is_later_effect: bool = False  # the fault showed in packets that were sent afterwards
    is_request: bool = True
    is_about_traffic: bool = False
    blocks_others: bool = False  # a plain procedure fails, and checks that need it are inconclusive
    suspect_steps: set[str] = field(default_factory=set)


class Symptoms:
    def __init__(self, result: Result, frames: Iterable[Frame]) -> None:
        self._result = result
        self._frames = {frame.number: frame for frame in frames}
        self._frames_of = defaultdict(list)
        for frame in self._frames.values():
            self._frames_of[frame.comment].append(frame)
        self._steps = {s.id: {step.partition(" ")[2] for step in s.steps} for s in result.scenarios}
        self._failed, self._passed = self._count_steps(FINDINGS), self._count_steps(("pass",))
        self._usual_share = self._failed.total() / (self._failed.total() + self._passed.total() or 1)
        self._blocking = {s.reason.rpartition(" ")[2] for s in result.scenarios if s.verdict == "inconclusive"}

    def all(self) -> list[Symptom]:
        return [
            self._of_scenario(place, finding) if finding.scenario else self._of_sender_rule(place, finding)
            for place, finding in enumerate(self._result.findings)
        ]

    def _count_steps(self, verdicts: tuple[str, ...]) -> Counter[str]:
        return Counter(step for s in self._result.scenarios if s.verdict in verdicts for step in self._steps[s.id])

    def _of_sender_rule(self, place: int, finding: Finding) -> Symptom:
        message, _, breach = finding.got.partition(": ")
        labels = {self._frames[mark[0]].comment for mark in finding.marks if mark[0] in self._frames}
        return Symptom(place, finding, message, breach, labels - {""})

    def _of_scenario(self, place: int, finding: Finding) -> Symptom:
        stimulus, then, _ = finding.sent.partition("; then ")
        name, *changes = (part for part in stimulus.split(", ") if not part.startswith("seq "))
        shown = [(frame, _read(frame)) for frame in map(self._frames.get, finding.frames) if frame]
        messages = [message for _, message in shown]
        symptom = Symptom(place, finding, name, _reaction(finding, messages, bool(then)), {finding.scenario}, changes)
        without_values = (" ".join(_VALUE.sub("", change).split()) for change in changes)
        symptom.oddities = list(dict.fromkeys(filter(None, without_values)))
        for frame, message in [pair for pair in shown if pair[1].name == name][:1]:
            symptom.is_request = message.part in (Part.REQUEST, Part.TRAFFIC, Part.OTHER)
            if oddity := self._in_the_header(frame, message, symptom.reaction):
                symptom.oddities = [oddity]  # a node that fails on the header never gets to whatever else is odd
        symptom.is_later_effect = bool(then)
        symptom.is_about_traffic = not shown or any(m.part in (Part.TRAFFIC, Part.REPORT) for m in messages)
        symptom.blocks_others = finding.requirement in self._blocking and not changes
        symptom.suspect_steps = set(filter(self._is_suspect, self._steps.get(finding.scenario, ())))
        return symptom

    def _is_suspect(self, step: str) -> bool:
        share = max(TELLING_SHARE, 3 * self._usual_share)
        return self._failed[step] >= share * (self._failed[step] + self._passed[step])

    def _in_the_header(self, sent: Frame, message: Message, reaction: str) -> str:
        if reaction == SILENCE and isinstance(message, V1Message) and (message.e or message.pn or message.extensions):
            return E_OR_PN
        if reaction == CRASH and 0 < message.teid < 2**32:
            nodes = (frame for frame in self._frames_of[sent.comment] if frame.source[0] == sent.destination[0])
            if not any(message.teid.to_bytes(4) in frame.data for frame in nodes):
                return UNKNOWN_TEID
        return ""


def _reaction(finding: Finding, shown: list[Message], is_later_effect: bool) -> str:
    got = finding.got.removeprefix("only ")
    if finding.is_crash:
        return CRASH
    if is_later_effect:
        return f"{finding.expected.rpartition(': ')[2]}: {got}"
    if got == "nothing":
        return SILENCE
    reply = next((message for message in reversed(shown) if message.summary() == got), None)
    if reply is None:
        return got
    if reply.cause is None or reply.accepted:
        return CARRIED_OUT
    cause = _CAUSE.search(got)
    return cause[0] if cause else got


def _read(frame: Frame) -> Message:
    return PROTOCOLS.read(frame)[1][0]
