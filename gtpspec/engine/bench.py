"""What all scenarios of a run share."""

import time
from dataclasses import dataclass, field
from ipaddress import IPv4Network, IPv6Network

from gtpspec.adapter import Adapter
from gtpspec.codec.transport import CONTROL, USER, V0
from gtpspec.config.settings import Settings
from gtpspec.craft.identities import Identities
from gtpspec.peer.peer import Peer


@dataclass
class Bench:
    settings: Settings
    adapter: Adapter
    peer: Peer
    ids: Identities
    capabilities: dict[str, bool] = field(default_factory=dict)
    # Plain procedures that other checks lean on: "" where one works, else why it cannot be relied on.
    basics: dict[str, str] = field(default_factory=dict)
    fences: dict[int, int] = field(default_factory=dict)  # plane -> a message type that the node answers there
    last_echo: dict[tuple[str, int], float] = field(default_factory=dict)
    restart_counter: int = 1  # the tester's own
    node_counter: int | None = None
    node_counter_is_steady: bool = True
    error_indications_withheld: bool = False
    association: int | None = None  # a UPF's feature bits, once PFCP is up
    contexts_left: int = 0
    started: float = field(default_factory=time.time)

    @property
    def planes(self) -> list[int]:
        """Where the node is expected to answer."""
        versions = self.settings.gtp_versions
        v1 = [USER] if self.settings.role in ("user-plane", "upf") else [CONTROL, USER]
        return (v1 if 1 in versions else []) + ([V0] if 0 in versions else [])

    def ue_address(self) -> bytes:
        """From the upper half of the pool, since gateways sit at the bottom."""
        pool = IPv4Network(self.settings.ue_pool)
        half = pool.num_addresses // 2
        return pool[half + self.ids.count() % (half - 1)].packed

    def ue_prefix(self) -> bytes:
        pool = IPv6Network(self.settings.ue_pool6)
        return pool[(1 + self.ids.count() % ((pool.num_addresses >> 64) - 1)) << 64].packed[:8]
