"""The packets of a stored run, and those among them that show one finding."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from gtpspec.core.frame import Frame
from gtpspec.core.message import Message, MessageClass
from gtpspec.core.protocol import Decoded, Protocol
from gtpspec.core.reasons import Code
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
        return token_in(self.frame.data[self.user_packet_at :]) if self.user_packet_at else b""

    @property
    def opens_session(self) -> bool:
        return self.protocol.opens_session(self.message)

    @property
    def is_to_user_plane(self) -> bool:
        return any(protocol.is_user_plane for protocol in PROTOCOLS.on_port(self.frame.destination[1]))

    @property
    def is_prompted(self) -> bool:
        """Whether it is a request that the node was told to send."""
        return self.frame.prompted and not self.is_ours and self.is_a(MessageClass.REQUEST)

    @property
    def restart_counter(self) -> int | None:
        return self.protocol.restart_counter(Decoded(self.frame, self.message))

    @property
    def teid_span(self) -> slice:
        """On the user plane, it is where it always is, whatever version the header claims."""
        return slice(4, 8) if self.is_to_user_plane and self.message.FAMILY != "GTPv0" else self.packet.spans["TEID"]

    @cached_property
    def user_packet_at(self) -> int:
        """0 if it has none. One behind a header of a wrong type or version is found by its own length field."""
        data = self.frame.data
        if self.message.payload:
            return len(data) - len(self.message.payload)
        starts = range(8, min(len(data), 32), 4) if self.is_to_user_plane else ()
        return next((at for at in starts if data[at : at + 4] == b"\x45\0" + (len(data) - at).to_bytes(2)), 0)

    def is_a(self, part: MessageClass) -> bool:
        return self.message.message_class is part

    def answers(self, request: "Recorded") -> bool:
        is_later = self.number > request.number and self.is_ours != request.is_ours
        return is_later and self.message.answers(request.message) and self.message.seq == request.message.seq


class Recording:
    """A run's evidence, in which the tester's packets are told from the node's by their source."""

    def __init__(self, result: Result, frames: Sequence[Frame]) -> None:
        self.result = result
        self.settings = settings = result.defaults | result.settings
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
        """The attempts that have passed, the earliest first. A run begins with the plainest, selected or not."""
        for label, packets in list(self._by_label.items()):
            scenario = self.scenarios.get(label)
            if scenario and scenario.verdict == "pass":
                yield self.of_scenario(scenario)
            elif scenario and scenario.code == Code.DESELECTED:
                yield packets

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

    @cached_property
    def passes_sessions_on(self) -> bool:
        """Whether the node has a far peer, which the tester plays too."""
        first = next(filter(sessions_in, self.passes()), [])
        return any(one.opens_session and not one.is_ours for one in first)

    def usual_answer(self, request: Message) -> Recorded | None:
        """The first acceptance that the tester has given, as the far peer, to a request of this type."""
        kind = bytes([request.response_type or 0])
        ours = (one for one in self.by_number.values() if one.is_ours and one.frame.data[1:2] == kind)
        return next((one for one in ours if one.message.answers(request) and one.message.accepted), None)


def is_accepted(request: Recorded, packets: Sequence[Recorded]) -> bool:
    return any(one.answers(request) and one.message.accepted for one in packets)


def sessions_in(packets: Sequence[Recorded]) -> list[Recorded]:
    return [one for one in packets if one.is_ours and one.opens_session and is_accepted(one, packets)]


def deliveries_in(packets: Sequence[Recorded]) -> list[Recorded]:
    """The user packets that have come through the node, or have been answered from behind it."""
    return [one for one in packets if not one.is_ours and one.token]
