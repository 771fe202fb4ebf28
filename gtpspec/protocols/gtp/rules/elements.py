"""Rules on the IEs of a single message."""

from collections.abc import Collection

from gtpspec.core.rules import Breach, Check, at_defect, at_ie
from gtpspec.protocols.gtp import elements, types
from gtpspec.protocols.gtp.message import TYPE
from gtpspec.protocols.gtp.rules.history import Seen
from gtpspec.protocols.ports import V0

SIGNALLING = frozenset(range(255)) - {types.VERSION_NOT_SUPPORTED}


SPARE_BITS = {  # IE type -> mask and value in its first octet
    elements.REORDERING: (0xFE, 0xFE),
    13: (0xFE, 0xFE),
    elements.SELECTION_MODE: (0xFC, 0xFC),
    elements.TEARDOWN: (0xFE, 0xFE),
    elements.NSAPI: (0xF0, 0x00),
    elements.END_USER_ADDRESS: (0xF0, 0xF0),
}


ANY_IE = frozenset(range(256))


def lacks(seen: Seen, needed: Collection[int]) -> Breach | bool:
    if not seen.whole:
        return False
    if not (kinds := seen.message.lacking(needed)):
        return True
    missing = " and ".join(map(seen.message.ie_name, kinds))
    return Breach(f"{missing} in the message", f"no {missing}", TYPE)


def has_only(seen: Seen, allowed: Collection[int], expected: str) -> Breach | bool:
    for element in seen.message.ies:
        if element.type not in allowed and element.type != elements.PRIVATE_EXTENSION:
            return at_ie(element, expected, f"{seen.message.ie_name(element.type)} as well")
    return True


def order(seen: Seen) -> Breach | bool:
    defect = seen.message.defect("order")
    return at_defect(defect, "IEs in rising order of type", defect.text) if defect else len(seen.message.ies) > 1


def framing(seen: Seen) -> Breach | bool:
    defect = seen.message.defect("unknown-tv", "overrun")
    if defect and not seen.message.defect("length"):
        return at_defect(defect, "IEs that can be told apart", defect.text)
    return bool(seen.message.ies)


def is_echoed(seen: Seen, kind: int, value: bytes) -> bool:
    """A faulty value that the node only hands back is charged where it was accepted."""
    element = seen.asked and seen.asked.find(kind)
    if not element or element.value != value or kind == elements.REORDERING:
        return False
    mask, defined = SPARE_BITS.get(kind, (0, 0))
    return bool(seen.message.problem(element)) or (element.value[:1] != b"" and element.value[0] & mask != defined)


def valid(kinds: Collection[int]) -> Check:
    def check(seen: Seen) -> Breach | bool:
        applies = False
        for element in seen.message.ies:
            if element.type in kinds and not is_echoed(seen, element.type, element.value):
                if problem := seen.message.problem(element):
                    return at_ie(element, f"a valid {seen.message.ie_name(element.type)}", problem)
                applies = True
        return applies

    return check


def mandatory(seen: Seen) -> Breach | bool:
    kind = seen.types.get(seen.message.type)
    return bool(kind and kind.mandatory) and lacks(seen, kind.mandatory if kind else ())


def recovery(seen: Seen) -> Breach | bool:
    return lacks(seen, (elements.RECOVERY,))


def extension_list(seen: Seen) -> Breach | bool:
    return lacks(seen, (elements.EXTENSION_LIST,))


def tabled_ies(seen: Seen) -> tuple[int, ...] | None:
    kind = seen.types.get(seen.message.type)
    return kind.mandatory + kind.optional if kind and kind.optional is not None else None


def foreign(seen: Seen) -> Breach | bool:
    tabled = tabled_ies(seen)
    if tabled is None or not seen.message.ies:
        return False
    # A type that we do not know may come from a later release; in version 0 there is none.
    known = seen.message.ELEMENTS
    later = () if seen.port == V0 else [element.type for element in seen.message.ies if element.type not in known]
    return has_only(seen, {*tabled, *later}, "only the IEs of the message's table")
