"""A network with no socket and a clock of its own, and a tester on it."""

import heapq
import itertools

from gtpspec.core.addresses import Datagram
from gtpspec.core.conversation import HURRIED, Conversation
from gtpspec.core.draft import Draft
from gtpspec.core.identities import Identities
from gtpspec.core.peer import Peer
from gtpspec.core.probes import Probes
from gtpspec.protocols.gtpv1.message import V1Message, number_ie
from gtpspec.protocols.gtpv1c.protocol import GTP_V1_C
from gtpspec.protocols.registry import PROTOCOLS
from gtpspec.protocols.wire import read

TESTER, NODE = "192.0.2.1", "192.0.2.2"
REPLY_WAIT = 1.5


class SimulatedNetwork:
    """`node(message)` gives the replies to a message, each as (seconds, message)."""

    def __init__(self, node):
        self.node, self.time, self.sent = node, 1000.0, []
        self._due, self._counter = [], itertools.count(40000)

    def now(self):
        return self.time

    def bind(self, address, port=0):
        return address, port or next(self._counter)

    one_off = bind

    def send(self, datagram):
        self.sent.append(datagram)
        for seconds, reply in self.node(read(datagram.data)):
            back = Datagram(datagram.destination, datagram.source, reply.encode())
            heapq.heappush(self._due, (self.time + seconds, next(self._counter), back))

    def receive(self, seconds):
        if self._due and self._due[0][0] <= self.time + seconds:
            due, _, datagram = heapq.heappop(self._due)
            self.time = max(self.time, due)
            return [datagram]
        self.time += seconds
        return []


def echo_response(seq):
    return V1Message(2, 0, seq, [number_ie(14, 1)])


def answers_echo(message):
    return [(0.001, echo_response(message.seq))] if (message.type, message.version) == (1, 1) else []


class Rig:
    def __init__(self, node):
        self.network = SimulatedNetwork(node)
        self.peer = Peer(self.network, PROTOCOLS, REPLY_WAIT)
        self.peer.node.host = NODE
        self.probes = Probes(self.peer, Identities("001010000000001"))
        self.probes.local = TESTER
        assert self.probes.find([GTP_V1_C], 3)

    def attempt(self, label="scenario", patience=HURRIED):
        self.peer.begin(label)
        return Conversation(self.probes, patience)


def draft(message):
    return Draft(message, GTP_V1_C, TESTER, NODE)
