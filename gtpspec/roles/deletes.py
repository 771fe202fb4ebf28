"""Cleaning up on a long path, where one Delete after the other would take a round trip each."""

from collections.abc import Callable

from gtpspec.core.draft import Draft
from gtpspec.core.exchange import Exchange
from gtpspec.core.message import Message
from gtpspec.protocols.shared.sessions import Context
from gtpspec.roles.sessions import Sessions

MOST_AT_ONCE = 16
Compose = Callable[[Context], Draft | None]


def at_once(sessions: Sessions, compose: Compose) -> None:
    """What this leaves is for the caller to delete one by one."""
    contexts, port = _one_of_each_connection(sessions), sessions.port
    if 1 < len(contexts) <= MOST_AT_ONCE and not sessions.prerequisites.crashes_node("unknown-context"):
        sent = _send(sessions, contexts, compose)
        port.lower.wait(port.rtt.reply_timeout(""), lambda: all(exchange.responses for exchange in sent))


def without_waiting(sessions: Sessions, compose: Compose) -> bool:
    """False where the node may need more than one Delete for each connection, or an answer from the tester."""
    contexts, prerequisites = _one_of_each_connection(sessions), sessions.prerequisites
    is_plain = (
        prerequisites.is_proven("delete") and prerequisites.is_proven("unknown-context") and not sessions.for_probes
    )
    if not is_plain or len(contexts) > MOST_AT_ONCE or sessions.port.log.expects_strangers:
        return False
    return len(_send(sessions, contexts, compose)) == len(contexts)


def _one_of_each_connection(sessions: Sessions) -> list[Context]:
    return list({id(context.connection): context for context in sessions.all_contexts if context.active}.values())


def _send(sessions: Sessions, contexts: list[Context], compose: Compose) -> list[Exchange]:
    drafts = [(context, draft) for context in contexts if (draft := compose(context))]
    return [sessions.port.send(_noting_absence(sessions, context, draft)) for context, draft in drafts]


def _noting_absence(sessions: Sessions, context: Context, draft: Draft) -> Draft:
    note = draft.on_reply

    def on_reply(request: Message, response: Message) -> None:
        if note:
            note(request, response)
        if response.cause in sessions.gtp.causes.UNKNOWN_CONTEXT:
            for other in sessions.all_contexts:
                other.active &= other.connection is not context.connection

    draft.on_reply = on_reply
    return draft
