"""GTPv0 (GSM 09.60) behind the protocol seam."""

from collections.abc import Iterator, Mapping

from gtpspec.core.frame import Frame
from gtpspec.core.identities import Identities
from gtpspec.core.message import Message
from gtpspec.protocols import ports
from gtpspec.protocols.gtp import types
from gtpspec.protocols.gtp.mask import masked
from gtpspec.protocols.gtp.message import GtpMessage, as_gtp
from gtpspec.protocols.gtp.protocol import GtpProtocol
from gtpspec.protocols.gtpv0 import message as codec
from gtpspec.protocols.gtpv0.rules import ECHO_REQUIREMENT, RULES


class GtpV0(GtpProtocol):
    """Version 0, whose signalling and user packets share port 3386."""

    name = family = "GTPv0"
    port = ports.V0
    counted_as = "gtpv0"
    probes = (types.ECHO, types.DELETE)
    rules, echo_requirement = RULES, ECHO_REQUIREMENT
    layout = codec.V0Message
    types = layout.TYPES

    def claims(self, frame: Frame) -> bool:
        return codec.has_version_0(frame.data)

    def read(self, data: bytes, full_size: int | None = None) -> list[Message]:
        return [codec.read(data, full_size)]

    def craft(self, message: Message, length_error: int, claimed_lengths: Mapping[int, int]) -> bytes:
        from gtpspec.protocols.gtpv0.craft import craft  # an audit need not wait for scapy to load

        return craft(as_gtp(message), length_error, claimed_lengths)

    def mask(self, data: bytes) -> bytes:
        message = codec.read(data)
        offset, size = message.span("TID")
        blanked = data[:offset] + codec.tid("0" * 15, message.nsapi() or 0) + data[offset + size :]
        return masked(message, data if message.defect("short") else blanked)

    def take_from_stream(self, stream: bytearray) -> Iterator[bytes]:
        return codec.take_from_stream(stream)

    def complete_probe(self, message: GtpMessage, ids: Identities) -> None:
        message.tid = codec.tid(ids.imsi(), 5)

    def closing(self, request: Message) -> Message:
        message = self.message(types.DELETE)
        message.set_header("TID", request.header("TID"))
        return message


GTP_V0 = GtpV0()
