"""A finding, reduced to what it can have in common with another: what was odd about the stimulus, and the reaction."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field

from gtpspec.core.frame import Frame
from gtpspec.core.message import Field, Message, MessageClass
from gtpspec.core.results.model import FINDINGS, Finding, Result, ScenarioResult
from gtpspec.protocols.gtp.message import as_gtp
from gtpspec.protocols.gtpv1.extensions import PDU_SESSION_CONTAINER
from gtpspec.protocols.gtpv1.message import V1Message
from gtpspec.protocols.registry import PROTOCOLS

CRASH, SILENCE, CARRIED_OUT = "a crash", "silence", "carrying it out"
E_OR_PN = "with E or PN set"
KEEPS_THIS_RULE = "the node's messages keep this rule"
TELLING_SHARE = 0.34  # of the scenarios with a step that must fail, for that step to be under suspicion
_VALUE = re.compile(r"-?\b(0x[0-9A-Fa-f]+( of \d+ octets| \d+ times)?,?|([0-9a-f]{2})+(\.\.\.)?|\d+)(?!\w)")
_ENCLOSING_GROUP = re.compile(r" in (the )?[A-Z][^:]*")  # the members of a group are each read by code of their own
_STILL_PLAIN = ("in a race: ", "no change")


@dataclass
class Symptom:
    """What is compared of a finding."""

    place: int  # in the result's findings
    finding: Finding
    reaction: str
    seen_in: set[str]  # the scenarios that its packets belong to
    oddities: list[str] = field(default_factory=list)  # the changes to the stimulus, without their values
    changed_fields: set[str] = field(default_factory=set)  # the names of the header fields and IEs among them
    marked_fields: set[str] = field(default_factory=set)  # those of the node's that are at fault
    messages: set[str] = field(default_factory=set)  # the names of those shown, and of the response that was due
    requests_from_node: set[str] = field(default_factory=set)
    is_refusal: bool = False
    is_about_traffic: bool = False
    has_only_a_flag: bool = False  # E or PN is set, with no extension header
    blocks_others: bool = False  # a prerequisite fails, and checks that need it are inconclusive
    suspect_steps: set[str] = field(default_factory=set)
    scenario_name: str = ""
    is_swept: bool = False
    is_incidental: bool = False  # a crash on a stimulus that was only to draw a message for a sender rule
    failed_step: str = ""  # without its keyword
    is_in_preamble: bool = False  # that step only sets the scenario up
    stimulus_class: MessageClass | None = None
    is_ignored: bool = False  # nothing has come for the stimulus, not even its response
    cause: str = ""  # of the reply, with its name
    faulty_message: str = ""  # the node's: the one that is marked, or else the last one shown
    faulty_field: str = ""

    @property
    def is_request(self) -> bool:
        return self.stimulus_class in (None, MessageClass.REQUEST, MessageClass.TRAFFIC, MessageClass.OTHER)

    @property
    def stimulus(self) -> tuple[str, ...]:
        """A race begins with plain messages, so one of them may do its harm before there is any race."""
        return self.finding.message, *(text for text in self.finding.changes if not text.startswith(_STILL_PLAIN))


class Symptoms:
    """Reads the findings' fields and their packets, and none of their sentences."""

    def __init__(self, result: Result, frames: Iterable[Frame]) -> None:
        self._result = result
        self._frames = {frame.number: frame for frame in frames}
        self._frames_of = defaultdict(list)
        for frame in self._frames.values():
            self._frames_of[frame.comment].append(frame)
        self._scenarios = {scenario.id: scenario for scenario in result.scenarios}
        self._steps = {s.id: {step.partition(" ")[2] for step in s.steps} for s in result.scenarios}
        self._failed, self._passed = self._count_steps(FINDINGS), self._count_steps(("pass",))
        self._usual_share = self._failed.total() / (self._failed.total() + self._passed.total() or 1)
        self._blocking = {scenario.blocked_by for scenario in result.scenarios}
        # Of all crashes together, since a stimulus does not hold a field that it leaves out.
        crashes = (number for finding in result.findings if finding.is_crash for number in finding.frames)
        self._crash_fields = {one.name for number in crashes for one in self._fields_in(number)}

    def all(self) -> list[Symptom]:
        return [
            self._of_scenario(place, finding) if finding.scenario else self._of_sender_rule(place, finding)
            for place, finding in enumerate(self._result.findings)
        ]

    def _count_steps(self, verdicts: tuple[str, ...]) -> Counter[str]:
        return Counter(step for s in self._result.scenarios if s.verdict in verdicts for step in self._steps[s.id])

    def _of_sender_rule(self, place: int, finding: Finding) -> Symptom:
        labels = {self._frames[mark[0]].comment for mark in finding.marks if mark[0] in self._frames}
        symptom = Symptom(place, finding, finding.got.removeprefix(f"{finding.message}: "), labels - {""})
        symptom.marked_fields = self._marked_fields(finding)
        self._name_fault(symptom)
        return symptom

    def _of_scenario(self, place: int, finding: Finding) -> Symptom:
        shown = [_read(frame) for frame in map(self._frames.get, finding.frames) if frame]
        reply = next((m for m in reversed(shown) if finding.got in (m.summary(), f"only {m.summary()}")), None)
        reaction, is_refusal = _reaction(finding, reply)
        symptom = Symptom(place, finding, reaction, {finding.scenario}, _oddities(finding), is_refusal=is_refusal)
        symptom.cause = _cause(reply) if reply else ""
        symptom.messages = {message.name for message in shown}
        from_node = [frame for frame in map(self._frames.get, finding.frames) if frame and not frame.outbound]
        symptom.faulty_message = _read(from_node[-1]).name if from_node else ""
        self._name_fault(symptom)
        if scenario := self._scenarios.get(finding.scenario):
            symptom.scenario_name, symptom.is_swept = scenario.name, scenario.is_swept
            symptom.failed_step, symptom.is_in_preamble = _failed_step(scenario)
            symptom.is_incidental = finding.is_crash and KEEPS_THIS_RULE in self._steps[scenario.id]
        if finding.shortest:
            symptom.failed_step = finding.shortest[-1].partition(" ")[2]
        if stimulus := next((message for message in shown if message.name == finding.message), None):
            symptom.stimulus_class = stimulus.message_class
            symptom.messages.add(stimulus.response_name)
            symptom.is_ignored = reaction == SILENCE and not self._has_response(stimulus, finding)
            if reaction == SILENCE and _has_e_or_pn(stimulus) and not _has_the_header_of_n3(stimulus, finding):
                symptom.oddities = [E_OR_PN]  # a node that fails on the header never gets to whatever else is odd
                symptom.has_only_a_flag = isinstance(stimulus, V1Message) and not stimulus.extensions
        if finding.is_crash:
            changes = [_ENCLOSING_GROUP.sub("", text) for text in finding.changes]
            symptom.changed_fields = {name for name in self._crash_fields for text in changes if name in text}
        elif reaction == SILENCE:
            heard = (_read(frame) for frame in self._frames_of[finding.scenario] if not frame.outbound)
            symptom.requests_from_node = {
                message.name for message in heard if message.message_class is MessageClass.REQUEST
            }
        elif reaction != CARRIED_OUT and not is_refusal and not finding.is_later_effect:
            symptom.marked_fields = self._marked_fields(finding)
        symptom.is_about_traffic = not shown or any(
            m.message_class in (MessageClass.TRAFFIC, MessageClass.REPORT) for m in shown
        )
        symptom.blocks_others = finding.requirement in self._blocking and not finding.changes
        symptom.suspect_steps = set(filter(self._is_suspect, self._steps.get(finding.scenario, ())))
        return symptom

    def _has_response(self, request: Message, finding: Finding) -> bool:
        first = min(finding.frames)
        later = (frame for frame in self._frames_of[finding.scenario] if frame.number > first and not frame.outbound)
        return any((m.type, m.seq) == (request.response_type, request.seq) for m in map(_read, later))

    def _name_fault(self, symptom: Symptom) -> None:
        for number, offset, size in symptom.finding.marks[:1]:
            if frame := self._frames.get(number):
                symptom.faulty_message = _read(frame).name
            around = [one for one in self._fields_in(number) if size and one.offset <= offset < one.offset + one.size]
            symptom.faulty_field = around[-1].name if around else ""

    def _fields_in(self, number: int) -> list[Field]:
        frame = self._frames.get(number)
        return list(_read(frame).fields(frame.data)) if frame else []

    def _marked_fields(self, finding: Finding) -> set[str]:
        return {
            one.name
            for number, offset, size in finding.marks
            for one in self._fields_in(number)
            if size and one.offset <= offset < one.offset + one.size
        }

    def _is_suspect(self, step: str) -> bool:
        share = max(TELLING_SHARE, 3 * self._usual_share)
        return self._failed[step] >= share * (self._failed[step] + self._passed[step])


def _oddities(finding: Finding) -> list[str]:
    without_values = (" ".join(_VALUE.sub("", change).split()) for change in finding.changes)
    return list(dict.fromkeys(filter(None, without_values)))


def _has_e_or_pn(message: Message) -> bool:
    return isinstance(message, V1Message) and bool(message.e or message.pn or message.extensions)


def _has_the_header_of_n3(message: Message, finding: Finding) -> bool:
    """There every G-PDU has E set for its short PDU Session Container, so that is nothing odd."""
    is_added = any(change.startswith("with extension header") for change in finding.changes)
    headers = [(header.type, len(header.content)) for header in message.extensions]
    return headers == [(PDU_SESSION_CONTAINER, 2)] and not as_gtp(message).pn and not is_added


def _reaction(finding: Finding, reply: Message | None) -> tuple[str, bool]:
    """What the node did, and whether that is a refusal."""
    if finding.is_crash:
        return CRASH, False
    if finding.is_later_effect:
        return f"afterwards {finding.got}", False
    if finding.got == "nothing":
        return SILENCE, False
    if reply is None:
        return finding.got, False
    if reply.cause is None or reply.accepted:
        return CARRIED_OUT, False
    return _cause(reply), True


def _cause(reply: Message) -> str:
    return "" if reply.cause is None else reply.summary().removeprefix(f"{reply.name}, ")


def _failed_step(scenario: ScenarioResult) -> tuple[str, bool]:
    """Its text, and whether it comes before the scenario's first When or Then."""
    so_far = [step.partition(" ") for step in scenario.steps[: scenario.steps_passed + 1]]
    if len(so_far) <= scenario.steps_passed:  # the node died after the last step
        return "", False
    return so_far[-1][2], not any(keyword in ("When", "Then") for keyword, _, _ in so_far)


def _read(frame: Frame) -> Message:
    return PROTOCOLS.read(frame)[1][0]
