"""PFCP (TS 29.244) behind the protocol seam."""

from collections.abc import Mapping

from gtpspec.config.settings import Settings
from gtpspec.core.exchange import Packet
from gtpspec.core.frame import Frame
from gtpspec.core.identities import Identities
from gtpspec.core.message import Message, walk
from gtpspec.core.own_sessions import OwnSessions
from gtpspec.core.protocol import Protocol
from gtpspec.protocols import ports
from gtpspec.protocols.pfcp import message as codec
from gtpspec.protocols.pfcp import messages, own_sessions
from gtpspec.protocols.pfcp.remedies import REMEDIES
from gtpspec.protocols.shared import remedies


class Pfcp(Protocol):
    """Sets up tunnels on a UPF. It has no sender rules."""

    name = family = "PFCP"
    port = ports.PFCP
    usual_port = "well-known"
    probes = (codec.HEARTBEAT,)

    def probe(self, kind: int, ids: Identities) -> Message:
        return codec.message(kind, ids.seq(), messages.recovery_time(ids.started))

    def opens_session(self, request: Message) -> bool:
        return request.type in (codec.ASSOCIATION_SETUP, codec.ESTABLISHMENT)

    def explain_refusal(self, cause: int, settings: Settings) -> str:
        return f"{codec.describe_cause(cause)}. {remedies.explain(REMEDIES.get(cause, remedies.UNKNOWN), settings)}"

    def invalidity(self, packet: Packet, role: str) -> str:
        return own_sessions.invalidity(packet)

    def is_own(self, packet: Packet, sessions: OwnSessions) -> bool:
        return own_sessions.is_own(packet, sessions)

    def track_sessions(self, packet: Packet, sessions: OwnSessions) -> None:
        own_sessions.track(packet, sessions)

    def claims(self, frame: Frame) -> bool:
        return frame.destination[1] == self.port or (
            frame.source[1] == self.port and frame.destination[1] not in (ports.CONTROL, ports.USER, ports.V0)
        )

    def read(self, data: bytes, full_size: int | None = None) -> list[Message]:
        return [codec.read(data)]

    def craft(self, message: Message, length_error: int, claimed_lengths: Mapping[int, int]) -> bytes:
        assert isinstance(message, codec.PfcpMessage)
        data = bytearray(message.encode())
        data[2:4] = ((len(data) - 4 + length_error) % 0x10000).to_bytes(2)
        for element in walk(codec.read(bytes(data)).ies):
            if element.type in claimed_lengths:
                data[element.offset + 2 : element.offset + 4] = claimed_lengths[element.type].to_bytes(2)
        return bytes(data)


PFCP = Pfcp()
