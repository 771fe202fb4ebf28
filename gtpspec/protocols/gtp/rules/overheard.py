"""Rules for captures only: reactions that a live run provokes, judged here when they happen to occur."""

from gtpspec.core.exchange import Link
from gtpspec.core.rules import Breach, at_ie
from gtpspec.protocols.gtp import causes, elements, types
from gtpspec.protocols.gtp.message import TYPE, GtpMessage
from gtpspec.protocols.gtp.rules.history import Seen
from gtpspec.protocols.gtpv1c.types import UPDATE_FROM_SGSN

RETRANSMISSION_SECONDS = 15.0


def whole_request(seen: Seen) -> GtpMessage | None:
    request = seen.request
    return seen.asked if request and seen.exact and request.frame.size == len(request.frame.data) else None


def owes(seen: Seen, *allowed: int) -> Breach | bool:
    element = seen.message.find(elements.CAUSE)
    if element is None:
        return False
    return element.value[0] in allowed or at_ie(element, causes.describe(allowed[0]), causes.describe(element.value[0]))


def _lacks_mandatory(request: GtpMessage) -> bool:
    from_sgsn = request.version == 1 and request.type == types.UPDATE and request.find(elements.TEID_DATA)
    return bool(request.lacking(UPDATE_FROM_SGSN if from_sgsn else request.kind.mandatory if request.kind else ()))


def same_answer(seen: Seen) -> Breach | bool:
    request = seen.request
    if request is None or not seen.exact or len(request.sent) < 2 or not seen.whole:
        return False
    first = request.response_before(seen.frame)
    if first is None or first.link is not Link.EXACT or first.frame.size > len(first.frame.data):
        return False
    if seen.frame.time - request.started > RETRANSMISSION_SECONDS:
        return False
    difference = seen.message.difference(first.message)
    return not difference or Breach("the same answer as before", f"another {difference}", TYPE, related=(first.frame,))


def missing_ie_refused(seen: Seen) -> Breach | bool:
    request = whole_request(seen)
    if (
        request is None
        or not request.readable
        or request.defect("length")
        or request.extensions
        or not _lacks_mandatory(request)
    ):
        return False
    return owes(seen, causes.MANDATORY_MISSING, *causes.UNKNOWN_CONTEXT)


def wrong_order_refused(seen: Seen) -> Breach | bool:
    request = whole_request(seen)
    if request is None or [defect.kind for defect in request.defects] != ["order"] or _lacks_mandatory(request):
        return False
    higher = (causes.MANDATORY_MISSING, causes.MANDATORY_INCORRECT, causes.UNKNOWN_EXTENSION, *causes.UNKNOWN_CONTEXT)
    return owes(seen, causes.INVALID_FORMAT, *higher)
