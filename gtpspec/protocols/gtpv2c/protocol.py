"""GTPv2-C (TS 29.274) behind the protocol seam."""

from collections.abc import Iterable, Mapping

from gtpspec.config.settings import Settings
from gtpspec.core.exchange import Packet
from gtpspec.core.frame import Frame
from gtpspec.core.identities import Identities
from gtpspec.core.message import IE, Message
from gtpspec.core.own_sessions import OwnSessions
from gtpspec.core.protocol import Decoded
from gtpspec.protocols import ports
from gtpspec.protocols.gtp.protocol import GtpProtocol
from gtpspec.protocols.gtp.rules.echoes import Echoes
from gtpspec.protocols.gtp.rules.history import Seen
from gtpspec.protocols.gtpv2c import causes, own_sessions
from gtpspec.protocols.gtpv2c import elements as ie
from gtpspec.protocols.gtpv2c import message as codec
from gtpspec.protocols.gtpv2c import types as kinds
from gtpspec.protocols.gtpv2c.mask import masked
from gtpspec.protocols.gtpv2c.remedies import REMEDIES
from gtpspec.protocols.gtpv2c.rules import ECHO_REQUIREMENT, RULES
from gtpspec.protocols.gtpv2c.rules.history import Tunnels
from gtpspec.protocols.gtpv2c.rules.interfaces import Paths
from gtpspec.protocols.gtpv2c.tables import MESSAGES
from gtpspec.protocols.gtpv2c.values import PEERS_OF_A_PGW
from gtpspec.protocols.shared import remedies


class GtpV2C(GtpProtocol):
    """The control plane of version 2, which shares port 2123 with that of version 1."""

    name = "GTPv2-C"
    port = ports.CONTROL
    family = codec.V2Message.FAMILY
    counted_as = "gtpv2"
    layout = codec.V2Message
    types, tables = kinds.TYPES, tuple(MESSAGES.values())
    probes = (kinds.ECHO,)  # a request for an unknown TEID crashes real nodes, so it serves only once it is proven
    probe_tells_counter = True
    rules, echo_requirement = RULES, ECHO_REQUIREMENT

    def claims(self, frame: Frame) -> bool:
        if not frame.data or frame.data[0] >> 5 != 2:
            return False
        is_on_its_port = self.port in (frame.source[1], frame.destination[1])
        return (codec.is_meant_as_v2 if is_on_its_port else codec.is_framed)(frame.data, frame.size)

    def read(self, data: bytes, full_size: int | None = None) -> list[Message]:
        message = codec.read(data, full_size)
        return [message, message.piggybacked] if message.piggybacked else [message]

    def craft(self, message: Message, length_error: int, claimed_lengths: Mapping[int, int]) -> bytes:
        from gtpspec.protocols.gtpv2c.craft import craft  # an audit need not wait for scapy to load

        return craft(codec.as_v2(message), length_error, claimed_lengths)

    def mask(self, data: bytes) -> bytes:
        return masked(codec.read(data), data)

    def message(self, kind: int, teid: int = 0, seq: int = 0, ies: Iterable[IE] = ()) -> codec.V2Message:
        """A number of 16 bits is spread over all 24, with the top bit that 7.6 gives this type."""
        high = (0x11 + seq % 0x6D) << 16 | (kinds.COMMAND_BIT if kind in kinds.COMMANDS else 0)
        return codec.new_message(kind, teid, high | seq, ies)

    def probe(self, kind: int, ids: Identities) -> codec.V2Message:
        if kind == kinds.ECHO:
            return self.message(kind, seq=ids.seq(), ies=[ie.octet_ie(ie.RECOVERY, 0)])
        return self.message(kind, ids.teid(), ids.seq(), [ie.octet_ie(ie.EBI, 5)])

    def set_restart_counter(self, probe: Message, counter: int) -> None:
        if recovery := probe.find(ie.RECOVERY):
            recovery.value = bytes([counter])

    def opens_session(self, request: Message) -> bool:
        return request.type == kinds.CREATE_SESSION

    def closing(self, request: Message) -> Message:
        create = codec.as_v2(request)
        ies = [ie.octet_ie(ie.EBI, create.nsapi() or 5)]
        if create.sender and create.sender.interface not in PEERS_OF_A_PGW:
            ies.append(ie.indication_ie(ie.OPERATION))  # so that an SGW passes it on
        return self.message(kinds.DELETE_SESSION, ies=ies)

    def explain_refusal(self, cause: int, settings: Settings) -> str:
        return f"{causes.describe(cause)}. {remedies.explain(REMEDIES.get(cause, remedies.UNKNOWN), settings)}"

    def restart_counter(self, packet: Decoded) -> int | None:
        value = packet.message.value(ie.RECOVERY)
        return value[0] if value and not packet.message.defects else None

    def is_own(self, packet: Packet, sessions: OwnSessions) -> bool:
        return own_sessions.is_own(packet, sessions)

    def track_sessions(self, packet: Packet, sessions: OwnSessions) -> None:
        own_sessions.track(packet, sessions)

    def disowns(self, packet: Decoded, is_familiar: bool) -> str:
        message, frame = packet.message, packet.frame
        if codec.is_framed(frame.data, frame.size):
            is_ours = is_familiar or message.type in kinds.DEFINED
        else:
            is_ours = message.type in kinds.TYPES and (is_familiar or frame.source[1] == frame.destination[1])
        return "" if is_ours else "other"

    def remember(self, seen: Seen) -> None:
        seen.memory.of(Tunnels).note(seen)
        seen.memory.of(Paths).note(seen)
        if seen.memory.is_summed_up:
            seen.memory.of(Echoes).note(seen.packet, self.echo_requirement)


GTP_V2_C = GtpV2C()
