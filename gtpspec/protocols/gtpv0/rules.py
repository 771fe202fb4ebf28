"""The sender rules of GTPv0, each under its requirement."""

from gtpspec.core.rules import Breach, Reads, Rules, at_ie
from gtpspec.protocols.gtp import causes, elements, types
from gtpspec.protocols.gtp.message import FLAGS, NO_TID, V0_FILLER
from gtpspec.protocols.gtp.rules.elements import (
    ANY_IE,
    SIGNALLING,
    foreign,
    framing,
    lacks,
    mandatory,
    order,
    recovery,
    valid,
)
from gtpspec.protocols.gtp.rules.header import defined_type, length
from gtpspec.protocols.gtp.rules.history import Seen
from gtpspec.protocols.gtp.rules.overheard import missing_ie_refused, same_answer, wrong_order_refused
from gtpspec.protocols.gtp.rules.procedures import (
    BOTH_ADDRESSES,
    CREATED,
    CREATED_OR_UPDATED,
    create_rejection,
    rejects,
)
from gtpspec.protocols.gtp.rules.transport import (
    back_to_the_source,
    destination_port,
    echo_spacing,
    sequence_number,
    swapped_ports,
)
from gtpspec.protocols.gtpv0.tables import TYPES

RULES = Rules()
ECHO_REQUIREMENT = "09.60/7.4.1-1"
REQUESTS = {number for number, kind in TYPES.items() if kind.response}
RESPONSES = {kind.response for kind in TYPES.values() if kind.response}


_PATH_V0 = (types.ECHO, types.ECHO_RESPONSE, types.VERSION_NOT_SUPPORTED)


@RULES.serves("09.60/6-2", reads=Reads.HEADER)
def spare_bits_v0(seen: Seen) -> Breach | bool:
    if seen.message.spare != 7:
        return Breach("spare bits 111", f"spare bits {seen.message.spare:03b}", FLAGS)
    return seen.message.filler == V0_FILLER or Breach(
        "spare octets FF FF FF", "other spare octets", seen.message.span("spare octets")
    )


@RULES.serves("09.60/7.3-1", set(range(255)), Reads.HEADER)
def signalling_header_v0(seen: Seen) -> Breach | bool:
    message = seen.message
    if message.pn:
        return Breach("SNN 0", "SNN 1", FLAGS)
    return message.npdu == 0xFF or Breach(
        "N-PDU number 255", "another number", message.span("N-PDU number"), str(message.npdu)
    )


@RULES.serves("09.60/7.3-2", _PATH_V0, Reads.HEADER)
def no_tunnel_v0(seen: Seen) -> Breach | bool:
    if seen.message.teid:
        return Breach("Flow Label 0", "another label", seen.message.span("TEID"))
    return seen.message.tid == NO_TID or Breach("TID 0", "another TID", seen.message.span("TID"))


RULES.add("09.60/7.9-2", valid(ANY_IE), SIGNALLING)


@RULES.serves("09.60/7.9-2", RESPONSES)
def cause_of_a_response(seen: Seen) -> Breach | bool:
    """One that neither accepts nor rejects would escape the rules on both."""
    cause = seen.message.find(elements.CAUSE)
    if cause is None or cause.value[0] >= causes.ACCEPTED:
        return False
    return at_ie(cause, "a cause from 128 up", causes.describe(cause.value[0]))


@RULES.serves("09.60/7.3-4", (types.CREATE_RESPONSE, types.UPDATE_RESPONSE), Reads.HEADER)
def header_label(seen: Seen) -> Breach | bool:
    named = seen.asked.number(elements.TEID_CONTROL) if seen.asked and seen.exact and seen.message.accepted else None
    return named is not None and (
        seen.message.teid == named or Breach("the peer's signalling label", "another label", seen.message.span("TEID"))
    )


@RULES.serves("09.60/7.3-5", RESPONSES - {types.ECHO_RESPONSE}, Reads.HEADER)
def header_tid(seen: Seen) -> Breach | bool:
    if seen.asked is None or not seen.exact:
        return False
    return seen.message.tid == seen.asked.tid or Breach("the request's TID", "another TID", seen.message.span("TID"))


_CAUSES_V0 = range(192, 210)


@RULES.serves("09.60/7.5.2-1", CREATED)
def rejection_v0(seen: Seen) -> Breach | bool:
    cause = seen.message.find(elements.CAUSE)
    if cause and rejects(seen) and cause.value[0] not in _CAUSES_V0:
        return at_ie(cause, "a cause of version 0", causes.describe(cause.value[0]))
    return create_rejection(seen)


@RULES.serves("09.60/7.5-1", CREATED_OR_UPDATED)
def acceptance_v0(seen: Seen) -> Breach | bool:
    needed = (elements.QOS_V0, elements.TEID_DATA, elements.TEID_CONTROL, elements.CHARGING_ID, *BOTH_ADDRESSES)
    reordering = (elements.REORDERING,) if seen.message.type == types.CREATE_RESPONSE else ()
    return seen.message.accepted and lacks(seen, needed + reordering)


# Checks that other protocols share.
RULES.add("09.60/6-1", length, reads=Reads.LENGTH)
RULES.add("09.60/7.2-1", defined_type, reads=Reads.HEADER)
RULES.add("09.60/7.9-1", order, SIGNALLING)
RULES.add("09.60/7.9-2", framing, SIGNALLING)
RULES.add("09.60/7.5-1", mandatory, SIGNALLING - {types.ECHO_RESPONSE, types.SUPPORTED_EXTENSIONS})
RULES.add("09.60/7.4.2-1", recovery, (types.ECHO_RESPONSE,))
RULES.add("09.60/7.5-2", foreign, SIGNALLING)
RULES.add("09.60/9.1.1.1-1", destination_port, {*REQUESTS, types.G_PDU, types.END_MARKER}, Reads.HEADER)
RULES.add("09.60/7.3-3", sequence_number, RESPONSES, Reads.HEADER)
RULES.add("09.60/9.1.1.2-1", swapped_ports, RESPONSES, Reads.HEADER)
RULES.add("09.60/9.1.2.2-1", back_to_the_source, RESPONSES, Reads.HEADER)
RULES.add("09.60/7.4.1-2", echo_spacing, (types.ECHO,), Reads.HEADER)
RULES.add("09.60/7.8-1", same_answer, RESPONSES - {types.ECHO_RESPONSE}, audit_only=True)
RULES.add("09.60/10.1.5-1", missing_ie_refused, RESPONSES - {types.ECHO_RESPONSE}, audit_only=True)
RULES.add("09.60/10.1.10-1", wrong_order_refused, RESPONSES - {types.ECHO_RESPONSE}, audit_only=True)
RULES.add(ECHO_REQUIREMENT, None, audit_only=True)
