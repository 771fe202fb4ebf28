"""Waiting without sleeping: a reply is missing only once the node has answered something sent after it."""

import time
from dataclasses import dataclass
from typing import NamedTuple

from gtpspec.codec import elements, types, values
from gtpspec.codec.message import Message, number_ie, v0_message
from gtpspec.codec.transport import USER, V0
from gtpspec.craft.draft import Draft
from gtpspec.engine.bench import Bench
from gtpspec.engine.stops import NodeLost, Violation
from gtpspec.peer.exchange import Arrival, Carrier, Exchange, Wanted
from gtpspec.peer.pace import SHORTEST_WAIT

TRIES_ON_A_BAD_PATH = 4


class Patience(NamedTuple):
    """Seconds to wait in full, where waits are not to be cut short."""

    for_replies: float = 0
    for_silence: float = 0


HURRIED = Patience()


@dataclass
class Watch:
    """A wait that was cut short. The run looks again after its one full wait."""

    exchange: Exchange
    wanted: Wanted
    owed: bool  # else the reply is forbidden

    @property
    def fired(self) -> bool:
        return not self.is_silent()

    def is_silent(self) -> bool:
        return self.exchange.first(self.wanted) is None


def anything(_: Arrival) -> bool:
    return True


def of_type(kind: int | None) -> Wanted:
    return lambda arrival: arrival.message.type == kind


class Conversation:
    def __init__(self, bench: Bench, patience: Patience = HURRIED) -> None:
        self.bench, self.peer, self.settings, self.ids = bench, bench.peer, bench.settings, bench.ids
        self.patience = patience
        self.watches: list[Watch] = []
        self.retried: list[Exchange] = []

    def send(self, draft: Draft, is_fence: bool = False, carrier: Carrier | None = None) -> Exchange:
        if draft.message.type == types.ECHO and draft.message.version < 2 and draft.cut is None:
            self._await_turn_to_echo(draft)
        exchange = self.peer.prepare(draft, is_fence, carrier)
        self.peer.transmit(exchange)
        if draft.on_sent:
            draft.on_sent(exchange.message)
        return exchange

    def await_reply(self, exchange: Exchange, wanted: Wanted, patience: float = 0) -> Arrival | None:
        pace, patience = self.peer.pace, max(patience, self.patience.for_replies)

        def found() -> Arrival | None:
            return exchange.first(wanted)

        tries = TRIES_ON_A_BAD_PATH if patience or not pace.is_clean else 1 + (exchange.message.type == types.G_PDU)
        if exchange.message.type == types.ECHO and self.settings.echo_interval:
            tries = 1
        tries, exchange.is_patient = max(tries, int(patience)), bool(patience)
        waits = [patience / tries] * tries
        if patience and exchange.token:  # a tunnel that is ready a moment later must not look like a slow one
            waits[:1] = [waits[0] / share for share in (16, 16, 8, 4, 2)]
        for attempt, wait in enumerate(waits):
            if attempt:
                self.peer.transmit(exchange)
                self.retried.append(exchange)
            grace = pace.grace(exchange.message.type)
            if self.peer.wait(max(grace, wait), found):
                break
            self.fence(exchange.plane)
            if self.peer.wait(grace, found):
                break
        else:
            self.watches.append(Watch(exchange, wanted, owed=True))
        return found()

    def expect(self, exchange: Exchange, wanted: Wanted, expected: str, patience: float = 0) -> Arrival:
        if arrival := self.await_reply(exchange, wanted, patience):
            return arrival
        others = sorted({reply.message.summary() for reply in exchange.replies})
        got = f"only {' and '.join(others)}" if others else "nothing"
        raise Violation(expected, got, exchange.description, exchange.frames(), absent=True)

    def expect_none(self, exchange: Exchange, unwanted: Wanted, expected: str) -> None:
        def found() -> Arrival | None:
            return exchange.first(unwanted)

        if not found():
            self.let_it_work(exchange)
            self.peer.wait(self.patience.for_silence, found)
        if arrival := found():
            raise self.violation(exchange, arrival, expected, arrival.message.summary())
        self.watches.append(Watch(exchange, unwanted, owed=False))

    def let_it_work(self, exchange: Exchange) -> None:
        """Return once the node has dealt with a message that need not draw a reply."""
        clean, rationed = self.peer.pace.is_clean, exchange.message.type == types.ECHO and self.settings.echo_interval
        if not clean and not exchange.replies and not rationed:
            self.peer.transmit(exchange)  # nothing would tell us that it was lost
        self.fence(exchange.plane)
        if not clean or exchange.message.response_type:
            self.peer.wait(self.peer.pace.grace(exchange.message.type))
        else:  # a ping's reply comes from beyond the node, so it may trail the probe's answer
            self.peer.wait(SHORTEST_WAIT if exchange.token else 0)

    def violation(
        self,
        exchange: Exchange | None,
        arrival: Arrival,
        expected: str,
        got: str,
        detail: str = "",
        at: tuple[int, int] | None = None,
    ) -> Violation:
        cause = arrival.message.find(elements.CAUSE)
        offset, size = at or ((cause.offset, cause.size) if cause else (1, 1))
        frames = [*(exchange.frames() if exchange else []), arrival.frame]
        return Violation(
            expected,
            got,
            exchange.description if exchange else "",
            frames,
            detail,
            (arrival.frame.number, offset, size),
        )

    def fence(self, plane: int) -> Arrival:
        """Prove that the node is alive and has moved on, or raise NodeLost."""
        fences = self.bench.fences
        plane = plane if plane in fences else next(iter(fences))
        probes = [self.send(self.probe(plane, fences[plane]), is_fence=True)]

        def answer() -> Arrival | None:
            return next((probe.replies[0] for probe in probes if probe.replies), None)

        wait, deadline = max(0.02, self.peer.pace.grace(fences[plane])), time.monotonic() + 2 * self.peer.pace.full_wait
        while not self.peer.wait(wait, answer):
            if time.monotonic() > deadline + 1 or self.bench.adapter.trouble():
                raise NodeLost
            for probe in probes:
                self.peer.transmit(probe)
            if len(probes) == 1:  # one deaf plane is not a dead node
                probes += [self.send(self.probe(other, fences[other]), True) for other in fences if other != plane]
            wait = max(min(2 * wait, 0.5), self.peer.pace.grace(fences[plane]))
        return next(probe.replies[0] for probe in probes if probe.replies)

    def probe(self, plane: int, kind: int) -> Draft:
        """A harmless message that the node owes a reply: Echo, or one about a tunnel that does not exist."""
        teid = 0 if kind == types.ECHO else self.ids.teid(plane != V0)
        message = v0_message(kind, teid, self.ids.seq()) if plane == V0 else Message(kind, teid, self.ids.seq())
        if kind != types.ECHO and plane == V0:
            message.tid = values.tid(self.ids.imsi(), 5)
        elif kind == types.DELETE:
            message.ies = [number_ie(elements.TEARDOWN, 0xFF), number_ie(elements.NSAPI, 5)]
        if kind == types.G_PDU:
            message.payload = bytes.fromhex("45000014 00000000 01fd 0000") + bytes(8)
        return Draft(message, plane, self.settings.local, self.settings.host)

    def find_fences(self, seconds: float) -> bool:
        """Learn which probe the node answers on each plane. False if it answers none in time."""
        kinds = {plane: [types.ECHO, types.G_PDU if plane == USER else types.DELETE] for plane in self.bench.planes}
        if self.settings.echo_interval:
            kinds = {plane: choices[::-1] for plane, choices in kinds.items()}
        probes: dict[int, list[Exchange]] = {plane: [] for plane in kinds}

        def answered() -> dict[int, int]:
            found = {plane: next((p for p in sent if p.replies), None) for plane, sent in probes.items()}
            return {plane: probe.message.type for plane, probe in found.items() if probe}

        deadline, wait, rounds = time.monotonic() + seconds, 0.02, 0
        while len(answered()) < len(kinds) and time.monotonic() < deadline and not self.bench.adapter.trouble():
            for plane in kinds.keys() - answered().keys():
                for kind in kinds[plane][: 1 + (rounds > 2)]:
                    if kind != types.ECHO or not self._echo_due_in((self.settings.host, plane)):
                        probes[plane].append(self.send(self.probe(plane, kind), is_fence=True))
            self.peer.wait(wait, lambda: len(answered()) == len(kinds))
            wait, rounds = min(2 * wait, 0.4), rounds + 1
            if answered():  # the node is up, so the other planes get only the usual wait
                deadline = min(deadline, time.monotonic() + self.peer.pace.full_wait)
        self.bench.fences = answered() or self.bench.fences
        return bool(answered())

    def check_not_restarted(self) -> None:
        """Raise NodeLost if the node's restart counter has moved for good."""
        bench, peer = self.bench, self.peer
        if bench.node_counter is None:
            bench.node_counter = peer.node_counter
        plane = bench.planes[0]
        if peer.node_counter == bench.node_counter or not bench.node_counter_is_steady:
            return
        if bench.fences.get(plane) == types.ECHO:
            counters = {self.fence(plane).message.number(elements.RECOVERY) for _ in range(2)}
            bench.node_counter_is_steady = len(counters) == 1
        if bench.node_counter_is_steady and peer.node_counter != bench.node_counter:
            bench.node_counter = peer.node_counter
            raise NodeLost(restarted=True)

    def _echo_due_in(self, path: tuple[str, int]) -> float:
        interval = self.settings.echo_interval
        if not interval or path not in self.bench.last_echo:
            return 0
        return max(0, self.bench.last_echo[path] + interval * 1.02 + 0.05 - time.monotonic())

    def _await_turn_to_echo(self, draft: Draft) -> None:
        path = (draft.remote, draft.plane)
        if wait := self._echo_due_in(path):
            self.peer.wait(wait)
        self.bench.last_echo[path] = time.monotonic()
