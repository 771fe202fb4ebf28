"""Tells GTP' from GTPv0 in a capture, where either may be on port 3386 and nobody says which."""

from gtpspec.core.frame import Frame
from gtpspec.core.protocol import Protocol, Protocols
from gtpspec.core.table import Table
from gtpspec.core.transactions import REQUEST_LIMIT
from gtpspec.protocols.gtpprime.protocol import GTP_PRIME
from gtpspec.protocols.gtpv0.tables import TYPES as V0_TYPES

_OWN_TYPES = GTP_PRIME.types.keys() - V0_TYPES.keys()


class OverheardProtocols(Protocols):
    """Between two nodes that have begun with GTP, PT 0 is a faulty header until a type that only GTP' has comes."""

    def __init__(self, protocols: Protocols) -> None:
        super().__init__(*protocols.all)
        self._others = Protocols(*(protocol for protocol in protocols.all if protocol is not GTP_PRIME))
        self._speaks_prime: Table[frozenset[str], bool] = Table(REQUEST_LIMIT)

    def owner(self, frame: Frame) -> Protocol:
        owner = super().owner(frame)
        if GTP_PRIME.port not in (frame.source[1], frame.destination[1]):
            return owner
        nodes = frozenset((frame.source[0], frame.destination[0]))
        looks_prime = owner is GTP_PRIME
        has_own_type = looks_prime and frame.data[1] in _OWN_TYPES
        speaks_prime = self._speaks_prime.get(nodes, looks_prime) or has_own_type  # their first frame sets the default
        self._speaks_prime.put(nodes, speaks_prime)
        return self._others.owner(frame) if looks_prime and not speaks_prime else owner
