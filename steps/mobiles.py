"""Steps in which an MME's mobile acts, and the waits for what the MME does with its help."""

from collections.abc import Callable

from pytest_bdd import step, then

from gtpspec.core.exceptions import Inconclusive, NotTested
from gtpspec.core.exchange import Packet
from gtpspec.protocols.gtpv2c import causes, types
from gtpspec.protocols.gtpv2c.message import as_v2, cause_in
from gtpspec.protocols.shared.sessions import Wish
from gtpspec.roles.world import World
from gtpspec.steps.vocabulary import Group, Phrase, Trait

# Seconds for an exchange on S1 that leaves no trace on S11, such as a release or paging.
S1_NEARBY, S1_IN_A_LAB = 0.02, 0.5
SERVICE_REQUESTS = 3  # one that comes before the MME has released the mobile does nothing

TUNNEL_UPDATES = (types.MODIFY_BEARER, types.MODIFY_ACCESS_BEARERS)


def allow_for_s1(world: World) -> None:
    world.port.probes.probe_barrier()
    world.port.lower.wait(S1_NEARBY if world.tester.adapter.owns_node else S1_IN_A_LAB)


def sent_since(world: World, frame_number: int, *kinds: int) -> list[Packet]:
    """The MME's own messages about the first context's mobile, without the repeats of earlier ones."""
    teid = world.role.context().connection.teid
    sent = (packet for kind in kinds for packet in world.role.responder.unasked(kind) if packet.message.teid == teid)
    return [packet for packet in sent if (packet.opens or packet).frame.number > frame_number]


def await_with_mobile(world: World, what: str, has_come: Callable[[], object]) -> bool:
    """Wait for something that takes the mobile too. False only where the MME alone can be at fault for its lack."""
    adapter, port = world.tester.adapter, world.port
    is_handset = "activate" in world.settings.commands  # nothing tells us how that has fared
    seconds = world.settings.start_wait if is_handset else max(port.rtt.full_wait, port.waits.for_replies)
    port.lower.wait(seconds, lambda: has_come() or adapter.trigger_failure())
    if has_come():
        return True
    port.probes.probe_barrier()
    port.probes.check_not_restarted()
    if why := adapter.trigger_failure() or (is_handset and "the mobile may not have done its part"):
        raise Inconclusive(f"no {what} came: {why}")
    return bool(has_come())


@step(Phrase("the mobile goes idle", Group.MME, Trait.ACTS))
def goes_idle(world: World) -> None:
    """The tester accepts the Release Access Bearers Request."""
    world.role.send_to_idle(world.role.context())
    allow_for_s1(world)
    world.port.lower.wait(world.port.waits.for_silence)  # on the repeat of a failure that a slow release may explain


@step(Phrase("the mobile asks for an {pdp_type} connection", Group.MME, Trait.ACTS))
def asks_for_connection(world: World, pdp_type: str) -> None:
    """The MME's Create Session Request is `the request`, which the scenario answers."""
    world.asked = world.role.have_mobile_ask(Wish(pdp_type))


@step(Phrase("there is a second mobile", Group.MME))
def require_second_mobile(world: World) -> None:
    """Commands may drive one handset, whose next attach would end the first session. The scenario is then skipped."""
    if not world.role.holds_two_sessions():
        raise NotTested("it takes a second mobile, and the commands may drive only one")


@step(Phrase("the mobile answers [if_paged:any ]paging", Group.MME, Trait.ACTS))
def answers_paging(world: World, if_paged: str | None) -> None:
    """By a service request, unless a handset has made one. With `any`, only if the request is still unanswered."""
    request, context, responder = world.exchange, world.role.context(), world.role.responder
    request.is_held = True
    allow_for_s1(world)
    if not if_paged:
        world.role.wake(context)
    elif not request.responses:  # no Modify Bearer Request need follow for a mobile that is to be detached
        responder.fire("resume", responder.facts(context))


@step(Phrase("the node has had time to tell the mobile", Group.MME))
def node_has_had_time(world: World) -> None:
    """Waits briefly for signalling on S1, of which nothing shows on S11."""
    world.port.keep_order(world.stimulus)
    allow_for_s1(world)


@step(Phrase("the mobile has had time to do its part", Group.MME))
def mobile_has_had_time(world: World) -> None:
    """Waits for the answer to the last request. A silence or refusal that may be the mobile's gives no verdict."""
    request = world.exchange
    request.is_held = True
    if world.port.rtt.is_clean:  # otherwise the next step has to repeat the request
        await_with_mobile(world, request.message.response_name, lambda: request.responses)
    for answer in (as_v2(packet.message) for packet in request.responses):
        if causes.ABOUT_THE_MOBILE & {answer.cause, *map(cause_in, answer.bearers)}:
            raise NotTested(f"the mobile has not gone along: {answer.summary()}")


@then(Phrase("the mobile's service request gives the SGW a new tunnel", Group.MME, Trait.ACTS | Trait.CHECKS))
def gives_new_tunnel(world: World) -> None:
    """For a mobile that the MME had to release. A mobile that is still connected makes no service request."""
    responder, since = world.role.responder, world.exchange.frame.number

    def requests() -> list[Packet]:
        return sent_since(world, since, *TUNNEL_UPDATES)

    for _ in range(SERVICE_REQUESTS):
        allow_for_s1(world)
        if requests():
            return
        responder.fire("resume", responder.facts(world.role.context()))
        if await_with_mobile(world, "Modify Bearer Request", requests):
            return
    raise world.absence("a Modify Bearer Request")
