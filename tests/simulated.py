"""Whole runs against a reference node in simulated time: no socket, no thread and no real wait.

One seed gives one run, however busy the machine is.
"""

import random
import threading
from collections.abc import Callable
from contextlib import ExitStack, contextmanager
from functools import partial
from types import SimpleNamespace
from typing import NamedTuple
from unittest import mock

from gtpspec import reference
from gtpspec.adapter import Adapter
from gtpspec.config.settings import Settings, parse
from gtpspec.core import identities, routes
from gtpspec.core.sockets import Sockets
from gtpspec.reference.server import TICK_SECONDS
from gtpspec.runner.campaign import Campaign
from gtpspec.sut_adapters.reference import Reference
from tests.core.simulation import SimulatedNetwork
from tests.faults.kit import Change
from tests.faults.matrix import catalogue, profile_of
from tests.support import PING

PREFIX = "127.63.0"
SENDING_SECONDS = 0.0002  # what the tester spends on a packet


class Path(NamedTuple):
    """What happens to a packet, each way. Jitter is what reorders packets that are sent close together."""

    delay: float = 0.00005
    jitter: float = 0
    loss: float = 0
    duplicates: float = 0
    stalls: float = 0  # the share of packets before which the tester or the node stands still, as on a busy machine
    longest_stall: float = 0.02
    rate: float = 0  # the most packets a second that it lets through, as a token bucket of `burst` packets does
    burst: int = 10
    bucket_of: Callable = lambda datagram, is_to_node: is_to_node  # which bucket a packet draws on; None for none


NEAR = Path()
BUSY = Path(stalls=0.1)
FAR = Path(delay=0.004)
BAD = Path(delay=0.025, jitter=0.01, loss=0.01, duplicates=0.01)


class Simulation(SimulatedNetwork):
    """A reference node at the end of a path. It stands in for the tester's sockets and for the node's server."""

    def __init__(self, path=NEAR, seed=1):
        super().__init__()
        self.path, self.seed, self.dice = path, seed, random.Random(seed)
        self.node, self.lock = None, threading.RLock()  # the reference adapter takes its server's lock
        self.sent_at = []  # when each of `sent` left
        self._node_ports, self._streams, self._node_is_free_at = set(), {}, 0.0
        self._queued = {}  # behind a message that is half sent
        self._buckets = {}  # the tokens in each, and when they were counted
        self.over_the_limit = 0

    def serve(self, node):
        self.node, self._node_ports = node, set(node.endpoints())
        node.simulation, node.clock, node.transmit = self, self.now, self._from_node
        node.forget()  # its timers were set by the real clock
        self._tick()
        return self

    def stop(self):
        self._node_ports.clear()

    def pause_node(self, seconds):
        """What comes meanwhile waits in its queue."""
        self._node_is_free_at = self.time + seconds

    def connect(self, address, remote, protocol, seconds):
        if (remote, protocol.port) not in self._node_ports:
            raise ConnectionRefusedError
        local = self.bind(address)
        self._streams[local] = bytearray()
        return local

    def disconnect(self, local):
        self._streams.pop(local, None)

    send_split = Sockets.send_split

    def send(self, datagram):
        if datagram.source in self._queued:
            self._queued[datagram.source].append(datagram)
            return
        super().send(datagram)
        self.sent_at.append(self.time)
        if datagram.source in self._streams:
            self._streams[datagram.source] += datagram.data
            for message in self.node.take_from_stream(self._streams[datagram.source]):
                self.later(self.path.delay, partial(self._reach_node, datagram._replace(data=message)))
        else:
            self._carry(datagram, self._reach_node)
        self.run_until(self.time + SENDING_SECONDS + self._stall())

    def to_tester(self, datagram):
        self._carry(datagram, self.arrive)

    def _from_node(self, datagram):
        if datagram.destination in self._streams:
            self.later(self.path.delay, partial(self.arrive, datagram))
        elif datagram.source in self._node_ports:
            self.to_tester(datagram)

    def _carry(self, datagram, deliver):
        path, dice = self.path, self.dice
        if dice.random() < path.loss or (path.rate and not self._takes_token(datagram)):
            return
        for _ in range(2 if dice.random() < path.duplicates else 1):
            self.later(path.delay + dice.uniform(-path.jitter, path.jitter), partial(deliver, datagram))

    def _takes_token(self, datagram):
        path = self.path
        bucket = path.bucket_of(datagram, datagram.destination not in self.ports)
        if bucket is None:
            return True
        tokens, counted = self._buckets.get(bucket, (path.burst, self.time))
        tokens = min(path.burst, tokens + (self.time - counted) * path.rate)
        self._buckets[bucket] = tokens - (tokens >= 1), self.time
        self.over_the_limit += tokens < 1
        return tokens >= 1

    def _reach_node(self, datagram):
        """The node takes its packets in their order, also after a stall."""
        if datagram.destination in self._node_ports:
            self._node_is_free_at = max(self._node_is_free_at, self.time) + self._stall()
            self.later(self._node_is_free_at - self.time, lambda: self.node.receive(datagram))

    def _stall(self):
        return self.dice.uniform(0, self.path.longest_stall) if self.dice.random() < self.path.stalls else 0

    def _tick(self):
        self.node.tick(self.time)
        self.later(TICK_SECONDS, self._tick)

    def run_campaign(self, profile, adapter_type, suite=None):
        """Without the sweep, unless the profile's `quick` is False."""
        settings = Settings().changed(parse({"quick": True} | profile, "test"))
        with _seeded(self.seed), _without_the_kernel():
            self.campaign = Campaign(settings, suite or catalogue(), adapter_type=adapter_type, network=self)
            return self.campaign.carry_out()

    @property
    def frames(self):
        """The evidence of the last run."""
        return self.campaign.frames


class SimulatedNode:
    """A node that the suite knows only by its address, like `support.served`. It may be restarted if `can_restart`."""

    def __init__(self, *tampers, role="ggsn", versions=(1,), is_split=False, can_restart=False, path=NEAR, seed=1):
        self.network, self.can_restart, self.prefix = Simulation(path, seed), can_restart, PREFIX
        self.profile = {"host": f"{PREFIX}.2", "local": f"{PREFIX}.1", "ping": PING, "role": role}
        with _seeded(seed):
            self.node = reference.build(role, [f"{PREFIX}.2"], versions)
            self.node.user_address = f"{PREFIX}.4" if is_split else ""
            self.network.serve(self.node)
            Change("", "", tampers).apply(self.node)

    def run(self, *clauses, **more):
        node = self.node

        class Restarting(Adapter):
            can_restart = True

            def restart(self):
                node.restart()

        profile = self.profile | {"clauses": list(clauses)} | more
        return self.network.run_campaign(profile, Restarting if self.can_restart else None)


def run_change(change, network=None, suite=None, **more):
    """A node that the reference adapter starts and drives, like `matrix.run_against`."""
    network = network or Simulation()

    class Changed(Reference):
        def user_address(self, host):
            return host[:-1] + "4" if change.settings.get("splits_planes") else ""

        def serve(self, node):
            network.serve(node)
            change.apply(node)
            return network

    return network.run_campaign(profile_of(change, **more), Changed, suite)


def run_reference(*tampers, network=None, **more):
    return run_change(Change("", "", tampers), network, **more)


@contextmanager
def _seeded(seed):
    """The identifiers of the tester and of the node."""
    state = random.getstate()
    random.seed(seed)
    try:
        with mock.patch.object(identities, "random", SimpleNamespace(Random=partial(random.Random, seed))):
            yield
    finally:
        random.setstate(state)


def _without_the_kernel():
    """With so small an MTU the tester leaves fragmenting to the network, and opens no raw socket."""
    answers = {"path_mtu": 576, "looks_translated": False, "why_silent": "the simulated node is silent"}
    patches = ExitStack()
    for name, answer in answers.items():
        patches.enter_context(mock.patch.object(routes, name, return_value=answer))
    return patches
