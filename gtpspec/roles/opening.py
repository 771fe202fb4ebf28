"""What opening and ending a session by a request has in common, whatever the version."""

from collections.abc import Callable

from gtpspec.core.draft import Draft
from gtpspec.core.exceptions import Inconclusive, NotTested
from gtpspec.core.message import IE
from gtpspec.protocols.shared import pco
from gtpspec.protocols.shared.sessions import Context, Wish
from gtpspec.roles.role import Role
from gtpspec.roles.sessions import Sessions
from gtpspec.tester.port import response_to, violation


def by_request(sessions: Sessions, wish: Wish, compose: Callable[[Wish], Draft]) -> Context:
    if wish.linked is None:
        sessions.prerequisites.require("create")
    contexts = sessions.contexts
    draft, before = compose(wish), len(contexts)
    response = sessions.port.ask(draft)
    if len(contexts) > before:
        require_type(contexts[before], wish.pdp_type)
        return contexts[before]
    if response and wish.same_subscriber:
        raise NotTested("the node allows a subscriber only one connection to an APN")
    got = response.message.summary() if response else "no answer"
    raise Inconclusive(f"no context could be set up: {got}", absent=response is None)


def require_type(context: Context, pdp_type: str) -> None:
    """A scenario about IPv6 or both families shows nothing on a context that has been given less."""
    connection = context.connection
    has_ipv4 = connection.ipv4 or connection.is_left_to_dhcp
    if (pdp_type != "IPv4" and not connection.ipv6) or (pdp_type == "IPv4v6" and not has_ipv4):
        raise Inconclusive(f"the node has accepted the request, but has granted no {pdp_type} address")


def beside_credentials(draft: Draft, element: IE, pco_type: int) -> bool:
    credentials = draft.message.find(pco_type)
    if element.type != pco_type or credentials is None or not pco.authenticates(credentials.value):
        return False
    if pco.authenticates(element.value) or pco.encode(pco.parse(element.value)) != element.value:
        raise NotTested("this PCO cannot be sent together with the APN's user name and password")
    credentials.value += element.value[1:]
    return True


def wait_until_serving(role: Role) -> bool:
    """Of a node that has accepted no Create yet, only a lack of resources is taken to pass with time."""
    sessions, lower = role.sessions, role.port.lower
    contexts, has_served = sessions.contexts, sessions.prerequisites.is_proven("create")
    deadline, pause = lower.now() + role.settings.start_wait, 0.05
    before = len(contexts)
    while True:
        response = role.port.ask(role.request_to_open(Wish()))
        if len(contexts) > before:
            if role.close(contexts[-1]):
                contexts.pop().active = False
            return True
        is_short = response is not None and response.message.cause in sessions.gtp.causes.OUT_OF_RESOURCES
        if not (has_served or is_short) or lower.now() >= deadline:
            return False
        lower.wait(min(pause, deadline - lower.now()))
        pause *= 2


def check_deleted(sessions: Sessions, context: Context, delete: Draft) -> None:
    """A Delete tells whether the context is still there, where the node refuses one for an unknown context."""
    port = sessions.port
    sessions.prerequisites.avoid_if_it_crashes_node("delete")
    port.lower.wait(port.waits.for_silence)  # this Delete can be tried only once
    delete.changes.append("to see whether the context is gone")
    exchange = port.send(delete)
    response = port.await_reply(exchange, response_to(exchange))
    if response and response.message.accepted:
        found = violation(exchange, response, "the context to be gone", "a Delete for it was still accepted")
        found.may_lag = True
        raise found
    context.active = context.active and not response
