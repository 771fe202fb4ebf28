"""Rules on what the messages of a procedure hold, given the request and the outcome."""

from gtpspec.codec import causes, elements, pco, types, values
from gtpspec.codec.message import Message
from gtpspec.codec.transport import unpack_address
from gtpspec.codec.values import EndUserAddress
from gtpspec.rules.elements import has_none, has_only, lacks
from gtpspec.rules.history import Seen
from gtpspec.rules.registry import Breach, at_ie, rule

CREATED = (types.CREATE_RESPONSE,)
CREATED_OR_UPDATED = (types.CREATE_RESPONSE, types.UPDATE_RESPONSE)
_IN_A_REJECTION = (elements.CAUSE, elements.RECOVERY, elements.PCO)
_BOTH_ADDRESSES = (elements.GSN_ADDRESS, elements.GSN_ADDRESS)
_PRIMARY_ONLY = (elements.IMSI, elements.SELECTION_MODE, elements.END_USER_ADDRESS, elements.APN, elements.MSISDN, 149)
_CAUSES_V0 = range(192, 210)


def _granted(seen: Seen) -> Message | None:
    """The request, where this message accepts it."""
    return seen.asked if seen.exact and seen.message.accepted else None


def _rejects(seen: Seen) -> bool:
    return seen.message.cause is not None and seen.message.cause >= 192


def _primary_addresses(seen: Seen) -> tuple[EndUserAddress, EndUserAddress | None] | None:
    """The address asked for and the one granted, in an accepted first Create."""
    request = _granted(seen)
    if request is None or request.is_secondary or not seen.whole:
        return None
    element = request.find(elements.END_USER_ADDRESS)
    asked = EndUserAddress.parse(element.value) if element and not values.problem(element) else None
    return (asked, EndUserAddress.parse(seen.message.value(elements.END_USER_ADDRESS))) if asked else None


def _about_address(seen: Seen, expected: str, got: str) -> Breach:
    element = seen.message.find(elements.END_USER_ADDRESS)
    return at_ie(element, expected, got) if element else Breach(expected, "no End User Address", 1, 1)


@rule("29.060/7.3.1-20", types=(types.CREATE,))
def primary_request(seen: Seen) -> Breach | bool:
    message = seen.message
    identity = elements.IMEI if message.find(elements.IMEI) and not message.find(elements.IMSI) else elements.IMSI
    control = () if message.teid else (elements.TEID_CONTROL,)
    needed = (identity, elements.SELECTION_MODE, *control, elements.END_USER_ADDRESS, elements.APN, elements.MSISDN)
    return not message.is_secondary and lacks(seen, needed)


@rule("29.060/7.3.1-21", types=(types.CREATE,))
def whereabouts(seen: Seen) -> Breach | bool:
    needed = (elements.RAI, elements.RAT_TYPE, elements.LOCATION, elements.TIME_ZONE)
    return not seen.message.is_secondary and lacks(seen, needed)


@rule("29.060/7.3.1-22", types=(types.CREATE,))
def secondary_request(seen: Seen) -> Breach | bool:
    return seen.message.is_secondary and has_none(seen, _PRIMARY_ONLY)


@rule("29.060/7.3.2-1", types=CREATED)
def create_rejection(seen: Seen) -> Breach | bool:
    back_off = (elements.BACK_OFF,) if seen.message.cause == causes.APN_CONGESTION else ()
    return _rejects(seen) and has_only(seen, _IN_A_REJECTION + back_off, "only Cause, Recovery and PCO")


@rule("29.060/7.3.4-6", types=(types.UPDATE_RESPONSE,))
def update_rejection(seen: Seen) -> Breach | bool:
    return _rejects(seen) and has_only(seen, _IN_A_REJECTION, "only Cause, Recovery and PCO")


@rule(v0="09.60/7.5.2-1", types=CREATED)
def rejection_v0(seen: Seen) -> Breach | bool:
    cause = seen.message.find(elements.CAUSE)
    if cause and _rejects(seen) and cause.value[0] not in _CAUSES_V0:
        return at_ie(cause, "a cause of version 0", causes.describe(cause.value[0]))
    return create_rejection(seen)


@rule("29.060/7.3.2-2", types=CREATED)
def acceptance(seen: Seen) -> Breach | bool:
    request = _granted(seen)
    control = (elements.TEID_CONTROL,) if request and not request.teid else ()
    return seen.message.accepted and lacks(seen, (elements.TEID_DATA, *control, *_BOTH_ADDRESSES, elements.QOS))


@rule("29.060/7.3.2-3", types=CREATED)
def charging_and_reordering(seen: Seen) -> Breach | bool:
    return seen.message.accepted and lacks(seen, (elements.REORDERING, elements.CHARGING_ID))


@rule(v0="09.60/7.5-1", types=CREATED_OR_UPDATED)
def acceptance_v0(seen: Seen) -> Breach | bool:
    needed = (elements.QOS_V0, elements.TEID_DATA, elements.TEID_CONTROL, elements.CHARGING_ID, *_BOTH_ADDRESSES)
    reordering = (elements.REORDERING,) if seen.message.type == types.CREATE_RESPONSE else ()
    return seen.message.accepted and lacks(seen, needed + reordering)


@rule("29.060/7.3.2-4", types=CREATED)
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


@rule("29.060/7.3.2-5", types=CREATED)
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


@rule("29.060/7.3.2-6", types=CREATED)
def secondary_acceptance(seen: Seen) -> Breach | bool:
    request = _granted(seen)
    return request is not None and request.is_secondary and has_none(seen, (elements.END_USER_ADDRESS,))


@rule("29.060/7.3.2-7", types=CREATED_OR_UPDATED)
def confirmed_teid(seen: Seen) -> Breach | bool:
    request, side = _granted(seen), seen.request.side if seen.request else None
    if (
        request is None
        or side is None
        or request.find(elements.TEID_CONTROL)
        or side.address != seen.frame.destination[0]
    ):
        return False
    return has_none(seen, (elements.TEID_CONTROL,))


@rule("29.060/7.3.2-11", types=CREATED)
def dual_stack_cause(seen: Seen) -> Breach | bool:
    asked, granted = _primary_addresses(seen) or (None, None)
    cause = seen.message.find(elements.CAUSE)
    if asked is None or granted is None or cause is None:
        return False
    narrowed = asked.pdp_type == values.IPV4V6 and granted.pdp_type != values.IPV4V6
    says_so = cause.value[0] in (causes.NETWORK_PREFERENCE, causes.SINGLE_ADDRESS_BEARER)
    if narrowed == says_so:
        return asked.pdp_type == values.IPV4V6
    expected = "cause 129 or 130 with one family" if narrowed else "cause 128 with the type asked for"
    return at_ie(cause, expected, causes.describe(cause.value[0]))


@rule("29.060/7.3.2-14", types=CREATED_OR_UPDATED)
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


@rule("29.060/7.3.2-15", types=CREATED_OR_UPDATED)
def qos_not_raised(seen: Seen) -> Breach | bool:
    request, granted = _granted(seen), seen.message.find(elements.QOS)
    if request is None or granted is None or request.flag(elements.COMMON_FLAGS, elements.UPGRADE_QOS):
        return False
    asked = values.qos_rates(request.value(elements.QOS) or b"")
    for name, rate in values.qos_rates(granted.value).items():
        if rate > asked.get(name, rate):
            return at_ie(granted, "the QoS asked for, or a lower one", f"a higher {name}")
    return bool(asked)


@rule("29.060/7.3.2-17", types=CREATED)
def echoed_nsapi(seen: Seen) -> Breach | bool:
    request, element = _granted(seen), seen.message.find(elements.NSAPI)
    if request is None or element is None or request.nsapi() is None:
        return False
    return seen.message.nsapi() == request.nsapi() or at_ie(element, "the request's NSAPI", "another NSAPI")


@rule("29.060/7.3.2-18", types=(*CREATED_OR_UPDATED, types.UPDATE))
def bearer_control_mode(seen: Seen) -> Breach | bool:
    modes = [mode for mode in pco.contents(seen.message.value(elements.PCO), pco.BEARER_CONTROL_MODE) if mode]
    if not modes or _rejects(seen):
        return False
    element = seen.message.find(elements.BEARER_CONTROL_MODE)
    if element is None:
        return lacks(seen, (elements.BEARER_CONTROL_MODE,))
    # The PCO counts the modes from 1 (TS 24.008 10.5.6.3) and the IE from 0 (7.7.83).
    return int.from_bytes(element.value) + 1 == modes[0][0] or at_ie(element, "the PCO's mode", "another mode")


@rule("29.060/7.3.2-19", types=CREATED_OR_UPDATED)
def charging_gateways(seen: Seen) -> Breach | bool:
    first, second = (seen.message.find(elements.CHARGING_GATEWAY, copy) for copy in (0, 1))
    if first is None or second is None:
        return False
    return (len(first.value), len(second.value)) == (4, 16) or at_ie(first, "IPv4, then IPv6", "another order")


@rule("29.060/7.3.2-20", types=CREATED)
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


@rule("29.060/7.3.3-9", types=(types.UPDATE,))
def liveness_check(seen: Seen) -> Breach | bool:
    from_ggsn = (seen.frame.source[0], seen.frame.destination[0]) in seen.history.ggsns
    idle = all(ie.type in (elements.IMSI, elements.RECOVERY, elements.NSAPI) for ie in seen.message.ies)
    return from_ggsn and idle and lacks(seen, (elements.IMSI,))


@rule("29.060/7.3.4-1", types=(types.UPDATE_RESPONSE,))
def update_acceptance(seen: Seen) -> Breach | bool:
    request = _granted(seen)
    from_sgsn = request is not None and request.find(elements.GSN_ADDRESS) is not None
    return from_sgsn and lacks(seen, (elements.TEID_DATA, elements.CHARGING_ID, *_BOTH_ADDRESSES, elements.QOS))


@rule("29.060/7.3.5-5", types=(types.DELETE,))
def delete_cause(seen: Seen) -> Breach | bool:
    element = seen.message.find(elements.CAUSE)
    if element is None:
        return False
    if element.value[0] >= 64:
        return at_ie(element, "a cause for requests", causes.describe(element.value[0]))
    if element.value[0] == 6 and seen.whole and not seen.message.flag(elements.TEARDOWN, 1):
        return at_ie(element, "Teardown Ind 1 with reactivation", "no teardown")
    return True


@rule("29.060/7.4-3", types=(types.SEND_ROUTEING + 1, types.FAILURE_REPORT + 1))
def location_rejection(seen: Seen) -> Breach | bool:
    return _rejects(seen) and has_none(seen, (11, 29, elements.GSN_ADDRESS))


@rule("29.060/7.5.2-3", types=(types.IDENTIFICATION + 1, types.SGSN_CONTEXT_RESPONSE))
def mobility_rejection(seen: Seen) -> Breach | bool:
    message = seen.message
    mismatch = message.type == types.SGSN_CONTEXT_RESPONSE and message.cause == causes.SIGNATURE_MISMATCH
    allowed = (elements.CAUSE, elements.IMSI, elements.GSN_ADDRESS) if mismatch else (elements.CAUSE,)
    return _rejects(seen) and has_only(seen, allowed, "the Cause alone")
