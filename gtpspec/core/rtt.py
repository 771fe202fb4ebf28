"""How long to wait, from how fast the node has been."""

from collections import defaultdict, deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager

SHORTEST_WAIT = 0.002
NEARBY = 0.005  # a round trip above this is no local path, so loss is expected before it is seen
ENOUGH_TO_TRUST = 300  # replies on a distant path with none lost
DISTANT, SLOW = 0.001, 0.02  # from here on, waiting takes more of a run than working
_UNKNOWN = 1000.0


class RttEstimator:
    """Estimates the round trip and each kind of reply's timeout, and notes loss."""

    def __init__(self, reply_wait: float) -> None:
        self.reply_wait = reply_wait
        self._recent: defaultdict[str, deque[float]] = defaultdict(lambda: deque(maxlen=8))
        self._fastest = _UNKNOWN
        self._slowest = 0.0
        self._slowest_of: dict[str, float] = {}
        self._count = 0
        self._unanswered: deque[Callable[[], bool]] = deque(maxlen=64)
        self.expects_loss = False  # behind a rate limit, which other traffic may use up
        self._is_measuring = True

    def measured(self, kind: str, seconds: float, is_upper_bound: bool = False, is_sure: bool = True) -> None:
        """The time since the first of several transmissions may only keep a wait long, or loss would feed on itself."""
        if not self._is_measuring:
            return
        if is_upper_bound:
            seconds = min(seconds, self.reply_timeout(kind) / 2)
        recent = self._recent[kind]
        recent.append(seconds)
        self._count += 1
        if (slowest := max(recent)) != self._slowest_of.get(kind):
            self._slowest_of[kind] = slowest
            self._slowest = max(self._slowest_of.values())
        if is_sure and seconds < self._fastest:  # a packet that was on its way already would make any path look near
            self._fastest = seconds

    @contextmanager
    def not_measuring(self) -> Iterator[None]:
        """While the tester itself fills the queues of the node."""
        self._is_measuring = False
        try:
            yield
        finally:
            self._is_measuring = True

    def suspect_loss(self, is_missing: Callable[[], bool]) -> None:
        """The path counts as lossy for as long as this reply has not turned up after all."""
        self._unanswered.append(is_missing)

    def samples(self) -> list[tuple[str, float]]:
        return [(kind, seconds) for kind, times in self._recent.items() for seconds in times]

    def reply_timeout(self, kind: str) -> float:
        """Twice the slowest recent reply to this type of message, or to any type if it has had none."""
        slowest = self._slowest_of.get(kind)
        return max(SHORTEST_WAIT, 2 * (self._slowest if slowest is None else slowest))

    def reorder_margin(self, kind: str) -> float:
        """How far a reply may trail the answer to a probe that was sent later. Both have come the same way."""
        return max(SHORTEST_WAIT, self.reply_timeout(kind) - 2 * self.round_trip)

    @property
    def round_trip(self) -> float:
        return self._fastest if self._fastest < _UNKNOWN else 0.0

    @property
    def is_near(self) -> bool:
        return self._fastest < NEARBY

    @property
    def is_mostly_waiting(self) -> bool:
        return self.round_trip > DISTANT or any(len(times) > 3 and min(times) > SLOW for times in self._recent.values())

    @property
    def full_wait(self) -> float:
        return max(self.reply_wait, 2 * self._slowest)

    @property
    def is_clean(self) -> bool:
        is_trusted = self.is_near or self._count >= ENOUGH_TO_TRUST
        return is_trusted and not self.has_lost

    @property
    def has_lost(self) -> bool:
        return self.expects_loss or (bool(self._unanswered) and any(is_missing() for is_missing in self._unanswered))
