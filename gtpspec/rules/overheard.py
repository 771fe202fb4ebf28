"""Rules for captures only: reactions that a live run provokes, judged here when they happen to occur."""

from gtpspec.codec import causes, elements, extensions, types
from gtpspec.codec.decode import read
from gtpspec.codec.message import Message
from gtpspec.rules.history import Seen
from gtpspec.rules.registry import Breach, at_ie, rule

_WITH_CAUSE = {*types.REQUEST_OF[1]} - {types.ECHO_RESPONSE}
RETRANSMISSION_SECONDS = 15.0


def _whole_request(seen: Seen) -> Message | None:
    request = seen.request
    return seen.asked if request and seen.exact and request.frame.size == len(request.frame.data) else None


def _owes(seen: Seen, *allowed: int) -> Breach | bool:
    element = seen.message.find(elements.CAUSE)
    if element is None:
        return False
    return element.value[0] in allowed or at_ie(element, causes.describe(allowed[0]), causes.describe(element.value[0]))


def _unknown_extension(request: Message) -> bool:
    return any(extensions.binds_relay(h.type) and h.type not in extensions.NAMES for h in request.extensions)


def _lacks_mandatory(request: Message) -> bool:
    from_sgsn = request.version == 1 and request.type == types.UPDATE and request.find(elements.TEID_DATA)
    return bool(
        request.lacking(types.UPDATE_FROM_SGSN if from_sgsn else request.kind.mandatory if request.kind else ())
    )


@rule("29.060/7.2.1-1", "29.281/7.2.1-1", "09.60/7.4.1-1", (types.ECHO_RESPONSE,), audit_only=True)
def echo_answered(seen: Seen) -> Breach | bool:
    return seen.request is not None


@rule("29.060/7.6-1", v0="09.60/7.8-1", types=_WITH_CAUSE, audit_only=True)
def same_answer(seen: Seen) -> Breach | bool:
    request = seen.request
    if request is None or not seen.exact or not request.repeated or request.answer is None or not seen.whole:
        return False
    if request.answer_is_a_guess:
        return False
    if seen.frame.time - request.frame.time > RETRANSMISSION_SECONDS or request.answer.size > len(request.answer.data):
        return False
    seen.related.append(request.answer)
    difference = read(request.answer.data).difference(seen.message)
    return not difference or Breach("the same answer as before", f"another {difference}", 1, 1)


@rule("29.060/11.1.2-2", types=_WITH_CAUSE, audit_only=True)
def wrong_length_refused(seen: Seen) -> Breach | bool:
    request = _whole_request(seen)
    return bool(request and request.defect("length")) and _owes(seen, causes.INVALID_FORMAT)


@rule("29.060/6-9", types=_WITH_CAUSE, audit_only=True)
def unknown_extension_refused(seen: Seen) -> Breach | bool:
    request = _whole_request(seen)
    if request is None or request.defects or not _unknown_extension(request):
        return False
    return _owes(seen, causes.UNKNOWN_EXTENSION, *causes.UNKNOWN_CONTEXT, causes.MANDATORY_MISSING)


@rule("29.060/11.1.5-1", v0="09.60/10.1.5-1", types=_WITH_CAUSE, audit_only=True)
def missing_ie_refused(seen: Seen) -> Breach | bool:
    request = _whole_request(seen)
    if (
        request is None
        or not request.readable
        or request.defect("length")
        or request.extensions
        or not _lacks_mandatory(request)
    ):
        return False
    return _owes(seen, causes.MANDATORY_MISSING, *causes.UNKNOWN_CONTEXT)


@rule("29.060/11.1.10-1", v0="09.60/10.1.10-1", types=_WITH_CAUSE, audit_only=True)
def wrong_order_refused(seen: Seen) -> Breach | bool:
    request = _whole_request(seen)
    if request is None or [defect.kind for defect in request.defects] != ["order"] or _lacks_mandatory(request):
        return False
    higher = (causes.MANDATORY_MISSING, causes.MANDATORY_INCORRECT, causes.UNKNOWN_EXTENSION, *causes.UNKNOWN_CONTEXT)
    return _owes(seen, causes.INVALID_FORMAT, *higher)


@rule(user="29.060/7.3.1-2", types=(types.G_PDU,), audit_only=True)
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
    detail = f"0x{message.teid:08X} to {seen.frame.destination[0]}, not 0x{announced[1]:08X} to {announced[0]}"
    return Breach("the TEID and address that the SGSN announced", "another tunnel", 4, 4, detail, presumed=True)
