"""GTP versions 0 and 1 through one codec, for the reference nodes, which speak both."""

from gtpspec.core.message import IE
from gtpspec.protocols.gtp.message import GtpMessage
from gtpspec.protocols.gtp.types import Kind
from gtpspec.protocols.gtpu import types as user
from gtpspec.protocols.gtpv0 import message as v0
from gtpspec.protocols.gtpv1 import message as v1
from gtpspec.protocols.gtpv1c import types as control
from gtpspec.protocols.ports import CONTROL, USER, V0

LAYOUTS: dict[int, type[GtpMessage]] = {0: v0.V0Message, 1: v1.V1Message}
SIGNALLING_PORTS = {0: V0, 1: CONTROL, 2: CONTROL}
TYPES_ON_PORT: dict[int, dict[int, Kind]] = {CONTROL: control.TYPES, USER: user.TYPES, V0: dict(v0.V0Message.TYPES)}


def read(data: bytes, full_size: int | None = None) -> GtpMessage:
    return v0.read(data, full_size) if v0.has_version_0(data) else v1.read(data, full_size)


def encode(message: GtpMessage) -> bytes:
    return message.encode()


def number_ie(kind: int, number: int, version: int = 1) -> IE:
    return LAYOUTS[version].number_ie(kind, number)
