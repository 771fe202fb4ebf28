from gtpspec.core.exchange import Packet
from gtpspec.core.frame import Frame
from gtpspec.core.message import Message
from gtpspec.core.protocol import Protocol
from gtpspec.protocols import ports
from gtpspec.protocols.gtpv2c import message as codec


class GtpV2C(Protocol):
    """It is recognised and paired, but not judged."""

    name = "GTPv2-C"
    port = ports.CONTROL
    family = codec.V2Message.FAMILY
    counted_as = "gtpv2"

    def claims(self, frame: Frame) -> bool:
        return codec.is_framed(frame.data, frame.size)

    def read(self, data: bytes, full_size: int | None = None) -> list[Message]:
        return list(codec.read(data))

    def disowns(self, packet: Packet, is_familiar: bool) -> str:
        return self.counted_as


GTP_V2_C = GtpV2C()
