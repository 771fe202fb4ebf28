"""Rules on what the messages of a procedure hold, given the request and the outcome."""

from gtpspec.core.rules import Breach
from gtpspec.protocols.gtp import causes, elements, types
from gtpspec.protocols.gtp.rules.elements import has_only
from gtpspec.protocols.gtp.rules.history import Seen

CREATED = (types.CREATE_RESPONSE,)


CREATED_OR_UPDATED = (types.CREATE_RESPONSE, types.UPDATE_RESPONSE)


IN_A_REJECTION = (elements.CAUSE, elements.RECOVERY, elements.PCO)


BOTH_ADDRESSES = (elements.GSN_ADDRESS, elements.GSN_ADDRESS)


def rejects(seen: Seen) -> bool:
    return causes.rejects(seen.message.cause)


def create_rejection(seen: Seen) -> Breach | bool:
    back_off = (elements.BACK_OFF,) if seen.message.cause == causes.APN_CONGESTION else ()
    return rejects(seen) and has_only(seen, IN_A_REJECTION + back_off, "only Cause, Recovery and PCO")
