"""Shows that the node is alive, and is the same node as before."""

from collections.abc import Callable, Iterable

from gtpspec.core.draft import Draft
from gtpspec.core.exchange import Carrier, Exchange, Packet
from gtpspec.core.identities import Identities
from gtpspec.core.peer import Peer
from gtpspec.core.protocol import Protocol
from gtpspec.core.stops import NodeLost, NotSent


class Probes:
    def __init__(self, peer: Peer, ids: Identities, trouble: Callable[[], object] = lambda: None) -> None:
        self.peer, self.ids = peer, ids
        self.trouble = trouble  # why the node is known to be down
        self.local = ""
        self.echo_interval = 0.0
        self.answered: dict[Protocol, int] = {}  # the type of probe that the node answers on each plane
        self.refusal = ""  # why a probe could not be sent
        self.counter_is_steady = True
        self._counter: int | None = None
        self._last_echo: dict[tuple[str, Protocol], float] = {}

    def send(self, draft: Draft, is_probe: bool = False, carrier: Carrier | None = None) -> Exchange:
        """Send when it is this message's turn: a node may limit Echo Requests, whether probes or stimuli."""
        if self.echo_interval and draft.message.is_path_check and draft.cut is None:
            if wait := self._echo_due_in(draft):
                self.peer.wait(wait)
            self._last_echo[draft.remote, draft.plane] = self.peer.now()
        return self.peer.send(draft, is_probe, carrier)

    def draft(self, plane: Protocol, kind: int) -> Draft:
        return Draft(plane.probe(kind, self.ids), plane, self.local, self.peer.node.address(plane))

    def fence(self, plane: Protocol | None = None) -> Packet:
        """Prove that the node is alive and has moved on, or raise NodeLost."""
        peer, pace = self.peer, self.peer.pace
        plane = plane if plane in self.answered else next(iter(self.answered))
        others = [other for other in self.answered if other is not plane]
        probes = self._probe([plane])
        if not probes:
            probes, others = self._probe(others), []
        if not probes:
            raise NotSent(self.refusal)

        def answer() -> Packet | None:
            return next((probe.replies[0] for probe in probes if probe.replies), None)

        name = probes[0].message.name
        wait, deadline = max(0.02, pace.grace(name)), peer.now() + 2 * pace.full_wait + 1
        while not peer.wait(wait, answer):
            if peer.now() > deadline or self.trouble():
                raise NodeLost
            for probe in probes:
                peer.transmit(probe)
            probes, others = probes + self._probe(others), []  # one deaf plane is not a dead node
            wait = max(min(2 * wait, 0.5), pace.grace(name))
        return next(probe.replies[0] for probe in probes if probe.replies)

    def find(self, planes: Iterable[Protocol], seconds: float) -> bool:
        """Learn which probe the node answers on each plane. False if it answers none in time."""
        peer = self.peer
        sent: dict[Protocol, list[Exchange]] = {plane: [] for plane in planes}

        def answered() -> dict[Protocol, int]:
            found = {plane: next((p for p in probes if p.replies), None) for plane, probes in sent.items()}
            return {plane: probe.message.type for plane, probe in found.items() if probe}

        deadline, wait, rounds = peer.now() + seconds, 0.02, 0
        while len(answered()) < len(sent) and peer.now() < deadline and not self.trouble():
            for plane in [plane for plane in sent if plane not in answered()]:
                kinds = plane.probes[::-1] if self.echo_interval else plane.probes
                for kind in kinds if rounds > 2 else kinds[:1]:
                    sent[plane] += self._try(self.draft(plane, kind), may_wait=False)
            peer.wait(wait, lambda: len(answered()) == len(sent))
            wait, rounds = min(2 * wait, 0.4), rounds + 1
            if answered():  # the node is up, so the other planes get only the usual wait
                deadline = min(deadline, peer.now() + peer.pace.full_wait)
        self.answered = answered() or self.answered
        return bool(answered())

    def check_not_restarted(self) -> None:
        """Raise NodeLost if the node's restart counter has moved for good."""
        peer = self.peer
        if self._counter is None:
            self._counter = peer.node_counter
        if peer.node_counter == self._counter or not self.counter_is_steady:
            return
        plane, kind = next(iter(self.answered.items()))
        if kind == plane.probes[0]:
            self.counter_is_steady = len({plane.restart_counter(self.fence(plane)) for _ in range(2)}) == 1
        if self.counter_is_steady and peer.node_counter != self._counter:
            self._counter = peer.node_counter
            raise NodeLost(restarted=True)

    def forget_counter(self) -> None:
        self._counter = self.peer.node_counter = None

    def _probe(self, planes: Iterable[Protocol]) -> list[Exchange]:
        return [probe for plane in planes for probe in self._try(self.draft(plane, self.answered[plane]))]

    def _try(self, draft: Draft, may_wait: bool = True) -> list[Exchange]:
        if not may_wait and draft.message.is_path_check and self._echo_due_in(draft):
            return []
        try:
            return [self.send(draft, is_probe=True)]
        except NotSent as refusal:
            self.refusal = str(refusal)
            return []

    def _echo_due_in(self, draft: Draft) -> float:
        last = self._last_echo.get((draft.remote, draft.plane))
        return 0 if last is None else max(0, last + self.echo_interval * 1.02 + 0.05 - self.peer.now())
