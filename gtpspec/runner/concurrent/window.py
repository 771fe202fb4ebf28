"""How many scenarios may be in flight: more while the node keeps up, and half as many when it slows or drops."""

from collections import defaultdict

from gtpspec.core.rtt import RttEstimator

AT_FIRST = 8
SAMPLE = 40  # replies
LATE_SHARE = 0.2  # of a sample; a path that loses one packet in a hundred stays well below it
MARGIN = 0.02


class Window:
    """Grows and shrinks as a congestion window does."""

    def __init__(self, most: int, rtt: RttEstimator) -> None:
        self.most, self.size = most, min(most, AT_FIRST)
        usual = rtt.reply_timeout("")
        self._in_time = defaultdict(lambda: usual, {kind: rtt.reply_timeout(kind) for kind, _ in rtt.samples()})
        self._replies = self._late = 0
        self._is_first_rise = True
        self._was_late = False
        self._count_from = 0.0

    def replied(self, kind: str, sent: float, now: float) -> None:
        """The time counts from the first transmission, so a request that had to be repeated is late too."""
        self._count(sent, now, is_late=now - sent > self._in_time[kind] + MARGIN)

    def refused(self, sent: float, now: float) -> None:
        """A set-up has been refused or has gone unanswered, which may be for want of room."""
        for _ in range(SAMPLE // 10):
            self._count(sent, now, is_late=True)

    def _count(self, sent: float, now: float, is_late: bool) -> None:
        if sent < self._count_from:  # it tells of what has been acted on
            return
        self._replies += 1
        self._late += is_late
        if self._late > LATE_SHARE * SAMPLE:
            if self._was_late:  # one stall, of the node or the tester, makes a whole window late
                self.size, self._is_first_rise = max(1, self.size // 2), False
            self._was_late, self._count_from = True, now
        elif self._replies >= SAMPLE or (self._is_first_rise and self._replies >= self.size and not self._late):
            self.size = min(self.most, 2 * self.size if self._is_first_rise else self.size + 1)
            self._was_late = False
        else:
            return
        self._replies = self._late = 0
