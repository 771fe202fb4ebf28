"""Which PDN connections are the tester's own, in GTPv2-C."""

from gtpspec.core.exchange import Packet
from gtpspec.core.message import IE, walk
from gtpspec.core.own_sessions import OwnSessions, Session
from gtpspec.protocols.gtpv2c import causes, types, values
from gtpspec.protocols.gtpv2c import elements as ie
from gtpspec.protocols.gtpv2c.message import V2Message, as_v2, cause_in

FORWARDING = -1  # in place of an EBI: a session's indirect forwarding tunnels come and go together
_BY_IMSI = (types.CREATE_SESSION, types.CHANGE_NOTIFICATION, types.CREATE_FORWARDING)
_ABOUT_MANY_SESSIONS = (types.DELETE_SET, types.UPDATE_SET, types.PGW_RESTART)
_DELETIONS = (types.DELETE_SESSION, types.DELETE_BEARER, types.DELETE_FORWARDING)


def is_own(packet: Packet, own: OwnSessions) -> bool:
    message = as_v2(packet.message)
    if message.type in (types.ECHO, types.ECHO_RESPONSE):
        return True
    if packet.request:
        asked = as_v2(packet.request.message)
        is_known = message.teid in (0, asked.sender and asked.sender.teid) or message.teid in own.controls
        return is_known and _addresses(message) <= own.addresses | _addresses(asked)
    if message.type in _ABOUT_MANY_SESSIONS or not _addresses(message) <= own.addresses:
        return False
    if message.value(ie.EBI) == b"\0":  # only a Bearer Context may be without its number
        return False
    if not message.teid:
        return message.type in _BY_IMSI and bool(message.subscriber)
    sessions, may_be_ending = own.named(message.teid, by_tester=True), message.type in _DELETIONS
    known = {ebi for one in sessions for ebi in one.bearers if may_be_ending or ebi not in one.ending}
    return bool(known) and (message.type == types.CREATE_SESSION or known.issuperset(message.named_ebis))


def _ends(ies: list[IE]) -> list[values.FTeid]:
    parsed = (values.FTeid.parse(element.value) for element in walk(ies) if element.type == ie.F_TEID)
    return [end for end in parsed if end]


def _addresses(message: V2Message) -> set[bytes]:
    """The node would send to any that it is given."""
    return {address for end in _ends(message.ies) for address in (end.ipv4, end.ipv6) if address}


def _is_testers(end: values.FTeid, own: OwnSessions) -> bool:
    return own.addresses.issuperset(filter(None, (end.ipv4, end.ipv6)))


def track(packet: Packet, own: OwnSessions) -> None:
    message, is_outbound = as_v2(packet.message), packet.frame.outbound
    if message.type in _DELETIONS:
        for session in own.named(message.teid, is_outbound):
            own.note_deletion(session, _deleted(message, session), is_outbound)
    elif packet.request and packet.request.response_before(packet.frame) is None:
        _note_response(as_v2(packet.request.message), message, not is_outbound, own)
    if message.piggybacked and is_outbound:
        track(Packet(packet.frame, message.piggybacked, packet.protocol), own)


def _deleted(request: V2Message, session: Session) -> set[int]:
    if request.type == types.DELETE_FORWARDING:
        return {FORWARDING}
    named = set(request.named_ebis)
    return set(session.bearers) if not named or session.default_bearer in named else named


def _note_response(request: V2Message, response: V2Message, by_tester: bool, own: OwnSessions) -> None:
    sessions, is_unknown = own.named(request.teid, by_tester), response.cause == causes.CONTEXT_NOT_FOUND
    if is_unknown and by_tester and not response.teid and response.type not in types.MAY_HAVE_TEID_ZERO:
        for session in sessions:
            own.end(session)
    elif request.type in _DELETIONS:
        # An SGW deletes its own part even where the next hop is silent.
        is_done = response.accepted or response.cause == causes.PEER_SILENT
        for session in sessions:
            own.settle_deletion(session, _deleted(request, session), is_done, is_unknown)
    elif response.accepted:
        _note_acceptance(request, response, by_tester, own)


def _note_acceptance(request: V2Message, response: V2Message, by_tester: bool, own: OwnSessions) -> None:
    nodes, testers = (response, request) if by_tester else (request, response)
    sessions = own.named(request.teid, by_tester)
    given = next((end.teid for end in _control_ends(nodes) if not _is_testers(end, own)), None)
    # A new SGW takes a connection over with a Modify Bearer Request, and forwarding may have a TEID of its own.
    if request.type == types.CREATE_SESSION or (given and not sessions):
        side = request.sender and request.sender.interface
        opened = Session(given or request.teid, request.imsi, side, not by_tester, request.nsapi() or 0)
        if request.type == types.CREATE_FORWARDING:
            opened.default_bearer = FORWARDING
        if granted := values.Paa.parse(response.value(ie.PAA)):
            opened.note_addresses(granted.ipv4, granted.ipv6)
        sessions = [own.open(opened)]
    for session in sessions:
        session.names |= {end.teid for end in _control_ends(testers) if _is_testers(end, own)}
    named = set(request.named_ebis)
    for session in [one for one in sessions if named & one.bearers.keys()] or sessions[-1:]:
        _note_bearers(session, request, response, own)
        if given and request.type in (types.MODIFY_BEARER, types.MODIFY_ACCESS_BEARERS):
            own.rename(session, given)


def _control_ends(message: V2Message) -> list[values.FTeid]:
    return _ends([element for element in message.ies if element.type == ie.F_TEID])


def _note_bearers(session: Session, request: V2Message, response: V2Message, own: OwnSessions) -> None:
    is_forwarding = request.type == types.CREATE_FORWARDING
    is_new = is_forwarding or request.type == types.CREATE_BEARER or not session.bearers
    session.bearers = session.bearers or {session.default_bearer: {}}
    for bearer in response.bearers:
        ebi = ie.ebi_in(bearer)
        if not ebi or causes.rejects(cause_in(bearer)) or not (is_new or ebi in session.bearers):
            continue
        tunnels = session.bearers.setdefault(FORWARDING if is_forwarding else ebi, {})
        for end in _ends([*(request.bearer(ebi) or []), *bearer]):
            if not _is_testers(end, own):
                tunnels[end.teid if is_forwarding else end.interface] = end.teid
