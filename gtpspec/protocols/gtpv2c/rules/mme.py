"""Rules on what an MME sends on S11 (TS 29.274 7.2, 8). An S4-SGSN has the same messages, under other conditions."""

from collections.abc import Callable, Collection

from gtpspec.core.rules import Breach, Check, Rules, at_ie
from gtpspec.protocols.gtp.rules.history import Seen
from gtpspec.protocols.gtpv2c import causes, types, values
from gtpspec.protocols.gtpv2c import elements as ie
from gtpspec.protocols.gtpv2c.message import V2Message, as_v2, cause_in
from gtpspec.protocols.gtpv2c.rules.contents import bearers_hold, holds, row_name
from gtpspec.protocols.gtpv2c.rules.history import tunnels
from gtpspec.protocols.gtpv2c.rules.procedures import accepted_request, f_teids
from gtpspec.protocols.shared import identifiers

RULES = Rules()

_CREATE = (types.CREATE_SESSION,)
_RATS_OF_OTHER_NODES = (1, 2, 3, 4, 5, 7)  # UTRAN, GERAN, WLAN, GAN, HSPA Evolution and Virtual
# The interface types that each F-TEID may have: by message, by whether it is in a Bearer Context, and by instance.
_INTERFACES = {
    (types.CREATE_SESSION, False, 1): {values.S5_PGW, 9},  # also PMIP
    (types.CREATE_SESSION, True, 0): {values.S1_ENODEB},
    (types.CREATE_SESSION, True, 3): {values.S5_PGW_USER, 9},
    (types.CREATE_SESSION, True, 7): {values.S11_MME_USER},
    (types.MODIFY_BEARER, True, 0): {values.S1_ENODEB},
    (types.MODIFY_BEARER, True, 4): {values.S11_MME_USER},
    (types.MODIFY_ACCESS_BEARERS, True, 0): {values.S1_ENODEB},
    (types.MODIFY_ACCESS_BEARERS, True, 1): {values.S11_MME_USER},
    (types.CREATE_BEARER_RESPONSE, True, 0): {values.S1_ENODEB},
    (types.CREATE_BEARER_RESPONSE, True, 1): {values.S1_SGW},
}


def _is_from_an_mme(seen: Seen) -> bool:
    """By the Sender F-TEID of the message, or else by the one that has set up its tunnel."""
    message = as_v2(seen.message)
    if message.number(ie.RAT_TYPE) in _RATS_OF_OTHER_NODES:
        return False
    if message.is_response:
        end = tunnels(seen).end_asked(seen)
        return end is not None and end.interface == values.S11_MME
    if message.sender:
        return message.sender.interface == values.S11_MME
    end = tunnels(seen).end_addressed(seen)
    # With idle mode signalling reduction, an SGSN sends on the same tunnel.
    return end is not None and end.peer_interface == values.S11_MME and len(set(end.peer_teids)) == 1


def _opens_a_connection(request: V2Message) -> bool:
    """At an attach or on the mobile's request. One that moves or restores a connection needs other IEs."""
    has_an_anchor = any(ie.pick(bearer, ie.F_TEID, 3) for bearer in request.bearers)
    pgw = values.f_teid_in(request.ies, 1)
    is_flagged = request.indicates(ie.OPERATION) or request.indicates(ie.PGW_CHANGE)
    return not (request.find(ie.EBI) or has_an_anchor or is_flagged or (pgw and pgw.teid))


def _rule(clause: str, kinds: Collection[int]) -> Callable[[Check], Check]:
    """Registers a check for those of the messages that an MME has sent."""

    def register(check: Check) -> Check:
        RULES.add(f"29.274/{clause}", lambda seen: seen.whole and _is_from_an_mme(seen) and check(seen), kinds)
        return check

    return register


def _new_connection_has(*kinds: int) -> Check:
    rows = [(kind, 0) for kind in kinds]
    return lambda seen: _opens_a_connection(seen.message) and holds(seen, seen.message.ies, rows)


def _locates(seen: Seen, *parts: str) -> Breach | bool:
    element = seen.message.find(ie.ULI)
    if element is None:
        return holds(seen, seen.message.ies, [(ie.ULI, 0)])
    if values.problem(element):
        return False  # the rule of 8.21 takes it
    missing = " and ".join(part for part in parts if part not in values.location_parts(element.value))
    return not missing or at_ie(element, f"a ULI with {' and '.join(parts)}", f"a ULI with no {missing}")


# Create Session Request.

_rule("7.2.1-26", _CREATE)(_new_connection_has(ie.SERVING_NETWORK))
_rule("7.2.1-28", _CREATE)(_new_connection_has(ie.SELECTION_MODE))
_rule("7.2.1-30", _CREATE)(_new_connection_has(ie.APN_RESTRICTION))
_rule("7.2.1-31", _CREATE)(_new_connection_has(ie.AMBR))
_rule("7.2.1-32", _CREATE)(_new_connection_has(ie.TIME_ZONE))


@_rule("7.2.1-24", _CREATE)
def names_the_mobile(seen: Seen) -> Breach | bool:
    """A mobile with no UICC, which may attach in an emergency, has only its MEI."""
    message = seen.message
    return bool(message.find(ie.IMSI) or message.find(ie.MEI)) or holds(seen, message.ies, [(ie.IMSI, 0), (ie.MEI, 0)])


@_rule("7.2.1-25", _CREATE)
def new_connection_is_located(seen: Seen) -> Breach | bool:
    return _opens_a_connection(as_v2(seen.message)) and _locates(seen, "TAI", "ECGI")


@_rule("7.2.1-27", _CREATE)
def names_the_pgw(seen: Seen) -> Breach | bool:
    return holds(seen, seen.message.ies, [(ie.F_TEID, 1)])


@_rule("7.2.1-29", _CREATE)
def asks_for_one_pdn_type(seen: Seen) -> Breach | bool:
    present = _new_connection_has(ie.PDN_TYPE, ie.PAA)(seen)
    pdn_type, allocation = seen.message.find(ie.PDN_TYPE), seen.message.find(ie.PAA)
    if present is not True or not pdn_type or not allocation or values.problem(pdn_type) or values.problem(allocation):
        return present
    differs = (pdn_type.value[0] ^ allocation.value[0]) & 7
    return not differs or at_ie(allocation, "the same type in PDN Type and PAA", "two different types")


@_rule("7.2.1-33", _CREATE)
def asks_for_one_bearer(seen: Seen) -> Breach | bool:
    message = as_v2(seen.message)
    groups = message.every(ie.BEARER_CONTEXT)
    if not groups or not _opens_a_connection(message):
        return False
    if len(groups) > 1:
        return at_ie(groups[1], "one Bearer Context", "several")
    return ie.ebi_in(groups[0].children) != 0 or at_ie(groups[0], "an EBI for the default bearer", "EBI 0")


@_rule("8.6-3", _CREATE)
def apn_is_full(seen: Seen) -> Breach | bool:
    element = seen.message.find(ie.APN)
    name = identifiers.apn_name(element.value) if element else None
    if element is None or name is None:
        return False
    return name.lower().endswith(".gprs") or at_ie(element, "an APN with its operator identifier", "one without", name)


@_rule("8.22-3", {kind for kind, _, _ in _INTERFACES})
def interface_types(seen: Seen) -> Breach | bool:
    message, applies = as_v2(seen.message), False
    for element, end, is_in_bearer in f_teids(message):
        allowed = _INTERFACES.get((message.type, is_in_bearer, element.instance))
        if allowed and end.interface not in allowed and not tunnels(seen).was_handed(seen, element):
            name = row_name(ie.F_TEID, element.instance) + (" in the Bearer Context" if is_in_bearer else "")
            return at_ie(element, f"interface type {min(allowed)}", f"{name} of type {end.interface}")
        applies = applies or bool(allowed)
    return applies


@RULES.serves("29.274/8.22-3", _CREATE)
def own_interface_type(seen: Seen) -> Breach | bool:
    """A request for E-UTRAN that names a PGW is an MME's, unless its type says that an SGW has passed that on."""
    message = as_v2(seen.message)
    sender, element = message.sender, message.find(ie.F_TEID)
    is_for_eutran = message.number(ie.RAT_TYPE) == values.EUTRAN
    if sender is None or element is None or not is_for_eutran or not message.every(ie.F_TEID, 1):
        return False
    has_an_sgws_end = any(ie.pick(bearer, ie.F_TEID, 2) for bearer in message.bearers)
    if sender.interface in (values.S5_SGW, values.S4_SGSN) or has_an_sgws_end:
        return False
    got = f"a Sender F-TEID of type {sender.interface}"
    return sender.interface == values.S11_MME or at_ie(element, f"interface type {values.S11_MME}", got)


# Deletion.


@_rule("7.2.9.1-11", (types.DELETE_SESSION,))
def deletion_has_one_scope(seen: Seen) -> Breach | bool:
    message = as_v2(seen.message)
    flags = message.find(ie.INDICATION)
    if flags is None or not message.indicates(ie.OPERATION):
        return False
    if message.indicates(ie.SCOPE):
        return at_ie(flags, "the Operation Indication without the Scope Indication", "both")
    return holds(seen, message.ies, [(ie.EBI, 0)])


@_rule("7.2.9.1-12", (types.DELETE_SESSION,))
@_rule("7.2.10.2-4", (types.DELETE_BEARER_RESPONSE,))
def location_has_its_time(seen: Seen) -> Breach | bool:
    is_due = seen.message.find(ie.ULI) is not None and not (seen.message.is_response and not seen.message.accepted)
    return is_due and holds(seen, seen.message.ies, [(ie.ULI_TIMESTAMP, 0)])


# Responses about bearers.


@_rule("7.2.4-5", (types.CREATE_BEARER_RESPONSE,))
def new_bearers_have_both_ends(seen: Seen) -> Breach | bool:
    """The SGW's own F-TEID is all that tells it which of its bearers has got which EBI."""
    request, message = accepted_request(seen), as_v2(seen.message)
    if request is None or not seen.exact:
        return False
    offered = {values.f_teid_in(bearer) for bearer in request.bearers}
    if None in offered:
        return False
    if (found := bearers_hold(seen, [(ie.F_TEID, 0), (ie.F_TEID, 1)])) is not True:
        return found
    if len(message.bearers) < len(request.bearers):
        return Breach("a Bearer Context for each one of the request", "none for one of them", message.cause_span)
    for bearer in message.bearers:
        element, end = ie.pick(bearer, ie.F_TEID, 1), values.f_teid_in(bearer, 1)
        if element and end and end.teid not in {one.teid for one in offered if one}:
            return at_ie(element, "the S1-U F-TEID that the SGW has given", "another TEID")
    return True


@_rule("7.2.4-6", (types.CREATE_BEARER_RESPONSE,))
def new_bearers_have_their_own_ebis(seen: Seen) -> Breach | bool:
    request, message = accepted_request(seen), as_v2(seen.message)
    if request is None or not seen.exact:
        return False
    taken, applies = {0, ie.ebi_in(request.ies)}, False
    for bearer in message.bearers:
        element, ebi = ie.pick(bearer, ie.EBI), ie.ebi_in(bearer)
        if element and ebi is not None and not causes.rejects(cause_in(bearer)):
            if ebi in taken:
                return at_ie(element, "an EBI of its own for each new bearer", "one that is in use" if ebi else "EBI 0")
            taken.add(ebi)
            applies = True
    return applies


@_rule("7.2.10.2-3", (types.DELETE_BEARER_RESPONSE,))
def names_what_it_has_deleted(seen: Seen) -> Breach | bool:
    request, message = accepted_request(seen), as_v2(seen.message)
    if request is None or not seen.exact or not request.named_ebis or request.cause is not None:
        return False  # with a cause such as "ISR deactivation", the request may be about the whole mobile
    linked = ie.ebi_in(request.ies)
    if linked and request.every(ie.EBI, 1):
        return False
    if linked:
        is_named = ie.ebi_in(message.ies) == linked
        return is_named or Breach("the request's Linked EBI", "none or another", message.cause_span)
    # A default bearer among those listed may be answered for as the Linked EBI.
    is_whole = message.find(ie.EBI) is not None or set(request.named_ebis) <= set(message.named_ebis)
    return is_whole or Breach("a Bearer Context for each EBI of the request", "none for one", message.cause_span)


@_rule("7.2.4-7", (types.CREATE_BEARER_RESPONSE,))
@_rule("7.2.10.2-5", (types.DELETE_BEARER_RESPONSE,))
@_rule("7.2.16-4", (types.UPDATE_BEARER_RESPONSE,))
def acceptance_is_located(seen: Seen) -> Breach | bool:
    return seen.message.accepted and _locates(seen, "ECGI")
