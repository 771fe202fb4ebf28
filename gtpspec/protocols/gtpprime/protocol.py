"""GTP' behind the protocol seam."""

from collections.abc import Iterator, Mapping

from gtpspec.config.settings import Settings
from gtpspec.core.exchange import Packet
from gtpspec.core.frame import Frame
from gtpspec.core.identities import Identities
from gtpspec.core.message import Message
from gtpspec.core.own_sessions import OwnSessions
from gtpspec.core.protocol import Decoded
from gtpspec.protocols import ports
from gtpspec.protocols.gtp import types
from gtpspec.protocols.gtp.protocol import GtpProtocol
from gtpspec.protocols.gtp.rules.history import Seen
from gtpspec.protocols.gtpprime import causes, messages, tables
from gtpspec.protocols.gtpprime import message as codec
from gtpspec.protocols.gtpprime.mask import masked
from gtpspec.protocols.gtpprime.rules import ECHO_REQUIREMENT, RULES
from gtpspec.protocols.gtpprime.transfers import Transfers
from gtpspec.protocols.gtpv0.tables import TYPES as V0_TYPES

_PT, _SPARE = 0x10, 0x0E  # in the first octet
_PORTS_OF_OTHERS = {ports.CONTROL, ports.USER, ports.PFCP}


class GtpPrime(GtpProtocol):
    """All three versions, since a gateway answers any of them on one port."""

    name = family = codec.PrimeMessage.FAMILY
    port = ports.PRIME
    stands_alone = True
    counted_as = "gtp-prime"
    probes = (types.ECHO,)
    rules, echo_requirement = RULES, ECHO_REQUIREMENT
    layout = codec.PrimeMessage
    types = layout.TYPES
    tables = tuple(tables.MESSAGES.values())

    def claims(self, frame: Frame) -> bool:
        """PT tells it from GTPv0 and GTPv1. GTPv2 has another flag there, so the spare bits or the Length must fit."""
        data, its_ports = frame.data, {frame.source[1], frame.destination[1]}
        if len(data) < 4 or frame.destination[1] in _PORTS_OF_OTHERS:
            return False
        flags, kind = data[0], data[1]
        length_fits = codec.claimed_size(data) == frame.size
        spare_bits_fit = flags & _SPARE == _SPARE
        all_but_pt_fits = length_fits and spare_bits_fit and kind in self.types
        may_be_gtpv0 = flags >> 5 == 0 and kind in V0_TYPES
        if self.port not in its_ports:  # on a port of the operator's choice, only a faultless header tells
            return all_but_pt_fits and not flags & _PT and not its_ports & _PORTS_OF_OTHERS
        if flags & _PT:  # it says GTP, which is a fault where GTP has no such header or no such type
            return all_but_pt_fits and not may_be_gtpv0
        if may_be_gtpv0 and kind not in self.types:  # GTPv0 with a wrong PT
            return False
        return length_fits or spare_bits_fit

    def read(self, data: bytes, full_size: int | None = None) -> list[Message]:
        return [codec.read(data, full_size)]

    def craft(self, message: Message, length_error: int, claimed_lengths: Mapping[int, int]) -> bytes:
        from gtpspec.protocols.gtpprime.craft import craft  # an audit need not wait for scapy to load

        return craft(codec.as_prime(message), length_error, claimed_lengths)

    def mask(self, data: bytes) -> bytes:
        return masked(data)

    def take_from_stream(self, stream: bytearray) -> Iterator[bytes]:
        return codec.take_from_stream(stream)

    def probe(self, kind: int, ids: Identities) -> codec.PrimeMessage:
        return messages.echo(ids.seq())

    def opens_session(self, request: Message) -> bool:
        return False

    def explain_refusal(self, cause: int, settings: Settings) -> str:
        return f"{causes.describe(cause)}."

    def is_own(self, packet: Packet, sessions: OwnSessions) -> bool:
        """Records would reach billing, and a Node Alive or Redirection Request changes where a node sends."""
        return packet.message.type == types.ECHO or packet.request is not None

    def track_sessions(self, packet: Packet, sessions: OwnSessions) -> None:
        """GTP' has none."""

    def disowns(self, packet: Decoded, is_familiar: bool) -> str:
        message = packet.message
        return "" if is_familiar or (message.type in self.types and not message.defect("version")) else "other"

    def remember(self, seen: Seen) -> None:
        super().remember(seen)
        seen.memory.of(Transfers).note(seen.frame, codec.as_prime(seen.message))


GTP_PRIME = GtpPrime()
