"""Rules on what the messages of a procedure hold, given the request and the outcome."""

from collections.abc import Collection

from gtpspec.core.addresses import unpack_address
from gtpspec.core.rules import Breach, Rules, at_ie
from gtpspec.protocols.gtp import causes, elements, types, values
from gtpspec.protocols.gtp.message import TYPE, GtpMessage
from gtpspec.protocols.gtp.rules.elements import has_only, lacks
from gtpspec.protocols.gtp.rules.history import Seen
from gtpspec.protocols.gtp.rules.procedures import (
    BOTH_ADDRESSES,
    CREATED,
    CREATED_OR_UPDATED,
    IN_A_REJECTION,
    create_rejection,
    rejects,
)
from gtpspec.protocols.gtp.values import EndUserAddress
from gtpspec.protocols.shared import pco

RULES = Rules()


def has_none(seen: Seen, forbidden: Collection[int]) -> Breach | bool:
    for element in seen.message.ies:
        if element.type in forbidden:
            return at_ie(element, f"no {seen.message.ie_name(element.type)}", seen.message.ie_name(element.type))
    return True


_PRIMARY_ONLY = (
    elements.IMSI,
    elements.SELECTION_MODE,
    elements.END_USER_ADDRESS,
    elements.APN,
    elements.MSISDN,
    elements.APN_RESTRICTION,
)


def _granted(seen: Seen) -> GtpMessage | None:
    """The request, where this message accepts it."""
    return seen.asked if seen.exact and seen.message.accepted else None


def _primary_addresses(seen: Seen) -> tuple[EndUserAddress, EndUserAddress | None] | None:
    """The address asked for and the one granted, in an accepted first Create."""
    request = _granted(seen)
    if request is None or request.is_secondary or not seen.whole:
        return None
    element = request.find(elements.END_USER_ADDRESS)
    asked = EndUserAddress.parse(element.value) if element and not request.problem(element) else None
    return (asked, EndUserAddress.parse(seen.message.value(elements.END_USER_ADDRESS))) if asked else None


def _about_address(seen: Seen, expected: str, got: str) -> Breach:
    element = seen.message.find(elements.END_USER_ADDRESS)
    return at_ie(element, expected, got) if element else Breach(expected, "no End User Address", TYPE)


@RULES.serves("29.060/7.3.1-20", (types.CREATE,))
def primary_request(seen: Seen) -> Breach | bool:
    message = seen.message
    identity = elements.IMEI if message.find(elements.IMEI) and not message.find(elements.IMSI) else elements.IMSI
    control = () if message.teid else (elements.TEID_CONTROL,)
    needed = (identity, elements.SELECTION_MODE, *control, elements.END_USER_ADDRESS, elements.APN, elements.MSISDN)
    return not message.is_secondary and lacks(seen, needed)


@RULES.serves("29.060/7.3.1-21", (types.CREATE,))
def whereabouts(seen: Seen) -> Breach | bool:
    needed = (elements.RAI, elements.RAT_TYPE, elements.LOCATION, elements.TIME_ZONE)
    return not seen.message.is_secondary and lacks(seen, needed)


@RULES.serves("29.060/7.3.1-22", (types.CREATE,))
def secondary_request(seen: Seen) -> Breach | bool:
    return seen.message.is_secondary and has_none(seen, _PRIMARY_ONLY)


@RULES.serves("29.060/7.3.4-6", (types.UPDATE_RESPONSE,))
def update_rejection(seen: Seen) -> Breach | bool:
    return rejects(seen) and has_only(seen, IN_A_REJECTION, "only Cause, Recovery and PCO")


@RULES.serves("29.060/7.3.2-2", CREATED)
def acceptance(seen: Seen) -> Breach | bool:
    request = _granted(seen)
    control = (elements.TEID_CONTROL,) if request and not request.teid else ()
    return seen.message.accepted and lacks(seen, (elements.TEID_DATA, *control, *BOTH_ADDRESSES, elements.QOS))


@RULES.serves("29.060/7.3.2-3", CREATED)
def charging_and_reordering(seen: Seen) -> Breach | bool:
    return seen.message.accepted and lacks(seen, (elements.REORDERING, elements.CHARGING_ID))


@RULES.serves("29.060/7.3.2-4", CREATED)
def dynamic_address(seen: Seen) -> Breach | bool:
    asked, granted = _primary_addresses(seen) or (None, None)
    if asked is None or asked.organisation != values.IETF or asked.ipv4 or asked.ipv6:
        return False
    if asked.pdp_type not in values.PDP_TYPES.values():
        return False
    if granted is None or not (granted.ipv4 or granted.ipv6):
        return _about_address(seen, "an allocated address", "no address")
    fits = granted.pdp_type == asked.pdp_type or (
        asked.pdp_type == values.IPV4V6 and granted.pdp_type in (values.IPV4, values.IPV6)
    )
    return fits or _about_address(seen, "an address of the type asked for", "another PDP type")


@RULES.serves("29.060/7.3.2-5", CREATED)
def static_address(seen: Seen) -> Breach | bool:
    asked, granted = _primary_addresses(seen) or (None, None)
    if asked is None:
        return False
    all_static = (
        (asked.ipv4 and asked.ipv6) if asked.pdp_type == values.IPV4V6 else (any(asked.ipv4) or any(asked.ipv6))
    )
    if not all_static and (asked.organisation, asked.pdp_type) not in ((values.ETSI, 1), (values.ETSI, 2)):
        return False
    bare = granted is not None and not (granted.ipv4 or granted.ipv6)
    return bare or _about_address(seen, "an End User Address with no address octets", "an address")


@RULES.serves("29.060/7.3.2-6", CREATED)
def secondary_acceptance(seen: Seen) -> Breach | bool:
    request = _granted(seen)
    return request is not None and request.is_secondary and has_none(seen, (elements.END_USER_ADDRESS,))


@RULES.serves("29.060/7.3.2-7", CREATED_OR_UPDATED)
def confirmed_teid(seen: Seen) -> Breach | bool:
    request, side = _granted(seen), seen.side
    if (
        request is None
        or side is None
        or request.find(elements.TEID_CONTROL)
        or side.address != seen.frame.destination[0]
    ):
        return False
    return has_none(seen, (elements.TEID_CONTROL,))


@RULES.serves("29.060/7.3.2-11", CREATED)
def dual_stack_cause(seen: Seen) -> Breach | bool:
    asked, granted = _primary_addresses(seen) or (None, None)
    cause = seen.message.find(elements.CAUSE)
    if asked is None or granted is None or cause is None:
        return False
    narrowed = asked.pdp_type == values.IPV4V6 and granted.pdp_type != values.IPV4V6
    says_so = cause.value[0] in (causes.NETWORK_PREFERENCE, causes.SINGLE_ADDRESS_BEARER)
    return narrowed and (says_so or at_ie(cause, "cause 129 or 130 with one family", causes.describe(cause.value[0])))


@RULES.serves("29.060/7.3.2-24", CREATED)
def plain_cause(seen: Seen) -> Breach | bool:
    asked, granted = _primary_addresses(seen) or (None, None)
    cause = seen.message.find(elements.CAUSE)
    if asked is None or granted is None or cause is None or asked.pdp_type != granted.pdp_type:
        return False
    if cause.value[0] in (causes.NETWORK_PREFERENCE, causes.SINGLE_ADDRESS_BEARER):
        return at_ie(cause, "cause 128 with the type asked for", causes.describe(cause.value[0]))
    return True


@RULES.serves("29.060/7.3.2-14", CREATED_OR_UPDATED)
def address_families(seen: Seen) -> Breach | bool:
    request = _granted(seen)
    size = len(request.value(elements.GSN_ADDRESS) or b"") if request else 0
    addresses = [element for element in seen.message.ies if element.type == elements.GSN_ADDRESS]
    if request is None or size not in (4, 16) or len(addresses) < 2 or request.find(elements.GSN_ADDRESS, 2):
        return False
    if len(request.value(elements.GSN_ADDRESS, 1) or b"") != size:
        return False
    for index, element in enumerate(addresses[:4]):
        if unpack_address(element.value) and (len(element.value) == size) != (index < 2):
            return at_ie(
                element, "the SGSN's family first, then the other", f"the wrong family in GSN Address {index + 1}"
            )
    return True


@RULES.serves("29.060/7.3.2-17", CREATED)
def echoed_nsapi(seen: Seen) -> Breach | bool:
    request, element = _granted(seen), seen.message.find(elements.NSAPI)
    if request is None or element is None or request.nsapi() is None:
        return False
    return seen.message.nsapi() == request.nsapi() or at_ie(element, "the request's NSAPI", "another NSAPI")


@RULES.serves("29.060/7.3.2-18", (*CREATED_OR_UPDATED, types.UPDATE))
def bearer_control_mode(seen: Seen) -> Breach | bool:
    modes = [mode for mode in pco.contents(seen.message.value(elements.PCO), pco.BEARER_CONTROL_MODE) if mode]
    if not modes or rejects(seen):
        return False
    element = seen.message.find(elements.BEARER_CONTROL_MODE)
    if element is None:
        return lacks(seen, (elements.BEARER_CONTROL_MODE,))
    # The PCO counts the modes from 1 (TS 24.008 10.5.6.3) and the IE from 0 (7.7.83).
    return int.from_bytes(element.value) + 1 == modes[0][0] or at_ie(element, "the PCO's mode", "another mode")


@RULES.serves("29.060/7.3.2-19", CREATED_OR_UPDATED)
def charging_gateways(seen: Seen) -> Breach | bool:
    first, second = (seen.message.find(elements.CHARGING_GATEWAY, copy) for copy in (0, 1))
    if first is None or second is None:
        return False
    return (len(first.value), len(second.value)) == (4, 16) or at_ie(first, "IPv4, then IPv6", "another order")


@RULES.serves("29.060/7.3.2-20", CREATED)
def address_in_options(seen: Seen) -> Breach | bool:
    options = seen.message.find(elements.PCO)
    granted = EndUserAddress.parse(seen.message.value(elements.END_USER_ADDRESS))
    if options is None or granted is None or not granted.ipv4:
        return False
    offers = [
        p.options.get(pco.IP_ADDRESS, b"") for p in pco.ipcp_packets(options.value) if p.code != pco.CONFIGURE_REJECT
    ]
    if any(any(offer) and offer != granted.ipv4 for offer in offers):
        return at_ie(options, "the address of End User Address", "another address in IPCP")
    return granted.ipv4 in offers


@RULES.serves("29.060/7.3.3-9", (types.UPDATE,))
def liveness_check(seen: Seen) -> Breach | bool:
    from_ggsn = (seen.frame.source[0], seen.frame.destination[0]) in seen.history.ggsns
    idle = all(ie.type in (elements.IMSI, elements.RECOVERY, elements.NSAPI) for ie in seen.message.ies)
    return from_ggsn and idle and lacks(seen, (elements.IMSI,))


@RULES.serves("29.060/7.3.4-1", (types.UPDATE_RESPONSE,))
def update_acceptance(seen: Seen) -> Breach | bool:
    request = _granted(seen)
    from_sgsn = request is not None and request.find(elements.GSN_ADDRESS) is not None
    return from_sgsn and lacks(seen, (elements.TEID_DATA, elements.CHARGING_ID, *BOTH_ADDRESSES, elements.QOS))


@RULES.serves("29.060/7.3.5-5", (types.DELETE,))
def delete_cause(seen: Seen) -> Breach | bool:
    element = seen.message.find(elements.CAUSE)
    if element is None:
        return False
    if element.value[0] >= 64:
        return at_ie(element, "a cause for requests", causes.describe(element.value[0]))
    if element.value[0] == 6 and seen.whole and not seen.message.flag(elements.TEARDOWN, 1):
        return at_ie(element, "Teardown Ind 1 with reactivation", "no teardown")
    return True


@RULES.serves("29.060/7.4-3", (types.SEND_ROUTEING + 1, types.FAILURE_REPORT + 1))
def location_rejection(seen: Seen) -> Breach | bool:
    return rejects(seen) and has_none(seen, (11, 29, elements.GSN_ADDRESS))


@RULES.serves("29.060/7.5.2-3", (types.IDENTIFICATION + 1, types.SGSN_CONTEXT_RESPONSE))
def mobility_rejection(seen: Seen) -> Breach | bool:
    message = seen.message
    mismatch = message.type == types.SGSN_CONTEXT_RESPONSE and message.cause == causes.SIGNATURE_MISMATCH
    allowed = (elements.CAUSE, elements.IMSI, elements.GSN_ADDRESS) if mismatch else (elements.CAUSE,)
    return rejects(seen) and has_only(seen, allowed, "the Cause alone")


# Checks that other protocols share.
RULES.add("29.060/7.3.2-1", create_rejection, CREATED)


@RULES.serves("29.060/7.5B.1.2-1", (types.MS_INFO_CHANGE_RESPONSE,))
def names_the_mobile(seen: Seen) -> Breach | bool:
    request = _granted(seen)
    if request is None or not seen.whole:
        return False
    given = (request.find(kind) for kind in (elements.IMSI, elements.NSAPI, elements.IMEI))
    repeated = [element for element in given if element and not request.problem(element)]
    if (linked := seen.message.find(elements.NSAPI)) and request.nsapi() not in (None, seen.message.nsapi()):
        return at_ie(linked, "the request's Linked NSAPI", "another NSAPI")
    return bool(repeated) and lacks(seen, [element.type for element in repeated])
