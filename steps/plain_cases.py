"""That a node ignores a message shows something only if it would have answered the plain one."""

from gtpspec.core.exceptions import Inconclusive, NotTested
from gtpspec.core.exchange import Packet
from gtpspec.core.message import MessageClass
from gtpspec.protocols.gtpv1.extensions import PDU_SESSION_CONTAINER
from gtpspec.protocols.shared.inner import carries_ipv6, has_token, is_ping
from gtpspec.roles.world import World


def is_any_answer(packet: Packet) -> bool:
    """However malformed. A notice only says that the message was not understood."""
    return packet.message.message_class not in (MessageClass.NOTICE, MessageClass.REPORT, MessageClass.TRAFFIC)


def require_answer(world: World) -> None:
    """For the last stimulus. Its plain case may fail for what the answer holds, so long as there is one."""
    if "error-indication" in world.scope.needs:
        world.sessions.prerequisites.require("error-indication")
    problem = next(filter(None, map(world.tester.facts.problems.get, sorted(world.used))), None)
    if problem and world.draft.message.response_type and not _has_ever_answered(world):
        raise Inconclusive(problem)


def _has_ever_answered(world: World) -> bool:
    lower, request, port = world.port.lower, world.draft.message, world.exchange.datagram.destination[1]
    frames = (frame for frame in lower.frames if not frame.outbound and frame.source[1] == port)
    return any(message.answers(request) for frame in frames for message in lower.protocols.read(frame)[1])


def require_delivery(world: World) -> None:
    """For the last stimulus, a G-PDU: one with such a packet inside has to be delivered."""
    prerequisites, exchange = world.sessions.prerequisites, world.exchange
    prerequisites.require("delivery")
    if not has_token(exchange):
        prerequisites.require("advertisement")
    elif carries_ipv6(exchange.message):
        prerequisites.require("delivery6")


def require_delivery_without_container(world: World) -> None:
    """A UPF may drop every G-PDU that has no PDU Session Container."""
    context = world.sessions.subject
    if context is None or context.qfi is None or world.draft.message.extension(PDU_SESSION_CONTAINER):
        return
    plain = world.role.traffic.user_packet(context)
    plain.message.extensions = []
    if not world.port.await_reply(world.port.send(plain), is_ping):
        raise NotTested("the node drops any G-PDU that has no PDU Session Container")
