"""Rules on ports, addresses and numbers, most of which need the packet that came before."""

from gtpspec.capture.frame import Frame
from gtpspec.codec import causes, elements, extensions, types
from gtpspec.codec.transport import CONTROL, USER, V0, show_endpoint, unpack_address
from gtpspec.rules.elements import lacks
from gtpspec.rules.history import ANSWER_SECONDS, Seen
from gtpspec.rules.registry import Breach, at_ie, rule

_REQUESTS = {number for table in types.TABLES.values() for number, kind in table.items() if kind.response}
_RESPONSES = {*types.REQUEST_OF[0], *types.REQUEST_OF[1]}
MS_INFO_CHANGE_RESPONSE = 129
ECHO_SECONDS = 59.0  # 60, less what timers and capture clocks drift


def _goes_to_its_port(seen: Seen) -> Breach | bool:
    source, port = seen.frame.source[1], seen.frame.destination[1]
    if port == seen.plane:
        return True
    if seen.history.moved_ports & {source, port}:
        return False
    return Breach(f"destination port {seen.plane}", "another port", detail=f"port {port}")


@rule("29.060/10.1.1.1-1", "29.281/4.4.2-1", "09.60/9.1.1.1-1", {*_REQUESTS, types.G_PDU, types.END_MARKER})
def destination_port(seen: Seen) -> Breach | bool:
    message = seen.message
    is_ours = message.type in types.ON_PLANE[seen.plane] and (message.type >= types.END_MARKER or message.response_type)
    return bool(is_ours) and _goes_to_its_port(seen)


rule(user="29.281/4.4.2.4-1", types=(types.ERROR_INDICATION,))(_goes_to_its_port)


def _provocations(seen: Seen) -> list[tuple[Frame, int, frozenset[int]]]:
    """The recent packets that could have drawn this notice, newest first."""
    frame, for_version = seen.frame, seen.message.type == types.VERSION_NOT_SUPPORTED
    return [
        (other, plane, headers)
        for other, plane, headers in reversed(seen.history.provocations)
        if bool(headers) != for_version
        and frame.time - other.time < ANSWER_SECONDS
        and (other.source[0] == frame.destination[0] or other.destination[0] == frame.source[0])
    ]


@rule("29.060/10.1.1.4-1", "29.281/4.4.2.5-1", types=types.NOTICES)
def notice_port(seen: Seen) -> Breach | bool:
    if seen.message.type == types.VERSION_NOT_SUPPORTED:
        # No rule says where the answer to a packet on another port goes.
        drawn_by = [plane for other, plane, _ in _provocations(seen) if other.source == seen.frame.destination]
        if (
            seen.plane != CONTROL
            or V0 in (seen.frame.source[1], seen.frame.destination[1])
            or set(drawn_by) - {CONTROL}
        ):
            return False
    return _goes_to_its_port(seen)


@rule("29.060/10.1.2.3-1", "29.281/4.4.3.5-1", types=types.NOTICES)
def notice_addresses(seen: Seen) -> Breach | bool:
    frame, triggers = seen.frame, _provocations(seen)
    candidates = [other for other, plane, _ in triggers if plane == seen.plane]
    if not candidates or seen.message.type not in types.ON_PLANE[seen.plane]:
        return False
    swapped = (frame.destination[0], frame.source[0])
    planes = {plane for other, plane, _ in triggers if (other.source[0], other.destination[0]) == swapped}
    if planes:  # a node may answer on GTP-C what it could not read on another port, and no rule says how
        return seen.plane in planes
    seen.related.append(candidates[0])
    return Breach("the addresses of its trigger, swapped", "other addresses", detail=_route(frame), presumed=True)


@rule("29.060/7.2.4-3", "29.281/7.2.3-1", types=(types.SUPPORTED_EXTENSIONS,))
def refused_header_is_not_listed(seen: Seen) -> Breach | bool:
    listed, candidates = seen.message.find(elements.EXTENSION_LIST), _provocations(seen)
    if listed is None or not candidates:
        return False
    for other, _, headers in candidates:
        if headers <= set(listed.value) - extensions.NAMES.keys():
            seen.related.append(other)
            return at_ie(listed, "a list without the refused type", "the refused type in the list")
    return True


def _route(frame: Frame) -> str:
    return f"{show_endpoint(frame.source)} to {show_endpoint(frame.destination)}"


@rule("29.060/8.2-3", "29.281/4.3.1-1", "09.60/7.3-3", _RESPONSES)
def sequence_number(seen: Seen) -> Breach | bool:
    if seen.asked is None or not seen.asked.s or not seen.message.s:
        return False
    detail = f"{seen.message.seq}, not {seen.asked.seq}"
    offset = 4 if seen.plane == V0 else 8
    return seen.message.seq == seen.asked.seq or Breach(
        "the request's sequence number", "another number", offset, 2, detail, True
    )


@rule("29.060/10.1.1.2-1", "29.281/4.4.2.2-1", "09.60/9.1.1.2-1", _RESPONSES)
def swapped_ports(seen: Seen) -> Breach | bool:
    if seen.request is None:
        return False
    frame, asked = seen.frame, seen.request.frame
    if (frame.source[1], frame.destination[1]) == (asked.destination[1], asked.source[1]):
        return True
    got = "another destination port" if frame.destination[1] != asked.source[1] else "another source port"
    return Breach("the request's ports, swapped", got, detail=_route(frame), presumed=not seen.exact)


@rule("29.060/10.1.2.2-1", "29.281/4.4.3.2-1", "09.60/9.1.2.2-1", _RESPONSES)
def back_to_the_source(seen: Seen) -> Breach | bool:
    if seen.request is None or seen.message.type in (types.IDENTIFICATION + 1, types.SGSN_CONTEXT_RESPONSE):
        return False  # in a pool these two go to the address inside the request (7.5.2, 7.5.4)
    if seen.frame.destination[0] == seen.request.frame.source[0]:
        return True
    return Breach("the request's source address", "another address", detail=_route(seen.frame), presumed=True)


@rule("29.060/10.1.2.2-2", "29.281/4.4.3.2-1", types=(types.ECHO_RESPONSE,))
def echo_source(seen: Seen) -> Breach | bool:
    if seen.request is None:
        return False
    if seen.frame.source[0] == seen.request.frame.destination[0]:
        return True
    return Breach(
        "a reply from the address asked", "one from another address", detail=_route(seen.frame), presumed=True
    )


@rule("29.060/7.2.1-2", "29.281/7.2.1-2", "09.60/7.4.1-2", (types.ECHO,))
def echo_spacing(seen: Seen) -> Breach | bool:
    frame = seen.frame
    before = seen.history.last_echo.get((frame.source[0], frame.destination))
    if (
        before is None
        or before.answer is None
        or before.frame.data == frame.data
        or frame.prompted
        or before.frame.prompted
    ):
        return False
    seen.related.append(before.frame)
    gap = frame.time - before.frame.time
    return gap >= 0 and (
        gap >= ECHO_SECONDS or Breach("60 s since the last one", "a shorter gap", detail=f"{gap:.3f} s")
    )


@rule("29.060/7.6-8", types=_REQUESTS)
def distinct_numbers(seen: Seen) -> Breach | bool:
    frame, message = seen.frame, seen.message
    before = seen.history.last_from.get((frame.source, frame.destination[0]))
    if before is None or before.answer or before.frame.data == frame.data or frame.time - before.frame.time > 1:
        return False
    if before.frame.data[8:10] != frame.data[8:10] or not message.s:
        return True
    seen.related.append(before.frame)
    return Breach("a sequence number of its own", "that of an outstanding request", 8, 2, presumed=True)


@rule(user="29.281/7.3.1-3", types=(types.ERROR_INDICATION,))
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


@rule(user="29.281/4.4.3.4-1", types=(types.ERROR_INDICATION,))
def error_indication_address(seen: Seen) -> Breach | bool:
    teid, ends = seen.message.number(elements.TEID_DATA) or 0, seen.history.flow_ends
    if (True, seen.frame.destination[0], teid) in ends:
        return True
    if (False, seen.frame.source[0], teid) not in ends:
        return False
    return Breach("the G-PDU's source address", "another address", detail=_route(seen.frame), presumed=True)


@rule(user="29.281/5.2.2.1-1", types=(types.ERROR_INDICATION,))
def udp_port_header(seen: Seen) -> Breach | bool:
    header, teid = seen.message.extension(extensions.UDP_PORT), seen.message.number(elements.TEID_DATA) or 0
    peer = seen.frame.destination[0]
    node = seen.history.flow_ends.get((True, peer, teid))
    if header is None or node is None:
        return False
    port = int.from_bytes(header.content)
    if any(((peer, port), (node, to), teid) in seen.history.flows for to in (USER, *seen.history.moved_ports)):
        return True
    return Breach("the G-PDU's source port", "another port", header.offset, 4, str(port), presumed=True)


@rule("29.060/8.2-4", types=_RESPONSES - {types.ECHO_RESPONSE, 33, 35, 37, 49})
def header_teid(seen: Seen) -> Breach | bool:
    message, asked, request = seen.message, seen.asked, seen.request
    if asked is None or request is None or not seen.exact or message.cause in causes.UNKNOWN_CONTEXT:
        return False
    if message.type == MS_INFO_CHANGE_RESPONSE and not message.teid:
        return False  # as older editions had it (8.2, note)
    named, side = asked.number(elements.TEID_CONTROL), request.side
    # Only an accepted Update or a first Create makes the TEID that it names the only right one.
    known = side.teids if side and not (named and message.accepted and asked.type == types.UPDATE) else ()
    allowed = {named, *known} - {None}
    if not allowed or (not named and not side):
        return False
    unread = asked.defects or asked.extensions or not asked.s or message.cause == causes.INVALID_FORMAT
    if message.teid in allowed or (
        message.teid == 0 and not message.accepted and (unread or asked.type == types.SGSN_CONTEXT)
    ):
        return True
    if asked.teid and not side and not message.accepted:
        return False  # a rejection may use an earlier TEID that we have not seen
    got = "another TEID" if message.teid else "TEID 0"
    return Breach("the control TEID that the peer asked for", got, 4, 4, f"0x{message.teid:08X}", presumed=not named)


@rule("29.060/8.2-5", types=(types.CREATE_RESPONSE, types.UPDATE_RESPONSE, types.DELETE_RESPONSE, types.INITIATE + 1))
def unknown_context_teid(seen: Seen) -> Breach | bool:
    if seen.message.cause not in causes.UNKNOWN_CONTEXT:
        return False
    return not seen.message.teid or Breach("header TEID 0", "another TEID", 4, 4, f"0x{seen.message.teid:08X}")


@rule(v0="09.60/7.3-4", types=(types.CREATE_RESPONSE, types.UPDATE_RESPONSE))
def header_label(seen: Seen) -> Breach | bool:
    named = seen.asked.number(elements.TEID_CONTROL) if seen.asked and seen.exact and seen.message.accepted else None
    return named is not None and (
        seen.message.teid == named or Breach("the peer's signalling label", "another label", 6, 2)
    )


@rule(v0="09.60/7.3-5", types=_RESPONSES - {types.ECHO_RESPONSE})
def header_tid(seen: Seen) -> Breach | bool:
    if seen.asked is None or not seen.exact:
        return False
    return seen.message.tid == seen.asked.tid or Breach("the request's TID", "another TID", 12, 8)
