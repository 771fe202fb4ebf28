"""Tells from a node's retransmissions when it has given a request up."""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

from gtpspec.core.exceptions import NotTested
from gtpspec.core.reasons import Code
from gtpspec.tester.lower_tester import LowerTester

LONGEST_T3 = 10.0  # seconds for which a first retransmission is awaited, where nothing is known of the node's timer
SHORTEST_T3 = 0.04  # the same octets sooner than this are the path's copy
LONGEST_WAIT = 90.0
WAITS_PER_RUN = 600.0  # seconds; only scenarios that have had some of them may go beyond


class NodeTimer:
    """What a run has seen of T3-RESPONSE, and the time that it has spent waiting for it."""

    def __init__(self) -> None:
        self._seen = 0.0  # the longest wait for a first retransmission
        self._unrepeated: set[str] = set()  # the requests that LONGEST_T3 was spent on in vain
        self._spent: Counter[str] = Counter()  # milliseconds, by scenario

    def require(self, scenario: str, requests: set[str], t3: float) -> None:
        """Raise NotTested unless it is worth waiting for the node to give these up."""
        if not (t3 or self._seen) and requests <= self._unrepeated:
            text = f"no retransmission came within {LONGEST_T3:g} s to show the node's timer: set --t3"
            raise NotTested(text, Code.NEEDS_SETTING)
        if self._spent.total() > 1000 * WAITS_PER_RUN and scenario not in self._spent:
            raise NotTested(f"the run has spent {WAITS_PER_RUN:g} s on the node's timers: select this row to test it")

    def wait_out(self, lower: LowerTester, requests: set[str], arrivals: Sequence[list[float]], t3: float) -> None:
        """Each list has the times of one request's transmissions, and grows meanwhile."""
        started = lower.now()

        def left() -> float:
            self._seen = max([self._seen, *(gap for times in arrivals for gap in _gaps(times)[:1])])
            ends = max(given_up_at(times, t3 or self._seen) for times in arrivals) + lower.rtt.reorder_margin("")
            return ends - lower.now()

        try:
            while (seconds := left()) > 0:
                if lower.now() - started > LONGEST_WAIT:
                    raise NotTested(f"the node still repeats its request after {LONGEST_WAIT:g} s")
                if t3 or self._seen:
                    lower.wait(seconds)
                else:
                    lower.wait(seconds, lambda: any(map(_gaps, arrivals)))
            if not (t3 or self._seen):
                self._unrepeated |= requests
                self.require(lower.log.label, requests, t3)
        finally:
            self._spent[lower.log.label] += round(1000 * (lower.now() - started))


def given_up_at(times: list[float], t3: float) -> float:
    """When silence will have shown the last transmission to have timed out. A node may double its wait each time."""
    gaps = _gaps(times)
    is_steady = len(gaps) > 1 and gaps[-1] < 1.5 * gaps[-2]
    return times[-1] + ((1.5 if is_steady else 2.5) * max([t3, *gaps[-1:]]) or LONGEST_T3)


def _gaps(times: list[float]) -> list[float]:
    return [after - before for before, after in pairwise(times) if after - before >= SHORTEST_T3]
