"""Which sessions on a UPF are the tester's own, and which messages may set them up."""

from gtpspec.core.exchange import Packet
from gtpspec.core.identities import STEADY_START
from gtpspec.core.message import Message, MessageClass, walk
from gtpspec.core.own_sessions import OwnSessions, Session
from gtpspec.protocols.pfcp import message as pfcp
from gtpspec.protocols.pfcp import messages

_OF_THE_PATH = (pfcp.HEARTBEAT, pfcp.ASSOCIATION_SETUP, pfcp.ASSOCIATION_RELEASE)
_IE_HEADER = 4


def invalidity(packet: Packet) -> str:
    """The decoder is a lenient one, so the lengths are checked here."""
    message, data = packet.message, packet.frame.data
    if message.message_class is MessageClass.ANNOUNCEMENT:
        return "its type is unknown"
    claimed = [(int.from_bytes(data[one.offset + 2 : one.offset + 4]), len(one.value)) for one in walk(message.ies)]
    claimed += [
        (int.from_bytes(data[2:4]), len(data) - 4),
        (sum(one.size for one in message.ies), len(message.payload)),
    ]
    if any(length != size for length, size in claimed):
        return "a length is wrong"
    if pfcp.first(message, pfcp.RECOVERY_TIME) not in (b"", messages.recovery_time(STEADY_START)[_IE_HEADER:]):
        return "it has another Recovery Time Stamp"
    return ""


def is_own(packet: Packet, own: OwnSessions) -> bool:
    message = packet.message
    if packet.request:
        return not message.teid or message.teid in own.controls
    if message.type in (*_OF_THE_PATH, pfcp.ESTABLISHMENT):
        is_testers = message.type == pfcp.HEARTBEAT or pfcp.first(message, pfcp.NODE_ID)[1:] in own.addresses
        return is_testers and not message.teid
    sessions = own.named(message.teid, by_tester=True)
    if message.type == pfcp.MODIFICATION:
        return any(not session.ending for session in sessions)
    return message.type == pfcp.DELETION and bool(sessions)


def track(packet: Packet, own: OwnSessions) -> None:
    message = packet.message
    if packet.frame.outbound and message.type == pfcp.DELETION:
        for session in own.named(message.teid, by_tester=True):
            session.ending = set(session.bearers)
    elif not packet.frame.outbound and packet.request and packet.request.response_before(packet.frame) is None:
        _note_response(packet.request.message, message, own)


def _note_response(request: Message, response: Message, own: OwnSessions) -> None:
    is_gone = response.cause in (pfcp.UNKNOWN_SESSION, pfcp.NO_ASSOCIATION)
    for session in own.named(request.teid, by_tester=True):
        session.ending = set()
        if is_gone or (response.accepted and request.type == pfcp.DELETION):
            own.end(session)
    if response.accepted and request.type in (pfcp.ASSOCIATION_SETUP, pfcp.ASSOCIATION_RELEASE):
        own.all.clear()
    elif response.accepted and request.type == pfcp.ESTABLISHMENT:
        teids = _teids(response) or _teids(request)  # an F-TEID that the UPF names holds
        seid = int.from_bytes(pfcp.first(response, pfcp.F_SEID)[1:9])
        own.open(Session(seid, bearers={0: dict(enumerate(teids))}))


def _teids(message: Message) -> list[int]:
    ends = (pfcp.tunnel_end(element.value) for element in walk(message.ies) if element.type == pfcp.F_TEID)
    return [end[0] for end in ends if end]
