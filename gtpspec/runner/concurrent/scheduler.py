"""Lets several attempts take turns on one thread. Each runs until it waits, so none needs a lock."""

from collections.abc import Callable
from typing import Generic, TypeVar

from greenlet import getcurrent, greenlet

from gtpspec.core.exchange import PacketLog
from gtpspec.tester.lower_tester import LowerTester

LOOK_AT_ALL_EVERY = 0.005  # a task may wait for something other than a packet of its own
TaskState = TypeVar("TaskState")  # all that is "the current attempt's" in the objects that attempts share


class Task(Generic[TaskState]):
    """One attempt's greenlet, and what it waits for."""

    def __init__(self, work: Callable[[], None], state: TaskState, log: PacketLog) -> None:
        self.thread = greenlet(work)
        self.state, self.log = state, log
        self.deadline, self.packets_seen = 0.0, 0
        self.done: Callable[[], object] = lambda: True


class Scheduler(Generic[TaskState]):
    """Resumes each task when its wait is over, with its own state in place."""

    def __init__(
        self, lower: LowerTester, save_state: Callable[[], TaskState], restore_state: Callable[[TaskState], None]
    ) -> None:
        self.lower, self._save_state, self._restore_state = lower, save_state, restore_state
        self.running: list[Task[TaskState]] = []
        self._main = getcurrent()
        self._looked_at_all = 0.0

    def start(self, work: Callable[[], None]) -> None:
        own, self.lower.log = self._save_state(), self.lower.transactions.open("")
        task = Task(work, self._save_state(), self.lower.log)
        self._restore_state(own)
        self.running.append(task)
        self._resume(task)

    def take_turns(self) -> None:
        """Serve the network for a moment, and let each task go on whose wait is over."""
        now = self.lower.now()  # before reading, so that no task gives up on a packet that has come
        is_due = any(task.deadline <= now or len(task.log.packets) != task.packets_seen for task in self.running)
        self.lower.listen(0 if is_due else LOOK_AT_ALL_EVERY / 2)
        look_at_all = now - self._looked_at_all >= LOOK_AT_ALL_EVERY or self.lower.should_stop()
        if look_at_all:
            self._looked_at_all = now
        for task in list(self.running):
            has_news, task.packets_seen = len(task.log.packets) != task.packets_seen, len(task.log.packets)
            if task.deadline <= now or ((has_news or look_at_all) and (task.done() or self.lower.should_stop())):
                self._resume(task)
                self.lower.listen(0)  # replies get their time of arrival when they are read

    def on_behalf_of(self, log: PacketLog, action: Callable[[], None]) -> None:
        """For the node's requests, which are answered as the attempt that they belong to would."""
        task = next((task for task in self.running if task.log is log), None)
        own = self._save_state()
        self._restore_state(task.state if task else own)
        try:
            action()
        finally:
            self._restore_state(own)

    def _resume(self, task: Task[TaskState]) -> None:
        def give_way(deadline: float, done: Callable[[], object]) -> None:
            task.deadline, task.done, task.packets_seen = deadline, done, len(self.lower.log.packets)
            self._main.switch()

        own = self._save_state()
        self._restore_state(task.state)
        self.lower.give_way = give_way
        try:
            task.thread.switch()
        finally:
            self.lower.give_way = None
            task.state, task.log = self._save_state(), self.lower.log
            self._restore_state(own)
            if task.thread.dead:
                self.running.remove(task)
                self.lower.transactions.close(task.log)
