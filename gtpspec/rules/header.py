"""Rules on the header of a single message."""

from gtpspec.codec import extensions, types
from gtpspec.codec.message import NO_TID, V0_FILLER
from gtpspec.codec.transport import CONTROL, PLANE_NAMES, USER
from gtpspec.rules.history import Seen
from gtpspec.rules.registry import Breach, at_defect, rule

_USER_SIGNALLING = (types.ECHO, types.ECHO_RESPONSE, types.ERROR_INDICATION, types.SUPPORTED_EXTENSIONS)
_WITHOUT_TUNNEL = (1, 2, 3, 26, 27, 31, *range(32, 38), 48, 49, 50, 53, 70, 96)
_PATH_V0 = (types.ECHO, types.ECHO_RESPONSE, types.VERSION_NOT_SUPPORTED)


@rule("29.060/6-1", "29.281/5.1-1")
def version_and_protocol(seen: Seen) -> Breach | bool:
    message = seen.message
    highest_is_2 = message.version == 2 and message.type == types.VERSION_NOT_SUPPORTED
    if message.pt and (message.version == 1 or highest_is_2):
        return True
    return Breach("version 1 and PT 1", f"version {message.version} and PT {message.pt}", 0, 1)


@rule("29.060/6-2", "29.281/5.1-2")
def spare_bit(seen: Seen) -> Breach | bool:
    return not seen.message.spare or Breach("the spare bit 0", "the spare bit 1", 0, 1)


@rule(v0="09.60/6-2")
def spare_bits_v0(seen: Seen) -> Breach | bool:
    if seen.message.spare != 7:
        return Breach("spare bits 111", f"spare bits {seen.message.spare:03b}", 0, 1)
    return seen.message.filler == V0_FILLER or Breach("spare octets FF FF FF", "other spare octets", 9, 3)


@rule("29.060/6-3", "29.281/5.1-3")
def unused_fields(seen: Seen) -> Breach | bool:
    message = seen.message
    if message.seq and not message.s:
        return Breach("zeros in an unused field", "a sequence number with S=0", 8, 2)
    if message.npdu and not message.pn:
        return Breach("zeros in an unused field", "an N-PDU number with PN=0", 10, 1)
    if message.next_type:
        return Breach("zeros in an unused field", "a next extension type with E=0", 11, 1)
    return message.e or message.s or message.pn


@rule("29.060/6-4", "29.281/5.1-4", "09.60/6-1")
def length(seen: Seen) -> Breach | bool:
    defect = seen.message.defects and seen.message.defect("length", "short")
    if not defect:
        return True
    got = "a header cut short" if defect.kind == "short" else "a Length that disagrees with the datagram"
    return at_defect(defect, "Length to count all that follows the fixed header", got)


@rule("29.060/6-5", "29.281/5.2.1-1")
def chain(seen: Seen) -> Breach | bool:
    if not seen.message.e or seen.frame.size > len(seen.frame.data):
        return False
    defect = seen.message.defect("extension")
    return at_defect(defect, "a well-formed chain", "a broken chain") if defect else bool(seen.message.extensions)


@rule("29.060/6.1-2", "29.281/5.2.2-1")
def defined_extensions(seen: Seen) -> Breach | bool:
    applies = False
    for header in seen.message.extensions:
        size, content, problem = extensions.CONTENT_SIZES.get(header.type), header.content, ""
        applies = applies or size is not None
        if seen.plane == USER and header.type in extensions.CONTROL_ONLY:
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
            return Breach(
                "the header as defined", f"extension 0x{header.type:02X} {problem}", header.offset, len(content) + 2
            )
    return applies


@rule(user="29.281/5.2.1-6")
def container_first(seen: Seen) -> Breach | bool:
    container = seen.message.extensions and seen.message.extension(extensions.PDU_SESSION_CONTAINER)
    if not container:
        return False
    size = len(container.content) + 2
    return container is seen.message.extensions[0] or Breach("the container first", "it later", container.offset, size)


@rule("29.060/7.1-1", "29.281/6.1-1", "09.60/7.2-1")
def defined_type(seen: Seen) -> Breach | bool:
    kind = seen.message.type
    if kind in types.ON_PLANE[seen.plane] or kind == types.VERSION_NOT_SUPPORTED:
        return True
    return Breach(f"a type defined for {PLANE_NAMES[seen.plane]}", f"type {kind}", 1, 1)


@rule("29.060/8.2-1", types=types.ON_PLANE[CONTROL])
def control_flags(seen: Seen) -> Breach | bool:
    message = seen.message
    return (message.s and not message.pn) or Breach("S=1 and PN=0", f"S={message.s:d} and PN={message.pn:d}", 0, 1)


@rule(user="29.281/5.1-5", types=_USER_SIGNALLING)
def sequence_flag_set(seen: Seen) -> Breach | bool:
    return seen.message.s or Breach("S=1", "S=0", 0, 1)


@rule(user="29.281/5.1-6", types=(types.END_MARKER, types.TUNNEL_STATUS))
def sequence_flag_clear(seen: Seen) -> Breach | bool:
    return not seen.message.s or Breach("S=0", "S=1", 0, 1)


@rule("29.060/8.2-2", "29.281/5.1-7", types=_WITHOUT_TUNNEL)
def teid_zero(seen: Seen) -> Breach | bool:
    if seen.message.type not in types.ON_PLANE[seen.plane]:
        return False
    return not seen.message.teid or Breach("header TEID 0", "another TEID", 4, 4, f"0x{seen.message.teid:08X}")


@rule(v0="09.60/7.3-1", types=set(range(255)))
def signalling_header_v0(seen: Seen) -> Breach | bool:
    message = seen.message
    if message.pn:
        return Breach("SNN 0", "SNN 1", 0, 1)
    return message.npdu == 0xFF or Breach("N-PDU number 255", "another number", 8, 1, str(message.npdu))


@rule(v0="09.60/7.3-2", types=_PATH_V0)
def no_tunnel_v0(seen: Seen) -> Breach | bool:
    if seen.message.teid:
        return Breach("Flow Label 0", "another label", 6, 2)
    return seen.message.tid == NO_TID or Breach("TID 0", "another TID", 12, 8)


@rule("29.060/7.2.3-1", types=(types.VERSION_NOT_SUPPORTED,))
def bare_header(seen: Seen) -> Breach | bool:
    message = seen.message
    has_body = message.ies or message.defect("unknown-tv", "overrun")
    return not has_body or Breach("a header alone", "octets after the header", 12, seen.frame.size - 12)
