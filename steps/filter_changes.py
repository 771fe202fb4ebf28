"""The step by which a mobile asks to change the packet filters of a bearer (TS 29.274 7.2.5)."""

from pytest_bdd import given

from gtpspec.core.exceptions import NotTested
from gtpspec.core.message import IE
from gtpspec.protocols.gtpv2c import elements as ie
from gtpspec.protocols.shared import tft
from gtpspec.roles.world import World
from gtpspec.steps.gateways import in_version_2
from gtpspec.steps.vocabulary import Group, Phrase

_OPERATIONS = {
    "add a filter to": tft.ADD,
    "replace the filter of": tft.REPLACE,
    "delete the filter of": tft.DELETE_FILTERS,
}
_GRE = 47  # an IP protocol that no scenario sends


@given(Phrase("it asks to {filter_change} its bearer", Group.GATEWAYS))
def changes_filters(world: World, filter_change: str) -> None:
    """Gives a Bearer Resource Command the EBI and the TAD for that."""
    draft, context = world.draft, world.role.subject()
    if not context.filters:
        raise NotTested("the node has given the bearer no filter")
    old, operation = context.filters[0], _OPERATIONS[filter_change]
    if operation == tft.DELETE_FILTERS:
        one_filter = bytes([old.identifier])
    elif operation == tft.REPLACE:
        one_filter = _for_gre(old.identifier, old.precedence)
    else:
        one_filter = _for_gre((old.identifier + 1) % 16, old.precedence ^ 0x20)
    draft.replace(IE(ie.TAD, bytes([operation << 5 | 1]) + one_filter))
    in_version_2(draft.message).ies.append(ie.octet_ie(ie.EBI, context.nsapi, instance=1))
    draft.changes.append(f"to {filter_change} its bearer")


def _for_gre(identifier: int, precedence: int) -> bytes:
    contents = bytes([tft.PROTOCOL, _GRE])
    return bytes([tft.BOTH_WAYS << 4 | identifier, precedence, len(contents)]) + contents
