"""What GTPv0, GTPv1-C and GTP-U do alike behind the protocol seam."""

from collections.abc import Iterable, Mapping, Sequence

from gtpspec.config.settings import Settings
from gtpspec.core.exchange import Packet
from gtpspec.core.identities import Identities
from gtpspec.core.message import IE, Message, MessageClass, in_order, walk
from gtpspec.core.own_sessions import OwnSessions
from gtpspec.core.protocol import Decoded, Protocol
from gtpspec.core.rules import Memory, Reads, Summing
from gtpspec.protocols import ports
from gtpspec.protocols.gtp import causes, elements, own_sessions, types
from gtpspec.protocols.gtp.message import GtpMessage, as_gtp
from gtpspec.protocols.gtp.remedies import REMEDIES
from gtpspec.protocols.gtp.rules.echoes import Echoes
from gtpspec.protocols.gtp.rules.history import History, Seen
from gtpspec.protocols.shared import remedies, validity
from gtpspec.protocols.shared.inner import token_in
from gtpspec.protocols.shared.tables import MessageTable


class GtpProtocol(Protocol):
    """The probes, pairing and sender-rule history that all GTP protocols share."""

    layout: type[GtpMessage]
    types: Mapping[int, types.Kind]
    tables: Sequence[MessageTable] = ()  # where there are none, the sender rules know each message's IEs
    echo_requirement = ""

    def message(self, kind: int, teid: int = 0, seq: int = 0, ies: Iterable[IE] = ()) -> GtpMessage:
        return self.layout(kind, teid, seq, in_order(ies))

    def probe(self, kind: int, ids: Identities) -> GtpMessage:
        """Echo, or a message about a tunnel that does not exist."""
        if kind == types.ECHO:
            return self.message(kind, seq=ids.seq())
        message = self.message(kind, ids.teid(self.layout.HEADER["TEID"].bits), ids.seq())
        self.complete_probe(message, ids)
        return message

    def complete_probe(self, message: GtpMessage, ids: Identities) -> None:
        raise NotImplementedError

    def opens_session(self, request: Message) -> bool:
        return request.type == types.CREATE

    def explain_refusal(self, cause: int, settings: Settings) -> str:
        return f"{causes.describe(cause)}. {remedies.explain(REMEDIES.get(cause, remedies.UNKNOWN), settings)}"

    def provokes(self, stimulus: Message, reply: Message | None = None) -> bool:
        if reply is None or reply.message_class is MessageClass.NOTICE:
            notice = self.notice_for(stimulus)
            return notice is not None and (reply is None or reply.type == notice)
        if stimulus.message_class is not MessageClass.TRAFFIC:
            return False
        return reply.message_class is MessageClass.REPORT or (
            reply.message_class is MessageClass.TRAFFIC and not token_in(stimulus.payload)
        )

    def notice_for(self, stimulus: Message) -> int | None:
        is_foreign = self.family != stimulus.FAMILY or bool(stimulus.defects and stimulus.defect("version"))
        return types.VERSION_NOT_SUPPORTED if is_foreign else None

    def restart_counter(self, packet: Decoded) -> int | None:
        if packet.message.defects or ports.USER in (packet.frame.source[1], packet.frame.destination[1]):
            return None
        return packet.message.number(elements.RECOVERY)

    def invalidity(self, packet: Packet, role: str) -> str:
        message = as_gtp(packet.message)
        if message.type not in self.types:
            return f"{self.name} has no such type"
        if message.type == types.G_PDU:
            return validity.of_user_packet(message.payload)
        if problem := next(filter(None, map(message.problem, walk(message.ies))), None):
            return problem
        if not self.tables:
            return ""
        return validity.against_tables(message, self.tables, "" if self.is_user_plane else role, not message.IS_SORTED)

    def is_own(self, packet: Packet, sessions: OwnSessions) -> bool:
        return own_sessions.is_own(packet, sessions)

    def track_sessions(self, packet: Packet, sessions: OwnSessions) -> None:
        own_sessions.track(packet, sessions)

    def disowns(self, packet: Decoded, is_familiar: bool) -> str:
        return "" if not packet.message.defects or _is_faulty_gtp(packet, is_familiar) else "other"

    def legible(self, packet: Decoded) -> Reads:
        message = packet.message
        if not message.defects:
            return Reads.BODY
        if message.defect("short"):
            return Reads.NOTHING if packet.frame.size > len(packet.frame.data) else Reads.LENGTH
        return Reads.HEADER if message.defect("length") else Reads.BODY  # where the IEs end is then anybody's guess

    def see(self, packet: Packet, memory: Memory) -> Seen:
        return memory.of(History).see(packet, self.port, self.types, memory)

    def remember(self, seen: Seen) -> None:
        seen.history.note(seen)
        if seen.memory.is_summed_up and seen.message.type != types.G_PDU:
            seen.memory.of(Echoes).note(seen.packet, self.echo_requirement)

    def sum_up(self, memory: Memory) -> Iterable[Summing]:
        return memory.of(Echoes).sum_up(self.echo_requirement)


def _is_faulty_gtp(packet: Decoded, is_familiar: bool) -> bool:
    """Whether a packet with defects is GTP all the same, and not something else on these ports."""
    frame, message = packet.frame, as_gtp(packet.message)
    source, destination = frame.source[1], frame.destination[1]
    is_framed = not message.defect("length", "short")
    if message.defect("version", "protocol") or (frame.data and frame.data[0] >> 4 not in (1, 3)):
        # GTP' counts its Length from other octets, so it never fits this layout.
        return is_familiar and message.version != 0 and message.kind is not None and is_framed
    has_high_ports = min(source, destination) >= 1024
    if is_framed:
        return message.kind is not None or has_high_ports
    if message.kind is None or (message.version == 0 and ports.V0 not in (source, destination)):
        return False
    if frame.size > len(frame.data) and message.defect("short"):
        return True
    nearly_framed = abs(int.from_bytes(frame.data[2:4]) - frame.size) <= 24 and not message.defect("short")
    return is_familiar or source == destination or (nearly_framed and has_high_ports)
