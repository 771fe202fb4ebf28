"""Keeps overlapping attempts apart: whose packet is whose, what has to wait its turn, and what is in doubt."""

from collections.abc import Callable, Hashable
from functools import partial
from typing import NamedTuple

from gtpspec.core.draft import Draft
from gtpspec.core.exceptions import NeedsExclusive
from gtpspec.core.exchange import Exchange, Link, Packet, PacketLog
from gtpspec.core.frame import Frame
from gtpspec.core.imsis import Loan
from gtpspec.core.message import Message, MessageClass
from gtpspec.core.protocol import Decoded, Protocol
from gtpspec.roles.registry import PROCEDURES
from gtpspec.runner.concurrent.scheduler import Scheduler
from gtpspec.runner.concurrent.window import Window
from gtpspec.tester.tester import Tester


class TaskState(NamedTuple):
    """What is the running attempt's own, in the objects that all attempts share."""

    log: PacketLog
    on_request: Callable[[Packet], None]
    through_tunnel: Callable[[Protocol], Draft | None]
    introduction: Callable[[Protocol], Draft | None]
    loan: Loan


class Dispatcher:
    """Routes each packet to its attempt, and holds back stimuli whose replies would look alike."""

    def __init__(self, tester: Tester, window: Window, has_barrier: bool) -> None:
        self.tester, self.lower, self.window = tester, tester.lower, window
        self.scheduler = Scheduler(tester.lower, self._save_state, self._restore_state)
        self.doubted: set[PacketLog] = set()  # in flight when a packet came that nothing explains
        self.needing_exclusive: set[PacketLog] = set()
        self.unexplained: list[Packet] = []
        self.has_barrier = has_barrier  # all attempts are rows of one outline, and have started together
        self._at_the_change = 0
        self._is_changed = False
        self._notices: set[int] = set()
        self._latest: dict[Hashable, Exchange] = {}  # the last stimulus whose reply would look like this

    def owner(self, packet: Packet) -> PacketLog | None:
        if packet.exchange and packet.link is not Link.STRAY:
            return packet.exchange.log
        return self.named_by(packet.message)

    def named_by(self, message: Message) -> PacketLog | None:
        return self.lower.owners.get(message.teid) or self.lower.owners.get(message.subscriber)

    def require_exclusive(self) -> None:
        self.needing_exclusive.add(self.lower.log)
        raise NeedsExclusive

    def once_for_all(self, change: Callable[[], None]) -> None:
        if not self.has_barrier or self._is_changed:
            self.require_exclusive()
        self._at_the_change += 1
        while not self.lower.wait(self.lower.rtt.full_wait, self._are_all_at_the_change):
            pass
        if not self._is_changed:
            self._is_changed = True
            change()

    def _are_all_at_the_change(self) -> bool:
        return self._is_changed or self._at_the_change == len(self.scheduler.running)

    def before_sending(self, exchange: Exchange) -> None:
        message = exchange.message
        if exchange.is_traffic and not message.extensions and not message.defects:
            return
        if self._has_other_counter(exchange) or self._draws_a_nameless_reply(message):
            self.require_exclusive()
        if imsi := message.subscriber:
            self.lower.claim(imsi)
        if message.response_type and message.is_numbered:
            self._wait_for_turn(exchange, message.response_type, message.seq)  # a scenario may fix its number
        if notice := exchange.plane.notice_for(message):
            self._notices.add(notice)
            self._wait_for_turn(exchange, notice)  # a notice does not say what drew it

    def await_notices(self) -> None:
        """At the end of an attempt. A notice that trails the response would otherwise find nobody to go to."""
        for kind in list(self._notices):
            exchange = self._latest.get((kind, None))
            if exchange and exchange.sent and exchange.log is self.lower.log:
                self.lower.wait(self.lower.rtt.full_wait, partial(self._is_over, exchange, kind))

    def arrived(self, packet: Packet, log: PacketLog) -> None:
        exchange, message = packet.exchange, packet.message
        is_unasked = exchange is None or packet.link is Link.TRIGGERED
        if not self._is_explained(packet):
            self.unexplained.append(packet)
            self.doubted.update(task.log for task in self.scheduler.running)
        elif exchange and exchange.replies[:1] == [packet]:
            self.window.replied(exchange.message.name, exchange.started, packet.frame.time)
        if is_unasked and message.message_class is MessageClass.REQUEST:
            self.scheduler.on_behalf_of(log, lambda: self.lower.on_request(packet))

    def _is_explained(self, packet: Packet) -> bool:
        message = packet.message
        if packet.link in (Link.GUESS, Link.STRAY):
            return False
        if packet.request and not packet.request.message.is_numbered:
            return False  # all that have no number look alike
        if packet.link is Link.NONE:
            return message.is_path_check or self.named_by(message) is not None
        if packet.link is Link.LIKELY:  # only one attempt at a time awaits a notice
            return (
                message.message_class in (MessageClass.NOTICE, MessageClass.RESPONSE)
                or self.named_by(message) is not None
            )
        return True

    def _draws_a_nameless_reply(self, message: Message) -> bool:
        """One that no rule of pairing could tell from a reply to another attempt."""
        if PROCEDURES[self.tester.settings.role].may_draw_notice(message):
            return True
        return bool(message.response_type) and not message.is_numbered and not message.defects

    def _has_other_counter(self, exchange: Exchange) -> bool:
        """Another restart counter ends all contexts of the tester's address."""
        frame = Frame(0, 0, *exchange.datagram, len(exchange.datagram.data))
        counter = exchange.plane.restart_counter(Decoded(frame, exchange.message))
        return counter not in (None, self.tester.restart_counter)

    def _wait_for_turn(self, exchange: Exchange, kind: int, number: int | None = None) -> None:
        """Until no other attempt awaits a reply of this type and number."""

        def is_free() -> bool:
            other = self._latest.get((kind, number))
            return other is None or other.log is exchange.log or self._is_over(other, kind)

        while not self.lower.wait(self.lower.rtt.full_wait, is_free):
            pass
        self._latest[kind, number] = exchange

    def _is_over(self, exchange: Exchange, kind: int) -> bool:
        if not exchange.sent:
            return not exchange.is_open
        if sum(reply.message.type == kind for reply in exchange.replies) >= len(exchange.sent):
            return True
        # Time alone says little, since the node or the tester may have stalled. A later reply shows that it has not.
        rtt, last = self.lower.rtt, exchange.sent[-1]
        later = (e for e in exchange.log.exchanges if e.frame.number >= last.number) if exchange.log else ()
        heard = min((e.replies[0].frame.time for e in later if e.replies), default=last.time + rtt.full_wait / 2)
        return self.lower.now() > heard + rtt.reorder_margin(exchange.message.name)

    def _save_state(self) -> TaskState:
        lower, probes = self.lower, self.tester.probes
        return TaskState(
            lower.log, lower.on_request, probes.through_tunnel, probes.introduction, self.tester.ids.pool.loan
        )

    def _restore_state(self, state: TaskState) -> None:
        lower, probes = self.lower, self.tester.probes
        lower.log, lower.on_request, probes.through_tunnel, probes.introduction, self.tester.ids.pool.loan = state
