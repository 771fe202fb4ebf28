"""Rules on the header, and on the ports and addresses around it (TS 29.274 4.2, 5, 7.6)."""

from gtpspec.core.frame import Frame
from gtpspec.core.rules import Breach, at_defect
from gtpspec.protocols.gtp.rules import transport
from gtpspec.protocols.gtp.rules.history import Seen
from gtpspec.protocols.gtpv2c import causes, types
from gtpspec.protocols.gtpv2c import elements as ie
from gtpspec.protocols.gtpv2c.message import as_v2
from gtpspec.protocols.gtpv2c.rules.history import tunnels


def _in_header(seen: Seen, field: str, expected: str, got: str, detail: str = "", presumed: bool = False) -> Breach:
    return Breach(expected, got, seen.message.span(field), detail, presumed)


def initial_port(seen: Seen) -> Breach | bool:
    message = as_v2(seen.message)
    is_triggered = message.start or (message.type in types.FROM_THE_PGW and message.seq & types.COMMAND_BIT)
    return bool(message.response_type) and not is_triggered and transport.goes_to_its_port(seen)


def _triggers(seen: Seen) -> list[Frame]:
    """What a triggered message that is no response may answer."""
    if command := tunnels(seen).command_for(seen):
        return [command]
    return [trigger.frame for trigger in seen.packet.triggers if trigger.frame.destination[1] == seen.port]


def _swaps(seen: Seen, part: int, name: str) -> Breach | bool:
    frame, triggers = seen.frame, _triggers(seen)
    ends = (frame.destination[part], frame.source[part])
    if not triggers or any((trigger.source[part], trigger.destination[part]) == ends for trigger in triggers):
        return bool(triggers)
    expected, detail = f"the {name} of its trigger, swapped", transport.route(frame)
    return Breach(expected, f"other {name}", detail=detail, presumed=True, related=(triggers[0],))


def _may_come_from_a_pool(seen: Seen) -> bool:
    """Between SGSNs a Suspend Notification has no TEID, and the last to get it answers the first (4.2.1.2)."""
    return seen.asked is not None and seen.asked.type == types.SUSPEND and not seen.asked.teid


def swapped_ports(seen: Seen) -> Breach | bool:
    if _may_come_from_a_pool(seen):
        return False
    return transport.swapped_ports(seen) if seen.request else _swaps(seen, 1, "ports")


def swapped_addresses(seen: Seen) -> Breach | bool:
    if _may_come_from_a_pool(seen):
        return False
    if seen.request is None:
        return _swaps(seen, 0, "addresses")
    destination = transport.back_to_the_source(seen)
    return transport.echo_source(seen) if destination is True else destination


def sender_family(seen: Seen) -> Breach | bool:
    message = as_v2(seen.message)
    sender, element = message.sender, message.find(ie.F_TEID)
    if sender is None or element is None:
        return False
    other = sender.ipv4 if ":" in seen.frame.destination[0] else sender.ipv6
    return not other or Breach("only an address of the packet's family", "one of the other family", element.span)


def spare_bits(seen: Seen) -> Breach | bool:
    message = as_v2(seen.message)
    is_set = message.spare or (message.mp and message.type in types.WITHOUT_TEID)
    return not is_set or _in_header(seen, "spare bit", "spare bits of 0", "a spare bit of 1")


def last_octet(seen: Seen) -> Breach | bool:
    message = as_v2(seen.message)
    if not message.last_octet & (0x0F if message.mp else 0xFF):
        return True
    got = "spare bits set" if message.last_octet & 0x0F else "a priority with MP=0"
    return _in_header(seen, "last header octet", "zeros in what is unused", got)


def without_teid(seen: Seen) -> Breach | bool:
    return not as_v2(seen.message).t or _in_header(seen, "T flag", "T=0 and no TEID field", "T=1")


def with_teid(seen: Seen) -> Breach | bool:
    return as_v2(seen.message).t or _in_header(seen, "T flag", "T=1 and a TEID field", "T=0")


def length(seen: Seen) -> Breach | bool:
    defect = seen.message.defect("length", "short")
    if defect is None:
        return True
    got = "a header cut short" if defect.kind == "short" else "a Length that disagrees with the datagram"
    return at_defect(defect, "Length to count all that follows the first 4 octets", got)


def piggybacking(seen: Seen) -> Breach | bool:
    message, expected = as_v2(seen.message), "P=1 only before the one request that may follow this response"
    second = message.piggybacked
    if not message.p or seen.frame.size > len(seen.frame.data):
        return not message.p
    if second is None:
        return _in_header(seen, "P flag", expected, "P=1 with no message behind it")
    if second.type != types.PIGGYBACKS.get(message.type):
        return _in_header(seen, "P flag", expected, f"{second.name} behind it")
    return True


def piggybacking_was_offered(seen: Seen) -> Breach | bool:
    if seen.asked is None or not seen.exact or as_v2(seen.asked).indicates(ie.PIGGYBACKING):
        return False
    if seen.request and seen.request.frame.size > len(seen.request.frame.data):
        return False  # the snap length may have cut the flag off
    expected = "no piggybacking, as the request lacks the PS flag"
    return not as_v2(seen.message).piggybacked or _in_header(seen, "P flag", expected, "a piggybacked message")


def defined_type(seen: Seen) -> Breach | bool:
    kind = seen.message.type
    return kind in types.DEFINED or _in_header(seen, "message type", "a type of table 6.1-1", f"type {kind}")


def _askers_teids(seen: Seen) -> tuple[int, ...]:
    """Those that a response may have. A stale Delete Session Request names a peer that is no longer the tunnel's."""
    if seen.asked is None or not seen.asked.readable or not as_v2(seen.asked).t or not as_v2(seen.message).t:
        return ()
    sender = as_v2(seen.asked).sender
    named, known = (sender.teid,) if sender else (), tunnels(seen).peer_teids(seen)
    takes_over = seen.asked.type == types.CREATE_SESSION or (
        seen.asked.type in (types.MODIFY_BEARER, types.MODIFY_ACCESS_BEARERS) and seen.message.accepted
    )
    return named if takes_over and named else named + known


def _addressed(seen: Seen, allowed: tuple[int, ...]) -> Breach | bool:
    teid = seen.message.teid
    if teid in allowed or (not teid and seen.message.type in types.MAY_HAVE_TEID_ZERO):
        return True
    if not teid and tunnels(seen).may_have_ended(seen):  # the peer's TEID is then "not available" (5.5.2)
        return False
    detail, is_known = f"0x{teid:08X}, not 0x{allowed[0]:08X}", bool(seen.asked and as_v2(seen.asked).sender)
    got = "another TEID" if teid else "TEID 0"
    return _in_header(seen, "TEID", "the peer's control TEID", got, detail, presumed=not (is_known and seen.exact))


def teid_of_acceptance(seen: Seen) -> Breach | bool:
    allowed = _askers_teids(seen)
    return bool(allowed) and seen.message.accepted and _addressed(seen, allowed)


def teid_of_rejection(seen: Seen) -> Breach | bool:
    allowed, cause = _askers_teids(seen), seen.message.cause
    if not allowed or not causes.rejects(cause):
        return False
    may_be_zero = cause in causes.PROTOCOL_ERRORS | causes.UNKNOWN_CONTEXT or _is_faulty(seen)
    return _addressed(seen, (*allowed, 0) if may_be_zero else allowed)


def denied_tunnel_is_gone(seen: Seen) -> Breach | bool:
    """A node may drop a connection without a word, so only a later acceptance shows that it was there all along."""
    end, request = tunnels(seen).end_asked(seen), seen.request
    if end is None or end.denial is None or request is None or not seen.exact or not seen.message.accepted:
        return False
    asked, denial = end.denial
    is_from_that_side = request.frame.source[0] == asked.frame.source[0] and (
        (request.message.type in types.FROM_THE_PGW) == (asked.message.type in types.FROM_THE_PGW)
    )
    is_later = request.frame.number > denial.number and request.message.type != types.CREATE_SESSION
    if not (is_from_that_side and is_later and seen.message.teid in end.peer_teids):
        return False
    expected, got = "cause 64 on TEID 0 only for a connection that is gone", "an acceptance after such a rejection"
    return Breach(expected, got, seen.message.cause_span, presumed=True, related=(asked.frame, denial))


def _is_faulty(seen: Seen) -> bool:
    """Whatever cause the node gives such a request, it need not look up the peer's TEID."""
    asked = seen.asked
    if asked is None or asked.kind is None or asked.defects or asked.lacking(asked.kind.mandatory):
        return True
    return any(map(asked.problem, asked.ies))


def first_request_on_teid_zero(seen: Seen, interface: int) -> Breach | bool:
    sender = as_v2(seen.message).sender
    if sender is None or sender.interface != interface:
        return False
    return not seen.message.teid or _in_header(seen, "TEID", "header TEID 0", "another TEID")


def command_bit(seen: Seen) -> Breach | bool:
    message = seen.message
    is_set = bool(message.seq & types.COMMAND_BIT)
    if message.type in types.COMMANDS:
        return is_set or _in_header(seen, "sequence number", "the top bit 1", "the top bit 0")
    if not is_set or tunnels(seen).command_for(seen):
        return True
    if message.type in types.FROM_THE_PGW and tunnels(seen).lacks_times(seen):
        return False
    expected, may_be_triggered = "the top bit 0, with no Command before", message.type in types.FROM_THE_PGW
    return _in_header(seen, "sequence number", expected, "the top bit 1", presumed=may_be_triggered)


def distinct_numbers(seen: Seen) -> Breach | bool:
    """A request that a Command has triggered has a number of the peer's choosing."""
    is_triggered = seen.message.type not in types.COMMANDS and seen.message.seq & types.COMMAND_BIT
    return not is_triggered and transport.distinct_numbers(seen)
