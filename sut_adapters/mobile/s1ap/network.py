"""The eNBs of a run, and the threads on which they work while the suite answers the MME."""

import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

from gtpspec.config.settings import Settings
from gtpspec.errors import NodeError
from gtpspec.sut_adapters.mobile.s1ap.enb import Cell, Enb
from gtpspec.sut_adapters.mobile.s1ap.link import Link, Refused

_RETRY_SECONDS = 0.02


class _GivenUp(Exception):
    """The scenario that asked for a procedure has ended."""


class RadioNetwork:
    """Procedures run one after another, and each eNB has a thread that reads. All of them hold `lock`."""

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.patience = settings.start_wait / 2  # so that the suite, which waits in full, learns what went wrong
        self.lock = threading.Condition()
        self.failure: str | None = None
        self._enbs: dict[tuple[bytes, int], Enb] = {}
        self._procedures = ThreadPoolExecutor(1)
        self._scenario = self._running_for = 0

    def start(self, procedure: Callable[[], None]) -> None:
        self._procedures.submit(self._run, procedure, self._scenario)

    def _run(self, procedure: Callable[[], None], scenario: int) -> None:
        with self._working():
            self._running_for = scenario
            if scenario == self._scenario:
                procedure()

    def wait(self, condition: Callable[[], object], seconds: float) -> bool:
        """For a procedure: the eNBs work meanwhile."""
        self.lock.wait_for(lambda: self._running_for != self._scenario or condition(), seconds)
        if self._running_for != self._scenario:
            raise _GivenUp
        return bool(condition())

    def poll(self, condition: Callable[[], object], seconds: float) -> bool:
        """As `wait`, for a condition that no eNB brings about."""
        deadline = time.monotonic() + seconds
        while not self.wait(condition, _RETRY_SECONDS):
            if time.monotonic() > deadline:
                return False
        return True

    def give_up(self) -> None:
        with self.lock:
            self._scenario += 1
            self.failure = None
            self.lock.notify_all()

    def close(self) -> None:
        with self.lock:
            self.give_up()
            while self._enbs:
                self._enbs.popitem()[1].link.close()

    @contextmanager
    def _working(self) -> Iterator[None]:
        with self.lock:
            try:
                yield
            except _GivenUp:
                pass
            except NodeError as error:
                self.failure = str(error)
            except Exception as error:  # on a thread, nobody else would hear of it
                self.failure = f"the eNB failed: {type(error).__name__}: {error}"
            self.lock.notify_all()

    def known_enb(self, cell: Cell) -> Enb | None:
        return self._enbs.get((cell.plmn, cell.enb_id))

    def enb_of(self, cell: Cell) -> Enb:
        """It is set up when it is first needed."""
        key = (cell.plmn, cell.enb_id)
        if key not in self._enbs:
            self._enbs[key] = Enb(self._connect(), cell)
            threading.Thread(target=self._read, args=(key, self._enbs[key]), daemon=True).start()
        enb = self._enbs[key]
        self.wait(lambda: enb.is_up or self.failure, self.patience)
        if not enb.is_up:
            self._enbs.pop(key, None)
            enb.link.close()
            raise NodeError(self.failure or "the MME does not answer the eNB's S1 Setup Request: check --radio")
        return enb

    def _connect(self) -> Link:
        """An MME that has just started may answer on S11 before it listens on S1."""
        deadline = time.monotonic() + self.patience
        while True:
            try:
                return Link(self.settings)
            except Refused:
                if time.monotonic() > deadline:
                    raise
                self.wait(lambda: False, _RETRY_SECONDS)

    def _read(self, key: tuple[bytes, int], enb: Enb) -> None:
        for message in enb.link.messages():
            with self._working():
                enb.receive(message)
        with self._working():
            enb.drop_mobiles()
            if self._enbs.get(key) is enb:
                del self._enbs[key]
                raise NodeError(self.failure or "the MME has closed its association with the eNB")
