"""Rules on which IEs a message holds and how they are coded (TS 29.274 6.1, 7.7.1, 8)."""

from collections.abc import Iterable

from gtpspec.core.message import IE, walk
from gtpspec.core.rules import Breach, Check, at_defect, at_ie
from gtpspec.protocols.gtp.rules.history import Seen
from gtpspec.protocols.gtpv2c import causes, types, values
from gtpspec.protocols.gtpv2c import elements as ie
from gtpspec.protocols.gtpv2c.message import V2Message, as_v2, cause_in
from gtpspec.protocols.gtpv2c.rules.history import tunnels

_IN_ANY_REJECTION = {ie.CAUSE, ie.PCO, ie.EXTENDED_PCO, ie.RECOVERY, ie.ULI, ie.LOAD_CONTROL, ie.OVERLOAD_CONTROL,
                     ie.BEARER_CONTEXT, ie.LDN, ie.RAN_NAS_CAUSE, ie.PRIVATE_EXTENSION}  # fmt: skip
# Containers and reports that their own rows ask for whatever the cause, though 6.1.1 has not caught up with them.
_PASSED_ON = {"F-Container", "APCO", "Port Number", "TWAN Identifier", "TWAN Identifier Timestamp", "PSCell ID",
              "Presence Reporting Area Information", "Secondary RAT Usage Data Report", "APN Rate Control Status",
              "PGW Change Info"}  # fmt: skip
_BARRED_FROM_A_REJECTION = {kind for kind, known in ie.ELEMENTS.items() if known.name not in _PASSED_ON}
_ALSO_IN_A_REJECTION = {
    types.DOWNLINK_DATA_ACKNOWLEDGE: {ie.IMSI, ie.THROTTLING},
    types.CHANGE_NOTIFICATION_RESPONSE: {ie.IMSI, ie.MEI},
    types.DOWNLINK_TRIGGERING_ACKNOWLEDGE: {ie.IMSI, ie.IP_ADDRESS},
}
_ALSO_WITH_CAUSE = {causes.APN_CONGESTION: {ie.EPC_TIMER}, 130: {ie.IP_ADDRESS, ie.FQDN}}  # 130 names another PGW


def row_name(kind: int, instance: int = 0) -> str:
    return V2Message.ie_name(kind) + (f" instance {instance}" if instance else "")


def holds(seen: Seen, ies: list[IE], rows: Iterable[tuple[int, int]], where: str = "the message") -> Breach | bool:
    """Each row is a type and an instance."""
    if not seen.whole:
        return False
    missing = " and ".join(row_name(*row) for row in rows if ie.pick(ies, *row) is None)
    return not missing or Breach(f"{missing} in {where}", f"no {missing}", seen.message.span("message type"))


def bearers_hold(seen: Seen, rows: Iterable[tuple[int, int]]) -> Breach | bool:
    """A bearer that is refused needs nothing but its Cause."""
    needed, outcome = list(rows), False
    for bearer in as_v2(seen.message).bearers:
        if not causes.rejects(cause_in(bearer)):
            found = holds(seen, bearer, needed, "each Bearer Context")
            if found is not True:
                return found
            outcome = True
    return outcome


def mandatory(seen: Seen) -> Breach | bool:
    message, kind = as_v2(seen.message), seen.message.kind
    if kind is None or not kind.mandatory or (message.is_response and causes.rejects(message.cause)):
        return False
    # Table 7.2.5-1 has the TAD as mandatory, but foresees an SGSN's Command without it.
    rows = types.MANDATORY[message.type]
    return holds(seen, message.ies, [row for row in rows if row[0] != ie.TAD])


def mandatory_in_bearers(seen: Seen) -> Breach | bool:
    cause = seen.message.cause
    # A Failure Indication always rejects, and holds what is available all the same (6.1.1).
    if causes.rejects(cause) and (seen.message.type not in types.FAILURES or cause in causes.PROTOCOL_ERRORS):
        return False
    return bearers_hold(seen, [(kind, 0) for kind in (ie.EBI, *types.IN_A_BEARER.get(seen.message.type, ()))])


def bare_rejection(seen: Seen) -> Breach | bool:
    message, cause = seen.message, seen.message.cause
    if not message.is_response or message.type in types.FAILURES or cause is None or not causes.rejects(cause):
        return False
    allowed = _IN_ANY_REJECTION | _ALSO_IN_A_REJECTION.get(message.type, set()) | _ALSO_WITH_CAUSE.get(cause, set())
    if any(element.type == ie.OVERLOAD_CONTROL for element in message.ies):
        allowed |= {ie.INDICATION}  # it says which node is overloaded (table 7.2.2-1)
    for element in message.ies:
        if element.type in _BARRED_FROM_A_REJECTION and element.type not in allowed:
            return at_ie(element, "only the IEs that a rejection may hold", f"{row_name(element.type)} as well")
    return True


def no_ies(seen: Seen) -> Breach | bool:
    ies = seen.message.ies
    return not ies or at_ie(ies[0], "the header alone", f"{row_name(ies[0].type)} as well")


def framing(seen: Seen) -> Breach | bool:
    defect = seen.message.defect("overrun")
    return at_defect(defect, "IEs that can be told apart", defect.text) if defect else bool(seen.message.ies)


def instance_octet(seen: Seen) -> Breach | bool:
    for element in walk(seen.message.ies):
        if seen.frame.data[element.offset + 3] & 0xF0:
            return at_ie(element, "spare bits of 0 beside the instance", "spare bits set")
    return bool(seen.message.ies)


def type_extension(seen: Seen) -> Breach | bool:
    for element in walk(seen.message.ies):
        if element.type == 0 or (element.type == ie.TYPE_EXTENSION and element.value[:2].rjust(2, b"\0") < b"\1\0"):
            return at_ie(element, "a type from 1 to 253, 255, or an extension from 256", "a reserved type")
    return bool(seen.message.ies)


def coded(kind: int) -> Check:
    def check(seen: Seen) -> Breach | bool:
        applies = False
        for element in as_v2(seen.message).anywhere.get(kind, ()):
            fault = values.senders_fault(element)
            if fault and not tunnels(seen).was_handed(seen, element):
                return at_ie(element, f"a valid {row_name(kind)}", fault)
            applies = applies or not fault
        return applies

    return check


def _is_in_use(cause: int) -> bool:
    return cause not in causes.NEVER_SENT and (causes.accepts(cause) or causes.rejects(cause))


def cause_in_its_range(seen: Seen) -> Breach | bool:
    message, cause = seen.message, seen.message.cause
    if cause is None or not message.is_response or not cause:
        return False
    may_accept = message.type not in types.FAILURES
    if not _is_in_use(cause) or (causes.accepts(cause) and not may_accept):
        return Breach("a cause that such a reply may have", causes.describe(cause), message.cause_span)
    for bearer in as_v2(message).bearers:
        element, cause = ie.pick(bearer, ie.CAUSE), cause_in(bearer)
        if element and cause and not _is_in_use(cause):
            return at_ie(element, "a cause that such a reply may have", f"{causes.describe(cause)} for a bearer")
    return True


def offender_is_named(seen: Seen) -> Breach | bool:
    message = as_v2(seen.message)
    cause = message.find(ie.CAUSE)
    if (
        cause is None
        or message.cause not in causes.ABOUT_AN_IE
        or int.from_bytes(cause.value[1:2]) & causes.FROM_REMOTE_NODE
    ):
        return False  # with CS set, the cause is another node's
    is_named = any(len(element.value) >= 6 for element in message.anywhere[ie.CAUSE])
    return is_named or at_ie(cause, "the type and instance of the offending IE", "a Cause without them")
