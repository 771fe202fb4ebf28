"""Which PDP contexts are the tester's own, in GTPv0, GTPv1-C and GTP-U."""

from gtpspec.core.exchange import Packet
from gtpspec.core.message import MessageClass
from gtpspec.core.own_sessions import OwnSessions, Session
from gtpspec.protocols.gtp import causes, elements, types, values
from gtpspec.protocols.gtp.message import GtpMessage, as_gtp
from gtpspec.protocols.shared.validity import is_of_a_mobile

_BY_IMSI = (types.CREATE, types.PDU_NOTIFICATION, types.SEND_ROUTEING, types.FAILURE_REPORT, types.NOTE_MS_PRESENT,
            types.SGSN_CONTEXT, types.RELOCATION_CANCEL, types.MS_INFO_CHANGE)  # fmt: skip


def is_own(packet: Packet, own: OwnSessions) -> bool:
    message = as_gtp(packet.message)
    if message.type in (types.ECHO, types.ECHO_RESPONSE):
        return True
    if message.type == types.G_PDU:
        return is_of_a_mobile(message.payload, own.with_tunnel(message.tunnel))
    if message.type in (types.END_MARKER, types.TUNNEL_STATUS):
        return bool(own.with_tunnel(message.tunnel))
    if packet.request:
        asked = as_gtp(packet.request.message)
        is_known = message.tunnel in own.controls or message.teid in (0, asked.number(elements.TEID_CONTROL))
        return is_known and message.tid == asked.tid and _addresses(message) <= own.addresses | _addresses(asked)
    # An Error Indication would end a context with no word from the node, and a notice speaks for the whole path.
    if message.message_class is not MessageClass.REQUEST or not _addresses(message) <= own.addresses:
        return False
    if not message.teid and not message.is_secondary and (message.type in _BY_IMSI or _creates(message)):
        return bool(message.subscriber)
    number = message.nsapi(1) if message.type == types.CREATE else message.nsapi()
    return any(
        number is None or (number in session.bearers and (_deletes(message) or number not in session.ending))
        for session in own.named(message.tunnel, by_tester=True)
    )


def _addresses(message: GtpMessage) -> set[bytes]:
    """The node would send to any that it is given."""
    return {element.value for element in message.ies if element.type == elements.GSN_ADDRESS}


def _creates(request: GtpMessage) -> bool:
    return request.type == types.CREATE or (request.version, request.type) == (0, types.CREATE_ANONYMOUS)


def _deletes(request: GtpMessage) -> bool:
    return request.type == types.DELETE or (request.version, request.type) == (0, types.DELETE_ANONYMOUS)


def track(packet: Packet, own: OwnSessions) -> None:
    message, is_outbound = as_gtp(packet.message), packet.frame.outbound
    if message.type == types.ERROR_INDICATION and not is_outbound:
        own.end_tunnel(message.reported_tunnel)
    elif _deletes(message):
        for session in _addressed(message, is_outbound, own):
            own.note_deletion(session, _deleted(message, session), is_outbound)
    elif packet.request and packet.request.response_before(packet.frame) is None:
        _note_response(as_gtp(packet.request.message), message, not is_outbound, own)


def _addressed(request: GtpMessage, by_tester: bool, own: OwnSessions) -> list[Session]:
    number = request.nsapi(1) if request.type == types.CREATE else request.nsapi()
    return [session for session in own.named(request.tunnel, by_tester) if number in session.bearers]


def _deleted(request: GtpMessage, session: Session) -> set[int]:
    return set(session.bearers) if request.flag(elements.TEARDOWN, 1) else {request.nsapi() or 0}


def _note_response(request: GtpMessage, response: GtpMessage, by_tester: bool, own: OwnSessions) -> None:
    sessions, is_unknown = _addressed(request, by_tester, own), response.cause in causes.UNKNOWN_CONTEXT
    if _deletes(request):
        for session in sessions:
            own.settle_deletion(session, _deleted(request, session), response.accepted, is_unknown)
    elif request.type == types.UPDATE and response.cause == causes.NON_EXISTENT:
        for session in sessions:
            own.end(session, [request.nsapi() or 0])
    elif response.accepted and (_creates(request) or request.type == types.UPDATE):
        if _creates(request) and not request.is_secondary:
            opened = Session(None, request.imsi, by_tester, not by_tester, request.nsapi() or 0)
            sessions = [own.open(opened)]
        nodes, testers = (response, request) if by_tester else (request, response)
        for session in sessions:
            _note_ends(session, request.nsapi() or 0, nodes, testers, own)
            if address := values.EndUserAddress.parse(response.value(elements.END_USER_ADDRESS)):
                session.note_addresses(address.ipv4, address.ipv6)


def _note_ends(session: Session, number: int, nodes: GtpMessage, testers: GtpMessage, own: OwnSessions) -> None:
    """In version 0 the TID names a context, both ways and on both planes."""
    tid = testers.tid if testers.version == 0 else None
    ends = session.bearers.setdefault(number, {})
    if control := tid or nodes.number(elements.TEID_CONTROL):
        own.rename(session, control)
    if (tunnel := tid or nodes.number(elements.TEID_DATA)) is not None:
        ends[0] = tunnel
    if name := tid or testers.number(elements.TEID_CONTROL):
        session.names.add(name)
