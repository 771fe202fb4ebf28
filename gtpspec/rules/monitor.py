"""Applies the sender rules to a stream of frames, and keeps a tally for each node and requirement."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from gtpspec.capture.frame import Frame
from gtpspec.codec import types
from gtpspec.codec.decode import read
from gtpspec.codec.message import Message
from gtpspec.codec.transport import CONTROL, PFCP, USER, V0
from gtpspec.rules import elements, header, overheard, procedures, transport
from gtpspec.rules.history import History, Seen
from gtpspec.rules.registry import RULES as RULES  # complete only once the modules above are imported
from gtpspec.rules.registry import Breach, Check

RULE_MODULES = (header, elements, transport, procedures, overheard)  # importing them registers their rules
NODE_LIMIT = 1000
OTHER_NODES = "further nodes"
NOT_PROVOKED = "the node sent nothing that this rule speaks of"
EXAMPLES = 5
KINDS_OF_BREACH = 20
SEEN_TWICE_SECONDS = 0.001
_PLANES = {CONTROL: CONTROL, USER: USER, V0: V0}


class Example(NamedTuple):
    frame: Frame
    name: str
    breach: Breach
    related: tuple[Frame, ...]  # what drew it


@dataclass
class Breaches:
    count: int = 0
    certain: bool = False
    examples: list[Example] = field(default_factory=list)
    kinds: set[str] = field(default_factory=set)
    last: Frame | None = None


@dataclass
class NodeTally:
    packets: int = 0
    kept: defaultdict[str, int] = field(default_factory=lambda: defaultdict(int))
    breaches: dict[str, Breaches] = field(default_factory=dict)


class Monitor:
    """In a live run only the node's packets are judged, all under one name; in an audit, everybody's."""

    def __init__(self, audit: bool = False, ports: Collection[int] = ()) -> None:
        self.audit = audit
        self.all_is_ours = not audit  # every datagram is between the tester and the node, whatever its ports
        self.presumes = True  # False while other testers use the node too, so that what went before proves little
        self.nodes: dict[str, NodeTally] = {}
        self.counts = {"judged": 0, "gtpv0": 0, "gtpv1": 0, "gtpv2": 0, "gtp-prime": 0, "other": 0, "cut": 0}
        self._history = History(frozenset(ports))
        self._ports = frozenset({*_PLANES, *ports})
        self._speakers: set[str] = set()
        self._checks: dict[tuple[int, int], list[tuple[str, Check]]] = {}

    def feed_all(self, frames: Iterable[Frame]) -> "Monitor":
        for frame in frames:
            self.feed(frame)
        return self

    def feed(self, frame: Frame) -> None:
        source, destination = frame.source[1], frame.destination[1]
        if (
            source not in self._ports
            and destination not in self._ports
            and (not self.all_is_ours or PFCP in (source, destination))
        ):
            return
        message = read(frame.data, frame.size)
        history, judged = self._history, self.audit or not frame.outbound
        seen = Seen(frame, message, _PLANES.get(destination) or _PLANES.get(source, 0), history)
        if message.type != types.G_PDU and message.is_response and not message.defect("short"):
            seen.request, seen.exact = history.request_for(frame, message)
            if seen.request:
                seen.asked = read(seen.request.frame.data, seen.request.frame.size)
        if message.defects and not self._is_gtp(seen):
            if message.version != 1 and len(frame.data) > 1:
                history.note_provocation(frame, seen.plane, message)
            history.note_oddity(frame)
            self.counts[_foreign_kind(frame, message)] += judged
            return
        self._settle_plane(seen)
        if judged:
            self._judge(seen)
        if message.version > 1 or (message.version == 0 and V0 not in (source, destination)):
            history.note_provocation(frame, _PLANES.get(destination, 0), message)
            history.note_oddity(frame)
        else:
            history.note(seen)

    def _is_gtp(self, seen: Seen) -> bool:
        """Whether a packet with defects is faulty GTPv0 or GTPv1, and not something else on these ports."""
        frame, message = seen.frame, seen.message
        familiar = frame.source[0] in self._speakers or seen.request is not None or self.all_is_ours
        if message.defect("version", "protocol") or (frame.data and frame.data[0] >> 4 not in (1, 3)):
            # GTPv2 and GTP' count their Length from other octets, so they never fit this layout.
            return (
                familiar and message.version != 0 and message.kind is not None and not message.defect("length", "short")
            )
        if not message.defect("length", "short"):
            return message.kind is not None or min(frame.source[1], frame.destination[1]) >= 1024
        if message.kind is None or (message.version == 0 and V0 not in (frame.source[1], frame.destination[1])):
            return False
        if frame.size > len(frame.data) and message.defect("short"):
            return True
        nearly = abs(int.from_bytes(frame.data[2:4]) - frame.size) <= 24 and not message.defect("short")
        return (
            familiar
            or frame.source[1] == frame.destination[1]
            or (nearly and min(frame.source[1], frame.destination[1]) >= 1024)
        )

    def _settle_plane(self, seen: Seen) -> None:
        message = seen.message
        if message.version == 0:
            seen.plane = V0
        elif seen.request and seen.request.plane != V0 and (seen.exact or seen.plane not in (CONTROL, USER)):
            seen.plane = seen.request.plane
        elif seen.plane not in (CONTROL, USER):
            seen.plane = CONTROL if message.type in types.ON_PLANE[CONTROL] else USER
        elif message.type not in types.ON_PLANE[seen.plane] and {seen.frame.source[1], seen.frame.destination[1]} == {
            CONTROL,
            USER,
        }:
            seen.plane = CONTROL + USER - seen.plane  # sent from its own plane's port to the other's

    def _judge(self, seen: Seen) -> None:
        frame, message, counts = seen.frame, seen.message, self.counts
        counts["judged"] += 1
        counts["gtpv1" if message.version else "gtpv0"] += 1
        name = frame.source[0] if self.audit else ""
        node = self.nodes.get(name) or self._new_node(name, frame)
        node.packets += 1
        checks = self._checks.get((seen.plane, message.type)) or self._checks_for(seen.plane, message.type)
        if frame.size > len(frame.data):
            counts["cut"] += 1
        if message.defects and message.defect("short"):
            checks = [] if frame.size > len(frame.data) else [entry for entry in checks if entry[1] is header.length]
        elif message.defects and message.defect("length"):  # where the IEs end is then anybody's guess
            checks = [entry for entry in checks if entry[1].__module__ in (header.__name__, transport.__name__)]
        kept = node.kept
        for requirement, check in checks:
            outcome = check(seen)
            if outcome is True:
                kept[requirement] += 1
            elif outcome is not False and (self.presumes or not outcome.presumed):
                _charge(node.breaches.setdefault(requirement, Breaches()), seen, outcome)

    def _new_node(self, name: str, frame: Frame) -> NodeTally:
        if len(self.nodes) >= NODE_LIMIT:
            return self.nodes.setdefault(OTHER_NODES, NodeTally())
        self._speakers.add(frame.source[0])
        return self.nodes.setdefault(name, NodeTally())

    def _checks_for(self, plane: int, kind: int) -> list[tuple[str, Check]]:
        self._checks[plane, kind] = [
            (rule.requirement, rule.check)
            for rule in RULES
            if rule.plane == plane
            and (rule.types is None or kind in rule.types)
            and (self.audit or not rule.audit_only)
        ]
        return self._checks[plane, kind]


def _charge(breaches: Breaches, seen: Seen, breach: Breach) -> None:
    frame, last = seen.frame, breaches.last
    breaches.last = frame
    if (
        last
        and (last.data, last.source) == (frame.data, frame.source)
        and abs(frame.time - last.time) < SEEN_TWICE_SECONDS
    ):
        return
    breaches.count += 1
    breaches.certain |= not breach.presumed
    kind = f"{seen.message.name}: {breach.got}"
    is_new = kind not in breaches.kinds and len(breaches.kinds) < KINDS_OF_BREACH
    if is_new:
        breaches.kinds.add(kind)
    if is_new or len(breaches.examples) < EXAMPLES:
        related = (*([seen.request.frame] if seen.request else []), *seen.related)
        breaches.examples.append(Example(frame, seen.message.name, breach, related))


def _foreign_kind(frame: Frame, message: Message) -> str:
    length = int.from_bytes(frame.data[2:4])
    if (
        message.version == 2
        and frame.size >= 8
        and (length + 4 == frame.size or (message.pt and length + 4 < frame.size))
    ):
        return "gtpv2"
    return "gtp-prime" if not message.pt and frame.size - length in (6, 20) else "other"
