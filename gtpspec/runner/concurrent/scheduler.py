"""Lets several attempts take turns on one thread. Each runs until it waits, so none needs a lock."""

from collections.abc import Callable
from typing import Generic, TypeVar

from greenlet import getcurrent, greenlet

from gtpspec.core.exchange import PacketLog
from gtpspec.tester.lower_tester import LowerTester

LOOK_AT_ALL_EVERY = 0.005  # a lane may wait for something other than a packet of its own
Focus = TypeVar("Focus")  # all that is "the current attempt's" in the objects that attempts share


class Lane(Generic[Focus]):
    """One attempt's greenlet, and what it waits for."""

    def __init__(self, work: Callable[[], None], focus: Focus, log: PacketLog) -> None:
        self.thread = greenlet(work)
        self.focus, self.log = focus, log
        self.deadline, self.packets_seen = 0.0, 0
        self.done: Callable[[], object] = lambda: True


class Lanes(Generic[Focus]):
    """Resumes each task when its wait is over, with its own state in place."""

    def __init__(
        self, lower: LowerTester, take_focus: Callable[[], Focus], give_focus: Callable[[Focus], None]
    ) -> None:
        self.lower, self._take_focus, self._give_focus = lower, take_focus, give_focus
        self.running: list[Lane[Focus]] = []
        self._scheduler = getcurrent()
        self._looked_at_all = 0.0

    def start(self, work: Callable[[], None]) -> None:
        own, self.lower.log = self._take_focus(), self.lower.transactions.open("")
        lane = Lane(work, self._take_focus(), self.lower.log)
        self._give_focus(own)
        self.running.append(lane)
        self._resume(lane)

    def take_turns(self) -> None:
        """Serve the network for a moment, and let each lane go on whose wait is over."""
        now = self.lower.now()  # before reading, so that no lane gives up on a packet that has come
        is_due = any(lane.deadline <= now or len(lane.log.packets) != lane.packets_seen for lane in self.running)
        self.lower.listen(0 if is_due else LOOK_AT_ALL_EVERY / 2)
        look_at_all = now - self._looked_at_all >= LOOK_AT_ALL_EVERY or self.lower.should_stop()
        if look_at_all:
            self._looked_at_all = now
        for lane in list(self.running):
            has_news, lane.packets_seen = len(lane.log.packets) != lane.packets_seen, len(lane.log.packets)
            if lane.deadline <= now or ((has_news or look_at_all) and (lane.done() or self.lower.should_stop())):
                self._resume(lane)
                self.lower.listen(0)  # replies get their time of arrival when they are read

    def on_behalf_of(self, log: PacketLog, action: Callable[[], None]) -> None:
        """For the node's requests, which are answered as the attempt that they belong to would."""
        lane = next((lane for lane in self.running if lane.log is log), None)
        own = self._take_focus()
        self._give_focus(lane.focus if lane else own)
        try:
            action()
        finally:
            self._give_focus(own)

    def _resume(self, lane: Lane[Focus]) -> None:
        def give_way(deadline: float, done: Callable[[], object]) -> None:
            lane.deadline, lane.done, lane.packets_seen = deadline, done, len(self.lower.log.packets)
            self._scheduler.switch()

        own = self._take_focus()
        self._give_focus(lane.focus)
        self.lower.give_way = give_way
        try:
            lane.thread.switch()
        finally:
            self.lower.give_way = None
            lane.focus, lane.log = self._take_focus(), self.lower.log
            self._give_focus(own)
            if lane.thread.dead:
                self.running.remove(lane)
                self.lower.transactions.close(lane.log)
