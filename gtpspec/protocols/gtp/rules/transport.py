"""Rules on ports, addresses and numbers, most of which need the packet that came before."""

from gtpspec.core.addresses import show_endpoint
from gtpspec.core.frame import Frame
from gtpspec.core.rules import Breach
from gtpspec.protocols.gtp import elements, types
from gtpspec.protocols.gtp.rules.history import Seen
from gtpspec.protocols.gtpv1 import extensions
from gtpspec.protocols.ports import CONTROL, USER, V0

ECHO_SECONDS = 59.0  # 60, less what timers and capture clocks drift


def goes_to_its_port(seen: Seen) -> Breach | bool:
    source, port = seen.frame.source[1], seen.frame.destination[1]
    if port == seen.port:
        return True
    if seen.memory.moved_ports & {source, port}:
        return False
    return Breach(f"destination port {seen.port}", "another port", detail=f"port {port}")


def destination_port(seen: Seen) -> Breach | bool:
    message = seen.message
    is_ours = message.type in seen.types and (message.type >= types.TUNNEL_STATUS or message.response_type)
    return bool(is_ours) and goes_to_its_port(seen)


def notice_port(seen: Seen) -> Breach | bool:
    if seen.message.type == types.VERSION_NOT_SUPPORTED:
        if not seen.frame.is_timed:  # its trigger cannot be found
            return False
        # No rule says where the answer to a packet on another port goes.
        drawn_by = [t.frame.destination[1] for t in seen.packet.triggers if t.frame.source == seen.frame.destination]
        if seen.port != CONTROL or V0 in (seen.frame.source[1], seen.frame.destination[1]) or set(drawn_by) - {CONTROL}:
            return False
    return goes_to_its_port(seen)


def notice_addresses(seen: Seen) -> Breach | bool:
    frame, triggers = seen.frame, [trigger.frame for trigger in seen.packet.triggers]
    candidates = [trigger for trigger in triggers if trigger.destination[1] == seen.port]
    if not candidates or seen.message.type not in seen.types:
        return False
    swapped = (frame.destination[0], frame.source[0])
    planes = {t.destination[1] for t in triggers if (t.source[0], t.destination[0]) == swapped}
    if planes:  # a node may answer on GTP-C what it could not read on another port, and no rule says how
        return seen.port in planes
    return Breach(
        "the addresses of its trigger, swapped",
        "other addresses",
        detail=route(frame),
        presumed=True,
        related=(candidates[0],),
    )


def refused_header_is_not_listed(seen: Seen) -> Breach | bool:
    listed, candidates = seen.message.find(elements.EXTENSION_LIST), seen.packet.triggers
    if listed is None or not candidates:
        return False
    for trigger in candidates:
        if extensions.binding(trigger.message) <= set(listed.value) - extensions.NAMES.keys():
            expected = "a list without the refused type"
            return Breach(expected, "the refused type in the list", listed.span, related=(trigger.frame,))
    return True


def route(frame: Frame) -> str:
    return f"{show_endpoint(frame.source)} to {show_endpoint(frame.destination)}"


def sequence_number(seen: Seen) -> Breach | bool:
    if seen.asked is None or not seen.asked.s or not seen.message.s:
        return False
    if seen.message.seq == seen.asked.seq:
        return True
    detail = f"{seen.message.seq}, not {seen.asked.seq}"
    return Breach("the request's sequence number", "another number", seen.message.span("sequence number"), detail, True)


def swapped_ports(seen: Seen) -> Breach | bool:
    if seen.request is None:
        return False
    frame, asked = seen.frame, seen.request.frame
    if (frame.source[1], frame.destination[1]) == (asked.destination[1], asked.source[1]):
        return True
    got = "another destination port" if frame.destination[1] != asked.source[1] else "another source port"
    return Breach("the request's ports, swapped", got, detail=route(frame), presumed=not seen.exact)


def back_to_the_source(seen: Seen) -> Breach | bool:
    if seen.request is None or seen.message.type in (types.IDENTIFICATION + 1, types.SGSN_CONTEXT_RESPONSE):
        return False  # in a pool these two go to the address inside the request (7.5.2, 7.5.4)
    if seen.frame.destination[0] == seen.request.frame.source[0]:
        return True
    return Breach("the request's source address", "another address", detail=route(seen.frame), presumed=True)


def echo_source(seen: Seen) -> Breach | bool:
    if seen.request is None:
        return False
    if seen.frame.source[0] == seen.request.frame.destination[0]:
        return True
    return Breach("a reply from the address asked", "one from another address", detail=route(seen.frame), presumed=True)


def echo_spacing(seen: Seen) -> Breach | bool:
    frame = seen.frame
    before = seen.history.last_echo.get((frame.source[0], frame.destination))
    if before is None or before.message.seq == seen.message.seq or frame.prompted or before.frame.prompted:
        return False
    if before.message.FAMILY != seen.message.FAMILY:
        return False  # each version has a path of its own
    if seen.is_copy or not (frame.is_timed and before.frame.is_timed):
        return False
    counter = seen.history.counters.get((frame.destination[0], frame.source[0]))
    # Written so that a change at an unknown time counts as recent.
    if counter and seen.port != USER and not frame.time - counter.changed >= ECHO_SECONDS:
        return False  # it may be confirming the peer's restart (TS 23.007 18)
    gap = frame.time - before.frame.time
    return gap >= 0 and (
        gap >= ECHO_SECONDS
        or Breach("60 s since the last one", "a shorter gap", detail=f"{gap:.3f} s", related=(before.frame,))
    )


def distinct_numbers(seen: Seen) -> Breach | bool:
    frame, message = seen.frame, seen.message
    before = seen.history.last_from.get((frame.source, frame.destination[0]))
    if before is None or before.frame.data == frame.data or frame.time - before.frame.time > 1:
        return False
    if before.response_before(frame) or not (frame.is_timed and before.frame.is_timed):
        return False
    if not (message.s and before.message.is_numbered) or before.message.FAMILY != message.FAMILY:
        return False
    if before.message.seq != message.seq:
        return True
    return Breach(
        "a sequence number of its own",
        "that of an outstanding request",
        seen.message.span("sequence number"),
        presumed=True,
        related=(before.frame,),
    )
