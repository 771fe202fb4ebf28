"""Applies the sender rules to a stream of paired packets, and keeps a tally for each node and requirement."""

from collections import Counter, defaultdict, deque
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from gtpspec.core.addresses import Endpoint
from gtpspec.core.exchange import Link, Packet
from gtpspec.core.frame import Frame
from gtpspec.core.protocol import Protocol
from gtpspec.core.rules import Breach, Check, Memory, Reads
from gtpspec.core.table import Table
from gtpspec.core.transactions import ANSWER_SECONDS

NODE_LIMIT = 1000
OTHER_NODES = "further nodes"
EXAMPLES = 5
KINDS_OF_BREACH = 20
SEEN_TWICE_SECONDS = 0.0009995  # under 1 ms, and between two microseconds so that no rounding error can tip it
LATEST_SIGHTINGS = 256  # among which a copy is looked for
GUESSES_HELD = 256


class Example(NamedTuple):
    frame: Frame
    name: str
    breach: Breach
    related: tuple[Frame, ...]  # what drew it
    asked: str = ""  # the name of the tester's message that it replies to

    @property
    def kind(self) -> str:
        return f"{self.name}: {self.breach.got}"


@dataclass
class Breaches:
    count: int = 0
    certain: bool = False
    examples: list[Example] = field(default_factory=list)
    kinds: set[str] = field(default_factory=set)

    def add(self, example: Example, packets: int = 1) -> None:
        self.count += packets
        self.certain |= not example.breach.presumed
        kind = example.kind
        is_new = kind not in self.kinds and len(self.kinds) < KINDS_OF_BREACH
        if is_new:
            self.kinds.add(kind)
        if is_new or len(self.examples) < EXAMPLES:
            self.examples.append(example)


@dataclass
class NodeTally:
    packets: int = 0
    kept: defaultdict[str, int] = field(default_factory=lambda: defaultdict(int))
    breaches: dict[str, Breaches] = field(default_factory=dict)


class Monitor:
    """In a live run only the node's packets are judged, all under one name; in an audit, everybody's."""

    def __init__(self, audit: bool = False, moved_ports: Collection[int] = ()) -> None:
        self.audit = audit
        self.all_is_ours = not audit  # every datagram is between the tester and the node, whatever its ports
        self.presumes = True  # False while other testers use the node too, so that what went before proves little
        # While attempts overlap, a new kind of breach may be of their making. It is noted here, and not counted.
        self.unconfirmed: defaultdict[tuple[str, str], list[str]] | None = None
        self.nodes: dict[str, NodeTally] = {} if audit else {"": NodeTally()}
        self.counts: Counter[str] = Counter()
        self.met_without_time: set[str] = set()  # requirements that speak of a message that came with no time
        self._untimed_kinds: set[tuple[Protocol, int]] = set()
        self._memory = Memory(moved_ports, is_summed_up=audit)
        self._speakers: set[str] = set()
        self._guessed: deque[tuple[Packet, set[str]]] = deque()
        self._sightings: Table[tuple[Endpoint, bytes], tuple[float, set[str]]] = Table(LATEST_SIGHTINGS)
        self._checks: dict[tuple[Protocol, int, Reads], list[tuple[str, Check]]] = {}

    def feed(self, packet: Packet) -> None:
        """A response that is paired by guess is held back, since a later packet may show the guess to be wrong."""
        guessed, now = self._guessed, packet.frame.time
        while guessed and (len(guessed) > GUESSES_HELD or now - guessed[0][0].frame.time > ANSWER_SECONDS):
            self._take(*guessed.popleft())
        if self.audit and packet.link is Link.GUESS:
            guessed.append((packet, self._charges(packet.frame)))
        else:
            self._take(packet)

    def feed_by_itself(self, packet: Packet) -> None:
        """For a packet whose cause is in doubt. Only its header counts: a node may pass on the IEs that it got."""
        protocol, unpaired = packet.protocol, Packet(packet.frame, packet.message, packet.protocol)
        if not protocol.counted_as or protocol.disowns(unpaired, True):
            return
        seen = protocol.see(unpaired, Memory(self._memory.moved_ports, is_summed_up=False))
        legible = min(protocol.legible(unpaired), Reads.HEADER)
        for requirement, check in self._checks_for(protocol, packet.message.type, legible):
            outcome = check(seen)
            if isinstance(outcome, Breach) and not outcome.presumed:
                self.nodes[""].breaches.setdefault(requirement, Breaches()).add(_example(unpaired, outcome))

    def finish(self, protocols: Iterable[Protocol]) -> None:
        """At the end of a capture."""
        while self._guessed:
            self._take(*self._guessed.popleft())
        for protocol in protocols:
            for requirement, name, packets, frame, message, breach in protocol.sum_up(self._memory):
                node = self._node(name)
                if breach:
                    example = Example(frame, message, breach, breach.related)
                    node.breaches.setdefault(requirement, Breaches()).add(example, packets)
                else:
                    node.kept[requirement] += packets

    def _charges(self, frame: Frame) -> set[str]:
        """The requirements that a packet is charged with, in one set for it and its copies.

        Ask as the packet arrives: then what counts as a copy does not depend on when it is judged.
        """
        key = (frame.source, frame.data)
        last = self._sightings.get(key)
        charges = last[1] if last and abs(frame.time - last[0]) < SEEN_TWICE_SECONDS else set()
        self._sightings.put(key, (frame.time, charges))
        return charges

    def _take(self, packet: Packet, charges: set[str] | None = None) -> None:
        protocol, frame = packet.protocol, packet.frame
        if not protocol.counted_as:
            return
        is_judged = self.audit or not frame.outbound
        is_familiar = self.all_is_ours or frame.source[0] in self._speakers or packet.request is not None
        if foreign := protocol.disowns(packet, is_familiar):
            self.counts[foreign] += is_judged
            return
        seen = protocol.see(packet, self._memory)
        if is_judged:
            self._judge(packet, seen, charges)
        protocol.remember(seen)

    def _judge(self, packet: Packet, seen: object, charges: set[str] | None) -> None:
        protocol, frame, counts = packet.protocol, packet.frame, self.counts
        counts["judged"] += 1
        counts[protocol.counted_as] += 1
        if frame.size > len(frame.data):
            counts["cut"] += 1
        if not frame.is_timed:
            self._note_untimed(protocol, packet.message.type)
        node = self._node(frame.source[0] if self.audit else "")
        node.packets += 1
        key = (protocol, packet.message.type, protocol.legible(packet))
        kept = node.kept
        for requirement, check in self._checks.get(key) or self._checks_for(*key):
            outcome = check(seen)
            if outcome is True:
                kept[requirement] += 1
            elif outcome is False or (self.unconfirmed is not None and self._holds(requirement, packet, outcome)):
                continue
            elif self.presumes or not outcome.presumed:
                if charges is None:
                    charges = self._charges(frame)
                if requirement not in charges:
                    charges.add(requirement)
                    node.breaches.setdefault(requirement, Breaches()).add(_example(packet, outcome))

    def _note_untimed(self, protocol: Protocol, kind: int) -> None:
        self.counts["untimed"] += 1
        if (protocol, kind) not in self._untimed_kinds:
            self._untimed_kinds.add((protocol, kind))
            self.met_without_time |= {r.requirement for r in protocol.rules if r.types is None or kind in r.types}

    def _holds(self, requirement: str, packet: Packet, breach: Breach) -> bool:
        kind, known = _example(packet, breach).kind, self.nodes[""].breaches.get(requirement)
        if self.unconfirmed is None or (known and kind in known.kinds):
            return False
        self.unconfirmed[requirement, kind].append(packet.frame.comment)
        return True

    def _node(self, name: str) -> NodeTally:
        if name not in self.nodes:
            if len(self.nodes) >= NODE_LIMIT:
                return self.nodes.setdefault(OTHER_NODES, NodeTally())
            self._speakers.add(name)
            self.nodes[name] = NodeTally()
        return self.nodes[name]

    def _checks_for(self, protocol: Protocol, kind: int, legible: Reads) -> list[tuple[str, Check]]:
        self._checks[protocol, kind, legible] = [
            (rule.requirement, rule.check)
            for rule in protocol.rules
            if rule.check
            and rule.reads <= legible
            and (rule.types is None or kind in rule.types)
            and (self.audit or not rule.audit_only)
        ]
        return self._checks[protocol, kind, legible]


def _example(packet: Packet, breach: Breach) -> Example:
    request = packet.request
    related = (*([request.frame] if request else []), *breach.related)
    asked = request.message.name if request and request.frame.outbound else ""
    return Example(packet.frame, packet.message.name, breach, related, asked)
