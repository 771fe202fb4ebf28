"""Probing and sending, as far as they depend on the tester's state."""

from collections import deque
from collections.abc import Callable

from gtpspec.core.draft import Draft
from gtpspec.core.exceptions import NotTested
from gtpspec.core.exchange import Carrier, Exchange
from gtpspec.core.identities import Identities
from gtpspec.core.protocol import Protocol
from gtpspec.tester.lower_tester import LowerTester
from gtpspec.tester.probes import Probes


class CarefulProbes(Probes):
    """Keeps to the node's request limit, and away from probes that may crash it."""

    restart_counter: Callable[[], int]  # the tester's own
    spares_unknown_tunnels = False  # for a node that a packet on an unknown TEID may bring down
    have_crashed_node: Callable[[], bool]

    def __init__(self, lower: LowerTester, ids: Identities, trouble: Callable[[], object]) -> None:
        super().__init__(lower, ids, trouble)
        self.most_requests, self.within_seconds = 0, 0.0
        self._requests: deque[float] = deque()
        self._own_counters: set[int | None] = set()

    def send(self, draft: Draft, is_probe: bool = False, carrier: Carrier | None = None) -> Exchange:
        if self.most_requests and not draft.plane.is_user_plane:
            if self.recent_requests() >= self.most_requests:
                self.lower.wait(self._requests[0] + self.within_seconds - self.lower.now())
            self._requests.append(self.lower.now())
        return super().send(draft, is_probe, carrier)

    def recent_requests(self) -> int:
        while self._requests and self._requests[0] + self.within_seconds <= self.lower.now():
            self._requests.popleft()
        return len(self._requests)

    def check_not_restarted(self) -> None:
        if any(plane.probe_tells_counter for plane in self.answered):
            sent = (packet for packet in self.lower.log.packets if packet.frame.outbound)
            self._own_counters |= {packet.protocol.restart_counter(packet) for packet in sent}
        super().check_not_restarted()

    def _has_moved(self, before: int, now: int) -> bool:
        """A gateway may send the tester's own counter back, or pass it on. That it has moved is no restart."""
        if before == now or before not in self._own_counters:
            return before != now
        sent = (packet for packet in self.lower.log.packets if packet.frame.outbound)
        return all(packet.protocol.restart_counter(packet) != now for packet in sent)

    def forget_counter(self) -> None:
        super().forget_counter()
        self._requests.clear()

    def draft(self, plane: Protocol, kind: int, address: str = "") -> Draft:
        spares_unknown_tunnels = self.spares_unknown_tunnels or self.have_crashed_node()
        if (spares_unknown_tunnels and kind in plane.probes[1:]) or self._is_useless_echo(plane, kind):
            raise NotTested("")
        draft = super().draft(plane, kind, address)
        plane.set_restart_counter(draft.message, self.restart_counter())
        return draft

    def _is_useless_echo(self, plane: Protocol, kind: int) -> bool:
        """One that tells the counter may crash a node, and rationed ones cost a wait."""
        has_other_probe = plane in self.answered and self.answered[plane].kind != kind
        return plane.probe_tells_counter and kind in plane.probes and (self.have_crashed_node() or has_other_probe)
