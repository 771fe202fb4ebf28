"""What GTPv1-C and GTP-U do alike behind the protocol seam."""

from collections.abc import Mapping

from gtpspec.core.exchange import Packet
from gtpspec.core.frame import Frame
from gtpspec.core.message import Message
from gtpspec.protocols.gtp import types
from gtpspec.protocols.gtp.mask import masked
from gtpspec.protocols.gtp.message import as_gtp
from gtpspec.protocols.gtp.protocol import GtpProtocol
from gtpspec.protocols.gtpv1 import extensions
from gtpspec.protocols.gtpv1 import message as codec
from gtpspec.protocols.gtpv1c.types import TYPES as CONTROL_TYPES
from gtpspec.protocols.ports import CONTROL, USER, V0
from gtpspec.protocols.wire import TYPES_ON_PORT


class GtpV1(GtpProtocol):
    """One plane of version 1."""

    family = codec.V1Message.FAMILY
    counted_as = "gtpv1"
    layout = codec.V1Message

    def claims(self, frame: Frame) -> bool:
        return _plane_of(frame) == self.port

    def read(self, data: bytes, full_size: int | None = None) -> list[Message]:
        return [codec.read(data, full_size)]

    def craft(self, message: Message, length_error: int, claimed_lengths: Mapping[int, int]) -> bytes:
        from gtpspec.protocols.gtpv1.craft import craft  # an audit need not wait for scapy to load

        return craft(as_gtp(message), length_error, claimed_lengths)

    def mask(self, data: bytes) -> bytes:
        return masked(codec.read(data), data)

    def invalidity(self, packet: Packet, role: str) -> str:
        for header in packet.message.extensions:
            is_of_its_plane = self.is_user_plane or header.type in extensions.CONTROL_ONLY
            if header.type not in extensions.NAMES or not is_of_its_plane:
                return f"{self.name} has no extension header 0x{header.type:02X}"
            if packet.message.extension(header.type) is not header:
                return f"extension header 0x{header.type:02X} is repeated"
        return super().invalidity(packet, role)

    def notice_for(self, stimulus: Message) -> int | None:
        if not stimulus.extensions:
            return super().notice_for(stimulus)
        binding = extensions.binding(stimulus)
        if stimulus.type == types.G_PDU:
            binding -= {extensions.PDU_SESSION_CONTAINER}
        return super().notice_for(stimulus) or (types.SUPPORTED_EXTENSIONS if binding else None)


def _plane_of(frame: Frame) -> int:
    """The two planes have one header, so the ports tell them apart, or else the type."""
    source, destination = frame.source[1], frame.destination[1]
    if source == destination and source in (CONTROL, USER):
        return source
    kind = frame.data[1] if len(frame.data) > 1 else 0
    port = destination if destination in (CONTROL, USER, V0) else source
    if port not in (CONTROL, USER):
        return CONTROL if kind in CONTROL_TYPES else USER
    if kind not in TYPES_ON_PORT[port] and {source, destination} == {CONTROL, USER}:
        return source  # sent from its own plane's port to the other's
    return port
