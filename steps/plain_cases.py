"""That a node ignores or refuses a message shows something only if the plain one fares otherwise."""

from collections.abc import Iterator

from gtpspec.core.exceptions import Inconclusive, NotTested
from gtpspec.core.exchange import Exchange, Packet
from gtpspec.core.message import Message, MessageClass
from gtpspec.core.reasons import Reason
from gtpspec.protocols.gtpu.protocol import GTP_U
from gtpspec.protocols.gtpv1.extensions import PDU_SESSION_CONTAINER
from gtpspec.protocols.shared.inner import carries_ipv6, has_token, is_ping
from gtpspec.roles.world import World


def is_any_answer(packet: Packet) -> bool:
    """However malformed. A notice only says that the message was not understood."""
    return packet.message.message_class not in (MessageClass.NOTICE, MessageClass.REPORT, MessageClass.TRAFFIC)


def is_on_teid_0(exchange: Exchange) -> bool:
    """A G-PDU of version 1. No tunnel may have that TEID, and it draws no Error Indication (TS 29.281 5.1, 7.3.1)."""
    return exchange.plane is GTP_U and exchange.is_traffic and not exchange.message.teid


def require_answer(world: World) -> None:
    """For the last stimulus. Its plain case may fail for what the answer holds, so long as there is one."""
    if "error-indication" in world.scope.needs:
        world.sessions.prerequisites.require("error-indication")
    for problem in _problems(world) if world.draft.message.response_type else []:
        if not any(_answers(world, world.draft.message)):
            raise Inconclusive(problem)


def require_other_cause(world: World) -> None:
    """For the refusal of the last stimulus: the plain case must not have been refused in the same way."""
    for problem in _problems(world):
        answers = [pair for pair in _answers(world, world.exchange.message) if pair[0].startswith(problem.blocked_by)]
        plain = answers[0][0] if answers else ""  # it runs first
        causes = {message.cause for label, message in answers if label == plain != world.port.log.label}
        if world.answer.message.cause in causes:
            raise Inconclusive(problem)


def _problems(world: World) -> list[Reason]:
    """With the plain cases that this attempt has used."""
    names = sorted(world.used - {world.scope.proves})
    return list(filter(None, map(world.tester.facts.problems.get, names)))


def _answers(world: World, request: Message) -> Iterator[tuple[str, Message]]:
    """All that the run has had to such requests on the last stimulus's port, each with the ID of its scenario."""
    lower, port = world.port.lower, world.exchange.datagram.destination[1]
    for frame in lower.frames:
        if not frame.outbound and frame.source[1] == port:
            yield from ((frame.comment, one) for one in lower.protocols.read(frame)[1] if one.answers(request))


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
