"""A network with no socket and a clock of its own, and a tester on it."""

import heapq
import itertools
from functools import partial

from gtpspec.core.addresses import Datagram
from gtpspec.core.draft import Draft
from gtpspec.core.identities import Identities
from gtpspec.protocols.gtpv1.message import V1Message, number_ie
from gtpspec.protocols.gtpv1c.protocol import GTP_V1_C
from gtpspec.protocols.registry import PROTOCOLS
from gtpspec.protocols.wire import read
from gtpspec.tester.lower_tester import LowerTester
from gtpspec.tester.port import ADAPTIVE, TestPort
from gtpspec.tester.probes import Probes

TESTER, NODE = "192.0.2.1", "192.0.2.2"
REPLY_WAIT = 1.5


class SimulatedNetwork:
    """The tester's ports, and a clock that moves only while the tester waits. A subclass carries what is sent."""

    def __init__(self):
        self.time, self.sent, self.ports = 1_700_000_000.0, [], set()
        self._events, self._arrived = [], []
        self._order, self._port_numbers = itertools.count(), itertools.count(40000)

    def now(self):
        return self.time

    def bind(self, address, port=0, purpose=""):
        local = address, port or next(self._port_numbers)
        self.ports.add(local)
        return local

    def one_off(self, address):
        return self.bind(address)

    def hear_wrong_checksums(self, address, port):
        """No packet has a checksum here."""

    def send(self, datagram):
        self.sent.append(datagram)

    def receive(self, seconds):
        self.run_until(self.time + seconds, lambda: self._arrived)
        arrived, self._arrived = self._arrived, []
        return arrived

    def close(self):
        self.ports.clear()

    def later(self, seconds, action):
        heapq.heappush(self._events, (self.time + seconds, next(self._order), action))

    def run_until(self, deadline, is_done=lambda: False):
        while self._events and self._events[0][0] <= (self.time if is_done() else deadline):
            due, _, action = heapq.heappop(self._events)
            self.time = max(self.time, due)
            action()
        if not is_done():
            self.time = max(self.time, deadline)

    def arrive(self, datagram):
        if datagram.destination in self.ports:
            self._arrived.append(datagram)


class ScriptedNetwork(SimulatedNetwork):
    """`node(message)` gives the replies to a message, each as (seconds, message)."""

    def __init__(self, node):
        super().__init__()
        self.node = node

    def send(self, datagram):
        super().send(datagram)
        for seconds, reply in self.node(read(datagram.data)):
            self.later(seconds, partial(self.arrive, Datagram(datagram.destination, datagram.source, reply.encode())))


def echo_response(seq):
    return V1Message(2, 0, seq, [number_ie(14, 1)])


def answers_echo(message):
    return [(0.001, echo_response(message.seq))] if (message.type, message.version) == (1, 1) else []


class Rig:
    def __init__(self, node):
        self.network = ScriptedNetwork(node)
        self.lower = LowerTester(self.network, PROTOCOLS, REPLY_WAIT)
        self.lower.node.host = NODE
        self.probes = Probes(self.lower, Identities("001010000000001"))
        self.probes.local = TESTER
        assert self.probes.find([GTP_V1_C], 3)

    def attempt(self, label="scenario", waits=ADAPTIVE):
        self.lower.begin(label)
        return TestPort(self.probes, waits)


def draft(message):
    return Draft(message, GTP_V1_C, TESTER, NODE)
