"""The sender rules of GTP-U, each under its requirement."""

from itertools import product

from gtpspec.core.addresses import unpack_address
from gtpspec.core.rules import Breach, Reads, Rules, at_ie
from gtpspec.protocols.gtp import elements, types
from gtpspec.protocols.gtp.message import FLAGS, TYPE
from gtpspec.protocols.gtp.rules.elements import ANY_IE, SIGNALLING, extension_list, framing, lacks, order, valid
from gtpspec.protocols.gtp.rules.header import (
    WITHOUT_TUNNEL,
    chain,
    defined_extensions,
    defined_type,
    length,
    spare_bit,
    teid_zero,
    unused_fields,
    version_and_protocol,
)
from gtpspec.protocols.gtp.rules.history import Seen
from gtpspec.protocols.gtp.rules.transport import (
    ECHO_SECONDS,
    back_to_the_source,
    destination_port,
    echo_source,
    echo_spacing,
    goes_to_its_port,
    notice_addresses,
    notice_port,
    refused_header_is_not_listed,
    route,
    sequence_number,
    swapped_ports,
)
from gtpspec.protocols.gtpu import container_rules, payload_rules
from gtpspec.protocols.gtpu.types import TYPES
from gtpspec.protocols.gtpv1 import extensions
from gtpspec.protocols.ports import USER

RULES = Rules([*payload_rules.RULES, *container_rules.RULES])
ECHO_REQUIREMENT = "29.281/7.2.1-1"
REQUESTS = {number for number, kind in TYPES.items() if kind.response}
RESPONSES = {kind.response for kind in TYPES.values() if kind.response}


_USER_SIGNALLING = (types.ECHO, types.ECHO_RESPONSE, types.ERROR_INDICATION, types.SUPPORTED_EXTENSIONS)


@RULES.serves("29.281/4.4.1-1", reads=Reads.NOTHING)
def udp_checksum(seen: Seen) -> Breach | bool:
    """Never a pass: with offloading, a datagram is let in without its checksum having been seen."""
    wrong = seen.frame.wrong_checksum
    return bool(wrong) and Breach("the right UDP checksum, or 0", "a wrong UDP checksum", detail=f"0x{wrong:04X}")


@RULES.serves("29.281/5.2.1-6", reads=Reads.HEADER)
def container_first(seen: Seen) -> Breach | bool:
    container = seen.message.extensions and seen.message.extension(extensions.PDU_SESSION_CONTAINER)
    if not container:
        return False
    return container is seen.message.extensions[0] or Breach("the container first", "it later", container.span)


@RULES.serves("29.281/5.1-5", _USER_SIGNALLING, Reads.HEADER)
def sequence_flag_set(seen: Seen) -> Breach | bool:
    return seen.message.s or Breach("S=1", "S=0", FLAGS)


@RULES.serves("29.281/5.1-6", (types.END_MARKER, types.TUNNEL_STATUS), Reads.HEADER)
def sequence_flag_clear(seen: Seen) -> Breach | bool:
    return not seen.message.s or Breach("S=0", "S=1", FLAGS)


RULES.add("29.281/8.1-2", valid(ANY_IE), SIGNALLING)


@RULES.serves("29.281/7.2.2-1", (types.ECHO_RESPONSE,))
def recovery_is_zero(seen: Seen) -> Breach | bool:
    element = seen.message.find(elements.RECOVERY)
    if element and element.value[0]:
        return at_ie(element, "Recovery 0", "another Recovery value", str(element.value[0]))
    return lacks(seen, (elements.RECOVERY,))


RULES.add("29.281/4.4.2.4-1", goes_to_its_port, (types.ERROR_INDICATION,), Reads.HEADER)


@RULES.serves("29.281/7.3.1-3", (types.ERROR_INDICATION,), Reads.HEADER)
def error_indication_names_the_packet(seen: Seen) -> Breach | bool:
    teid, address = seen.message.find(elements.TEID_DATA), seen.message.find(elements.GSN_ADDRESS)
    if teid is None or address is None:
        return lacks(seen, (elements.TEID_DATA, elements.GSN_ADDRESS))
    history, node, peer, number = (
        seen.history,
        seen.frame.source[0],
        seen.frame.destination[0],
        int.from_bytes(teid.value),
    )
    named = unpack_address(address.value)
    if named is None or ((False, named, number) in history.flow_ends and named != peer):
        return named is not None
    if sent_to := history.flow_ends.get((True, peer, number)):
        breach = at_ie(address, "the address that the G-PDU was sent to", "another address", f"{named}, not {sent_to}")
        return named == sent_to or breach._replace(presumed=sent_to != node)
    if (peer, node) in history.paths:
        return at_ie(teid, "the TEID of a G-PDU", "a TEID that no G-PDU had", f"0x{number:08X}")._replace(presumed=True)
    return True


@RULES.serves("29.281/4.4.3.4-1", (types.ERROR_INDICATION,), Reads.HEADER)
def error_indication_address(seen: Seen) -> Breach | bool:
    teid, ends = seen.message.number(elements.TEID_DATA), seen.history.flow_ends
    if teid is None:
        return False
    if (True, seen.frame.destination[0], teid) in ends:
        return True
    if (False, seen.frame.source[0], teid) not in ends:
        return False
    return Breach("the G-PDU's source address", "another address", detail=route(seen.frame), presumed=True)


@RULES.serves("29.281/5.2.2.1-1", (types.ERROR_INDICATION,), Reads.HEADER)
def udp_port_header(seen: Seen) -> Breach | bool:
    header, teid = seen.message.extension(extensions.UDP_PORT), seen.message.number(elements.TEID_DATA)
    peer = seen.frame.destination[0]
    if header is None or teid is None or (latest := seen.history.flow_ends.get((True, peer, teid))) is None:
        return False
    port = int.from_bytes(header.content)
    ends = product((seen.frame.source[0], latest), (USER, *seen.memory.moved_ports))  # nodes may have the same TEID
    if any(((peer, port), end, teid) in seen.history.flows for end in ends):
        return True
    return Breach("the G-PDU's source port", "another port", header.span, str(port), presumed=True)


@RULES.serves("29.060/7.3.1-2", (types.G_PDU,), audit_only=True)
def downlink_teid(seen: Seen) -> Breach | bool:
    history, message = seen.history, seen.message
    announced = (
        history.mobiles
        and message.payload[:1] == b"\x45"
        and history.mobiles.get((seen.frame.source[0], message.payload[16:20]))
    )
    if not announced:
        return False
    if (seen.frame.destination[0], message.teid) in history.announced:
        return True
    detail = f"0x{message.teid:08X} to {seen.frame.destination[0]}, not 0x{announced.teid:08X} to {announced.address}"
    return Breach(
        "the TEID and address that the SGSN announced",
        "another tunnel",
        seen.message.span("TEID"),
        detail,
        presumed=True,
    )


@RULES.serves("29.281/6.1-3", (types.VERSION_NOT_SUPPORTED,), Reads.HEADER)
def no_version_notice(seen: Seen) -> Breach | bool:
    return Breach("no such message on GTP-U", "type 3", TYPE)


@RULES.serves("29.281/7.3.3-3", (types.TUNNEL_STATUS,))
def tunnel_status(seen: Seen) -> Breach | bool:
    element = seen.message.find(elements.TUNNEL_STATUS)
    if element and element.value[:1] > b"\1":
        return at_ie(element, "spare bits of 0", "spare bits set", f"0x{element.value[0]:02X}")
    return lacks(seen, (elements.TUNNEL_STATUS,))


@RULES.serves("29.281/4.4.2.6-1", (types.END_MARKER,), Reads.HEADER)
def end_marker_path(seen: Seen) -> Breach | bool:
    frame, teid = seen.frame, seen.message.teid
    sender = seen.history.flow_ends.get((False, frame.destination[0], teid))
    if sender is None or frame.destination[1] != USER:
        return False
    if (frame.source, frame.destination, teid) in seen.history.flows:
        return True
    got = "another source port" if sender == frame.source[0] else "another source address"
    return Breach("the source address and port of the tunnel's G-PDUs", got, detail=route(frame), presumed=True)


@RULES.serves("29.281/4.4.3.7-1", (types.TUNNEL_STATUS,), Reads.HEADER)
def tunnel_status_path(seen: Seen) -> Breach | bool:
    frame, teid, ends = seen.frame, seen.message.teid, seen.history.flow_ends
    sender, receiver = ends.get((False, frame.destination[0], teid)), ends.get((True, frame.source[0], teid))
    if sender is None and receiver is None:
        return False
    if sender == frame.source[0] or receiver == frame.destination[0]:
        return True
    return Breach("the addresses of the tunnel's G-PDUs", "other addresses", detail=route(frame), presumed=True)


@RULES.serves("29.281/4.3.1-4", REQUESTS, Reads.HEADER)
def number_names_one_request(seen: Seen) -> Breach | bool:
    frame = seen.frame
    before = seen.history.last_echo.get((frame.source[0], frame.destination))
    if before is None or not (seen.message.s and before.message.is_numbered):
        return False
    if frame.prompted or not (frame.is_timed and before.frame.is_timed):
        return False
    if before.message.seq != seen.message.seq:
        return True
    is_long_answered = before.response_before(frame) and frame.time - before.sent[-1].time >= ECHO_SECONDS
    if before.frame.data == frame.data and not is_long_answered:
        return False
    at = seen.message.span("sequence number")
    return Breach("a sequence number of its own", "that of the last request", at, related=(before.frame,))


@RULES.serves("29.281/5.2.1-8", (types.G_PDU,), Reads.HEADER)
def one_qfi(seen: Seen) -> Breach | bool:
    pdu_set = seen.message.extensions and seen.message.extension(extensions.PDU_SET_CONTAINER)
    session = pdu_set and seen.message.extension(extensions.PDU_SESSION_CONTAINER)
    if not pdu_set or not session:
        return False
    is_same = extensions.container_qfi(pdu_set.content) == extensions.container_qfi(session.content)
    return is_same or Breach("the QFI of the PDU Session Container", "another QFI", pdu_set.span)


@RULES.serves("29.281/5.2.1-9", (types.G_PDU,), Reads.HEADER)
def pdu_set_container_next(seen: Seen) -> Breach | bool:
    pdu_set = seen.message.extensions and seen.message.extension(extensions.PDU_SET_CONTAINER)
    if not pdu_set:
        return False
    first = next(header for header in seen.message.extensions if header.type != extensions.PDU_SESSION_CONTAINER)
    return first is pdu_set or Breach("no other header before it", "it later", pdu_set.span)


@RULES.serves("38.415/5.5.2-4", (types.G_PDU,), Reads.HEADER)
def downlink_frame(seen: Seen) -> Breach | bool:
    container = seen.message.extensions and seen.message.extension(extensions.PDU_SESSION_CONTAINER)
    if not container or extensions.container_direction(container.content) != extensions.DOWNLINK:
        return False
    if len(container.content) < extensions.downlink_frame_size(container.content):
        return Breach("the fields that the flags announce", "a shorter frame", container.span)
    return not container.content[0] & 1 or Breach("a spare bit of 0", "the spare bit set", container.span)


# Checks that other protocols share.
RULES.add("29.281/5.1-1", version_and_protocol, reads=Reads.HEADER)
RULES.add("29.281/5.1-2", spare_bit, reads=Reads.HEADER)
RULES.add("29.281/5.1-3", unused_fields, reads=Reads.HEADER)
RULES.add("29.281/5.1-4", length, reads=Reads.LENGTH)
RULES.add("29.281/5.2.1-1", chain, reads=Reads.HEADER)
RULES.add("29.281/5.2.2-1", defined_extensions, reads=Reads.HEADER)
RULES.add("29.281/6.1-1", defined_type, reads=Reads.HEADER)
RULES.add("29.281/5.1-7", teid_zero, WITHOUT_TUNNEL, Reads.HEADER)
RULES.add("29.281/8.1-1", order, SIGNALLING)
RULES.add("29.281/8.1-2", framing, SIGNALLING)
RULES.add("29.281/7.2.3-1", extension_list, (types.SUPPORTED_EXTENSIONS,))
RULES.add(
    "29.281/4.4.2-1", destination_port, {*REQUESTS, types.G_PDU, types.END_MARKER, types.TUNNEL_STATUS}, Reads.HEADER
)
RULES.add("29.281/4.4.2.5-1", notice_port, types.NOTICES, Reads.HEADER)
RULES.add("29.281/4.4.3.5-1", notice_addresses, types.NOTICES, Reads.HEADER)
RULES.add("29.281/7.2.3-1", refused_header_is_not_listed, (types.SUPPORTED_EXTENSIONS,), Reads.HEADER)
RULES.add("29.281/4.3.1-1", sequence_number, RESPONSES, Reads.HEADER)
RULES.add("29.281/4.4.2.2-1", swapped_ports, RESPONSES, Reads.HEADER)
RULES.add("29.281/4.4.3.2-1", back_to_the_source, RESPONSES, Reads.HEADER)
RULES.add("29.281/4.4.3.2-1", echo_source, (types.ECHO_RESPONSE,), Reads.HEADER)
RULES.add("29.281/7.2.1-2", echo_spacing, (types.ECHO,), Reads.HEADER)
RULES.add(ECHO_REQUIREMENT, None, audit_only=True)
