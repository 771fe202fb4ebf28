"""The sender rules of GTPv1-C, each under its requirement."""

from collections import Counter

from gtpspec.core.message import Span
from gtpspec.core.rules import Breach, Check, Reads, Rules, at_ie
from gtpspec.protocols.gtp import causes, elements, types
from gtpspec.protocols.gtp.message import FLAGS, GtpMessage
from gtpspec.protocols.gtp.rules.elements import (
    ANY_IE,
    SIGNALLING,
    SPARE_BITS,
    extension_list,
    foreign,
    framing,
    is_echoed,
    mandatory,
    order,
    recovery,
    tabled_ies,
    valid,
)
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
from gtpspec.protocols.gtp.rules.overheard import (
    missing_ie_refused,
    owes,
    same_answer,
    whole_request,
    wrong_order_refused,
)
from gtpspec.protocols.gtp.rules.transport import (
    back_to_the_source,
    destination_port,
    distinct_numbers,
    echo_source,
    echo_spacing,
    notice_addresses,
    notice_port,
    refused_header_is_not_listed,
    sequence_number,
    swapped_ports,
)
from gtpspec.protocols.gtpv1 import extensions
from gtpspec.protocols.gtpv1c import procedure_rules, value_rules
from gtpspec.protocols.gtpv1c.types import TYPES

RULES = Rules([*procedure_rules.RULES, *value_rules.RULES])
ECHO_REQUIREMENT = "29.060/7.2.1-1"
REQUESTS = {number for number, kind in TYPES.items() if kind.response}
RESPONSES = {kind.response for kind in TYPES.values() if kind.response}


@RULES.serves("29.060/8.2-1", TYPES, Reads.HEADER)
def control_flags(seen: Seen) -> Breach | bool:
    message = seen.message
    return (message.s and not message.pn) or Breach("S=1 and PN=0", f"S={message.s:d} and PN={message.pn:d}", FLAGS)


@RULES.serves("29.060/7.2.3-1", (types.VERSION_NOT_SUPPORTED,), Reads.HEADER)
def bare_header(seen: Seen) -> Breach | bool:
    message = seen.message
    has_body = message.ies or message.defect("unknown-tv", "overrun")
    return not has_body or Breach(
        "a header alone", "octets after the header", Span(message.header_size, seen.frame.size - message.header_size)
    )


OWN_CLAUSE = {
    "29.060/7.7.2-1": (elements.IMSI,),
    "29.060/7.7.27-1": (elements.END_USER_ADDRESS,),
    "29.060/7.7.30-1": (elements.APN,),
    "29.060/7.7.32-1": (elements.GSN_ADDRESS,),
    "29.060/7.7.33-1": (elements.MSISDN,),
    "29.060/7.7.34-1": (elements.QOS,),
}


@RULES.serves("29.060/7.7.0-3", SIGNALLING)
def spare_bits(seen: Seen) -> Breach | bool:
    applies = False
    for element in seen.message.ies:
        if element.type in SPARE_BITS and element.value and not is_echoed(seen, element.type, element.value):
            mask, defined = SPARE_BITS[element.type]
            if element.value[0] & mask != defined:
                expected = f"the spare bits of {seen.message.ie_name(element.type)} as {'ones' if defined else 'zeros'}"
                return at_ie(
                    element,
                    expected,
                    f"other spare bits in {seen.message.ie_name(element.type)}",
                    f"0x{element.value[0]:02X}",
                )
            applies = True
    return applies


RULES.add("29.060/7.7.0-4", valid(ANY_IE - {kind for kinds in OWN_CLAUSE.values() for kind in kinds}), SIGNALLING)


def _not_zero(kind: int) -> Check:
    def check(seen: Seen) -> Breach | bool:
        element = seen.message.find(kind)
        if element is None or seen.message.type == types.ERROR_INDICATION:
            return False
        if any(element.value):
            return True
        name = seen.message.ie_name(kind)
        return at_ie(element, f"a {name} other than 0", f"{name} 0")

    return check


RULES.add("29.060/7.7.14-1", _not_zero(elements.TEID_CONTROL), SIGNALLING)


RULES.add("29.281/5.1-8", _not_zero(elements.TEID_DATA), SIGNALLING)


RULES.add("29.060/7.7.26-1", _not_zero(elements.CHARGING_ID), (types.CREATE_RESPONSE, types.UPDATE_RESPONSE))


@RULES.serves("29.060/7.7.12-1", (types.CREATE,))
def selection_mode(seen: Seen) -> Breach | bool:
    element = seen.message.find(elements.SELECTION_MODE)
    return element is not None and (element.value[0] & 3 != 3 or at_ie(element, "Selection Mode 0, 1 or 2", "3"))


@RULES.serves("29.060/7.7.1-1", RESPONSES)
def cause_of_a_response(seen: Seen) -> Breach | bool:
    element = seen.message.find(elements.CAUSE)
    if element is None:
        return False
    cause = element.value[0]
    return (cause >= 128 and cause in causes.NAMES) or at_ie(
        element, "an assigned cause from 128 up", causes.describe(cause)
    )


_REPEATABLE = {9, 18, 20, 25, 26, 130, 175, 180, 189, 190, 192, 201, 204, 215}  # the types that 8.2 exempts


@RULES.serves("29.060/8.2-6", SIGNALLING)
def repeated(seen: Seen) -> Breach | bool:
    tabled = tabled_ies(seen)
    if tabled is None or not seen.message.ies:
        return False
    kinds = [element.type for element in seen.message.ies]
    if len(set(kinds)) == len(kinds):
        return True
    for kind, count in Counter(kinds).items():
        if count == 1 or kind in _REPEATABLE:
            continue
        if 0 < tabled.count(kind) < count and (element := seen.message.find(kind, tabled.count(kind))):
            return at_ie(
                element, "no more copies than the table has", f"{count} copies of {seen.message.ie_name(kind)}"
            )
    return True


@RULES.serves("29.060/8.2-4", RESPONSES - {types.ECHO_RESPONSE, 33, 35, 37, 49}, Reads.HEADER)
def header_teid(seen: Seen) -> Breach | bool:
    message, asked, request = seen.message, seen.asked, seen.request
    if asked is None or request is None or not seen.exact or message.cause in causes.UNKNOWN_CONTEXT:
        return False
    if message.type == types.MS_INFO_CHANGE_RESPONSE and not message.teid:
        return False  # as older editions had it (8.2, note)
    named, side = asked.number(elements.TEID_CONTROL), seen.side
    # Only an accepted Update or a first Create makes the TEID that it names the only right one.
    known = (
        (*side.teids, *seen.teids_when_asked)
        if side and not (named and message.accepted and asked.type == types.UPDATE)
        else ()
    )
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
    return Breach(
        "the control TEID that the peer asked for",
        got,
        seen.message.span("TEID"),
        f"0x{message.teid:08X}",
        presumed=not named,
    )


@RULES.serves(
    "29.060/8.2-5",
    (types.CREATE_RESPONSE, types.UPDATE_RESPONSE, types.DELETE_RESPONSE, types.INITIATE + 1),
    Reads.HEADER,
)
def unknown_context_teid(seen: Seen) -> Breach | bool:
    if seen.message.cause not in causes.UNKNOWN_CONTEXT:
        return False
    return not seen.message.teid or Breach(
        "header TEID 0", "another TEID", seen.message.span("TEID"), f"0x{seen.message.teid:08X}"
    )


def _unknown_extension(request: GtpMessage) -> bool:
    return any(extensions.binds_relay(h.type) and h.type not in extensions.NAMES for h in request.extensions)


@RULES.serves("29.060/11.1.2-2", RESPONSES - {types.ECHO_RESPONSE}, audit_only=True)
def wrong_length_refused(seen: Seen) -> Breach | bool:
    request = whole_request(seen)
    return bool(request and request.defect("length")) and owes(seen, causes.INVALID_FORMAT)


@RULES.serves("29.060/6-9", RESPONSES - {types.ECHO_RESPONSE}, audit_only=True)
def unknown_extension_refused(seen: Seen) -> Breach | bool:
    request = whole_request(seen)
    if request is None or request.defects or not _unknown_extension(request):
        return False
    return owes(seen, causes.UNKNOWN_EXTENSION, *causes.UNKNOWN_CONTEXT, causes.MANDATORY_MISSING)


# Checks that other protocols share.
RULES.add("29.060/6-1", version_and_protocol, reads=Reads.HEADER)
RULES.add("29.060/6-2", spare_bit, reads=Reads.HEADER)
RULES.add("29.060/6-3", unused_fields, reads=Reads.HEADER)
RULES.add("29.060/6-4", length, reads=Reads.LENGTH)
RULES.add("29.060/6-5", chain, reads=Reads.HEADER)
RULES.add("29.060/6.1-2", defined_extensions, reads=Reads.HEADER)
RULES.add("29.060/7.1-1", defined_type, reads=Reads.HEADER)
RULES.add("29.060/8.2-2", teid_zero, WITHOUT_TUNNEL, Reads.HEADER)
RULES.add("29.060/7.7.0-1", order, SIGNALLING)
RULES.add("29.060/7.7.0-2", framing, SIGNALLING)
RULES.add("29.060/7.1-2", mandatory, SIGNALLING - {types.ECHO_RESPONSE, types.SUPPORTED_EXTENSIONS})
RULES.add("29.060/7.2.2-1", recovery, (types.ECHO_RESPONSE,))
RULES.add("29.060/7.2.4-1", extension_list, (types.SUPPORTED_EXTENSIONS,))
RULES.add("29.060/7.1-3", foreign, SIGNALLING)
RULES.add("29.060/10.1.1.1-1", destination_port, {*REQUESTS, types.G_PDU, types.END_MARKER}, Reads.HEADER)
RULES.add("29.060/10.1.1.4-1", notice_port, types.NOTICES, Reads.HEADER)
RULES.add("29.060/10.1.2.3-1", notice_addresses, types.NOTICES, Reads.HEADER)
RULES.add("29.060/7.2.4-3", refused_header_is_not_listed, (types.SUPPORTED_EXTENSIONS,), Reads.HEADER)
RULES.add("29.060/8.2-3", sequence_number, RESPONSES, Reads.HEADER)
RULES.add("29.060/10.1.1.2-1", swapped_ports, RESPONSES, Reads.HEADER)
RULES.add("29.060/10.1.2.2-1", back_to_the_source, RESPONSES, Reads.HEADER)
RULES.add("29.060/10.1.2.2-2", echo_source, (types.ECHO_RESPONSE,), Reads.HEADER)
RULES.add("29.060/7.6-8", distinct_numbers, REQUESTS, Reads.HEADER)
RULES.add("29.060/7.2.1-2", echo_spacing, (types.ECHO,), Reads.HEADER)
RULES.add("29.060/7.6-1", same_answer, RESPONSES - {types.ECHO_RESPONSE}, audit_only=True)
RULES.add("29.060/11.1.5-1", missing_ie_refused, RESPONSES - {types.ECHO_RESPONSE}, audit_only=True)
RULES.add("29.060/11.1.10-1", wrong_order_refused, RESPONSES - {types.ECHO_RESPONSE}, audit_only=True)
for _requirement, _kinds in OWN_CLAUSE.items():
    RULES.add(_requirement, valid(_kinds), SIGNALLING)
RULES.add(ECHO_REQUIREMENT, None, audit_only=True)
