"""A path between the tester and a reference node that delays, loses, repeats and reorders packets."""

import heapq
import itertools
import random
import threading
import time
from functools import cache


class DelayLine:
    def __init__(self):
        self._due, self._order, self._changed = [], itertools.count(), threading.Condition()
        threading.Thread(target=self._deliver, daemon=True).start()

    def later(self, seconds, action):
        with self._changed:
            heapq.heappush(self._due, (time.monotonic() + seconds, next(self._order), action))
            self._changed.notify()

    def _deliver(self):
        while True:
            with self._changed:
                while not self._due or self._due[0][0] > time.monotonic():
                    self._changed.wait(self._due[0][0] - time.monotonic() if self._due else None)
                action = heapq.heappop(self._due)[2]
            action()


_shared_line = cache(DelayLine)


def carrier(lock, loss=0.01, duplicates=0.01, delay=0.025, jitter=0.01, seed=1):
    """Wraps a node's `receive` or `transmit`. Jitter is what reorders packets that are sent close together."""
    line, dice = DelayLine(), random.Random(seed)

    def through(deliver):
        def locked(datagram):
            with lock:
                deliver(datagram)

        def carry(datagram):
            for _ in range((dice.random() >= loss) * (1 + (dice.random() < duplicates))):
                line.later(delay + dice.uniform(-jitter, jitter), lambda: locked(datagram))

        return carry

    return through


def relay(served, **path):
    """Each way."""
    node, through = served.node, carrier(served.server.lock, **path)
    with served.server.lock:
        node.receive, node.transmit = through(node.receive), through(node.transmit)


def later(node, seconds, action):
    """Does something after a while, by the node's clock."""
    if hasattr(node, "simulation"):
        node.simulation.later(seconds, action)
    else:
        _shared_line().later(seconds, action)


def holds_back(test, seconds):
    """A tamper: what the node sends in answer to a matching packet leaves late, while it goes on with the rest."""

    def tamper(node):
        transmit = node.transmit

        def maybe_late(datagram):
            if node.handling and test(node.handling):
                later(node, seconds, lambda: transmit(datagram))
            else:
                transmit(datagram)

        node.transmit = maybe_late

    return tamper
