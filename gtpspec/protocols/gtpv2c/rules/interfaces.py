"""Which interface a message is on: by its tunnel, or by F-TEIDs where a capture starts in mid-session.

An interface is named by the control plane type of its end that is nearer to the mobile, such as `S11_MME`.
"""

from gtpspec.core.table import Table
from gtpspec.core.transactions import REQUEST_LIMIT
from gtpspec.protocols.gtp.rules.history import Seen
from gtpspec.protocols.gtpv2c import elements as ie
from gtpspec.protocols.gtpv2c import types, values
from gtpspec.protocols.gtpv2c.message import V2Message, as_v2
from gtpspec.protocols.gtpv2c.rules.history import tunnels

# The types of F-TEID that a Bearer Context holds on one interface only.
_ONLY_ON = {
    **dict.fromkeys((values.S1_ENODEB, values.S1_SGW, values.S11_MME_USER, values.S11_SGW_USER), values.S11_MME),
    **dict.fromkeys((values.S12_RNC, values.S12_SGW, values.S4_SGSN_USER, values.S4_SGW_USER), values.S4_SGSN),
    **dict.fromkeys((values.S2B_EPDG_USER, values.S2B_PGW_USER), values.S2B_EPDG),
    **dict.fromkeys((values.S2A_TWAN_USER, values.S2A_PGW_USER), values.S2A_TWAN),
    values.S5_SGW_USER: values.S5_SGW,
}
_FED_BY_AN_SGW = (values.S1_ENODEB, values.S12_RNC, values.S4_SGSN_USER, values.S11_MME_USER)
_UPWARD = (types.CREATE_SESSION, types.MODIFY_BEARER, types.CREATE_BEARER_RESPONSE)
_DOWNWARD = (types.CREATE_SESSION_RESPONSE, types.MODIFY_BEARER_RESPONSE, types.CREATE_BEARER)


class Paths:
    """The interface that F-TEIDs have last shown between two addresses."""

    def __init__(self) -> None:
        self.interfaces: Table[tuple[str, str], int] = Table(REQUEST_LIMIT)

    def note(self, seen: Seen) -> None:
        message = as_v2(seen.message)
        if message.type not in _UPWARD + _DOWNWARD:
            return
        sender = message.sender if message.type in _UPWARD else None
        if shown := sender.interface if sender else _shown_by(message):
            self.interfaces.put(_path(seen), shown)
        for end in _user_ends(message):
            address = end.address_like(seen.frame.source[0])
            seen.history.note_user_end(address, end.teid, end.interface in _FED_BY_AN_SGW)
            if end.interface in (values.S5_PGW_USER, values.S2B_PGW_USER):
                seen.history.anchors.put(address, True)


def _user_ends(message: V2Message) -> list[values.FTeid]:
    ends = (values.FTeid.parse(one.value) for bearer in message.bearers for one in bearer if one.type == ie.F_TEID)
    return [end for end in ends if end]


def _shown_by(message: V2Message) -> int | None:
    return next((_ONLY_ON[end.interface] for end in _user_ends(message) if end.interface in _ONLY_ON), None)


def _path(seen: Seen) -> tuple[str, str]:
    """The end that is nearer to the mobile comes first."""
    source, destination = seen.frame.source[0], seen.frame.destination[0]
    return (source, destination) if seen.message.type in _UPWARD else (destination, source)


def _inferred(seen: Seen) -> int | None:
    messages = [as_v2(message) for message in (seen.asked, seen.message) if message]
    shown = next(filter(None, map(_shown_by, messages)), None) or seen.memory.of(Paths).interfaces.get(_path(seen))
    # An SGW passes the PGW's F-TEID on, but never without its own.
    has_the_pgws = any(end.interface == values.S5_PGW_USER for message in messages for end in _user_ends(message))
    return shown or (values.S5_SGW if has_the_pgws else None)


def receivers_interface(seen: Seen) -> int | None:
    """For a request that goes towards the mobile: the interface type of the side that gets it."""
    end = tunnels(seen).end_addressed(seen)
    return end.interface if end else _inferred(seen)


def askers_interface(seen: Seen) -> int | None:
    """For a response: the interface type of the side that has asked."""
    if seen.asked and (sender := as_v2(seen.asked).sender):
        # Where the request's F-TEIDs are of two interfaces, the node may go by either.
        return sender.interface if _shown_by(as_v2(seen.asked)) in (None, sender.interface) else None
    if end := tunnels(seen).end_asked(seen):
        return end.peer_interface
    if seen.message.type == types.CREATE_BEARER_RESPONSE:
        return values.S5_PGW if _inferred(seen) == values.S5_SGW else None
    return _inferred(seen)
