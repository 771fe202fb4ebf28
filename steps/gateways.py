"""Steps that only GTPv2-C has a use for."""

from collections.abc import Iterable

from pytest_bdd import given, step, then

from gtpspec.core.exceptions import NotTested, StepError
from gtpspec.core.exchange import Packet
from gtpspec.core.message import IE, MessageClass, walk
from gtpspec.protocols.gtpv2c import causes as cause_table
from gtpspec.protocols.gtpv2c import elements, types
from gtpspec.protocols.gtpv2c.message import V2Message, cause_in
from gtpspec.protocols.gtpv2c.values import FTeid
from gtpspec.roles.world import World
from gtpspec.steps import values as read
from gtpspec.steps.vocabulary import Group, Phrase, Trait


def in_version_2(message: object) -> V2Message:
    if not isinstance(message, V2Message):
        raise StepError("this step applies to a message of GTPv2-C")
    return message


@given(
    Phrase(
        "its IEs (are in reverse order|[spare:have the spare bits beside their instance set])",
        Group.GATEWAYS,
        sends=Trait.INVALID,
    )
)
def rearrange(world: World, spare: str | None) -> None:
    """Also changes the members of grouped IEs. Later steps can then find no IE by its instance."""
    message = in_version_2(world.draft.message)
    for element in list(walk(message.ies)):
        if spare:
            element.instance |= 0xF0
        elif element.children:
            element.children.reverse()
    if not spare:
        message.ies.reverse()
    world.draft.changes.append("with spare bits set in each IE" if spare else "with its IEs reversed")


@step(Phrase("the node is one that accepts it", Group.GATEWAYS, Trait.CHECKS))
def has_feature(world: World) -> None:
    """For a request that needs an optional feature. Where the node refuses it, the scenario is not tested."""
    world.answer = world.response()
    if not world.answer.message.accepted:
        raise NotTested(f"the node refuses an optional feature: {world.answer.message.summary()}")


@given(Phrase("the tester withholds its answer to the next {message}", Group.GATEWAYS))
def withhold(world: World, message: str) -> None:
    """The scenario then answers it, or not. Otherwise the tester accepts each request at once."""
    world.role.responder.awaited = read.message_type(world, message)


@then(Phrase("the context is handed over to (S5|[gn:Gn])", Group.GATEWAYS, Trait.ACTS | Trait.CHECKS))
def hand_over(world: World, gn: str | None) -> None:
    """By an Update PDP Context Request or a Modify Bearer Request. Its packets then have to take the new tunnel."""
    context = world.role.context()
    world.sessions.prerequisites.depend_on("delivery")
    if response := world.role.hand_over(context, to_gn=bool(gn)):
        world.answer = response
    world.role.check_traffic(context)


@then(Phrase("the answer names {ie} as the offending IE", Group.GATEWAYS, Trait.CHECKS))
def names_offender(world: World, ie: str) -> None:
    """By type and instance, in any Cause. For an IE inside a group, naming the group will do."""
    place = read.place(in_version_2(world.answer.message), ie)
    allowed = [(place.kind, place.instance), *([(place.group, 0)] if place.group else [])]
    check_offending_ie(world, world.answer, ie, allowed)


def check_offending_ie(world: World, answer: Packet, name: str, allowed: Iterable[tuple[int, int]]) -> None:
    """A Cause has to name one of these types and instances (8.4)."""
    causes = [element.value for element in walk(answer.message.ies) if element.type == elements.CAUSE]
    named = {(value[2], value[5] & 0x0F) for value in causes if len(value) >= 6}
    expected = f"a Cause that names {name}"
    if not named:
        raise world.blame(answer, expected, "a Cause that names no IE")
    if named.isdisjoint(allowed):
        raise world.blame(answer, expected, "a Cause that names another IE", f"type and instance {min(named)}")


@then(Phrase("the node does not find that bearer", Group.GATEWAYS, Trait.CHECKS, sends=Trait.INVALID))
def bearer_not_found(world: World) -> None:
    """`Context Not Found` comes for the whole request, or in a partial acceptance for its first bearer."""
    expected = cause_table.describe(cause_table.CONTEXT_NOT_FOUND)
    unknown = in_version_2(world.exchange.message).nsapi()
    packet = world.answer = world.response(expected)
    message = in_version_2(packet.message)
    cause = cause_in(message.bearer(unknown or 0)) if message.cause == cause_table.PARTIALLY else message.cause
    if cause != cause_table.CONTEXT_NOT_FOUND:
        raise world.blame(packet, f"{message.name}, {expected}", message.summary())


@then(Phrase("the request has the node's latest Sender F-TEID as its {ie}", Group.GATEWAYS, Trait.CHECKS))
def has_latest_sender(world: World, ie: str) -> None:
    """The IE holds the Sender F-TEID that the SGW last gave the PGW for this connection."""
    packet, imsi = world.request, world.role.subject().connection.imsi
    earlier = (p.message for p in world.port.log.unasked if p.frame.number < packet.frame.number)
    given = [
        message.sender
        for message in earlier
        if isinstance(message, V2Message) and message.sender
        if (message.type, message.imsi) == (types.CREATE_SESSION, imsi)
        or (message.type, message.teid) == (types.MODIFY_BEARER, packet.message.teid)
    ]
    if not given:
        raise NotTested("the node has given the PGW no Sender F-TEID")
    found, expected = read.place(packet.message, ie).find(packet.message), "the Sender F-TEID that the PGW has"
    if found is None:
        raise world.blame(packet, ie, f"{packet.message.name} without {ie}")
    if FTeid.parse(found.value) != given[-1]:
        detail = f"{found.value.hex()}, not {given[-1].ie().value.hex()}"
        raise world.blame(packet, expected, f"another {ie}", detail, found.span)


@step(Phrase("the command draws a request[refusal:, or a refusal on grounds of policy]", Group.GATEWAYS, Trait.CHECKS))
def command_draws(world: World, refusal: str | None) -> None:
    """Later steps call it `the request`. Where the PGW's policy refuses, they are not tested."""
    world.sessions.prerequisites.require("inbound")
    packet = world.answer = world.role.reply_to_command(world.exchange)
    message = packet.message
    if message.type not in types.FAILURES:
        world.asked = packet
    elif message.cause in cause_table.PROTOCOL_ERRORS | cause_table.UNKNOWN_CONTEXT:
        raise world.blame(packet, "a request, or a refusal on grounds of policy", message.summary())
    elif not refusal:
        raise NotTested(f"the node's policy refuses the Command: {message.summary()}")


@step(Phrase("it is passed on[ with cause {causes}][ with its {ies} unchanged]", Group.GATEWAYS, Trait.CHECKS))
def passed_on(world: World, causes: str | None, ies: str | None) -> None:
    """An SGW sends it to the next hop's address and TEID. Later steps call it `the request` or `the answer`."""
    sent, packet = world.exchange.message, world.role.forwarded(world.exchange)
    message = packet.message
    if message.message_class is MessageClass.REQUEST:
        world.asked = packet
    else:
        world.answer = packet
        allowed = read.cause_values(world, causes) if causes else [sent.cause or 0]
        if message.cause not in allowed:
            raise world.blame(packet, " or ".join(map(cause_table.describe, allowed)), message.summary())
    for name in ies.split(", ") if ies else []:
        place = read.place(sent, name)
        before, after = place.find(sent), place.find(message)
        if before is None:
            raise NotTested(f"requests to this node leave out {name}")
        if after is None:
            raise world.blame(packet, f"{name}, passed on", f"{message.name} without {name}")
        if not any(_says_the_same(before, one) for one in place.neighbours(message)):
            detail = f"{after.value.hex()}, not {before.value.hex()}"
            raise world.blame(packet, f"{name}, unchanged", f"another {name}", detail, after.span)


def _says_the_same(sent: IE, other: IE) -> bool:
    """The copies of an IE may come in any order, and the flags of a Cause are each hop's own."""
    size = 1 if sent.type == elements.CAUSE else None
    return (sent.type, sent.instance, sent.value[:size]) == (other.type, other.instance, other.value[:size])


@then(Phrase("it is not passed on", Group.GATEWAYS, Trait.CHECKS, sends=Trait.ALLOWS_REFUSAL))
def not_passed_on(world: World) -> None:
    """No such request comes out of an SGW; for a response, no acceptance does."""
    world.role.check_not_forwarded(world.exchange)


@step(Phrase("the node [as_a_rule:is one that ]waits for the next hop", Group.GATEWAYS, Trait.CHECKS))
def waits_for_next_hop(world: World, as_a_rule: str | None) -> None:
    """An SGW has not yet answered the request that it has passed on. `is one that` skips the scenario where it has."""
    request, port = world.exchange, world.port
    port.probes.probe_barrier_after(request)
    port.lower.wait(port.waits.for_silence, lambda: request.responses)
    if request.responses and as_a_rule:
        raise NotTested(f"the node answers a {request.message.name} without waiting for the next hop")
    if request.responses:
        early = request.responses[0]
        raise world.blame(early, "no answer before the next hop's", early.message.summary())
