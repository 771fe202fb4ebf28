"""Whether a context is gone although the node has not confirmed its deletion. Until then it keeps its subscriber."""

from gtpspec.core.exchange import Packet
from gtpspec.core.message import MessageClass
from gtpspec.core.reasons import Code
from gtpspec.protocols.shared.sessions import Context
from gtpspec.roles.sessions import Sessions
from gtpspec.roles.traffic import Traffic


def forget_if_gone(sessions: Sessions, traffic: Traffic, context: Context) -> None:
    """For the clean-up, whose Delete was for the whole connection. No verdict may rest on this."""
    if _is_replaced(sessions, context) or _confirms_only_what_it_has(sessions):
        for other in sessions.on_connection(context):
            other.active = False
    elif sessions.prerequisites.is_proven("error-indication"):
        context.active &= not _draws_error_indication(sessions, traffic, context)


def _is_replaced(sessions: Sessions, context: Context) -> bool:
    """The node has accepted a later Create for the same subscriber and bearer."""
    in_order, connection = sessions.witnesses + sessions.contexts, context.connection
    later = in_order[in_order.index(context) + 1 :] if context in in_order and context.created else []
    return any(
        other.connection is not connection and (other.connection.imsi, other.nsapi) == (connection.imsi, context.nsapi)
        for other in later
    )


def _confirms_only_what_it_has(sessions: Sessions) -> bool:
    """The node deletes a context that it has, and gives no proper refusal for one that it has not."""
    problem = sessions.prerequisites.problem("unknown-context")
    return (
        sessions.prerequisites.is_proven("delete") and problem is not None and problem.code is Code.PREREQUISITE_FAILED
    )


def _draws_error_indication(sessions: Sessions, traffic: Traffic, context: Context) -> bool:
    def is_about_it(reply: Packet) -> bool:
        return reply.message.message_class is MessageClass.REPORT and reply.message.refers_to in exchange.labels

    port, exchange = sessions.port, traffic.ping(context)
    port.lower.wait(port.rtt.reply_timeout(exchange.message.name), lambda: exchange.replies)
    return exchange.first(is_about_it) is not None
