"""Shows that the node is alive, and is the same node as before."""

from collections.abc import Callable, Hashable, Iterable
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

from gtpspec.core.draft import Draft
from gtpspec.core.exceptions import Inconclusive, NodeDown, NotSent, NotTested
from gtpspec.core.exchange import Carrier, Exchange, Packet
from gtpspec.core.identities import Identities
from gtpspec.core.protocol import Protocol
from gtpspec.core.reasons import Code
from gtpspec.tester.lower_tester import LowerTester, teller

ECHOES_FOR_A_COUNTER = 5


class Probe(NamedTuple):
    """A harmless message that the node answers, and where it goes."""

    plane: Protocol
    address: str
    kind: int | None  # the type of message; None for a user's packet through a tunnel


class Probes:
    """Finds a probe for each plane, and uses it as a barrier after a stimulus."""

    def __init__(self, lower: LowerTester, ids: Identities, trouble: Callable[[], object] = lambda: None) -> None:
        self.lower, self.ids = lower, ids
        self.trouble = trouble  # why the node is known to be down
        self.through_tunnel: Callable[[Protocol], Draft | None] = lambda plane: None
        self.introduction: Callable[[Protocol], Draft | None] = lambda plane: None
        self.local = ""
        self.echo_interval = 0.0
        self.answered: dict[Protocol, Probe] = {}  # the probe that the node answers on each plane
        self.deaf: set[Protocol] = set()  # planes on which it should answer one, and does not
        self.refusal = ""  # why a probe could not be sent
        self.counter_is_steady = True
        self._counters: dict[Hashable, int] = {}  # the node's, at the last check
        self._last_echo: dict[tuple[str, Protocol], float] = {}

    def send(self, draft: Draft, is_probe: bool = False, carrier: Carrier | None = None) -> Exchange:
        """Send when it is this message's turn: a node may limit Echo Requests, whether probes or stimuli."""
        if self.echo_interval and draft.message.is_path_check and draft.cut is None:
            if wait := self._echo_due_in(draft):
                self.lower.wait(wait)
            self._last_echo[draft.remote, draft.plane] = self.lower.now()
        return self.lower.send(draft, is_probe, carrier)

    def draft(self, plane: Protocol, kind: int, address: str = "") -> Draft:
        draft = Draft(plane.probe(kind, self.ids), plane, self.local, address or self.lower.node.address(plane))
        draft.port = plane.usual_port
        return draft

    def probe_barrier(self, plane: Protocol | None = None, address: str = "") -> Packet:
        """Prove that the node is alive at this address and has moved on, or raise NodeDown."""
        lower, rtt = self.lower, self.lower.rtt
        if not self.answered:  # the tunnel for a first probe is being set up
            raise Inconclusive("no answer", absent=True)
        usual = self.answered[plane] if plane in self.answered else next(iter(self.answered.values()))
        first = usual
        if address and usual.plane is plane and (":" in address) == (":" in usual.address):
            first = usual._replace(address=address)
        # One deaf port is not a dead node, but a part of the node with an address of its own can die alone.
        others = [probe for probe in self.answered.values() if probe != first and probe.address == usual.address]
        self.refusal = ""
        sent = self._send_all([first])
        if not sent:
            sent, others = self._send_all(others), []
        if not sent:
            raise NotSent(self.refusal) if self.refusal else NodeDown()
        if first.kind is None:  # something in this very ping may keep its reply from us, such as the checksum
            others.append(first)

        def answer() -> Packet | None:
            return next((exchange.replies[0] for exchange in sent if exchange.replies), None)

        name = sent[0].message.name
        wait, deadline = max(0.02, rtt.reply_timeout(name)), lower.now() + 2 * rtt.full_wait + 1
        while not lower.wait(wait, answer):
            if self.trouble():
                raise NodeDown
            if lower.now() > deadline:
                if any(map(self._may_be_answered, sent)):
                    lower.require_exclusive()  # a wrongly numbered reply may have gone to another attempt
                raise NodeDown
            for exchange in sent:
                lower.transmit(exchange)
            sent, others = sent + self._send_all(others), []
            wait = max(min(2 * wait, 0.5), rtt.reply_timeout(name))
        if not rtt.is_near and first.kind is not None and sent[0].replies and sent[0].lacks_a_reply():
            rtt.suspect_loss(sent[0].lacks_a_reply)  # where the node does the asking, little else shows loss
        return next(exchange.replies[0] for exchange in sent if exchange.replies)

    def probe_barrier_on_all(self) -> None:
        """Once at each address that the node has."""
        for probe in {probe.address: probe for probe in reversed(self.answered.values())}.values():
            self.probe_barrier(probe.plane)

    def probe_barrier_after(self, stimulus: Exchange) -> Packet:
        return self.probe_barrier(stimulus.plane, "" if stimulus.is_misaddressed else stimulus.datagram.destination[0])

    def require_hearing(self, stimulus: Exchange) -> None:
        """Silence from a port that answers nothing at all shows nothing."""
        if stimulus.plane in self.deaf:
            where = f"{stimulus.plane.name} at {stimulus.datagram.destination[0]}"
            raise NotTested(
                f"no probe is answered on {where}, so silence there shows nothing: set --ping", Code.NEEDS_SETTING
            )

    def find(self, planes: Iterable[Protocol], seconds: float) -> bool:
        """Learn which probe the node answers on each of these planes. False if it answers none in time."""
        lower = self.lower
        sent: dict[Protocol, list[tuple[Probe, Exchange]]] = {plane: [] for plane in planes}

        def answered() -> dict[Protocol, Probe]:
            found = {plane: [probe for probe, exchange in tried if exchange.replies] for plane, tried in sent.items()}
            return {
                plane: min(probes, key=lambda probe: probe.kind is None) for plane, probes in found.items() if probes
            }

        deadline, wait, rounds = lower.now() + seconds, 0.02, 0
        while len(answered()) < len(sent) and lower.now() < deadline and not self.trouble():
            for plane in [plane for plane in sent if plane not in answered()]:
                if rounds > 2:
                    self._introduce(plane)
                kinds = [*(plane.probes[::-1] if self.echo_interval else plane.probes), None]
                for kind in kinds if rounds > 2 else kinds[:1]:
                    probe = Probe(plane, lower.node.address(plane), kind)
                    sent[plane] += [(probe, exchange) for exchange in self.send_probe(probe, may_wait=False)]
            lower.wait(wait, lambda: len(answered()) == len(sent))
            wait, rounds = min(2 * wait, 0.4), rounds + 1
            # Once the node is up, the other planes get only the usual wait. One that answered before may be starting.
            if answered() and self.answered.keys() & sent.keys() <= answered().keys():
                deadline = min(deadline, lower.now() + lower.rtt.full_wait)
        found = answered()
        if working := {plane: probe for plane, probe in self.answered.items() if plane not in sent} | found:
            self.answered, self.deaf = working, (self.deaf | sent.keys()) - found.keys()
        return bool(found)

    def check_not_restarted(self) -> None:
        """Raise NodeDown if the node's restart counter has moved for good."""
        seen, before = self.lower.node_counters, self._counters
        if seen == before or not self.counter_is_steady or not self.answered:
            return
        echo = self._ask_for_counter() if len({*before.values(), *seen.values()}) > 1 else None
        tellers = [echo] if echo in before else before.keys() & seen.keys()  # an Echo has the last word
        moved = [one for one in tellers if self._has_moved(before[one], seen[one])]
        if moved and self.counter_is_steady and before is self._counters:
            self._counters = {one: seen[one] for one in moved}
            self.lower.node_counters = dict(self._counters)
            raise NodeDown(restarted=True)
        self._counters = dict(self.lower.node_counters)

    def forget_counter(self) -> None:
        self._counters, self.lower.node_counters = {}, {}

    def _has_moved(self, before: int, now: int) -> bool:
        return before != now

    def _ask_for_counter(self) -> Hashable:
        """The teller of the Echo Responses, where the node sends any."""
        plane, _, kind = next(iter(self.answered.values()))
        if kind != plane.probes[0]:
            return None
        # Where a probe is lost, another plane's answer stands in, and that has no counter.
        answers = (self.probe_barrier(plane) for _ in range(ECHOES_FOR_A_COUNTER))
        told = list(islice((answer for answer in answers if plane.restart_counter(answer) is not None), 2))
        if not self.lower.dispatcher:  # another attempt may be bringing it down again and again
            self.counter_is_steady = len(set(map(plane.restart_counter, told))) < 2
        return teller(told[-1]) if told else None

    def _may_be_answered(self, probe: Exchange) -> bool:
        """Whether a reply of the right kind has followed its last two transmissions, however that was paired."""
        since = probe.sent[-2:][0].number
        frames = (frame for frame in self.lower.frames[since:] if frame.source == probe.datagram.destination)
        return any(
            message.answers(probe.message) for frame in frames for message in self.lower.protocols.read(frame)[1]
        )

    def _introduce(self, plane: Protocol) -> None:
        """A node may answer the probes of none but the peers that it knows."""
        if draft := self.introduction(plane):
            with suppress(NotSent):
                self.send(draft, is_probe=True)

    def _send_all(self, probes: Iterable[Probe]) -> list[Exchange]:
        return [exchange for probe in probes for exchange in self.send_probe(probe)]

    def send_probe(self, probe: Probe, may_wait: bool = True) -> list[Exchange]:
        """Empty where it cannot be sent."""
        plane, address, kind = probe
        try:
            draft = self.through_tunnel(plane) if kind is None else self.draft(plane, kind, address)
            if draft is None or (not may_wait and draft.message.is_path_check and self._echo_due_in(draft)):
                return []
            return [self.send(draft, is_probe=True)]
        except (Inconclusive, NotTested) as refusal:
            self.refusal = "" if self.trouble() else str(refusal)
            return []

    def _echo_due_in(self, draft: Draft) -> float:
        last = self._last_echo.get((draft.remote, draft.plane))
        return 0 if last is None else max(0, last + self.echo_interval * 1.02 + 0.05 - self.lower.now())
