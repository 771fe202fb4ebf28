"""What all scenarios of a run share."""

import time
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field

from gtpspec.adapter import Adapter
from gtpspec.config.settings import Settings
from gtpspec.core.exceptions import NodeDown, Unsafe
from gtpspec.core.identities import Identities
from gtpspec.core.protocol import Protocol
from gtpspec.core.sockets import Sockets
from gtpspec.protocols.shared.sessions import Context
from gtpspec.tester.careful_probes import CarefulProbes
from gtpspec.tester.facts import NodeFacts
from gtpspec.tester.lower_tester import LowerTester
from gtpspec.tester.node_timer import NodeTimer
from gtpspec.tester.ue_addresses import UeAddresses


@dataclass
class Tester:
    """The settings, the adapter, the tester's I/O and state, and the facts of the node."""

    settings: Settings
    adapter: Adapter
    sockets: Sockets
    lower: LowerTester
    probes: CarefulProbes
    ids: Identities
    planes: list[Protocol] = field(default_factory=list)  # where the node is expected to answer
    facts: NodeFacts = field(default_factory=NodeFacts)
    ue_addresses: UeAddresses = field(default_factory=UeAddresses)
    _restart_counter: int = 1
    has_stepped_counter: bool = False  # the node has nothing newer, as far as the tester's messages tell
    error_indications_withheld: bool = False
    association: int | None = None  # the node's feature bits, once the tester has an association with it
    associated_start: bytes = b""  # the Recovery Time Stamp that the node gave then
    notes: list[str] = field(default_factory=list)  # what discovery has to tell the user
    shortest_walks: dict[str, object] = field(default_factory=dict)  # those that have failed, for their repeats
    node_timer: NodeTimer = field(default_factory=NodeTimer)
    successes: set[str] = field(default_factory=set)  # what the sweep has seen work, and how often what has not
    failures: Counter[str] = field(default_factory=Counter)
    failed_starts: dict[str, list[str]] = field(default_factory=dict)  # why, in a row, a race's procedure did not begin
    contexts_left: int = 0
    apply_sender_rules: Callable[[], object] = lambda: None  # to the packets that have come so far
    started: float = field(default_factory=time.time)

    @property
    def restart_counter(self) -> int:
        """The tester's own. Every run begins with the same."""
        return self._restart_counter

    @restart_counter.setter
    def restart_counter(self, counter: int) -> None:
        if self.settings.safe and counter != self._restart_counter:
            raise Unsafe("--safe keeps to one restart counter")
        self._restart_counter = counter

    def is_own_subscriber(self, imsi: str) -> bool:
        return self.ids.is_own(imsi) or imsi == self.settings.blocked_imsi

    def meet_new_node(self) -> None:
        self.association, self.has_stepped_counter = None, False
        self.probes.forget_counter()
        self.ue_addresses.forget()
        planes = [plane for plane in self.planes if plane not in self.probes.deaf]
        deadline = self.lower.now() + self.settings.start_wait
        while not self.probes.trouble() and (left := deadline - self.lower.now()) > 0:
            with suppress(NodeDown):  # a probe that needs a tunnel asks for one, and has less patience than start-wait
                if self.probes.find(planes or self.planes, left):
                    return
        raise NodeDown

    def new_teid(self, bits: int = 32) -> int:
        """What the node sends to it is this attempt's, also while others overlap with it."""
        teid = self.ids.teid(bits)
        self.lower.claim(teid)
        return teid

    def ue_address(self, holder: Context | None = None) -> bytes:
        """No other gets it while the holder is active."""
        return self.ue_addresses.ipv4(self.settings.ue_pool, self.ids.count(), holder)

    def ue_prefix(self, holder: Context | None = None) -> bytes:
        return self.ue_addresses.prefix(self.settings.ue_pool6, self.ids.count(), holder)
