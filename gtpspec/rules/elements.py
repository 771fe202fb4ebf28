"""Rules on the IEs of a single message."""

from collections import Counter
from collections.abc import Collection

from gtpspec.codec import causes, elements, types, values
from gtpspec.codec.transport import V0
from gtpspec.rules.history import Seen
from gtpspec.rules.registry import Breach, Check, at_defect, at_ie, rule

SIGNALLING = frozenset(range(255)) - {types.VERSION_NOT_SUPPORTED}
_SPARE_BITS = {  # IE type -> mask and value in its first octet
    elements.REORDERING: (0xFE, 0xFE),
    13: (0xFE, 0xFE),
    elements.SELECTION_MODE: (0xFC, 0xFC),
    elements.TEARDOWN: (0xFE, 0xFE),
    elements.NSAPI: (0xF0, 0x00),
    elements.END_USER_ADDRESS: (0xF0, 0xF0),
}
_OWN_CLAUSE = {
    "29.060/7.7.2-1": (elements.IMSI,),
    "29.060/7.7.27-1": (elements.END_USER_ADDRESS,),
    "29.060/7.7.30-1": (elements.APN,),
    "29.060/7.7.32-1": (elements.GSN_ADDRESS,),
    "29.060/7.7.33-1": (elements.MSISDN,),
    "29.060/7.7.34-1": (elements.QOS,),
}
_ANY_IE = frozenset(range(256))


def lacks(seen: Seen, needed: Collection[int]) -> Breach | bool:
    if not seen.whole:
        return False
    missing = " and ".join(elements.name(kind, seen.message.layout) for kind in seen.message.lacking(needed))
    return not missing or Breach(f"{missing} in the message", f"no {missing}", 1, 1)


def has_only(seen: Seen, allowed: Collection[int], expected: str) -> Breach | bool:
    for element in seen.message.ies:
        if element.type not in allowed and element.type != elements.PRIVATE_EXTENSION:
            return at_ie(element, expected, f"{elements.name(element.type, seen.message.layout)} as well")
    return True


def has_none(seen: Seen, forbidden: Collection[int]) -> Breach | bool:
    for element in seen.message.ies:
        if element.type in forbidden:
            return at_ie(element, f"no {elements.name(element.type)}", elements.name(element.type))
    return True


@rule("29.060/7.7.0-1", "29.281/8.1-1", "09.60/7.9-1", SIGNALLING)
def order(seen: Seen) -> Breach | bool:
    defect = seen.message.defect("order")
    return at_defect(defect, "IEs in rising order of type", defect.text) if defect else len(seen.message.ies) > 1


@rule("29.060/7.7.0-2", "29.281/8.1-2", "09.60/7.9-2", SIGNALLING)
def framing(seen: Seen) -> Breach | bool:
    defect = seen.message.defect("unknown-tv", "overrun")
    if defect and not seen.message.defect("length"):
        return at_defect(defect, "IEs that can be told apart", defect.text)
    return bool(seen.message.ies)


@rule("29.060/7.7.0-3", types=SIGNALLING)
def spare_bits(seen: Seen) -> Breach | bool:
    applies = False
    for element in seen.message.ies:
        if element.type in _SPARE_BITS and element.value and not _is_echoed(seen, element.type, element.value):
            mask, defined = _SPARE_BITS[element.type]
            if element.value[0] & mask != defined:
                expected = f"the spare bits of {elements.name(element.type)} as {'ones' if defined else 'zeros'}"
                return at_ie(
                    element, expected, f"other spare bits in {elements.name(element.type)}", f"0x{element.value[0]:02X}"
                )
            applies = True
    return applies


def _is_echoed(seen: Seen, kind: int, value: bytes) -> bool:
    """A faulty value that the node only hands back is charged where it was accepted."""
    return (
        seen.asked is not None
        and seen.asked.value(kind) == value
        and kind != elements.REORDERING
        and _is_faulty(seen, kind)
    )


def _is_faulty(seen: Seen, kind: int) -> bool:
    element = seen.asked and seen.asked.find(kind)
    if not element:
        return False
    mask, defined = _SPARE_BITS.get(kind, (0, 0))
    return bool(values.problem(element, seen.message.layout)) or (
        element.value[:1] != b"" and element.value[0] & mask != defined
    )


def _valid(kinds: Collection[int]) -> Check:
    def check(seen: Seen) -> Breach | bool:
        applies = False
        for element in seen.message.ies:
            if element.type in kinds and not _is_echoed(seen, element.type, element.value):
                if problem := values.problem(element, seen.message.layout):
                    return at_ie(element, f"a valid {elements.name(element.type, seen.message.layout)}", problem)
                applies = True
        return applies

    return check


for _requirement, _kinds in _OWN_CLAUSE.items():
    rule(_requirement, types=SIGNALLING)(_valid(_kinds))
rule("29.060/7.7.0-4", types=SIGNALLING)(_valid(_ANY_IE - {kind for kinds in _OWN_CLAUSE.values() for kind in kinds}))
rule(user="29.281/8.1-2", v0="09.60/7.9-2", types=SIGNALLING)(_valid(_ANY_IE))


def _not_zero(kind: int) -> Check:
    def check(seen: Seen) -> Breach | bool:
        element, name = seen.message.find(kind), elements.name(kind)
        if element is None or seen.message.type == types.ERROR_INDICATION:
            return False
        return any(element.value) or at_ie(element, f"a {name} other than 0", f"{name} 0")

    return check


rule("29.060/7.7.14-1", types=SIGNALLING)(_not_zero(elements.TEID_CONTROL))
rule("29.281/5.1-8", types=SIGNALLING)(_not_zero(elements.TEID_DATA))
rule("29.060/7.7.26-1", types=(types.CREATE_RESPONSE, types.UPDATE_RESPONSE))(_not_zero(elements.CHARGING_ID))


@rule("29.060/7.7.12-1", types=(types.CREATE,))
def selection_mode(seen: Seen) -> Breach | bool:
    element = seen.message.find(elements.SELECTION_MODE)
    return element is not None and (element.value[0] & 3 != 3 or at_ie(element, "Selection Mode 0, 1 or 2", "3"))


@rule("29.060/7.7.1-1", types=types.REQUEST_OF[1])
def cause_of_a_response(seen: Seen) -> Breach | bool:
    element = seen.message.find(elements.CAUSE)
    if element is None:
        return False
    cause = element.value[0]
    return (cause >= 128 and cause in causes.NAMES) or at_ie(
        element, "an assigned cause from 128 up", causes.describe(cause)
    )


@rule("29.060/7.1-2", v0="09.60/7.5-1", types=SIGNALLING - {types.ECHO_RESPONSE, types.SUPPORTED_EXTENSIONS})
def mandatory(seen: Seen) -> Breach | bool:
    kind = types.ON_PLANE[seen.plane].get(seen.message.type)
    return bool(kind and kind.mandatory) and lacks(seen, kind.mandatory if kind else ())


@rule("29.060/7.2.2-1", v0="09.60/7.4.2-1", types=(types.ECHO_RESPONSE,))
def recovery(seen: Seen) -> Breach | bool:
    return lacks(seen, (elements.RECOVERY,))


@rule(user="29.281/7.2.2-1", types=(types.ECHO_RESPONSE,))
def recovery_is_zero(seen: Seen) -> Breach | bool:
    element = seen.message.find(elements.RECOVERY)
    if element and element.value[0]:
        return at_ie(element, "Recovery 0", "another Recovery value", str(element.value[0]))
    return lacks(seen, (elements.RECOVERY,))


@rule("29.060/7.2.4-1", "29.281/7.2.3-1", types=(types.SUPPORTED_EXTENSIONS,))
def extension_list(seen: Seen) -> Breach | bool:
    return lacks(seen, (elements.EXTENSION_LIST,))


def _tabled(seen: Seen) -> tuple[int, ...] | None:
    kind = types.ON_PLANE[seen.plane].get(seen.message.type)
    return kind.mandatory + kind.optional if kind and kind.optional is not None else None


@rule("29.060/7.1-3", v0="09.60/7.5-2", types=SIGNALLING)
def foreign(seen: Seen) -> Breach | bool:
    tabled = _tabled(seen)
    if tabled is None or not seen.message.ies:
        return False
    # A type that we do not know may come from a later release; in version 0 there is none.
    later = () if seen.plane == V0 else _ANY_IE - elements.TABLES[1].keys()
    return has_only(seen, {*tabled, *later}, "only the IEs of the message's table")


_REPEATABLE = {9, 18, 20, 25, 26, 130, 175, 180, 189, 190, 192, 201, 204, 215}  # the types that 8.2 exempts


@rule("29.060/8.2-6", types=SIGNALLING)
def repeated(seen: Seen) -> Breach | bool:
    tabled = _tabled(seen)
    if tabled is None or not seen.message.ies:
        return False
    for kind, count in Counter(element.type for element in seen.message.ies).items():
        if kind in _REPEATABLE:
            continue
        if 0 < tabled.count(kind) < count and (element := seen.message.find(kind, tabled.count(kind))):
            return at_ie(element, "no more copies than the table has", f"{count} copies of {elements.name(kind)}")
    return True
