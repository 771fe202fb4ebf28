"""Message types and the IEs that each carries (TS 29.060 7), as the codec and the sender rules need them."""

from gtpspec.protocols.gtp import types
from gtpspec.protocols.gtp.types import Kind, kind_of, pair
from gtpspec.protocols.gtpv1c.tables import GGSN_UPDATE, MESSAGES

_ACKNOWLEDGES = {55: 59, 58: 60}


def _kind(number: int) -> Kind:
    tables = [ways[number] for ways in (MESSAGES, GGSN_UPDATE) if number in ways]
    kind = kind_of(*tables, response=_ACKNOWLEDGES.get(number))
    # Between SGSNs, IEs come once for each context, so the tables do not say how many copies a message may have.
    return kind if number <= types.SUPPORTED_EXTENSIONS else kind._replace(optional=None)


TYPES = {
    **{number: _kind(number) for number in MESSAGES},
    types.VERSION_NOT_SUPPORTED: types.COMMON[types.VERSION_NOT_SUPPORTED],
    **pair(96, "MBMS Notification"),
    **pair(98, "MBMS Notification Reject"),
    **pair(100, "Create MBMS Context"),
    **pair(102, "Update MBMS Context"),
    **pair(104, "Delete MBMS Context"),
    **pair(112, "MBMS Registration"),
    **pair(114, "MBMS De-Registration"),
    **pair(116, "MBMS Session Start"),
    **pair(118, "MBMS Session Stop"),
    **pair(120, "MBMS Session Update"),
}
UPDATE_FROM_SGSN = kind_of(MESSAGES[types.UPDATE]).mandatory
PRIMARY_CREATE = (17, 128, 131)  # conditional IEs that a first context cannot do without (7.3.1)
