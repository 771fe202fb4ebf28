"""The probes of a run, as far as they depend on the tester's state."""

from collections.abc import Callable

from gtpspec.core.draft import Draft
from gtpspec.core.probes import Probes
from gtpspec.core.protocol import Protocol
from gtpspec.core.stops import NotTested
from gtpspec.protocols.gtpv2c import elements
from gtpspec.protocols.gtpv2c.protocol import GTP_V2_C


class TesterProbes(Probes):
    restart_counter: Callable[[], int]  # an Echo Request of version 2 has to tell it
    spares_unknown_tunnels = False  # for a node that a packet on an unknown TEID may bring down
    spares_echo = False  # in version 2, for a node that it has brought down

    def draft(self, plane: Protocol, kind: int, address: str = "") -> Draft:
        if (self.spares_unknown_tunnels and kind in plane.probes[1:]) or self._is_useless_echo(plane, kind):
            raise NotTested("")
        draft = super().draft(plane, kind, address)
        if plane is GTP_V2_C and (recovery := draft.message.find(elements.RECOVERY)):
            recovery.value = bytes([self.restart_counter()])
        return draft

    def _is_useless_echo(self, plane: Protocol, kind: int) -> bool:
        has_other_probe = plane in self.answered and self.answered[plane].kind != kind
        return plane is GTP_V2_C and kind in plane.probes and (self.spares_echo or has_other_probe)
