"""GTP-U (TS 29.281) behind the protocol seam."""

from collections.abc import Sequence

from gtpspec.core.identities import Identities
from gtpspec.core.message import Extension, Message
from gtpspec.protocols import ports
from gtpspec.protocols.gtp import types
from gtpspec.protocols.gtp.message import GtpMessage
from gtpspec.protocols.gtp.rules.history import Seen
from gtpspec.protocols.gtpu.container_rules import Containers
from gtpspec.protocols.gtpu.relays import TestersPackets
from gtpspec.protocols.gtpu.rules import ECHO_REQUIREMENT, RULES
from gtpspec.protocols.gtpu.tables import MESSAGES
from gtpspec.protocols.gtpu.types import TYPES
from gtpspec.protocols.gtpv1.protocol import GtpV1

_GOES_NOWHERE = bytes.fromhex("45000014 00000000 01fd 0000") + bytes(8)  # an IPv4 header with no addresses


class GtpU(GtpV1):
    """The user plane, on port 2152."""

    name = "GTP-U"
    port = ports.USER
    is_user_plane = True
    probes = (types.ECHO, types.G_PDU)
    rules, echo_requirement = RULES, ECHO_REQUIREMENT
    types, tables = TYPES, tuple(MESSAGES.values())

    def complete_probe(self, message: GtpMessage, ids: Identities) -> None:
        message.payload = _GOES_NOWHERE

    def remember(self, seen: Seen) -> None:
        super().remember(seen)
        if seen.message.extensions and seen.message.type == types.G_PDU:
            seen.memory.of(Containers).note(seen)
        if seen.frame.outbound and seen.message.type == types.G_PDU:
            seen.memory.of(TestersPackets).note(seen.message.payload)

    def provocations(self, ids: Identities) -> Sequence[Message]:
        unknown_header = self.probe(types.ECHO, ids)
        unknown_header.extensions = [Extension(0xFF, b"\xff\xff")]
        return self.probe(types.G_PDU, ids), unknown_header


GTP_U = GtpU()
