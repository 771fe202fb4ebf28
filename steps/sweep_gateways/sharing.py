"""Which cells need a GTPv2-C message of their own, since the node may then not carry the message out."""

from gtpspec.protocols.gtpv2c import causes, types
from gtpspec.protocols.gtpv2c import elements as ie
from gtpspec.protocols.shared.cells import Cell, Form
from gtpspec.protocols.shared.tables import Entry, Presence, ValueClass
from gtpspec.steps.sweep_gateways.contents import DECISIVE, NEXT_HOP, holds
from gtpspec.steps.sweep_gateways.duties import is_harmless, is_judged
from gtpspec.steps.sweeps import Way

_DECISIVE_FLAGS = frozenset({"DTF", "HI", "OI", "ISRAI", "UIMSI", "PT", "SI", "CPOPCI", "S11TF", "PGWCHI"})
_IDENTIFIERS = frozenset({ie.IMSI, ie.EBI, ie.APN, ie.PAA, ie.PDN_TYPE})  # another value, another outcome


def goes_alone(way: Way, cell: Cell) -> bool:
    kind, is_held = cell.coding.type, holds(way, cell.path)
    if not is_judged(way) or way.table.type == types.ECHO or not cell.is_listed_on(way.interface):
        return False
    if cell.flag:
        return cell.flag.name in _DECISIVE_FLAGS
    if cell.entry.members:  # a change to it hides any to its members, or ends in half an IE
        return is_held or cell.form is Form.SHORT or _is_a_bearer(cell.entry)
    if is_harmless(way, cell) or cell.form in (Form.WELL_FORMED, Form.REPEATED):
        return False
    if cell.form is Form.OVERLONG:
        return is_held and kind in (ie.IMSI, ie.APN)
    is_needed = cell.entry.presence is Presence.MANDATORY and (is_held or _is_a_bearer(cell.path[0]))
    if cell.value and cell.has_value(ValueClass.DEFINED, ValueClass.SPARE):
        if kind == ie.CAUSE:
            return is_needed and not causes.accepts(cell.value.octets[0])
        if kind == ie.F_TEID:
            return cell.entry.name in ("Sender F-TEID", NEXT_HOP) and cell.has_value(ValueClass.DEFINED)
        return kind in _IDENTIFIERS and (is_needed or is_held)
    return is_needed or (is_held and (kind in DECISIVE or kind == ie.INDICATION))


def _is_a_bearer(entry: Entry) -> bool:
    return (entry.coding.type, entry.instance) == (ie.BEARER_CONTEXT, 0)
