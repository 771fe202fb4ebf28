"""Waiting without sleeping: a reply is missing only once the node has answered something sent after it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from gtpspec.core.draft import Draft
from gtpspec.core.exceptions import Violation
from gtpspec.core.exchange import Carrier, Exchange, Packet, Wanted
from gtpspec.core.message import MessageClass, Span
from gtpspec.core.protocol import Protocol
from gtpspec.core.rtt import SHORTEST_WAIT
from gtpspec.tester.probes import Probes

TRIES_ON_A_BAD_PATH = 4
BACKING_OFF = (0.005, 0.025, 0.07, 0)  # seconds; a rate limit that has yet to be found gains a token within them


class WaitPolicy(NamedTuple):
    """Seconds to wait in full, where waits are not to be cut short."""

    for_replies: float = 0
    for_silence: float = 0


ADAPTIVE = WaitPolicy()


@dataclass
class PendingCheck:
    """A wait that was cut short. The run looks again after its one full wait."""

    exchange: Exchange
    wanted: Wanted
    owed: bool  # else the reply is forbidden

    def is_silent(self) -> bool:
        return self.exchange.first(self.wanted) is None

    def ends(self, full_wait: float) -> float:
        """Missing a late forbidden reply costs a finding; missing a late owed one would be a false accusation."""
        return self.exchange.started + (full_wait if self.owed else full_wait / 2)

    def suspects(self, full_wait: float) -> list[Packet]:
        """Packets that went to another stimulus, or to none, but could be this reply."""
        candidates = filter(self.wanted, self.exchange.maybe)
        if self.owed:
            return list(candidates)
        return [packet for packet in candidates if packet.is_unexplained and packet.frame.time < self.ends(full_wait)]


def anything(_: Packet) -> bool:
    return True


def of_type(kind: int | None) -> Wanted:
    return lambda packet: packet.message.type == kind


def response_to(exchange: Exchange) -> Wanted:
    return lambda packet: packet.message.answers(exchange.message)


def violation(
    exchange: Exchange | None, packet: Packet, expected: str, got: str, detail: str = "", at: Span | None = None
) -> Violation:
    """A fault in one of the node's packets, shown with the stimulus."""
    frames = [*(exchange.frames() if exchange else []), packet.frame]
    mark = (packet.frame.number, *(packet.message.cause_span if at is None else at))
    return Violation(expected, got, exchange.description if exchange else "", frames, detail, mark)


class TestPort:
    """The waits of one attempt."""

    def __init__(self, probes: Probes, waits: WaitPolicy = ADAPTIVE) -> None:
        self.probes, self.lower, self.rtt = probes, probes.lower, probes.lower.rtt
        self.log = self.lower.log
        self.waits = waits
        self.pending_checks: list[PendingCheck] = []
        self.retried: list[Exchange] = []
        self.ambiguous: list[Packet] = []  # those that the attempt has gone by, though they may be another's
        self._worked_on: set[Exchange] = set()

    def send(self, draft: Draft, carrier: Carrier | None = None) -> Exchange:
        return self.probes.send(draft, carrier=carrier)

    def ask(self, draft: Draft, patience: float = 0) -> Packet | None:
        """The response to a request, if one comes."""
        exchange = self.send(draft)
        return self.await_reply(exchange, response_to(exchange), patience)

    def await_reply(self, exchange: Exchange, wanted: Wanted, patience: float = 0) -> Packet | None:
        def found() -> Packet | None:
            return exchange.first(wanted)

        patience = max(patience, self.waits.for_replies)
        exchange.is_patient = bool(patience)
        waits = self._waits(exchange, patience)
        for attempt, wait in enumerate(waits):
            if attempt:
                self.lower.transmit(exchange)
                self.retried.append(exchange)
            timeout = self.rtt.reply_timeout(exchange.message.name)
            if self.lower.wait(max(timeout, wait), found):
                break
            if patience and 0 < attempt < len(waits) - 1:
                continue  # under a rate limit, a probe would take the token that the next transmission has waited for
            self.probes.probe_barrier_after(exchange)
            if self.lower.wait(self.rtt.reorder_margin(exchange.message.name), found):
                break
        else:
            self.pending_checks.append(PendingCheck(exchange, wanted, owed=True))
        return self._going_by(found())

    def expect(self, exchange: Exchange, wanted: Wanted, expected: str, patience: float = 0) -> Packet:
        if packet := self.await_reply(exchange, wanted, patience):
            return packet
        for reply in exchange.replies:
            self._going_by(reply)
        others = sorted({reply.message.summary() for reply in exchange.replies})
        got = f"only {' and '.join(others)}" if others else "nothing"
        raise Violation(expected, got, exchange.description, exchange.frames(), absent=True)

    def expect_passed_on(self, response: Exchange, request: Exchange) -> Packet:
        """The node's answer to our request, once we have answered the node's own with `response`."""
        try:
            return self.expect(request, response_to(request), request.message.response_name)
        except Violation as found:  # the request has got through, so it is not to blame
            found.sent, found.frames = response.description, [*found.frames, *response.frames()]
            raise

    def expect_none(self, exchange: Exchange, unwanted: Wanted, expected: str) -> None:
        def found() -> Packet | None:
            return exchange.first(unwanted)

        if not found():
            self.let_it_work(exchange)
            self.lower.wait(self.waits.for_silence, found)
        if packet := self._going_by(found()):
            raise violation(exchange, packet, expected, packet.message.summary())
        self.probes.require_hearing(exchange)
        self.pending_checks.append(PendingCheck(exchange, unwanted, owed=False))

    def let_it_work(self, exchange: Exchange, is_done: Callable[[], object] = lambda: False) -> Packet:
        """Wait until the node has dealt with a message that need not draw a reply. Returns the probe's answer."""
        is_clean = self.rtt.is_clean
        if not is_clean and not exchange.replies and not self._is_rationed(exchange):
            self.lower.transmit(exchange)  # nothing would tell us that it was lost
        answer = self.probes.probe_barrier_after(exchange)
        self._worked_on.add(exchange)
        if not is_clean or not self.rtt.is_near or exchange.message.response_type:
            self.lower.wait(self.rtt.reorder_margin(exchange.message.name), is_done)
        elif exchange.is_traffic:  # its reply comes from beyond the node, so it may trail the probe's answer
            self.lower.wait(SHORTEST_WAIT)
        else:
            self._let_overtaken_arrive(answer)
        return answer

    def let_response_arrive(self, plane: Protocol) -> None:
        """Wait until the node has our last response."""
        self._let_overtaken_arrive(self.probes.probe_barrier(plane))

    def _let_overtaken_arrive(self, answer: Packet) -> None:
        """On an uneven path, however short, a probe may overtake what was sent before. An even one needs no wait."""
        probe = answer.exchange
        self.lower.wait(self.rtt.reorder_margin(probe.name if probe else "") - SHORTEST_WAIT)

    def keep_order(self, earlier: Exchange | None) -> None:
        """A response of ours could be lost or overtaken by the next message, and nothing would tell."""
        if earlier and earlier.message.message_class is MessageClass.RESPONSE and not earlier.replies:
            self.let_it_work(earlier)

    def await_idle(self, stimulus: Exchange | None) -> None:
        """Let the node finish with a stimulus that has drawn nothing yet, and with any request of its own."""
        if stimulus and stimulus in self._worked_on and (self._has_just_heard() or self._has_just_probed(stimulus)):
            return
        if stimulus and not stimulus.replies and not any(check.exchange is stimulus for check in self.pending_checks):
            self.let_it_work(stimulus, lambda: stimulus.responses)
        elif (self.log.unasked or not stimulus) and not self._has_just_heard():
            self.probes.probe_barrier()

    def _has_just_heard(self) -> bool:
        """On a long path, a reply to the last thing sent saves the round trip of a probe."""
        last = self._last_sent()
        return not self.rtt.is_near and bool(last and last.log and last.replies)

    def _has_just_probed(self, stimulus: Exchange) -> bool:
        """Whether a second probe would show nothing new. What a user plane is sent may yet reach the control plane."""
        is_signalling = stimulus.message.message_class in (MessageClass.REQUEST, MessageClass.RESPONSE)
        last = self._last_sent()
        return is_signalling and self.rtt.is_clean and bool(last and last.is_probe and last.replies)

    def _last_sent(self) -> Exchange | None:
        return next((packet.opens for packet in reversed(self.log.packets) if packet.frame.outbound), None)

    def await_unasked(self, wanted: Wanted, seconds: float) -> list[Packet]:
        """What the node has sent of its own accord, waiting until there is any."""

        def found() -> list[Packet]:
            return list(filter(wanted, self.log.unasked))

        self.lower.wait(seconds, found)
        return found()

    def _waits(self, exchange: Exchange, patience: float) -> list[float]:
        """How long to wait after each transmission, at the least."""
        if self._is_rationed(exchange):
            return [patience]
        if not patience and self.rtt.has_lost and not self.lower.limit:
            return list(BACKING_OFF)
        if patience or not self.rtt.is_clean:
            tries = max(TRIES_ON_A_BAD_PATH, int(patience))
        else:
            tries = 2 if exchange.is_traffic else 1
        waits = [patience / tries] * tries
        if patience and exchange.is_traffic:  # a tunnel that is ready a moment later must not look like a slow one
            waits[:1] = [waits[0] / share for share in (16, 16, 8, 4, 2)]
        return waits

    def _is_rationed(self, exchange: Exchange) -> bool:
        return bool(self.probes.echo_interval) and exchange.message.is_path_check

    def _going_by(self, packet: Packet | None) -> Packet | None:
        if packet and packet.ambiguous_with:
            self.ambiguous.append(packet)
        return packet
