"""The sender rules on a capture, where every sender is judged and packets may be missing, cut or without a time."""

from collections import deque
from collections.abc import Collection, Iterable

from gtpspec.core.exchange import Link, Packet
from gtpspec.core.monitor import Breaches, Example, Monitor, NodeTally
from gtpspec.core.protocol import Protocol
from gtpspec.core.rules import Memory
from gtpspec.core.transactions import ANSWER_SECONDS

NODE_LIMIT = 1000
OTHER_NODES = "further nodes"
GUESSES_HELD = 256


class CaptureMonitor(Monitor):
    """Keeps a tally for each sender's address."""

    is_audit = True

    def __init__(self, moved_ports: Collection[int] = ()) -> None:
        super().__init__()
        self.nodes = {}
        self.all_is_ours = False  # every datagram is between a tester and its node, whatever its ports
        self.met_without_time: set[str] = set()  # requirements that speak of a message that came with no time
        self._memory = Memory(moved_ports, is_summed_up=True)
        self._untimed_kinds: set[tuple[Protocol, int]] = set()
        self._guessed: deque[tuple[Packet, set[str]]] = deque()

    def feed(self, packet: Packet) -> None:
        """A response that is paired by guess is held back, since a later packet may show the guess to be wrong."""
        guessed, now = self._guessed, packet.frame.time
        while guessed and (len(guessed) > GUESSES_HELD or now - guessed[0][0].frame.time > ANSWER_SECONDS):
            self._take(*guessed.popleft())
        if packet.link is Link.GUESS:
            guessed.append((packet, self._charges(packet.frame)))
        else:
            self._take(packet)

    def finish(self, protocols: Iterable[Protocol]) -> None:
        """At the end of the capture."""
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

    def _is_familiar(self, packet: Packet) -> bool:
        return self.all_is_ours or packet.frame.source[0] in self.nodes or packet.request is not None

    def _judge(self, packet: Packet, seen: object, charges: set[str] | None) -> None:
        frame = packet.frame
        self.counts[packet.protocol.counted_as] += 1
        if frame.size > len(frame.data):
            self.counts["cut"] += 1
        if not frame.is_timed:
            self._note_untimed(packet.protocol, packet.message.type)
        super()._judge(packet, seen, charges)

    def _sender(self, packet: Packet) -> NodeTally:
        return self._node(packet.frame.source[0])

    def _note_untimed(self, protocol: Protocol, kind: int) -> None:
        self.counts["untimed"] += 1
        if (protocol, kind) not in self._untimed_kinds:
            self._untimed_kinds.add((protocol, kind))
            self.met_without_time |= {r.requirement for r in protocol.rules if r.types is None or kind in r.types}

    def _node(self, name: str) -> NodeTally:
        if name not in self.nodes:
            if len(self.nodes) >= NODE_LIMIT:
                return self.nodes.setdefault(OTHER_NODES, NodeTally())
            self.nodes[name] = NodeTally()
        return self.nodes[name]
