"""Rules on what the messages of a procedure hold, given the interface, the request and the outcome (TS 29.274 7.2)."""

from collections.abc import Iterator

from gtpspec.core.message import IE
from gtpspec.core.rules import Breach, Check, at_ie
from gtpspec.protocols.gtp.rules.history import Seen
from gtpspec.protocols.gtpv2c import causes, types, values
from gtpspec.protocols.gtpv2c import elements as ie
from gtpspec.protocols.gtpv2c.message import V2Message, as_v2, cause_in
from gtpspec.protocols.gtpv2c.rules.contents import bearers_hold, holds, row_name
from gtpspec.protocols.gtpv2c.rules.history import tunnels
from gtpspec.protocols.gtpv2c.rules.interfaces import askers_interface, receivers_interface
from gtpspec.protocols.shared import pco

Rows = tuple[tuple[int, int], ...]

# The interface types that each F-TEID may have: by message, by whether it is in a Bearer Context, and by instance.
_INTERFACES = {
    (types.CREATE_SESSION, True, 2): {values.S5_SGW_USER},
    (types.CREATE_SESSION, True, 5): {values.S2B_EPDG_USER},
    (types.CREATE_SESSION_RESPONSE, False, 1): {values.S5_PGW, 9, values.S2B_PGW, 36},  # also PMIP and S2a
    (types.CREATE_SESSION_RESPONSE, False, 0): {values.S11_SGW, values.S5_PGW, values.S2B_PGW, 36},
    (types.CREATE_SESSION_RESPONSE, True, 0): {values.S1_SGW},
    (types.CREATE_SESSION_RESPONSE, True, 2): {values.S5_PGW_USER, 9},
    (types.CREATE_SESSION_RESPONSE, True, 4): {values.S2B_PGW_USER},
    (types.CREATE_SESSION_RESPONSE, True, 6): {values.S11_SGW_USER},
    (types.MODIFY_BEARER, True, 1): {values.S5_SGW_USER},
    (types.MODIFY_BEARER_RESPONSE, True, 0): {values.S1_SGW},
    (types.MODIFY_BEARER_RESPONSE, True, 3): {values.S11_SGW_USER},
    (types.MODIFY_ACCESS_BEARERS_RESPONSE, True, 0): {values.S1_SGW},
    (types.MODIFY_ACCESS_BEARERS_RESPONSE, True, 1): {values.S11_SGW_USER},
    (types.CREATE_FORWARDING_RESPONSE, False, 0): {values.S11_SGW},
    **{(types.CREATE_FORWARDING_RESPONSE, True, instance): {values.SGW_DL_FORWARDING} for instance in range(4)},
    **{(types.CREATE_FORWARDING_RESPONSE, True, instance): {values.SGW_UL_FORWARDING} for instance in (4, 5)},
    (types.CREATE_BEARER, True, 0): {values.S1_SGW},
    (types.CREATE_BEARER, True, 1): {values.S5_PGW_USER, 9},
    (types.CREATE_BEARER, True, 4): {values.S2B_PGW_USER},
    (types.CREATE_BEARER_RESPONSE, True, 2): {values.S5_SGW_USER},
    (types.CREATE_BEARER_RESPONSE, True, 3): {values.S5_PGW_USER},
    (types.CREATE_BEARER_RESPONSE, True, 8): {values.S2B_EPDG_USER},
    (types.CREATE_BEARER_RESPONSE, True, 9): {values.S2B_PGW_USER},
}
_PGWS_CONTROL_END = {values.S5_SGW: values.S5_PGW, values.S2B_EPDG: values.S2B_PGW}  # by the peer that has asked
_RADIO_ENDS = (values.S1_ENODEB, values.S12_RNC)  # an MME may give a reserved address for them (table 7.2.7-1)
_OWN_USER_ENDS = (values.S1_SGW, values.S11_SGW_USER, values.S5_SGW_USER, values.S5_PGW_USER, values.S2B_PGW_USER)


def accepted_request(seen: Seen) -> V2Message | None:
    """What an acceptance answers, if all of it could be read."""
    request = seen.request
    if request is None or not seen.message.accepted or request.frame.size > len(request.frame.data):
        return None
    return None if request.message.defects else as_v2(request.message)


def _is_first_attach(request: V2Message) -> bool:
    """To a PGW, a Create Session Request with a Linked EBI restores a connection."""
    is_to_a_pgw = request.sender is not None and request.sender.interface in values.PEERS_OF_A_PGW
    return not (request.type == types.CREATE_SESSION and is_to_a_pgw and request.find(ie.EBI))


def _is_from_a_pgw(response: Seen) -> bool:
    return askers_interface(response) in values.PEERS_OF_A_PGW


def _has(seen: Seen, rows: Rows, in_bearers: Rows) -> Breach | bool:
    found = holds(seen, seen.message.ies, rows) if rows else False
    if isinstance(found, Breach) or not in_bearers:
        return found
    return bearers_hold(seen, in_bearers) or found


def acceptance_has(asker: int, rows: Rows = (), in_bearers: Rows = (), with_s11_u: Rows = ()) -> Check:
    """`with_s11_u` takes the place of `in_bearers` where the request has the S11-U Tunnel flag."""

    def check(seen: Seen) -> Breach | bool:
        request = accepted_request(seen)
        if request is None or askers_interface(seen) != asker or not _is_first_attach(request):
            return False
        return _has(seen, rows, with_s11_u if with_s11_u and request.indicates(ie.S11_USER_PLANE) else in_bearers)

    return check


def request_has(receiver: int, rows: Rows = (), in_bearers: Rows = ()) -> Check:
    def check(seen: Seen) -> Breach | bool:
        return receivers_interface(seen) == receiver and _has(seen, rows, in_bearers)

    return check


def has_sgw_user_end(seen: Seen) -> Breach | bool:
    sender = as_v2(seen.message).sender
    return sender is not None and sender.interface == values.S5_SGW and bearers_hold(seen, [(ie.F_TEID, 2)])


def answers_for_each_bearer(seen: Seen) -> Breach | bool:
    request, message = accepted_request(seen), as_v2(seen.message)
    if request is None or not seen.whole or not request.bearers:
        return False
    if message.type == types.CREATE_SESSION_RESPONSE and not message.bearers:
        return False  # a mandatory IE, and so another rule's
    asked, given = ({ie.ebi_in(bearer) for bearer in one.bearers} - {None} for one in (request, message))
    if asked <= given or None in map(ie.ebi_in, message.bearers):
        return asked <= given  # a Bearer Context with no EBI is refused, or else another rule's finding
    detail = f"EBI {_listed(given)}, not {_listed(asked)}"
    return Breach("a Bearer Context for each one of the request", "none for one of them", message.cause_span, detail)


def _listed(ebis: set[int | None]) -> str:
    return ", ".join(map(str, sorted(ebi for ebi in ebis if ebi is not None))) or "none"


def default_bearer_stands(seen: Seen) -> Breach | bool:
    request, message = accepted_request(seen), as_v2(seen.message)
    ebi = request.nsapi() if request else None
    default = None if ebi is None else message.bearer(ebi)
    if request is None or not default or (len(request.bearers) > 1 and not request.find(ie.EBI)):
        return False
    got = "an acceptance with the default bearer refused"
    return not causes.rejects(cause_in(default)) or Breach("a rejection", got, message.cause_span)


def interface_identifier(seen: Seen) -> Breach | bool:
    element, granted = seen.message.find(ie.PAA), values.Paa.parse(seen.message.value(ie.PAA))
    if element is None or granted is None or not granted.ipv6 or not _is_from_a_pgw(seen):
        return False
    return any(granted.ipv6[8:]) or at_ie(element, "an interface identifier other than 0", "one of zeros")


def prefix_length(seen: Seen) -> Breach | bool:
    element, granted = seen.message.find(ie.PAA), values.Paa.parse(seen.message.value(ie.PAA))
    if element is None or granted is None or not any(granted.ipv6) or tunnels(seen).was_handed(seen, element):
        return False
    return element.value[1] == 64 or at_ie(element, "prefix length 64", f"prefix length {element.value[1]}")


def granted_type(seen: Seen) -> Breach | bool:
    request, element = accepted_request(seen), seen.message.find(ie.PAA)
    asked, given = (values.Paa.parse(one.value(ie.PAA)) if one else None for one in (request, seen.message))
    if request is None or asked is None or given is None or element is None or not _is_from_a_pgw(seen):
        return False
    is_on_s5 = askers_interface(seen) == values.S5_SGW  # S2b has the type in the PAA alone
    if is_on_s5 and ie.value_in(request.ies, ie.PDN_TYPE)[:1] != bytes([asked.pdn_type]):
        return False
    is_new = seen.message.cause in (causes.NETWORK_PREFERENCE, causes.SINGLE_ADDRESS_BEARER)
    if is_new == (given.pdn_type != asked.pdn_type) or seen.message.cause == causes.PARTIALLY:
        return True
    got = "the type asked for, with a cause for a new one" if is_new else "another type, with plain acceptance"
    return at_ie(element, "cause 18 or 19 exactly where the PDN type is another", got)


def f_teids(message: V2Message) -> Iterator[tuple[IE, values.FTeid, bool]]:
    """Each that can be read, and whether it is in a Bearer Context."""
    for ies in (message.ies, *message.bearers):
        for element in ies:
            if element.type == ie.F_TEID and (end := values.FTeid.parse(element.value)):
                yield element, end, ies is not message.ies


def interface_types(seen: Seen) -> Breach | bool:
    message, applies = as_v2(seen.message), False
    for element, end, is_in_bearer in f_teids(message):
        allowed = _INTERFACES.get((message.type, is_in_bearer, element.instance))
        if message.type == types.CREATE_SESSION and not is_in_bearer and not element.instance:
            is_from_an_sgw = any(ie.pick(bearer, ie.F_TEID, 2) for bearer in message.bearers)
            allowed = {values.S5_SGW} if is_from_an_sgw and not ie.pick(message.ies, ie.F_TEID, 1) else None
        elif message.type == types.CREATE_SESSION_RESPONSE and allowed and not is_in_bearer and _is_from_a_pgw(seen):
            allowed = {_PGWS_CONTROL_END[askers_interface(seen) or 0]}
        if allowed and end.interface not in allowed:
            name = row_name(ie.F_TEID, element.instance) + (" in the Bearer Context" if is_in_bearer else "")
            return at_ie(element, f"interface type {min(allowed)}", f"{name} of type {end.interface}")
        applies = applies or bool(allowed)
    return applies


def data_teid_not_zero(seen: Seen) -> Breach | bool:
    ends = [(element, end) for element, end, _ in f_teids(as_v2(seen.message)) if end.interface in _OWN_USER_ENDS]
    for element, end in ends:
        if not end.teid and not tunnels(seen).was_handed(seen, element):
            return at_ie(element, "a data TEID other than 0", "TEID 0")
    return bool(ends)


def usable_addresses(seen: Seen) -> Breach | bool:
    """Only an address that no node can have is judged, since a gateway may have many."""
    ends = [found for found in f_teids(as_v2(seen.message)) if found[1].interface not in _RADIO_ENDS]
    for element, end, _ in ends:
        is_unusable = end.is_unreachable and not tunnels(seen).was_handed(seen, element)
        sender = bytes(map(int, seen.frame.source[0].split("."))) if "." in seen.frame.source[0] else b""
        if is_unusable or (end.ipv4 and end.ipv4 != sender and end.ipv4[::-1] == sender):
            return at_ie(element, "an address that the node can be reached at", "an impossible or reversed one")
    return bool(ends)


def new_bearer_has_ebi_zero(seen: Seen) -> Breach | bool:
    ebis = [element for bearer in as_v2(seen.message).bearers if (element := ie.pick(bearer, ie.EBI))]
    for element in ebis:
        if element.value and element.value[0] & 0x0F:
            return at_ie(element, "EBI 0 in the Bearer Context", "another EBI")
    return bool(ebis)


def deletes_one_way(seen: Seen) -> Breach | bool:
    message = as_v2(seen.message)
    linked, listed = message.find(ie.EBI), message.every(ie.EBI, 1)
    if bool(linked) != bool(listed) or not seen.whole:
        return seen.whole
    got = "both" if linked else "neither"
    return Breach("either the Linked EBI or a list of EBIs", got, message.span("message type"))


def options_are_well_formed(seen: Seen) -> Breach | bool:
    element = seen.message.find(ie.PCO)
    if not seen.whole or askers_interface(seen) != values.S5_SGW or (element and values.senders_fault(element)):
        return False  # the rule of 8.13 takes a PCO that is wrong from its first octet
    fault = pco.fault(element.value) if element else None
    return element is None or not fault or at_ie(element, "a well-formed PCO", f"a PCO with {fault}")


def failure_names_its_command(seen: Seen) -> Breach | bool:
    """6.1.1 asks for these IEs only where they are available."""
    asked, message = seen.asked, as_v2(seen.message)
    if asked is None or asked.kind is None or message.kind is None or asked.defects or not seen.exact:
        return False
    if asked.lacking(asked.kind.mandatory) or message.cause in causes.PROTOCOL_ERRORS | causes.UNKNOWN_CONTEXT:
        return False
    found = holds(seen, message.ies, [(kind, 0) for kind in message.kind.mandatory])
    if (
        found is True
        and message.type == types.DELETE_FAILURE
        and not {*as_v2(asked).named_ebis} <= {*message.named_ebis}
    ):
        return Breach("the Command's bearers", "other bearers", message.cause_span)
    for kind, mask in (
        ((ie.EBI, 0x0F), (ie.PTI, 0xFF)) if found is True and message.type == types.RESOURCE_FAILURE else ()
    ):
        element, value = message.find(kind), asked.value(kind)
        if element and element.value and value and (element.value[0] ^ value[0]) & mask:
            return at_ie(element, f"the Command's {row_name(kind)}", f"another {row_name(kind)}")
    return found
