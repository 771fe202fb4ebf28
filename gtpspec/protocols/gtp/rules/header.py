"""Rules on the header of a single message."""

from gtpspec.core.rules import Breach, at_defect
from gtpspec.protocols.gtp import types
from gtpspec.protocols.gtp.message import FLAGS, TYPE
from gtpspec.protocols.gtp.rules.history import Seen
from gtpspec.protocols.gtpv1 import extensions
from gtpspec.protocols.ports import USER

WITHOUT_TUNNEL = (1, 2, 3, 26, 27, 31, *range(32, 38), 48, 49, 50, 53, 70, 96)


def version_and_protocol(seen: Seen) -> Breach | bool:
    message = seen.message
    highest_is_2 = message.version == 2 and message.type == types.VERSION_NOT_SUPPORTED
    if message.pt and (message.version == 1 or highest_is_2):
        return True
    return Breach("version 1 and PT 1", f"version {message.version} and PT {message.pt}", FLAGS)


def spare_bit(seen: Seen) -> Breach | bool:
    return not seen.message.spare or Breach("the spare bit 0", "the spare bit 1", FLAGS)


def unused_fields(seen: Seen) -> Breach | bool:
    message = seen.message
    if message.seq and not message.s:
        return Breach("zeros in an unused field", "a sequence number with S=0", seen.message.span("sequence number"))
    if message.npdu and not message.pn:
        return Breach("zeros in an unused field", "an N-PDU number with PN=0", message.span("N-PDU number"))
    if message.next_type:
        return Breach("zeros in an unused field", "a next extension type with E=0", message.span("next extension type"))
    return message.e or message.s or message.pn


def length(seen: Seen) -> Breach | bool:
    defect = seen.message.defects and seen.message.defect("length", "short")
    if not defect:
        return True
    got = "a header cut short" if defect.kind == "short" else "a Length that disagrees with the datagram"
    return at_defect(defect, "Length to count all that follows the fixed header", got)


def chain(seen: Seen) -> Breach | bool:
    if not seen.message.e or seen.frame.size > len(seen.frame.data):
        return False
    defect = seen.message.defect("extension")
    return at_defect(defect, "a well-formed chain", "a broken chain") if defect else bool(seen.message.extensions)


def defined_extensions(seen: Seen) -> Breach | bool:
    applies = False
    for header in seen.message.extensions:
        size, content, problem = extensions.CONTENT_SIZES.get(header.type), header.content, ""
        applies = applies or size is not None
        if seen.port == USER and header.type in extensions.CONTROL_ONLY:
            problem = "on the user plane"
        elif size is not None and len(content) != size:
            problem = f"of {len(content) + 2} octets"
        elif header.type in extensions.CONTROL_ONLY and content != b"\xff\xff":
            problem = "with content other than FFFF"
        elif (header.type in (0x03, 0x82) and (content[0] > 3 or any(content[3:]))) or (
            header.type == 0x20 and content[1]
        ):
            problem = "with spare bits set"
        if problem:
            return Breach("the header as defined", f"extension 0x{header.type:02X} {problem}", header.span)
    return applies


def defined_type(seen: Seen) -> Breach | bool:
    kind = seen.message.type
    if kind in seen.types or kind == types.VERSION_NOT_SUPPORTED:
        return True
    return Breach(f"a type defined for {seen.packet.protocol.name}", f"type {kind}", TYPE)


def teid_zero(seen: Seen) -> Breach | bool:
    if seen.message.type not in seen.types:
        return False
    return not seen.message.teid or Breach(
        "header TEID 0", "another TEID", seen.message.span("TEID"), f"0x{seen.message.teid:08X}"
    )
