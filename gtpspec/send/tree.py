"""A datagram's messages as an indented tree, with their defects marked."""

from collections.abc import Iterator

from gtpspec.core.frame import Frame
from gtpspec.core.message import IE, Message
from gtpspec.protocols import notation
from gtpspec.protocols.gtp.message import GtpMessage
from gtpspec.protocols.gtpv1 import extensions
from gtpspec.protocols.pfcp.message import PfcpMessage
from gtpspec.protocols.registry import PROTOCOLS
from gtpspec.protocols.shared import descriptions

INDENT = "  "
MARK = "!! "


def lines(frame: Frame) -> Iterator[str]:
    for message in PROTOCOLS.read(frame)[1]:
        yield f"{message.name} ({message.FAMILY})"
        for line in (*_header(message, frame.data), *_ies(message, message.ies), *_rest(message, frame.data)):
            yield INDENT + line


def _header(message: Message, data: bytes) -> Iterator[str]:
    if message.defect("short"):
        return
    yield "Header"
    if isinstance(message, PfcpMessage):
        yield from [f"{INDENT}SEID: 0x{message.teid:016X}"] if message.has_seid else []
        yield f"{INDENT}Sequence number: {message.seq}"
        return
    body = message.ies[0].offset if message.ies else len(data) - len(message.payload)
    container = message.extension(extensions.PDU_SESSION_CONTAINER)
    for field in (field for field in message.fields(data) if field.offset < body):
        is_container = container and field.offset == container.offset
        yield f"{INDENT}{field.name}: {_container(container.content) if container and is_container else field.value}"


def _container(content: bytes) -> str:
    way = "uplink" if extensions.container_direction(content) == extensions.UPLINK else "downlink"
    return f"{way}, QFI {extensions.container_qfi(content)} (0x{content.hex()})"


def _ies(message: Message, ies: list[IE]) -> Iterator[str]:
    for element in ies:
        name = notation.ie_name(message, element.type) + (f" instance {element.instance}" if element.instance else "")
        if element.children is not None:
            yield name
            yield from (INDENT + line for line in _ies(message, element.children))
            continue
        yield f"{name}: {notation.shown(message, element)}"
        if isinstance(message, GtpMessage) and (problem := message.problem(element)):
            yield f"{INDENT}{MARK}octet {element.offset + 1}: {problem}"


def _rest(message: Message, data: bytes) -> Iterator[str]:
    if isinstance(message, GtpMessage):
        if message.payload:
            yield f"T-PDU: {descriptions.user_packet(message.payload)}"
        # A refusal may go without all but its Cause.
        if message.kind and message.readable and (message.accepted or message.cause is None):
            for kind in message.lacking(message.kind.mandatory):
                yield f"{MARK}the mandatory {message.ie_name(kind)} is missing"
    yield from (f"{MARK}{defect}" for defect in message.defects)
    if message.defects:  # the tree may lack some of them
        yield f"All octets: {data.hex()}"
