"""Applies the sender rules to a stream of paired packets, and keeps a tally for each node and requirement."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field
from typing import NamedTuple

from gtpspec.core.addresses import Endpoint
from gtpspec.core.exchange import Packet
from gtpspec.core.frame import Frame
from gtpspec.core.protocol import Protocol
from gtpspec.core.rules import Breach, Check, Memory, Reads
from gtpspec.core.table import Table

EXAMPLES = 5
KINDS_OF_BREACH = 20
SEEN_TWICE_SECONDS = 0.0009995  # under 1 ms, and between two microseconds so that no rounding error can tip it
LATEST_SIGHTINGS = 256  # among which a copy is looked for


class Example(NamedTuple):
    """One packet that breaks a sender rule."""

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
    """All the packets of one node that break one rule."""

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
    """How often a node has kept and broken each rule."""

    packets: int = 0
    kept: defaultdict[str, int] = field(default_factory=lambda: defaultdict(int))
    breaches: dict[str, Breaches] = field(default_factory=dict)


class Monitor:
    """Judges the packets that the node sends in a run, all under the empty name."""

    is_audit = False

    def __init__(self) -> None:
        self.presumes = True  # False while other testers use the node too, so that what went before proves little
        # While attempts overlap, a new kind of breach may be of their making. It is noted here, and not counted.
        self.unconfirmed: defaultdict[tuple[str, str], list[str]] | None = None
        self.nodes = {"": NodeTally()}
        self.counts: Counter[str] = Counter()
        self._memory = Memory()
        self._sightings: Table[tuple[Endpoint, bytes], tuple[float, set[str]]] = Table(LATEST_SIGHTINGS)
        self._checks: dict[tuple[Protocol, int, Reads], list[tuple[str, Check]]] = {}

    def feed(self, packet: Packet) -> None:
        self._take(packet)

    def feed_by_itself(self, packet: Packet) -> None:
        """For a packet whose cause is in doubt. Only its header counts: a node may pass on the IEs that it got."""
        protocol, unpaired = packet.protocol, Packet(packet.frame, packet.message, packet.protocol)
        if not protocol.counted_as or protocol.disowns(unpaired, True):
            return
        seen = protocol.see(unpaired, Memory())
        legible = min(protocol.legible(unpaired), Reads.HEADER)
        for requirement, check in self._checks_for(protocol, packet.message.type, legible):
            outcome = check(seen)
            if isinstance(outcome, Breach) and not outcome.presumed:
                self.nodes[""].breaches.setdefault(requirement, Breaches()).add(_example(unpaired, outcome))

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
        is_judged = self.is_audit or not frame.outbound
        if foreign := protocol.disowns(packet, self._is_familiar(packet)):
            self.counts[foreign] += is_judged
            return
        seen = protocol.see(packet, self._memory)
        if is_judged:
            self._judge(packet, seen, charges)
            packet.message.drop_index()
        protocol.remember(seen)

    def _is_familiar(self, packet: Packet) -> bool:
        """Whether its sender is known to speak the protocol, so that garbage from it is a fault."""
        return True

    def _sender(self, packet: Packet) -> NodeTally:
        return self.nodes[""]

    def _judge(self, packet: Packet, seen: object, charges: set[str] | None) -> None:
        protocol, frame, node = packet.protocol, packet.frame, self._sender(packet)
        self.counts["judged"] += 1
        node.packets += 1
        legible = protocol.legible(packet)
        key = (protocol, packet.message.type, min(legible, Reads.HEADER) if packet.follows_an_odd_message else legible)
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

    def _holds(self, requirement: str, packet: Packet, breach: Breach) -> bool:
        kind, known = _example(packet, breach).kind, self.nodes[""].breaches.get(requirement)
        if self.unconfirmed is None or (known and kind in known.kinds):
            return False
        self.unconfirmed[requirement, kind].append(packet.frame.comment)
        return True

    def _checks_for(self, protocol: Protocol, kind: int, legible: Reads) -> list[tuple[str, Check]]:
        self._checks[protocol, kind, legible] = [
            (rule.requirement, rule.check)
            for rule in protocol.rules
            if rule.check
            and rule.reads <= legible
            and (rule.types is None or kind in rule.types)
            and (self.is_audit or not rule.audit_only)
        ]
        return self._checks[protocol, kind, legible]


def _example(packet: Packet, breach: Breach) -> Example:
    request = packet.request
    related = (*([request.frame] if request else []), *breach.related)
    asked = request.message.name if request and request.frame.outbound else ""
    return Example(packet.frame, packet.message.name, breach, related, asked)
