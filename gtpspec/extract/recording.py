"""The packets of a stored run, and those among them that show one finding."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from gtpspec.core.frame import Frame
from gtpspec.core.message import Message, MessageClass
from gtpspec.core.protocol import Protocol
from gtpspec.core.results.model import Finding, Result, ScenarioResult
from gtpspec.extract.reader import Packet
from gtpspec.protocols.registry import PROTOCOLS
from gtpspec.protocols.shared.inner import token_in


class NotReplayable(Exception):
    """Why no script can tell whether the fault is there. The text goes on from "because"."""


@dataclass(eq=False)
class Recorded:
    """A frame, as gtpspec reads it and as replay.py will."""

    frame: Frame
    is_ours: bool

    @cached_property
    def protocol(self) -> Protocol:
        return PROTOCOLS.owner(self.frame)

    @cached_property
    def message(self) -> Message:
        return self.protocol.read(self.frame.data, self.frame.size)[0]

    @cached_property
    def packet(self) -> Packet:
        return Packet(self.frame.data or b"\xff")

    @property
    def number(self) -> int:
        return self.frame.number

    @property
    def token(self) -> bytes:
        return token_in(self.message.payload)

    @property
    def opens_session(self) -> bool:
        return self.protocol.opens_session(self.message)

    def is_a(self, part: MessageClass) -> bool:
        return self.message.message_class is part

    def answers(self, request: "Recorded") -> bool:
        is_later = self.number > request.number and self.is_ours != request.is_ours
        return is_later and self.message.answers(request.message) and self.message.seq == request.message.seq


class Recording:
    """A run's evidence, in which the tester's packets are told from the node's by their source."""

    def __init__(self, result: Result, frames: Sequence[Frame]) -> None:
        self.result, settings = result, result.defaults | result.settings
        self.host, self.user_host, self.ping = (str(settings.get(key) or "") for key in ("host", "user-host", "ping"))
        self.ours = {str(settings.get(key) or "") for key in ("local", "second-local", "local6", "barred-local")} - {""}
        self.ours |= {frame.source[0] for frame in frames if frame.destination[0] == self.host} - {self.host}
        self.ours -= {self.user_host}
        self.by_number = {frame.number: Recorded(frame, frame.source[0] in self.ours) for frame in frames}
        self._by_label: defaultdict[str, list[Recorded]] = defaultdict(list)
        for one in self.by_number.values():
            self._by_label[one.frame.comment].append(one)
        self.scenarios = {scenario.id: scenario for scenario in result.scenarios}

    def marked(self, finding: Finding) -> Recorded | None:
        return self.by_number.get(finding.marks[0][0]) if finding.marks else None

    def shown(self, finding: Finding) -> list[Recorded]:
        return [self.by_number[number] for number in sorted(set(finding.frames)) if number in self.by_number]

    def label(self, finding: Finding) -> str:
        """The scenario, or the part of the run, in which it showed."""
        marked = self.marked(finding)
        return finding.scenario or (marked.frame.comment if marked else "")

    def attempt(self, finding: Finding) -> list[Recorded]:
        """The attempt in which it showed, with whatever else the finding cites."""
        label, shown = self.label(finding), self.shown(finding)
        if self.result.mode != "run" or not shown:
            return shown or self.of_scenario(self.scenarios.get(label))
        decisive = self.of_scenario(self.scenarios.get(label))
        if not any(one in decisive for one in shown):
            decisive = self._around(shown[-1])
        return sorted({*decisive, *shown}, key=lambda one: one.number)

    def of_scenario(self, scenario: ScenarioResult | None) -> list[Recorded]:
        if scenario is None or not scenario.frames:
            return []
        return [one for one in self._by_label[scenario.id] if scenario.frames[0] <= one.number <= scenario.frames[-1]]

    def _around(self, packet: Recorded) -> list[Recorded]:
        """For an attempt that has not decided its scenario: the packets of its label, up to this one."""
        return [one for one in self._by_label[packet.frame.comment] if one.number <= packet.number]

    def passes(self) -> Iterator[list[Recorded]]:
        """The attempts that have passed, the earliest first. A run begins with the plainest."""
        passed = [scenario for scenario in self.result.scenarios if scenario.verdict == "pass" and scenario.frames]
        return map(self.of_scenario, sorted(passed, key=lambda scenario: scenario.frames))

    def echo(self, on_user_plane: bool) -> Recorded | None:
        """The first plain Echo Request that the node has answered there."""
        address, asked = (on_user_plane and self.user_host) or self.host, None
        for one in self.by_number.values():
            if one.frame.data[1:2] not in (b"\1", b"\2") or one.protocol.is_user_plane != on_user_plane:
                continue  # most frames, which need not be decoded
            if asked and one.answers(asked):
                return asked
            if one.frame.destination[0] == address and one.message.is_path_check and not one.message.is_odd:
                asked = one
        return None

    def usual_answer(self, kind: int, family: str) -> Recorded | None:
        """The first acceptance that the tester has given, as the far peer, to a request of this type."""
        ours = (
            one for one in self.by_number.values() if one.is_ours and one.frame.data[1:2] == bytes([kind + 1 & 255])
        )
        answers = (one for one in ours if one.is_a(MessageClass.RESPONSE) and family == one.message.FAMILY)
        return next((one for one in answers if one.message.accepted and one.frame.destination[0] == self.host), None)


def is_accepted(request: Recorded, packets: Sequence[Recorded]) -> bool:
    return any(one.answers(request) and one.message.accepted for one in packets)


def sessions_in(packets: Sequence[Recorded]) -> list[Recorded]:
    return [one for one in packets if one.is_ours and one.opens_session and is_accepted(one, packets)]


def deliveries_in(packets: Sequence[Recorded]) -> list[Recorded]:
    """The user packets that have come through the node, or have been answered from behind it."""
    return [one for one in packets if not one.is_ours and one.token]
