"""Nodes that are late or that die, made from a reference node."""

import math

from tests.bad_path import later
from tests.faults import kit

TROUBLE = ("fail", "warn", "inconclusive")
REPLY_WAIT = 0.4


def of_type(kind):
    """A test for a version 1 datagram, by its octets."""
    return lambda data: len(data) > 1 and data[0] >> 5 == 1 and data[1] == kind


def sends_late(test, seconds):
    """A tamper: what the node sends leaves late if its octets match, and all else leaves at once."""

    def transmit(node, original, datagram):
        if test(datagram.data):
            later(node, seconds, lambda: original(datagram))
        else:
            original(datagram)

    return kit.patch("transmit", transmit)


class Mortal:
    """A tamper: the node handles a matching packet and dies `after` seconds later, or dies on it if that is 0."""

    def __init__(self, folder, test, after=0, most_deaths=math.inf):
        self.test, self.after, self.most_deaths = test, after, most_deaths
        self.deaths, self.dies_at = 0, math.inf
        self._restart_order = folder / "restart-order"
        self.commands = {"restart": ["touch", str(self._restart_order)]}

    def __call__(self, node):
        kit.patch("receive", self._receive)(node)

    def _receive(self, node, original, datagram):
        if self._restart_order.exists():
            self._restart_order.unlink()
            self.dies_at = math.inf
            node.restart()
        if self.dies_at == math.inf and self.deaths < self.most_deaths and self.test(kit.received(datagram)):
            self.deaths += 1
            self.dies_at = node.clock() + self.after
        if node.clock() < self.dies_at:
            original(datagram)
