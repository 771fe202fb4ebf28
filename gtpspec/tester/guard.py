"""Judges each packet of a safe run by its bytes, just before it would leave."""

from collections.abc import Callable

from gtpspec.core.exceptions import NotOwnSession, Unsafe
from gtpspec.core.exchange import Packet
from gtpspec.core.message import MessageClass
from gtpspec.core.own_sessions import OwnSessions
from gtpspec.core.rules import Breach, Memory


class Guard:
    """Lets through only valid messages about the tester's own sessions, with one restart counter."""

    def __init__(self, role: str, restart_counter: int, is_own_subscriber: Callable[[str], bool]) -> None:
        self.role, self.restart_counter, self._is_own_subscriber = role, restart_counter, is_own_subscriber
        self.sessions = OwnSessions()

    def note(self, packet: Packet) -> None:
        """Each packet that has come or gone."""
        packet.protocol.track_sessions(packet, self.sessions)

    def check(self, packets: list[Packet]) -> None:
        """Raise Unsafe unless the datagram with these messages may leave."""
        for packet in packets:
            if fault := self._fault(packet):
                raise Unsafe(f"--safe sends no {packet.message.name} {fault}")
        first, *piggybacked = packets  # these go on a TEID that the first is only now confirming
        for packet in [first, *(one for one in piggybacked if one.message.teid != first.message.teid)]:
            if not packet.protocol.is_own(packet, self.sessions):
                raise NotOwnSession(f"--safe sends no {packet.message.name} outside the tester's own sessions")

    def _fault(self, packet: Packet) -> str:
        message, protocol = packet.message, packet.protocol
        if message.defects:
            return f"that is malformed ({message.defects[0]})"
        if fault := _misplaced(packet) or protocol.invalidity(packet, self.role) or _breach(packet):
            return f"that is invalid ({fault})"
        if protocol.restart_counter(packet) not in (None, self.restart_counter):
            return "with another restart counter"
        if message.subscriber and not packet.request and not self._is_own_subscriber(message.subscriber):
            return "for an IMSI that is not the tester's"
        return ""


def _misplaced(packet: Packet) -> str:
    if packet.message.message_class is not MessageClass.RESPONSE:
        return "" if packet.frame.destination[1] == packet.protocol.port else "it goes to another protocol's port"
    request = packet.request
    if request is None or request.frame.outbound or request.message.seq != packet.message.seq:
        return "the node has not asked for it"
    return "the node has had its response" if len(request.sent) == 1 and request.responses else ""


def _breach(packet: Packet) -> str:
    """Of the rules that the node is held to. With no memory, they speak of this packet and its request alone."""
    seen = packet.protocol.see(packet, Memory())
    for rule in packet.protocol.rules:
        if rule.check and not rule.audit_only and (rule.types is None or packet.message.type in rule.types):
            outcome = rule.check(seen)
            if isinstance(outcome, Breach) and not outcome.presumed:
                return f"{rule.requirement}: {outcome.got}"
    return ""
