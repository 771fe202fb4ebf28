"""The IEs of version 1 (TS 29.060 7.7, TS 29.281 8), as the codec needs them."""

from gtpspec.protocols.gtp.elements import COMMON_FLAGS, LOCATION, Element
from gtpspec.protocols.gtpu import tables as user
from gtpspec.protocols.gtpv1c import tables as control
from gtpspec.protocols.shared.tables import Coding

_FIRST_RELEASE = 3


def _first_releases() -> dict[int, int]:
    """Of the types from Common Flags on. Those below it are sent to a node of any release."""
    releases: dict[int, int] = {}
    for entry in (entry for table in control.TABLES for entry in table.entries if entry.coding.type >= COMMON_FLAGS):
        releases[entry.coding.type] = min(entry.since, releases.get(entry.coding.type, entry.since))
    return releases


def _element(coding: Coding, since: int) -> Element:
    is_fixed = coding.least == coding.most and coding.type != LOCATION  # its size goes by its location type
    return Element(coding.name, coding.least if is_fixed else None, max(since, _FIRST_RELEASE))


_SINCE = _first_releases()
ELEMENTS = {kind: _element(coding, _SINCE.get(kind, 0)) for kind, coding in (control.CODINGS | user.CODINGS).items()}
